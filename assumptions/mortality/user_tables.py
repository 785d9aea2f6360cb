"""A user's mortality table: lx or qx, by age or by generation, long or wide, of one sex or both."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import SHARE, Range
from assumptions.tables import Choice, InputTable, Number, TableSource, read_table
from assumptions.tables.values.names import listed
from assumptions.tables.wide import read_wide, survey

OLDEST = 131
AGES = Number("age", Range(0, OLDEST - 1, whole=True), required=True, aliases=("x", "âge x"))
SEX = Choice("sex", ("M", "F"))
GENERATION = Number("generation", Range(1800, 2200, whole=True), default=0)
QX = Number("qx", SHARE, aliases=("taux de mortalité", "taux de décès", "death rate"))
LX = Number("lx", Range(0, 1e12), aliases=("survivants", "nombre de survivants", "survivors"))
YEAR = re.compile(r"(?:1[89]|2[01])\d\d")


def read_rows(source: TableSource) -> InputTable:
    """Any layout as rows of age, generation (0 for none), sex, and either qx or lx."""
    found, others = survey(source, [AGES, SEX, GENERATION, QX, LX])
    years = {name: int(name) for name in others if YEAR.fullmatch(name)}
    if found & {"qx", "lx"} or source.mapping.keys() & {"qx", "lx"}:
        value = LX if "lx" in source.mapping or "qx" not in found | source.mapping.keys() else QX
        return read_table(source, [AGES, SEX, GENERATION, replace(value, required=True)])
    if not years:
        mend = 'Add one, or name it in the study: { file = "...", columns = { lx = "..." } }.'
        fault = f"has no column qx or lx, nor years of birth across its top: {listed(others)}"
        raise InputError(source.label, fault, mend)
    # A grid does not say what it holds. Survivors fall with age, and death rates do not.
    anything = Number("qx", LX.range, quantity="rate")
    cells = read_wide(replace(source, changes=()), [AGES, SEX], "generation", years, anything)
    one = (cells["generation"] == cells["generation"][0]) & (cells["sex"] == cells["sex"][0])
    young, old = cells["qx"][one][np.argsort(cells["age"][one])[[0, -1]]]
    if cells["qx"].max() > 1 or young > max(old, 0.5):
        return read_wide(source, [AGES, SEX], "generation", years, LX)
    table = read_wide(source, [AGES, SEX], "generation", years, QX)
    note = Notice("common.at", place=table.label, message=Notice("tables.years_of_birth"))
    return replace(table, warnings=(*table.warnings, note))


def death_rates(table: InputTable, sex: str | None) -> tuple[Floats, int | None]:
    """Rates by generation and age, and the first generation."""
    keys = [key for key in ("age", "generation", "sex") if key in table.given]
    table.refuse_repeats(*keys)
    rows = table["sex"] == (sex if "sex" in table.given else "")
    if not rows.any():
        fault = f"has no row for sex {sex}" if sex else "holds both sexes"
        raise InputError(table.label, fault, "Give a table for each sex.")
    born = table["generation"].astype(int)
    first, last = born[rows].min(), born[rows].max()
    rates = [_of_generation(table, rows & (born == year), year) for year in range(first, last + 1)]
    return np.array(rates), int(first) or None


def by_age(first_age: int, rates: Floats) -> Floats:
    """The rates at every age from 0: NaN before the table starts, and 1 past its end."""
    after = np.ones(OLDEST + 1 - first_age - len(rates))
    return np.concatenate([np.full(first_age, np.nan), rates, after])


def _of_generation(table: InputTable, rows: Flags, year: int) -> Floats:
    if not rows.any():
        raise InputError(table.label, f"there is no generation {year}", "Give every year of birth.")
    order = np.flatnonzero(rows)[np.argsort(table["age"][rows])]
    ages, of_year = table["age"][order].astype(int), f" of generation {year}" if year else ""
    if missing := sorted(set(range(ages[0], ages[-1])) - set(ages)):
        fault = f"there is no row for age {missing[0]}{of_year}"
        raise InputError(table.label, fault, "Give every age.")
    if "qx" in table.given:
        return by_age(ages[0], table["qx"][order])
    # Published tables by generation show 0 at the ages before they start.
    start = int(np.argmax(table["lx"][order] > 0))
    order, alive = order[start:], table["lx"][order[start:]]
    rising = np.zeros_like(rows)
    rising[order[1:]] = np.diff(alive) > 0
    mend = "Check this figure. Death rates go under qx, as fractions or with their unit."
    table.refuse(rising, "lx", f"there are more survivors{of_year} than a year earlier", mend)
    if not alive[0]:
        raise InputError(table.label, f"there are no survivors{of_year}", "Check the lx.")
    return by_age(ages[start], 1 - alive[1:] / np.where(alive[:-1] > 0, alive[:-1], 1))
