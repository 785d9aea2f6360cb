"""A user's mortality table in any layout, as one row for each rate or number of survivors."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.mortality.published import with_column_of, with_one_year, with_sexes_in_header
from assumptions.support.arrays import Flags
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import SHARE, Range
from assumptions.tables import Choice, Column, InputTable, Number, TableSource, read_table
from assumptions.tables.preview import Preview, as_toml, axes_of, mapped, preview, with_layout
from assumptions.tables.values.names import listed, words_of
from assumptions.tables.wide import read_wide

OLDEST = 131
_LAST_OF_MANY = r"(?i)^(\d+) ?(?:ans? ?)?(?:\+|(?:et|ou) (?:plus|\+)|(?:and|or) (?:over|more))?$"


@dataclass(frozen=True)
class _Whole(Number):
    """Whole years. The last may be open, as in 110+."""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        return super().parse(cells.str.replace(_LAST_OF_MANY, "${1}"))

    def complaint(self, cell: str) -> tuple[str, str]:
        if re.fullmatch(r"\d+ ?(?:-|à|to) ?\d+(?: ans)?", cell):
            return Notice("mortality.band", cell=cell), Notice("mortality.missing_age.fix")
        return super().complaint(cell)


_AGE_RANGE = Range(0, OLDEST - 1, whole=True)
AGES = _Whole("age", _AGE_RANGE, required=True, aliases=("x", "âge x", "attained age", "âge exact"))
"""The age reached. The last may be written `110+`."""
ISSUE_AGES = _Whole(
    "issue_age",
    _AGE_RANGE,
    required=True,
    aliases=(
        "age at issue",
        "entry age",
        "age at entry",
        "select age",
        "âge à la souscription",
        "âge à l'entrée",
        "âge d'entrée",
    ),
)
"""The age at issue. Only a select table that has no `age` needs it."""
SENIORITY = _Whole(
    "seniority", Range(0, 100, whole=True), default=0, aliases=("duration", "policy year")
)
"""The years since issue, in a select table."""
SEX = Choice("sex", ("M", "F"))
"""Lets one file serve both sexes."""
GENERATION = Number("generation", Range(1700, 2200, whole=True), default=0, aliases=("cohort",))
"""The year of birth, in a table by generation."""
QX = Number(
    "qx",
    SHARE,
    aliases=(
        "taux de mortalité",
        "taux de décès",
        "death rate",
        "mortality rate",
        "mort rate",
        "quotient de mortalité",
        "Q(x, x+1)",
    ),
)
"""The chance of dying within the year. Give this or `lx`."""
LX = Number(
    "lx",
    Range(0, 1e12),
    aliases=("survivants", "nombre de survivants", "survivors", "S(x)", "l(x)"),
)
"""The number of survivors. It is not read if there is a `qx`."""
_ANY_AGE = [replace(column, required=False) for column in (AGES, ISSUE_AGES)]
_HINTS = [*_ANY_AGE, SEX, GENERATION, SENIORITY, QX, LX]
_AXES = {
    "issue_age": r"issue age|age at (issue|entry)|entry age|row",
    "age": r"ages?",
    "generation": r"generations?|cohorts?|naissance|birth",
    "seniority": r"durations?|anciennete|seniority|policy years?|column",
}
_YEAR = re.compile(r"(?:1[89]|2[01])\d\d")
_COUNT = re.compile(
    r"(?:(?:durations?|dur|duree|anciennete|(?:policy )?year|q x) ?)?(\d{1,3})(?: ans?)?"
)
_ULTIMATE = re.compile(r"ult|ultimate|ultime")


def read_rows(source: TableSource, sex: str | None = None) -> InputTable:
    """Rows of age reached, generation (0 for none), sex, seniority, and either qx or lx.

    Where the sexes stand side by side, `sex` chooses the columns.
    """
    source = with_layout(source, first_policy_year=0)  # `_as_select` finds where they start
    if not source.mapping.keys() & {"qx", "lx"}:
        source = source.reshaped(with_sexes_in_header)
        source = with_column_of(source, preview(source, _HINTS), sex)
    seen = preview(source, _HINTS)
    if not seen.found.keys() & {"age", "issue_age"}:
        source = _with_side(source, seen)
    source, warnings = with_one_year(source, preview(source, _HINTS))
    seen = preview(source, _HINTS)
    age = ISSUE_AGES if "issue_age" in seen.found else AGES
    given = seen.found.keys() | source.mapping.keys()
    if given & {"qx", "lx"}:
        value = LX if "lx" in source.mapping or "qx" not in given else QX
        if "." in seen.texts(seen.found.get(value.name, "")):
            value = replace(value, blank=True)  # HMD's cohorts that are still alive
        table = read_table(source, [age, SEX, GENERATION, SENIORITY, replace(value, required=True)])
        table = table.take(np.flatnonzero(~np.isnan(table[value.name])))
    else:
        table = _read_grid(source, seen, age)
    if "seniority" in table.given or age is ISSUE_AGES:
        table = _as_select(table)
    return replace(table, warnings=(*table.warnings, *warnings))


def _with_side(source: TableSource, seen: Preview) -> TableSource:
    """Map a first column whose header is a sentence, or names both axes: Age \\ Generation."""
    axes = axes_of(seen.corner, _AXES)
    return (
        mapped(source, **{axes[0]: seen.corner}) if axes and axes[0] not in seen.found else source
    )


def _read_grid(source: TableSource, seen: Preview, age: Column) -> InputTable:
    years = {name: int(name) for name in seen.others if _YEAR.fullmatch(name)}
    counts = {
        name: int(match[1]) for name in seen.others if (match := _COUNT.fullmatch(words_of(name)))
    }
    if years and seen.found.keys() & {"age", "issue_age"}:
        table = _of_either_measure(source, [AGES, SEX], "generation", years)
        if "qx" not in table.given or "generation" in axes_of(seen.corner, _AXES):
            return table
        return _noted(table, Notice("tables.years_of_birth"))
    if len(counts) < 2:
        raise InputError.of(source.label, "mortality.no_values", names=listed(seen.others))
    if not seen.found.keys() & {"age", "issue_age"}:
        return _of_either_measure(source, [GENERATION, SEX], "age", counts)
    ultimate = [name for name in seen.others if _ULTIMATE.fullmatch(words_of(name))]
    counts |= dict.fromkeys(ultimate, max(counts.values()) + 1)
    table = read_wide(source, [age, SEX], "seniority", counts, QX)
    if (
        age is AGES
        and not re.search(r"attained|atteint", words_of(seen.found["age"]))
        and "age" not in source.mapping
    ):
        return _noted(table, Notice("mortality.age_reached", header=as_toml(seen.found["age"])))
    return table


def _noted(table: InputTable, message: Notice) -> InputTable:
    note = Notice("common.at", place=table.label, message=message)
    return replace(table, warnings=(*table.warnings, note))


def _of_either_measure(
    source: TableSource, keys: Sequence[Column], across: str, labels: Mapping[str, int]
) -> InputTable:
    """A grid does not say what it holds. Survivors fall with age, and death rates do not."""
    anything = Number("qx", LX.range, quantity="rate")
    cells = read_wide(replace(source, changes=()), keys, across, labels, anything)
    one = (cells["generation"] == cells["generation"][0]) & (cells["sex"] == cells["sex"][0])
    young, old = cells["qx"][one][np.argsort(cells["age"][one])[[0, -1]]]
    alive = young > max(old, 0.5) or (cells["qx"].max() > 1 and (across != "age" or young >= old))
    return read_wide(source, keys, across, labels, LX if alive else QX)


def _as_select(table: InputTable) -> InputTable:
    """By age reached and completed years. A select table starts with a contract's first year."""
    if "seniority" not in table.given:
        table.require("seniority", Notice("mortality.by_issue_age"))
    if "lx" in table.given or "generation" in table.given or table["seniority"].min() > 1:
        raise InputError.of(table.label, "mortality.other_select")
    seniority = table["seniority"] - table["seniority"].min()
    ages = table["issue_age"] + seniority if "issue_age" in table.given else table["age"]
    columns = {**table.columns, "age": ages, "seniority": seniority, "generation": 0 * ages}
    headers = {
        **table.headers,
        "age": table.headers.get("issue_age", table.headers.get("age", "age")),
    }
    table = replace(table, columns=columns, given=table.given | {"age"}, headers=headers)
    return table.take(np.flatnonzero(ages < OLDEST))
