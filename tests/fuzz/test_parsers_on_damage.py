"""A short, seeded run of what `run.py` does for minutes, and what that has found."""

import random
from contextlib import suppress

import pytest

from assumptions.support.errors import InputError
from tests.fuzz import parsers
from tests.fuzz.mutations import mutated

TRIES = {"fund": 15, "credit": 8, "simbel": 5, "trail": 15, "cells": 15}


@pytest.mark.parametrize("parser", parsers.PARSERS)
def test_a_damaged_file_is_read_or_refused(tmp_path, parser):
    parsers.lay_out(parser, tmp_path)
    files, draws = list(parsers.files(parser).items()), random.Random(parser)
    parsers.read(parser, tmp_path, *files[0])
    refused = 0
    for _ in range(TRIES.get(parser, 40)):
        name, content = draws.choice(files)
        try:
            parsers.read(parser, tmp_path, name, mutated(content, draws))
        except InputError as error:
            refused += all(problem.in_language("fr") for problem in error.problems)
    assert refused or parser == "cells"  # which tries each kind of column in turn


LONG = "9" * 5000
# The parser, its file, a text in that file, and what takes its place.
FOUND = [
    ("set", "set.txt", "=10", f"={LONG}"),
    ("set", "set.txt", "=10", "=" + "[" * 2000),
    ("text", "prophet.rpt", ",2\n", f",{LONG}\n"),
    ("formula", "formula.txt", "`age`", "`age`7"),
    ("eiopa", "parts/xl/sharedStrings.xml", "_2025_", f"_{LONG[:20]}_"),
    ("scenarios", "scenarios.csv", '"horizon": 2', f'"horizon": {LONG}'),
    ("trail", "run.json", '"format":1', '"format":' + "[" * 2000),
    ("archives", "table.zip", "PK\x01\x02", "PK\x01\x02\x00"),
    ("workbook", "parts/xl/sharedStrings.xml", 'uniqueCount="', 'uniqueCount="2147483648'),
]


@pytest.mark.parametrize(("parser", "name", "old", "new"), FOUND, ids=range(len(FOUND)))
def test_what_fuzzing_found_is_refused(tmp_path, parser, name, old, new):
    parsers.lay_out(parser, tmp_path)
    content = parsers.files(parser)[name]
    assert old.encode() in content
    with pytest.raises(InputError):
        parsers.read(parser, tmp_path, name, content.replace(old.encode(), new.encode(), 1))


def test_a_long_cell_takes_no_time_squared(tmp_path):
    """It would take hours."""
    for cell in ("9" * 300_000 + "x", "x" * 300_000):
        with suppress(InputError):
            parsers.read("text", tmp_path, "plain.csv", f"{cell},pm\n{cell},1\n".encode())
