"""Reading and writing: run files, initial data, and data exports."""
