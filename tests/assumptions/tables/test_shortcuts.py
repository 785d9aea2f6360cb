"""A short table is read once, and partly in Python. Neither changes what is read."""

import numpy as np
import polars as pl
import pytest

from assumptions.support.errors import InputError
from assumptions.tables import Choice, Number, TableSource, Text, read_table, reader
from assumptions.tables.grid import FEW_CELLS
from assumptions.tables.reading import recorded_readings

X = [Number("x")]


def test_a_source_is_read_once_yet_recorded_each_time_and_shares_no_array(monkeypatch):
    source = TableSource.of(pl.DataFrame({"x": [1, 2]}))
    read_table(source, X)["x"][:] = 0
    monkeypatch.delattr(reader, "_read")
    with recorded_readings() as readings:
        assert read_table(source, X)["x"].tolist() == [1, 2]
    assert [reading.totals for reading in readings] == [{"x": 3}]


def test_other_columns_or_a_changed_copy_are_read_afresh():
    source = TableSource.of(pl.DataFrame({"x": [1, 2]}))
    read_table(source, X)
    assert read_table(source, [Text("x")])["x"].tolist() == ["1", "2"]
    assert read_table(source.with_change("x", np.negative), X)["x"].tolist() == [-1, -2]
    for _ in range(2):
        with pytest.raises(InputError):
            read_table(source, [Choice("x", ("a", "b"))])


@pytest.mark.parametrize("copies", [1, FEW_CELLS])
@pytest.mark.parametrize(
    ("column", "cells", "expected"),
    [
        (Number("x", blank=True), [1.234, -2.0, np.nan], [1.234, -2, np.nan]),
        (Number("x", blank=True), ["1", "n/a", ".", ""], [1, np.nan, np.nan, np.nan]),
        (Text("x", blank=True), [1.234, 2.0, None], ["1.2340", "2", ""]),
        (Text("x", blank=True), ["a", " b\xa0", None], ["a", "b", ""]),
        (Text("x"), ["e\u0301", "a\xa0b"], ["é", "a b"]),
    ],
)
def test_short_and_long_columns_read_alike(copies, column, cells, expected):
    frame = pl.DataFrame({"x": cells * copies, "y": 1})
    table = read_table(TableSource.of(frame), [column, Number("y")])
    np.testing.assert_equal(table["x"].tolist(), expected * copies)
