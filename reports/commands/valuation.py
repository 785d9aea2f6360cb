"""The output of `euroalm value`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np
import polars as pl
from rich.console import Console

from alm.rules.accounts import FIELDS
from alm.valuation.results import AMOUNTS, Valuation
from reports.commands.funds import print_by_fund, with_funds
from reports.output import Output, Rows, numbered_rows
from reports.terminal import euros, percent, print_table, printable

HEADLINE_KEYS = (
    "best_estimate",
    "standard_error",
    "plain",
    "net_of_expenses",
    "expenses",
    "guaranteed",
    "discretionary",
    "certainty_equivalent",
    "time_value_of_options",
    "shareholder_value",
    "tax",
    "assets",
    "leakage",
    "duration",
    "standard_errors",
    "measure",
    "scenarios",
    "contracts",
    "cohorts",
    "warnings",
)
LABELS = {
    "best_estimate": "Best estimate",
    "guaranteed": "  guaranteed",
    "discretionary": "  discretionary",
    "net_of_expenses": "  net of expenses",
    "expenses": "  expenses",
    "certainty_equivalent": "Certainty equivalent",
    "time_value_of_options": "Time value of options",
    "shareholder_value": "Shareholder value",
    "tax": "Corporate tax",
    "assets": "Assets",
}


def _by_product(result: Valuation) -> list[dict[str, Any]]:
    paid = result.commissions
    return [row._asdict() | {"commissions": paid[row.product]} for row in result.product_rows()]


def valuation_document(result: Valuation) -> dict[str, Any]:
    funds = {name: valuation_document(own) for name, own in result.funds.items()}
    return {
        **{key: getattr(result, key) for key in HEADLINE_KEYS},
        "by_product": _by_product(result),
        "cash_flows": list(numbered_rows("year", result.kinds, result.flow_means.mean)),
    } | ({"funds": funds} if funds else {})


def valuation_output(result: Valuation, title: str, policies: pl.DataFrame | None = None) -> Output:
    names = (*AMOUNTS, "gains", "accounting_leak")
    tables: dict[str, Callable[[], Rows]] = {
        "cash_flows": partial(numbered_rows, "year", result.kinds, result.flow_means.mean),
        "cash_flow_errors": partial(
            numbered_rows, "year", result.kinds, result.flow_means.standard_error
        ),
        "mean_accounts": partial(numbered_rows, "year", FIELDS, result.account_means.mean),
        "by_product": partial(_by_product, result),
        "scenario_values": lambda: numbered_rows(
            "scenario", names, np.column_stack([result.values[name] for name in names]), 1
        ),
    }
    if policies is not None:
        tables = {"by_policy": lambda: policies.iter_rows(named=True), **tables}
    show = partial(_show, result, title)
    total = Output("value", valuation_document(result), tables, show, result.warnings)
    return with_funds(total, {n: valuation_output(own, n) for n, own in result.funds.items()})


def _show(result: Valuation, title: str, screen: Console) -> None:
    screen.print(printable(f"{title}, under {result.measure}", "bold"), soft_wrap=True)
    sizes = {
        "scenario": result.scenarios,
        "contract row": result.contracts,
        "cohort": result.cohorts,
    }
    screen.print(
        ", ".join(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in sizes.items()), end="\n\n"
    )
    errors = result.standard_errors
    rows = [
        [label, euros(getattr(result, key)), euros(errors[key]) if key in errors else ""]
        for key, label in LABELS.items()
    ]
    rows.append(["Best estimate without control variates", *map(euros, result.plain)])
    print_table(screen, "", ["", "Euros", "Standard error"], rows)

    headers = ["Best estimate", "Std error", "Guaranteed", "Discretionary", "Assets"]
    keys = ("best_estimate", "standard_error", "guaranteed", "discretionary", "assets")
    print_by_fund(screen, result, result.funds, headers, attrgetter(*keys))

    products = [[name, *map(euros, amounts)] for name, *amounts in result.product_rows()]
    commissions = result.commissions
    if len(products) > 1 or products[0][0] != "all" or any(commissions.values()):
        headers = ["Product", "Best estimate", "Std error", "Guaranteed", "Discretionary"]
        if any(commissions.values()):
            headers.append("Commissions")
            products = [[*row, euros(commissions[row[0]])] for row in products]
        print_table(screen, "", headers, products)

    leakage, duration = result.leakage, result.duration
    checks = [
        [
            "Duration of all flows, years",
            f"{duration.total:.2f}",
            f"{errors['total_duration']:.2f}",
        ],
        [
            "Duration of guaranteed flows, years",
            f"{duration.guaranteed:.2f}",
            f"{errors['guaranteed_duration']:.2f}",
        ],
        [
            "Sampling leak, share of assets",
            percent(leakage.sampling, 3),
            percent(errors["sampling_leak"], 3),
        ],
        ["Accounting leak, worst path", f"{leakage.accounting:.0e}", ""],
    ]
    print_table(screen, "", ["", "Value", "Standard error"], checks)
