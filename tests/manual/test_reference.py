"""The generated reference is current, and leaves nothing unexplained."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from assumptions.support.sections import Section
from assumptions.tables import Column, Number
from tools.reference import FOLDER, pages, tables
from tools.reference.docstrings import UnexplainedError, meaning_of_key

ROOT = Path(__file__).parents[2]
COLUMNS = (Number("explained"), Number("bare"))
"""explained: It has a meaning."""
RENAMED = (Number("new"),)
"""old, new: One of these is gone."""


@pytest.fixture(scope="module")
def written():
    return pages()


def test_the_pages_are_those_that_the_code_gives(written):
    stale = [name for name, text in written.items() if (FOLDER / name).read_text("utf-8") != text]
    assert stale == [], "run `make reference`"


def test_a_key_is_shown_with_its_type_range_and_default(written):
    keys = written["keys.md"]
    assert "| `financial_share` | number | 0 to 1 | `0.85` | The legal share" in keys
    assert "| `reinsurers[].recoverable` | number | 0 or more | required |" in keys
    assert "| `mean_reversion` | number | 0.001 to 12 | fitted | 0.05 to 8 |" in keys


def test_a_column_is_shown_with_its_unit_and_its_other_headers(written):
    row = r"\| `seniority` \| years \| 0 to 150 \|.*ancienneté.*`issue_date`, date d'effet"
    assert re.search(row, written["tables.md"])


def test_every_table_that_the_code_defines_is_in_the_reference():
    known = {}
    listed = {col.name for source in tables.SOURCES for col, _ in tables.explained(source, known)}
    missing = []
    for package in ("alm", "assumptions", "esg", "euroalm", "portfolios"):
        for path in (ROOT / package).rglob("*.py"):
            for name in re.findall(r"^(\w*COLUMNS) = \(", path.read_text("utf-8"), re.MULTILINE):
                module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
                found = getattr(import_module(module), name)
                columns = [each.name for each in found if isinstance(each, Column)]
                # A product's defaults for the units are those columns, with a prefix.
                missing += [c for c in columns if not {c, c.removeprefix("unit_")} & listed]
    assert missing == []


def test_a_key_with_no_meaning_is_refused():
    class Bare(Section):
        rate: float = 0.0

    with pytest.raises(UnexplainedError, match=r"Bare\.rate"):
        meaning_of_key(Bare, "rate")


@pytest.mark.parametrize(("constant", "fault"), [("COLUMNS", "bare"), ("RENAMED", "old")])
def test_a_column_with_no_meaning_and_a_meaning_with_no_column_are_refused(constant, fault):
    with pytest.raises(UnexplainedError, match=fault):
        list(tables.explained(tables.Source("", "", __name__, constant), {}))
