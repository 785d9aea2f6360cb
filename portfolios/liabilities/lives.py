"""What savings, unit-linked contracts and annuities share: lives, and how they leave."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.lapse.laws import read_lapses
from assumptions.mortality.life_tables import MortalityTable, generations
from assumptions.support.arrays import Floats, Integers
from assumptions.support.notices import Notice
from assumptions.support.ranges import AGE, POSITIVE
from assumptions.tables import Choice, InputTable, Number, TableSource, Text
from portfolios.fund_column import FUND_COLUMN

DAYS_A_YEAR = 365.25
# Delegated Regulation 2015/35, article 142(3).
LARGEST_LAPSE_FALL = 0.2

LIFE_COLUMNS = (
    Text("id", blank=True),
    Text("product", default="all"),
    Number("count", POSITIVE, default=1),
    Number("age", AGE),
    Choice("sex", ("M", "F")),
    FUND_COLUMN,
)


@dataclass(frozen=True)
class Stress:
    """Shocks to behaviour: one number for all, or one for each row, set before rows are merged.

    `lapse_factor` multiplies total and partial surrenders, which stay under 1 and fall by at most
    20 points. `mass_lapse` is the share surrendered at the valuation date.
    """

    death_factor: Floats | float = 1.0
    first_year_deaths: Floats | float = 0.0
    lapse_factor: Floats | float = 1.0
    mass_lapse: Floats | float = 0.0


class Paths(NamedTuple):
    """Row i leaves in year t + 1 at the rate `rates[group[i], t]`."""

    rates: Floats
    group: Integers
    warnings: tuple[Notice, ...] = ()


def group_rows(*keys: NDArray[Any]) -> tuple[Integers, Integers]:
    """Each row's group, whose rows agree on every key, and each group's first row."""
    columns = {
        str(index): pl.Series(key, dtype=pl.String if key.dtype == object else None)
        for index, key in enumerate(keys)
        if index == 0 or (key != key[0]).any()
    }
    leaders = pl.DataFrame(columns).with_row_index().select(pl.first("index").over(list(columns)))
    first, group = np.unique(leaders.to_series().to_numpy(), return_inverse=True)
    return group, first.astype(int)


def each_row(value: Floats | float, table: InputTable) -> Floats:
    return np.broadcast_to(np.asarray(value, dtype=float), len(table))


def stressed_lapses(rates: Floats, factor: Floats) -> Floats:
    return np.minimum(np.maximum(rates * factor, rates - LARGEST_LAPSE_FALL), 1)


def death_paths(
    table: InputTable,
    stress: Stress,
    mortality: Mapping[str, MortalityTable | None],
    valuation_date: date,
    years: int,
    prefix: str = "",
) -> Paths:
    """Death rates at the age at the start of each year. `prefix` picks a second life's columns."""
    age_column, sex_column = f"{prefix}age", f"{prefix}sex"
    if any(mortality.values()):
        table.require(age_column, Notice("portfolio.a_mortality_table"))
    by_sex = mortality["M"] is not mortality["F"]
    if by_sex:
        table.require(sex_column, Notice("portfolio.mortality_by_sex"))
    present = ~np.isnan(table[age_column])
    ages = np.where(present, table[age_column], -1).astype(int)
    female = (table[sex_column] == "F") & by_sex
    factor, extra = each_row(stress.death_factor, table), each_row(stress.first_year_deaths, table)
    group, first = group_rows(ages, female, factor, extra)

    rates, born, warnings = np.zeros((len(first), years)), generations(ages, valuation_date), []
    for sex, law in mortality.items():
        rows = present & (female == (sex == "F"))
        if law and rows.any():
            leaders = first[rows[first]]
            rates[rows[first]] = law.paths(ages[leaders], born[leaders], years)
            uncovered = rows & np.isnan(rates)[:, 0][group]
            table.refuse(
                uncovered, age_column, f"{law.label} has no rate there", "Extend the table."
            )
            too_young = Notice("portfolio.born_after_table", table=law.label)
            warnings += [
                *law.warnings,
                *table.remark(rows & (born > law.last_generation), age_column, too_young),
            ]
    # A table's end stays its end under a longevity shock.
    rates = np.where(rates < 1, rates * factor[first, None], 1)
    rates[:, 0] += extra[first]
    return Paths(np.minimum(rates, 1), group, tuple(warnings))


def lapse_paths(table: InputTable, law: float | TableSource, years: int) -> Paths:
    """Surrender rates by year. Rows share a group wherever their whole paths agree."""
    if not isinstance(law, TableSource):
        return Paths(np.full((1, years), law), np.zeros(len(table), dtype=int))
    lapses, keys = read_lapses(law), {}
    for key in lapses.keys:
        table.require(key, lapses.table.label)
        keys[key] = table[key] if key == "product" else table[key].astype(int)
    group, first = group_rows(*keys.values())
    rates = lapses.paths({key: values[first] for key, values in keys.items()}, years)
    fault = f"no row of {lapses.table.label} covers this {' and '.join(keys)}"
    table.refuse(np.isnan(rates.sum(axis=1))[group], lapses.keys[0], fault, "Add one there.")
    distinct, path = np.unique(rates, axis=0, return_inverse=True)
    return Paths(distinct, path.ravel()[group], lapses.table.warnings)


def survival(rates: Floats) -> Floats:
    """The share still there at 0, 1, 2, ... years."""
    return np.hstack([np.ones((len(rates), 1)), np.cumprod(1 - rates, axis=1)])
