"""Write runs and waves as figures and data files."""
