"""The tables of the next study, from the year of each segregated fund."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from alm.fund.fund_settings import Portfolio
from alm.outlook.restart.annuities import annuities_after
from alm.outlook.restart.assets import cash_after, lines_after
from alm.outlook.restart.bonds import bonds_after
from alm.outlook.restart.one_year import FundYear
from alm.outlook.restart.rows import as_written, frame_of, stacked, with_switched_condensed
from alm.outlook.restart.savings import savings_after
from alm.outlook.restart.units import units_after
from assumptions.tables import TableSource, read_table
from esg.curves.curve import Curve
from portfolios.assets import inventory
from portfolios.liabilities import annuities, contracts, products, schedule, unit_linked
from portfolios.liabilities.product_terms import Products

_LAYOUTS = {"contracts": contracts, "annuities": annuities, "unit_linked": unit_linked}


def liabilities_after(portfolio: Portfolio, years: Sequence[FundYear]) -> dict[str, pl.DataFrame]:
    """By key of `[portfolio]`. `portfolio` is the whole study's, at the start of the year."""
    carried = [after(year) for after in (savings_after, units_after) for year in years]
    parts = {
        "contracts": [frame for each in carried for frame in each.euros],
        "annuities": [frame for year in years for frame in annuities_after(year)],
        "unit_linked": [frame for each in reversed(carried) for frame in each.units],
    }
    tables, offered = {}, portfolio.products.table.given
    for name, layout in _LAYOUTS.items():
        if not sum(map(len, parts[name])):
            continue
        rows, part = stacked(parts[name], layout.COLUMNS), getattr(portfolio, name)
        given = {"count", "reserve"} | (part.table.given if part else set())
        given |= {column.name for column in layout.COLUMNS if column.required}
        lent = {column for column, home in layout.HOMES.items() if home in offered}
        if name == "contracts":
            given.add("last_credited_rate")
            lent |= {"guarantee_term"} if "guarantee_end" in offered else set()
        if name != "annuities":
            rows = with_switched_condensed(rows)
        rows = as_written(rows, layout.COLUMNS, given, lent)
        tables[name] = _with_every_life(rows, portfolio.products)
    if "term" in offered:  # it may have been read from a date, which will soon be past
        table = portfolio.products.table
        names = [each.name for each in products.COLUMNS if each.name in offered]
        written = frame_of({name: table[name] for name in names})
        tables["products"] = written.with_columns(pl.col(pl.Float64).fill_nan(None))
    return tables


def _with_every_life(rows: pl.DataFrame, terms: Products) -> pl.DataFrame:
    """Switched money may come from a table with no age, sex or seniority, as nothing reads them.

    A column must be whole, so those rows repeat another's value.
    """
    for name in {"age", "sex", "seniority"} & set(rows.columns):
        lacking = rows[name].is_null()
        if lacking.any() and name != "seniority" and "product" in rows.columns:
            lacking &= pl.Series(~terms.insure_no_life(rows["product"].to_list()))
        if lacking.any():
            other = pl.lit(rows[name].drop_nulls()[0])
            rows = rows.with_columns(pl.when(lacking).then(other).otherwise(name).alias(name))
    return rows


def assets_after(
    years: Mapping[str, FundYear], cash: Mapping[str, float], curve: Curve, label: str
) -> pl.DataFrame:
    """The inventory, with investment funds looked through and accrued interest in the values."""
    frames = []
    for name, year in years.items():
        parts = [*bonds_after(year, curve, label), *lines_after(year, label)]
        rows = stacked([*parts, cash_after(year, cash[name])], inventory.COLUMNS)
        frames.append(rows.with_columns(fund=pl.lit(name), look_through=pl.lit("")))
    rows = pl.concat(frames).with_columns(accrued_interest=0.0)
    given = ("class", "market_value", "book_value", "accrued_interest")
    return as_written(rows, inventory.COLUMNS, given)


def schedule_after(source: TableSource) -> pl.DataFrame:
    """Year 1's closing reserve opens the schedule, and the later years come one closer."""
    table = read_table(source, schedule.COLUMNS)
    year = table["year"] - 1
    columns = {name: table[name] * (year > 0) for name in schedule.AMOUNTS}
    if not (year >= 0).any():
        return pl.DataFrame({"year": [0], "reserve": [0.0]})
    return frame_of({"year": year, **columns, "reserve": table["reserve"]}, np.asarray(year >= 0))
