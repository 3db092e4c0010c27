"""Measurements of the waves in a run."""
