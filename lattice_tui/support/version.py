"""The release, as in pyproject.toml. Reading it from the metadata would slow every start."""

__version__ = "0.1.0"
