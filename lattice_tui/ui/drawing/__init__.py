"""Plots as characters."""
