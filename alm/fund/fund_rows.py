"""Which rows of the portfolio belong to each segregated fund (canton)."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import numpy as np

from alm.fund.fund_settings import FundSettings, Portfolio
from assumptions.support.arrays import Flags, Integers
from assumptions.support.errors import Problem, raise_if_any, suggest
from assumptions.support.notices import Notice
from assumptions.tables import InputTable
from portfolios.assets.line_checks import row_problems
from portfolios.liabilities.lives import Stress

_INSURED = ("contracts", "annuities")
_TABLES = (*_INSURED, "unit_linked", "assets")


def rows_of(table: InputTable, name: str) -> Flags:
    """The rows of one fund. A study with a single fund calls it "", and it has them all."""
    return (table["fund"] == name) | (not name)


def fund_names(settings: FundSettings, portfolio: Portfolio) -> list[str]:
    """The funds that contracts and annuities name, or none where the study is of a single fund."""
    names, tables = _names_in(*_tables(portfolio, _INSURED)), _tables(portfolio, _TABLES)
    problems = [
        _unknown(f"funds.{name}", name, names) for name in settings.funds if name not in names
    ]
    is_single = len(names) < 2 and not settings.funds
    for table in tables if names else ():
        for name in _names_in(table):
            if name not in names and not (is_single and len(_names_in(table)) == 1):
                first = int(np.argmax(table["fund"] == name))
                problems.append(_unknown(table.place(first, "fund"), name, names))
        if not is_single:
            missing = Problem.of(table.label, "funds.no_column", names=names)
            blank = row_problems(table, table["fund"] == "", "fund", "funds.blank", names=names)
            problems += blank if "fund" in table.given else [missing]
    raise_if_any(problems)
    if not is_single:
        held, label = _names_in(portfolio.assets.table), portfolio.assets.table.label
        raise_if_any(
            [
                Problem.of(label, "funds.no_assets", name=name, suggestion=suggest(name, held))
                for name in names
                if name not in held
            ]
        )
    return [] if is_single else names


def pooling_warnings(portfolio: Portfolio) -> list[Notice]:
    """For a study of a single fund, in which a table still tells rows apart by their fund."""
    return [
        Notice("funds.pooled", file=table.label)
        for table in _tables(portfolio, _TABLES)
        if "fund" in table.given and len(set(table["fund"])) > 1
    ]


def portfolio_of(portfolio: Portfolio, name: str, holds_schedule: bool) -> Portfolio:
    """One fund's rows, with any shock that was set on them."""
    own: dict[str, Any] = {"schedule": portfolio.schedule if holds_schedule else None}
    for key in _TABLES:
        if part := getattr(portfolio, key):
            rows = np.flatnonzero(rows_of(part.table, name))
            own[key] = _with_rows(part, rows) if len(rows) else None
    return replace(portfolio, **own)


def _with_rows(part: Any, rows: Integers) -> Any:
    """Every array of a table's record, and of its `Stress`, is by row."""
    taken = {}
    for field in fields(part):
        value = getattr(part, field.name)
        if field.name == "table":
            taken[field.name] = value.take(rows)
        elif isinstance(value, Stress):
            taken[field.name] = _with_rows(value, rows)
        elif isinstance(value, np.ndarray):
            taken[field.name] = value[rows]
    return replace(part, **taken)


def _tables(portfolio: Portfolio, keys: tuple[str, ...]) -> list[InputTable]:
    return [part.table for key in keys if (part := getattr(portfolio, key))]


def _names_in(*tables: InputTable) -> list[str]:
    named = (table["fund"] for table in tables if "fund" in table.given)
    return [name for name in dict.fromkeys(name for column in named for name in column) if name]


def _unknown(place: str, name: str, names: list[str]) -> Problem:
    fix = suggest(name, names) if names else Notice("funds.name_them")
    return Problem.of(place, "funds.unknown", name=name, suggestion=fix)
