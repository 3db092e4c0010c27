"""Theory of the lattice, and measurements of runs to set against it. The manual's page "Theory" is the guide."""

import lazy_loader

# The public names are in __init__.pyi. Each loads on first use, which keeps the UI's start short.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
