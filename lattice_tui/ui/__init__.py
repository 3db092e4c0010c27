"""The terminal UI. It has no public names: start it with `lattice-tui`."""
