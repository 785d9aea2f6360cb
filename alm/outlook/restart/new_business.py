"""New contracts, as rows that open the year empty and pay one premium at mid-year.

The engine then does the rest: loadings, commissions, half a year of interest, and investment.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from alm.fund.fund_settings import Portfolio
from alm.outlook.restart.events import NewBusiness
from assumptions.support.arrays import Flags, Integers
from assumptions.support.errors import InputError, suggest
from assumptions.tables import InputTable
from portfolios.liabilities import contracts, unit_linked
from portfolios.liabilities.product_terms import Products, is_empty, product_key

NEW_ID = "(new business)"
_IN_EUROS = ("guaranteed_rate", "guarantee_term", "profit_share", "term")
_STATED = ("fee_rate", "premium_loading", *_IN_EUROS)
# Years that run down, so that a contract had more of them at its issue.
_DURATIONS = ("term", "guarantee_term", "contract_term", "euro_guarantee_term")
_LENT_IN_UNITS = ("equity_share", "property_share", "bond_share", "bond_duration", "bond_rating")
_LENT_IN_EUROS = ("guarantee_basis", "surrender_penalty")
# A floor covers later premiums only if it opens above 0.
_LEAST_FLOOR = 1e-12


def with_new_business(portfolio: Portfolio, lines: Sequence[NewBusiness], year: int) -> Portfolio:
    """New rows come last in their table, and are numbered 0."""
    added: dict[str, list[dict[str, Any]]] = {"contracts": [], "unit_linked": []}
    for number, line in enumerate(lines, 1):
        name, table = _rows_of_product(portfolio, line, f"new_business[{number}]")
        if line.in_year(year) > 0:
            rows = _new_rows(name, table, portfolio.products, line, line.in_year(year))
            if rows[0]["term" if name == "contracts" else "contract_term"] <= 1:
                place = f"new_business[{number}].{'product' if line.term is None else 'term'}"
                raise InputError.of(place, "restart.ends_at_once", product=line.product)
            added[name] += rows
    for name, rows in added.items():
        if rows:
            part = getattr(portfolio, name)
            part = replace(part, table=_extended(part.table, rows))
            if name == "contracts":
                years = np.append(part.guarantee_years, [row["guarantee_term"] for row in rows])
                part = replace(part, guarantee_years=years)
            else:
                part = replace(part, values=np.pad(part.values, ((0, len(rows)), (0, 0))))
            portfolio = replace(portfolio, **{name: part})
    return portfolio


def is_new(table: InputTable) -> Flags:
    return table.rows == 0


def _rows_of_product(portfolio: Portfolio, line: NewBusiness, place: str) -> tuple[str, InputTable]:
    known: list[str] = []
    for name in (line.table,) if line.table else ("contracts", "unit_linked"):
        if not (part := getattr(portfolio, name)):
            continue
        table, names = part.table, list(dict.fromkeys(part.table["product"]))
        known += names
        same = [each for each in names if product_key(each) == product_key(line.product)]
        rows = np.flatnonzero(np.isin(table["product"], same))
        if not len(rows):
            continue
        if line.fund is not None:
            funds = [each for each in dict.fromkeys(table["fund"][rows]) if each]
            if line.fund not in funds:
                figures = {"name": line.fund, "product": line.product}
                raise InputError.of(f"{place}.fund", "restart.not_in_fund", **figures)
            rows = rows[table["fund"][rows] == line.fund]
        own = table.take(rows)
        if name == "contracts":
            years = {"guarantee_term": part.guarantee_years[rows]}
            return name, replace(own, columns={**own.columns, **years})
        for key in (key for key in _IN_EUROS if getattr(line, key) is not None):
            raise InputError.of(f"{place}.{key}", "restart.not_for_units")
        return name, own
    fix = suggest(line.product, known)
    raise InputError.of(f"{place}.product", "restart.no_product", name=line.product, suggestion=fix)


def _newest(table: InputTable) -> Integers:
    """The rows of the last year of issue, among those that hold real contracts if there are any."""
    real = (table["reserve"] > 0) & (table["count"] > 1e-6)
    rows = np.flatnonzero(real) if real.any() else np.arange(len(table))
    seniority = np.floor(np.nan_to_num(table["seniority"][rows]))
    return rows[seniority == seniority.min()]


def _new_rows(
    name: str, table: InputTable, products: Products, line: NewBusiness, premiums: float
) -> list[dict[str, Any]]:
    """One row for each sex, in the proportions of the newest contracts."""
    newest = table.take(_newest(table))
    weights = newest["reserve"] if newest["reserve"].any() else np.ones(len(newest))
    row = {column: values[np.argmax(weights)] for column, values in newest.columns.items()}
    for column in _DURATIONS & row.keys():
        longer = row[column] + np.ceil(np.nan_to_num(row["seniority"])) * (row[column] > 0)
        row[column] = min(longer, 150.0) if np.isfinite(longer) else longer
    homes, lent = (
        (contracts.HOMES, _LENT_IN_EUROS)
        if name == "contracts"
        else (unit_linked.HOMES, _LENT_IN_UNITS)
    )
    for column in (*_STATED, *lent):
        if column in row:
            default = products.of([row["product"]], homes[column])
            row[column] = row[column] if is_empty(default)[0] else default[0]
            stated = getattr(line, column, None)
            row[column] = row[column] if stated is None else stated
    if not np.isnan(row["age"]):
        mean = np.floor(np.average(newest["age"], weights=weights))
        row["age"] = mean if line.age is None else line.age
    row |= {"id": NEW_ID, "reserve": 0.0, "premium_term": 1.0, "seniority": 0 * row["seniority"]}
    if name == "contracts":
        row["guarantee_end"] = np.datetime64("NaT")
    else:
        row["death_floor"] = _LEAST_FLOOR * (row["death_floor"] > 0)
        for column in _LENT_IN_UNITS[:-1]:  # what premiums buy has not drifted with the market
            bought = row[unit_linked.PREMIUM_PREFIX + column]
            is_lent = not np.isnan(products.of([row["product"]], homes[column])[0])
            row[column] = row[column] if is_lent or np.isnan(bought) else bought
            row[unit_linked.PREMIUM_PREFIX + column] = np.nan
    size = line.mean_premium or newest["reserve"].sum() / newest["count"].sum() or premiums
    shares = {sex: weights[newest["sex"] == sex].sum() / weights.sum() for sex in ("M", "F", "")}
    return [
        row | {"sex": sex, "premium": share * premiums, "count": share * premiums / size}
        for sex, share in shares.items()
        if share > 0
    ]


def _extended(table: InputTable, rows: list[dict[str, Any]]) -> InputTable:
    columns = {
        name: np.append(values, np.array([row[name] for row in rows], dtype=values.dtype))
        for name, values in table.columns.items()
    }
    return replace(table, rows=np.append(table.rows, np.zeros(len(rows), int)), columns=columns)
