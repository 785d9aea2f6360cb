"""Age shifts (décalages d'âge) and scaling of a mortality table."""

from __future__ import annotations

import numpy as np

from assumptions.mortality.user_tables import OLDEST
from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import InputError, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from assumptions.tables import Number, TableSource, Text, read_table
from assumptions.tables.values.names import plain

SHIFT = Range(-30, 30, whole=True)
FACTOR = Range(0, 10, fraction=True)
AGES = Range(0, OLDEST, whole=True)
COLUMNS = (
    Text("table"),
    Number("age_from", AGES, required=True, aliases=("age", "âge min", "âge de début")),
    Number("age_to", AGES, blank=True, default=OLDEST, aliases=("âge max", "âge de fin")),
    Number("shift", SHIFT, required=True, aliases=("décalage", "décalage d'âge")),
)
"""
table: Keeps the rows that bear the name of the mortality table, or of its file.
age_from: The row holds from this age reached, until the next row.
age_to: Or up to this age. Ages that no row covers are not shifted.
shift: The years that are added to the age.
"""


def read_shifts(source: TableSource, table_name: str) -> tuple[Integers, tuple[Notice, ...]]:
    """The shift at each age, and warnings. A row holds until `age_to`, or until the next row."""
    table = read_table(source, COLUMNS)
    rows = np.flatnonzero([plain(name) in ("", plain(table_name)) for name in table["table"]])
    if not len(rows):
        raise InputError.of(table.label, "mortality.no_shift", table=table_name)
    table.refuse_repeats("age_from", "table")
    table.refuse(table["age_to"] < table["age_from"], "age_to", *worded("mortality.ages_swapped"))
    shifts = np.zeros(OLDEST + 1, dtype=int)
    for row in rows[np.argsort(table["age_from"][rows])]:
        shifts[int(table["age_from"][row]) :] = table["shift"][row]
        shifts[int(table["age_to"][row]) + 1 :] = 0
    return shifts, table.warnings


def adjusted(rates: Floats, shifts: Integers | int, factor: float) -> Floats:
    """At age x, `factor` times the rate of age x + shift. A rate of 1 stays 1: the table ends."""
    read_at = np.arange(OLDEST + 1) + shifts
    shifted = np.where(read_at < 0, np.nan, rates[:, np.clip(read_at, 0, OLDEST)])
    shifted[:, OLDEST] = 1
    return np.where(shifted == 1, 1, np.minimum(factor * shifted, 1))
