"""The faults of single cells, each with the key that would put its whole column right."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Flags
from assumptions.support.errors import Problem, worded
from assumptions.support.notices import Notice
from assumptions.tables.columns import Choice, Number
from assumptions.tables.steps.draft import Draft
from assumptions.tables.steps.parsing import Parsed
from assumptions.tables.table import ROWS_SHOWN, InputTable
from assumptions.tables.values.names import as_key

# The units to try on a column that is out of range, with what they divide it by.
LIKELY_UNITS = {
    "rate": {"%": 100, "‰": 1000, "bp": 10_000, "per 100000": 100_000},
    "time": {"months": 12},
}


def cell_problems(draft: Draft, table: InputTable, read: Parsed, checked: Flags) -> list[Problem]:
    name, wrong = read.column.name, np.flatnonzero(read.wrong & checked)
    match, problems = draft.matches.get(name), []
    is_supplied = match is not None and match.position is None
    advice = _advice(draft, read, checked) if len(wrong) and match and not is_supplied else None
    for index in map(int, wrong[:ROWS_SHOWN]):
        fault, fix = read.complaint(index)
        fix = Notice("cells.both_fixes", first=fix, second=advice) if advice else fix
        if match and match.unit and np.isfinite(read.values[index]) and name in draft.texts:
            cell = draft.texts[name][index]
            fix = Notice("cells.read_in", cell=cell, unit=match.unit, fix=fix)
        if match and match.header in draft.source.layout.constants and is_supplied:
            place = Notice("tables.within", whole=draft.label, part=f"constants.{match.header}")
            return [Problem(place, fault, fix)]
        problems.append(Problem(table.place(index, name), fault, fix))
    problems += table.unshown(len(wrong), name)
    if match:
        fault, fix = worded("cells.empty")
        if name in ("age", "sex") and draft.column("reserve"):
            fix = Notice("cells.both_fixes", first=fix, second=Notice("cells.or_no_life"))
        problems += table.problems(read.missing & checked, name, fault, fix)
    return problems


def _advice(draft: Draft, read: Parsed, checked: Flags) -> Notice | None:
    column, match = read.column, draft.matches[read.column.name]
    if isinstance(column, Choice):
        unknown = draft.texts[column.name].filter(read.wrong & checked).unique(maintain_order=True)
        key = as_key("values", {column.name: dict.fromkeys(unknown.head(ROWS_SHOWN), "...")})
        return Notice("cells.or_recode", key=key)
    if isinstance(column, Number) and not match.unit and not column.range.whole:
        values = read.values[checked & ~read.empty]
        units = LIKELY_UNITS.get(column.unit.quantity or "", {})
        fitting = [word for word, by in units.items() if column.range.accepts(values / by).all()]
        if fitting and not column.unit.is_scaled:
            key = as_key("units", {column.name: fitting[0]})
            return Notice("cells.or_state_unit", key=key, units=fitting)
    return None
