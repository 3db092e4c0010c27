"""Run files. docs/file-format.md gives their layout."""
