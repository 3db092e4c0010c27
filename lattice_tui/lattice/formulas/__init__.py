"""Formulas that users type. One is parsed into a tree of known operations, and is never executed as code."""
