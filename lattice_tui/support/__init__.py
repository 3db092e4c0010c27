"""Errors, checks, files and the machine. Nothing here knows of lattices."""
