"""Seeded trials. They are few by default; scripts/stress runs many."""

import os

import pytest


@pytest.fixture
def trials():
    return lambda quick, long: long if os.environ.get("LATTICE_TUI_STRESS") else quick


@pytest.fixture
def tally(record_property):
    """Counts for the summary at the end of scripts/stress."""
    return lambda name, counts: record_property("tally", {name: dict(counts)})
