"""Segregated funds side by side. For a single fund these tables have no row, and are left out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import TypeVar

from alm.analysis.comparison import Comparison
from alm.analysis.sensitivities.results import Sensitivities
from alm.fund.ledger import Ledger
from alm.valuation.results import Valuation
from reports.document.tables import fund
from reports.document.tables.cells import Form, ReportRow, ReportTable
from reports.wording.language import Language
from reports.wording.names import case_name

Result = TypeVar("Result")


def books(ledger: Ledger, say: Language) -> ReportTable:
    keys = ("other_reserves", "ppb", "capitalisation_reserve", "pre", "book_own_funds")

    def amounts(own: Ledger) -> list[float]:
        return [sum(row.reserve for row in own.products), *(getattr(own, key) for key in keys)]

    return _by_fund(
        "books_by_fund", ledger, ledger.funds, ("savings_reserves", *keys), amounts, say
    )


def values(result: Valuation, say: Language) -> ReportTable:
    keys = ("best_estimate", "standard_error", "guaranteed", "discretionary", "assets")
    return _by_fund("by_fund", result, result.funds, keys, attrgetter(*keys), say)


def measures(result: Comparison, say: Language) -> ReportTable:
    def amounts(own: Comparison) -> list[float]:
        return [own.q.best_estimate, own.p.best_estimate, own.gap, own.gap_standard_error]

    keys = ("by_fund.q", "by_fund.p", "by_fund.gap", "standard_error")
    return _by_fund("measures_by_fund", result, result.funds, keys, amounts, say)


def changes(result: Sensitivities, say: Language) -> ReportTable:
    """The change in each fund's best estimate under each shock."""
    names = list(result.valuation.funds)
    rows = []
    for row in result.rows if names else ():
        funds = row.funds or {}
        own = [Form.CHANGE(funds[name]["change"]) if name in funds else None for name in names]
        rows.append(ReportRow([case_name(row.name, say), *own, Form.CHANGE(row.change)]))
    return ReportTable("changes_by_fund", [say("shock"), *names, say("total")], rows)


def yearly(result: Valuation, say: Language) -> list[ReportTable]:
    """Each fund's cash flows and mean rates by year, for the workbook."""
    return [
        replace(table, key=f"{table.key}_of_fund", name=name)
        for name, own in result.funds.items()
        for table in (fund.cash_flows(own, say)[0], fund.crediting(own, say))
    ]


def _by_fund(
    key: str,
    total: Result,
    funds: Mapping[str, Result],
    columns: Sequence[str],
    amounts: Callable[[Result], Sequence[float]],
    say: Language,
) -> ReportTable:
    rows = [ReportRow([name, *map(Form.AMOUNT, amounts(own))]) for name, own in funds.items()]
    if rows:
        rows.append(ReportRow([say("total"), *map(Form.AMOUNT, amounts(total))], "total"))
    return ReportTable(key, [say("by_fund.fund"), *map(say, columns)], rows)
