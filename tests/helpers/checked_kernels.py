"""A pytest plugin for scripts/test-checked: the baseline kernels come from a build that checks every index."""

import importlib.util
import os
import sys

NAME = "lattice_tui.kernels._baseline"

os.environ["LATTICE_TUI_CPU"] = "baseline"
spec = importlib.util.spec_from_file_location(NAME, os.environ["CHECKED_KERNELS"])
sys.modules[NAME] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[NAME])
