"""Nothing that a release offered may go. docs/architecture.md says how to renew the record."""

import json
from pathlib import Path

import pytest
from surface import KINDS

HERE = Path(__file__).parent
RECORD = json.loads((HERE / "record.json").read_text())


@pytest.mark.parametrize("kind", RECORD)
def test_what_was_released_is_kept(kind):
    released = {fact for fact in RECORD[kind] if not fact.endswith(" required")}
    assert sorted(released - KINDS[kind]()) == []


def test_no_released_call_needs_a_new_argument():
    released = set(RECORD["python"])
    required = [fact for fact in KINDS["python"]() if fact.endswith(" required")]
    assert [fact for fact in required if fact.partition("(")[0] in released and fact not in released] == []
