"""Dates that a table may give in place of ages and terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from datetime import date

from assumptions.tables import Column, Day, Number, Years

PAST = {"age": "birth_date", "spouse_age": "spouse_birth_date", "seniority": "issue_date"}
AHEAD = {"term": "maturity_date", "maturity": "maturity_date"}


def with_dates(columns: Sequence[Column], valuation_date: date) -> list[Column]:
    """The same columns, where an age or a term may also be given as a date."""
    dates = PAST | AHEAD
    return [
        Years(
            **{field.name: getattr(column, field.name) for field in fields(Number)},
            dates=Day(dates[column.name]),
            valuation_date=valuation_date,
            ahead=column.name in AHEAD,
        )
        if column.name in dates
        else column
        for column in columns
    ]
