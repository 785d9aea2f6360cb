"""What savings, unit-linked contracts and annuities share: lives, and how they leave."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.lapse.laws import LapseSettings, read_lapses
from assumptions.mortality.life_tables import (
    BUNDLED,
    MortalitySettings,
    MortalityTable,
    generations,
)
from assumptions.support.arrays import Flags, Floats, Integers
from assumptions.support.errors import suggest
from assumptions.support.notices import Notice
from assumptions.support.ranges import AGE, POSITIVE
from assumptions.tables import Choice, InputTable, Number, TableSource, Text
from assumptions.tables.values.names import plain
from portfolios.fund_column import FUND_COLUMN
from portfolios.liabilities.product_terms import NO_DEATHS, Products, refuse

DAYS_A_YEAR = 365.25
# Delegated Regulation 2015/35, article 142(3).
LARGEST_LAPSE_FALL = 0.2
# About that of age 90. A whole table ends at higher rates.
LOW_LAST_DEATH_RATE = 0.15
# Up to here, Python groups rows in less time than Polars takes to start a query.
FEW_ROWS = 1500

LIFE_COLUMNS = (
    Text("id", blank=True),
    Text("product", default="all"),
    Number("count", POSITIVE, default=1),
    Number("age", AGE),
    Choice("sex", ("M", "F")),
    FUND_COLUMN,
)
# Those whose default, for any table, may stand in the table of products.
LIFE_HOMES = tuple(each.name for each in LIFE_COLUMNS if each.name not in ("id", "product"))


@dataclass(frozen=True)
class Stress:
    """Shocks to behaviour: one number for all, or one for each row, set before rows are merged.

    `lapse_factor` multiplies total and partial surrenders, which stay under 1 and fall by at most
    20 points. `mass_lapse` is the share surrendered at the valuation date.
    `structural_factor` multiplies the study's own rates alone, up to 1. Of the contracts that those
    leave in the first year, a share `first_year_lapses` surrenders too.
    """

    death_factor: Floats | float = 1.0
    first_year_deaths: Floats | float = 0.0
    lapse_factor: Floats | float = 1.0
    mass_lapse: Floats | float = 0.0
    structural_factor: Floats | float = 1.0
    first_year_lapses: Floats | float = 0.0


class Paths(NamedTuple):
    """Row i leaves in year t + 1 at the rate `rates[group[i], t]`."""

    rates: Floats
    group: Integers
    warnings: tuple[Notice, ...] = ()


class Mortality(NamedTuple):
    """Tables by sex: the study's, then those of products. `by_product` says which are whose."""

    tables: list[Mapping[str, MortalityTable | None]]
    products: Products
    by_product: Integers

    def of_rows(self, table: InputTable) -> Integers:
        if len(self.tables) == 1:
            return np.zeros(len(table), dtype=int)
        return self.by_product[self.products.rows_of(table["product"])]


def mortality_of(
    settings: MortalitySettings, products: Products, annuitants: bool = False
) -> Mortality:
    """A product's own tables take the study's `factor` and `age_shift`, as the study's do."""
    known = {**dict.fromkeys(NO_DEATHS, "none"), **{n: n for n in BUNDLED}, **settings.named}
    choices = {plain(name): choice for name, choice in known.items()}
    names = products.names
    for column in ("mortality", "mortality_male", "mortality_female"):
        written = products.of(names, column)
        for name in dict.fromkeys(written):
            if name and plain(name) not in choices:
                figures = {"name": name, "suggestion": suggest(name, known)}
                refuse(
                    products.table, written == name, column, "products.mortality_unknown", **figures
                )
    keys = ("annuity_male", "annuity_female") if annuitants else ("male", "female")
    pairs = list(
        zip(*(products.mortality_of(names, sex) for sex in ("male", "female")), strict=True)
    )
    distinct, tables = list(dict.fromkeys([("", ""), *pairs])), []
    for pair in distinct:
        own = {key: choices[plain(name)] for key, name in zip(keys, pair, strict=True) if name}
        tables.append(settings.model_copy(update=own).tables(annuitants))
    return Mortality([*tables], products, np.array([*map(distinct.index, pairs), 0]))


def group_rows(*keys: NDArray[Any]) -> tuple[Integers, Integers]:
    """Each row's group, whose rows agree on every key, and each group's first row."""
    varying = [keys[0], *(key for key in keys[1:] if (key != key[0]).any())]
    first, group = np.unique(_first_alike(varying), return_inverse=True)
    return group, first.astype(int)


def _first_alike(keys: list[NDArray[Any]]) -> Integers:
    """For each row, the first one with the same keys. An empty number equals another."""
    if len(keys[0]) <= FEW_ROWS:
        return _first_alike_by_sorting(np.array([*map(_as_numbers, keys)]))
    columns = {
        str(index): pl.Series(key, dtype=pl.String if key.dtype == object else None)
        for index, key in enumerate(keys)
    }
    leaders = pl.DataFrame(columns).with_row_index().select(pl.first("index").over(list(columns)))
    return leaders.to_series().to_numpy()


def _first_alike_by_sorting(keys: Floats) -> Integers:
    """The sort is stable, so each run of equal rows starts with the first of them."""
    order = np.lexsort(keys)
    before, after = keys[:, order[:-1]], keys[:, order[1:]]
    is_same = (before == after) | (np.isnan(before) & np.isnan(after))
    starts_run = np.append(True, ~is_same.all(axis=0))
    first = np.empty(len(order), dtype=int)
    first[order] = order[starts_run][starts_run.cumsum() - 1]
    return first


def _as_numbers(key: NDArray[Any]) -> Floats:
    if key.dtype.kind in "biuf":
        return key.astype(float)
    seen: dict[Any, int] = {}
    return np.array([seen.setdefault(each, len(seen)) for each in key.tolist()], dtype=float)


