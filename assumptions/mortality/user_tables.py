"""The death rates of a user's table: from lx or qx, by age, by generation or by seniority."""

from __future__ import annotations

import numpy as np

from assumptions.mortality.layouts import OLDEST as OLDEST
from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError, worded
from assumptions.support.notices import Notice
from assumptions.tables import InputTable


def death_rates(table: InputTable, sex: str | None) -> tuple[Floats, int | None]:
    """Rates by generation and age, and the first generation. Of a select table, the ultimate."""
    keys = [key for key in ("age", "generation", "seniority", "sex") if key in table.given]
    table.refuse_repeats(*keys)
    rows = _of_sex(table, sex)
    if "seniority" in table.given:
        rows &= table["seniority"] == table["seniority"][rows].max()
    born = table["generation"].astype(int)
    first, last = born[rows].min(), born[rows].max()
    rates = [_of_generation(table, rows & (born == year), year) for year in range(first, last + 1)]
    return np.array(rates), int(first) or None


def select_rates(table: InputTable, sex: str | None) -> Floats | None:
    """Rates by seniority and age reached, before the ultimate ones apply; NaN where none is."""
    if "seniority" not in table.given:
        return None
    rows = _of_sex(table, sex)
    seniorities, ages = (table[key][rows].astype(int) for key in ("seniority", "age"))
    if missing := sorted(set(range(seniorities.max())) - set(seniorities)):
        raise InputError.of(table.label, "mortality.missing_seniority", seniority=missing[0])
    rates = np.full((seniorities.max() + 1, OLDEST + 1), np.nan)
    rates[seniorities, ages] = table["qx"][rows]
    return rates[:-1] if len(rates) > 1 else None


def _of_sex(table: InputTable, sex: str | None) -> Flags:
    rows: Flags = table["sex"] == (sex if "sex" in table.given else "")
    if not rows.any():
        raise InputError.of(
            table.label, "mortality.no_sex" if sex else "mortality.both_sexes", sex=sex
        )
    return rows


def by_age(first_age: int, rates: Floats) -> Floats:
    """The rates at every age from 0: NaN before the table starts, and 1 past its end."""
    after = np.ones(OLDEST + 1 - first_age - len(rates))
    return np.concatenate([np.full(first_age, np.nan), rates, after])


def _of_generation(table: InputTable, rows: Flags, year: int) -> Floats:
    if not rows.any():
        raise InputError.of(table.label, "mortality.missing_generation", year=year)
    order = np.flatnonzero(rows)[np.argsort(table["age"][rows])]
    ages = table["age"][order].astype(int)
    of_year = Notice("mortality.of_generation", year=int(year)) if year else ""
    if missing := sorted(set(range(ages[0], ages[-1])) - set(ages)):
        raise InputError.of(table.label, "mortality.missing_age", age=missing[0], of_year=of_year)
    if "qx" in table.given:
        return by_age(ages[0], table["qx"][order])
    # Published tables by generation show 0 at the ages before they start.
    start = int(np.argmax(table["lx"][order] > 0))
    order, alive = order[start:], table["lx"][order[start:]]
    rising = np.zeros_like(rows)
    rising[order[1:]] = np.diff(alive) > 0
    table.refuse(rising, "lx", *worded("mortality.more_survivors", of_year=of_year))
    if not alive[0]:
        raise InputError.of(table.label, "mortality.no_survivors", of_year=of_year)
    return by_age(ages[start], 1 - alive[1:] / np.where(alive[:-1] > 0, alive[:-1], 1))
