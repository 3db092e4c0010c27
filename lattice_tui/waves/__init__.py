"""Traveling waves: periodic, solitary and fronts, and their branches."""