def each_row(value: Floats | float, table: InputTable) -> Floats:
    return np.broadcast_to(np.asarray(value, dtype=float), len(table))


def stressed_lapses(rates: Floats, factor: Floats) -> Floats:
    return np.minimum(np.maximum(rates * factor, rates - LARGEST_LAPSE_FALL), 1)


def death_paths(
    table: InputTable,
    stress: Stress,
    mortality: Mortality,
    valuation_date: date,
    years: int,
    prefix: str = "",
) -> Paths:
    """Death rates at the age at the start of each year. `prefix` picks a second life's columns."""
    age_column, sex_column = f"{prefix}age", f"{prefix}sex"
    basis = mortality.of_rows(table)
    used = {int(n): mortality.tables[n] for n in np.flatnonzero(np.bincount(basis))}
    if any(law for laws in used.values() for law in laws.values()):
        table.require(age_column, Notice("portfolio.a_mortality_table"))
    by_sex = np.array([laws["M"] is not laws["F"] for laws in mortality.tables])[basis]
    if by_sex.any():
        table.require(sex_column, Notice("portfolio.mortality_by_sex"))
    present = ~np.isnan(table[age_column])
    ages = np.where(present, table[age_column], -1).astype(int)
    female = (table[sex_column] == "F") & by_sex
    factor, extra = each_row(stress.death_factor, table), each_row(stress.first_year_deaths, table)
    if mortality.products:  # no catastrophe falls on a contract that insures no life
        extra = extra * ~mortality.products.insure_no_life(table["product"])
    # Lives share a path only if they are as far through their table's select period.
    selected = _select_years(table, mortality, basis, female, prefix)
    group, first = group_rows(ages, female, factor, extra, basis, selected)

    rates, born, warnings = np.zeros((len(first), years)), generations(ages, valuation_date), []
    for number, sex in product(used, "MF"):
        law, rows = used[number][sex], present & (female == (sex == "F")) & (basis == number)
        if law and rows.any():
            leaders = first[rows[first]]
            rates[rows[first]] = law.paths(ages[leaders], born[leaders], years, selected[leaders])
            uncovered = rows & np.isnan(rates.sum(axis=1))[group]
            refuse(table, uncovered, age_column, "liabilities.age_not_in_table", law=law.label)
            leaps = (rates[:, 1:] == 1) & (rates[:, :-1] < LOW_LAST_DEATH_RATE)
            early = Notice("mortality.ends_early", table=law.label)
            warnings += table.remark(rows & (leaps.sum(axis=1) > 0)[group], age_column, early)
            too_young = Notice("portfolio.born_after_table", table=law.label)
            warnings += [
                *law.warnings,
                *table.remark(rows & (born > law.last_generation), age_column, too_young),
            ]
    # A table's end stays its end under a longevity shock.
    rates = np.where(rates < 1, rates * factor[first, None], 1)
    rates[:, 0] += extra[first]
    return Paths(np.minimum(rates, 1), group, tuple(warnings))


def _select_years(
    table: InputTable, mortality: Mortality, basis: Integers, female: Flags, prefix: str
) -> Integers:
    """Completed years, up to the select period. Annuitants and spouses are past it."""
    periods = [
        [law.select_years if (law := laws[s]) else 0 for s in "MF"] for laws in mortality.tables
    ]
    period: Integers = np.array(periods)[basis, female.astype(int)]
    if prefix or "seniority" not in table.columns or not period.any():
        return period
    table.require("seniority", Notice("mortality.a_select_table"))
    return np.fmin(table["seniority"], period).astype(int)


def surrender_paths(
    table: InputTable, lapse: LapseSettings, stress: Stress, years: int
) -> tuple[Paths, Paths]:
    """Total surrenders, then partial ones, before any dynamic lapses and `lapse_factor`."""
    factor, found = each_row(stress.structural_factor, table), []
    for law, lapses in ((lapse.structural, stress.first_year_lapses), (lapse.partial, 0.0)):
        paths = lapse_paths(table, law, years)
        if np.any(stress.structural_factor != 1) or np.any(lapses):
            extra = each_row(lapses, table)
            group, first = group_rows(paths.group, factor, extra)
            rates = np.minimum(paths.rates[paths.group[first]] * factor[first, None], 1)
            rates[:, 0] += extra[first] * (1 - rates[:, 0])
            paths = Paths(rates, group, paths.warnings)
        found.append(paths)
    return found[0], found[1]


def lapse_paths(table: InputTable, law: float | TableSource, years: int) -> Paths:
    """Surrender rates by year. Rows share a group wherever their whole paths agree."""
    if not isinstance(law, TableSource):
        return Paths(np.full((1, years), law), np.zeros(len(table), dtype=int))
    lapses, keys = read_lapses(law), {}
    lapses.require_columns(table)
    for key in lapses.keys:
        if key == "age":
            ageless = np.isnan(table[key])
            refuse(table, ageless, key, "products.age_needed", needed_by=lapses.table.label)
        keys[key] = table[key] if key == "product" else table[key].astype(int)
    group, first = group_rows(*keys.values())
    rates = lapses.paths({key: values[first] for key, values in keys.items()}, years)
    table.refuse(np.isnan(rates.sum(axis=1))[group], lapses.keys[0], *lapses.uncovered)
    distinct, path = np.unique(rates, axis=0, return_inverse=True)
    return Paths(distinct, path.ravel()[group], lapses.table.warnings)


def survival(rates: Floats) -> Floats:
    """The share still there at 0, 1, 2, ... years."""
    return np.hstack([np.ones((len(rates), 1)), np.cumprod(1 - rates, axis=1)])
