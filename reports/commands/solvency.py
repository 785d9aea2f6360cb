"""The output of `euroalm scr`."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from rich.console import Console

from alm.solvency.capital.calculation import TIER_SIDES
from alm.solvency.results import Solvency
from alm.solvency.templates import template_rows
from reports.output import Output, Rows
from reports.terminal import euros, percent, print_table, printable

MODULE_LABELS = {
    "market": "Market",
    "interest_up": "  interest up",
    "interest_down": "  interest down",
    "equity": "  equity",
    "property": "  property",
    "spread": "  spread",
    "concentration": "  concentration",
    "currency": "  currency",
    "default": "Default",
    "life": "Life",
    "mortality": "  mortality",
    "longevity": "  longevity",
    "lapse_up": "  lapse up",
    "lapse_down": "  lapse down",
    "lapse_mass": "  mass lapse",
    "expense": "  expense",
    "catastrophe": "  catastrophe",
}
LABELS = {
    "bscr": "Basic SCR, gross",
    "net_bscr": "  net",
    "adjustment": "Absorbed by provisions",
    "deferred_tax_adjustment": "Absorbed by deferred tax",
    "operational": "Operational risk",
    "scr": "SCR",
    "mcr": "MCR",
    "assets": "Assets",
    "net_outside": "Other assets less debts",
    "best_estimate": "Best estimate",
    "discretionary_benefits": "  discretionary benefits",
    "risk_margin": "Risk margin",
    "deferred_tax": "Deferred tax liability",
    "excess_of_assets": "Excess of assets",
    "surplus_funds": "  surplus funds",
    "basic_own_funds": "Basic own funds",
    "own_funds": "Own funds",
    "mcr_own_funds": "  for the MCR",
    "coverage_ratio": "Coverage of the SCR",
    "mcr_coverage": "Coverage of the MCR",
}
TIER_LABELS = {
    "tier_1": "Tier 1",
    "restricted_tier_1": "Tier 1, restricted",
    "tier_2": "Tier 2",
    "tier_3": "Tier 3",
}
DETAILS = (
    *("reference_scr", "linear_mcr", "standard_errors", "modules", "kept", "shocks"),
    *("tiers", "counterparty_default", "future_scr", "funds"),
)


def solvency_document(result: Solvency) -> dict[str, Any]:
    keys = ("rules", *LABELS, *DETAILS, "adverse_reserves", "notes", "warnings")
    return {key: getattr(result, key) for key in keys} | {"scenarios": result.valuation.scenarios}


def solvency_output(results: Sequence[Solvency], title: str) -> Output:
    """With both sets of rules, the JSON keys and the templates' names carry the set's name."""
    documents = {result.rules: solvency_document(result) for result in results}
    tables: dict[str, Callable[[], Rows]] = {
        "modules": lambda: (
            {"rules": result.rules, "module": name, **module._asdict()}
            for result in results
            for name, module in result.modules.items()
        )
    }
    for result in results:
        suffix = f"_{result.rules}" * (len(results) > 1)
        tables |= {name + suffix: rows.copy for name, rows in template_rows(result).items()}
    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    document = documents if len(results) > 1 else documents[results[0].rules]
    return Output("scr", document, tables, partial(_show, results, title), warnings)


def _show(results: Sequence[Solvency], title: str, screen: Console) -> None:
    screen.print(printable(title, "bold"), soft_wrap=True)
    screen.print(f"{results[0].valuation.scenarios:,} scenarios, amounts in euros", end="\n\n")
    for result in results:
        rows = []
        for name, label in MODULE_LABELS.items():
            gross, net, gross_error, net_error = map(euros, result.modules[name])
            kept = " (kept)" * (name in result.kept.values() and any(result.modules[name][:2]))
            rows.append([label + kept, gross, gross_error, net, net_error])
        headers = [f"{result.rules} rules", "Gross", "Std error", "Net", "Std error"]
        print_table(screen, "", headers, rows)
    rows = [
        [label, *(cell for result in results for cell in _figure(result, key))]
        for key, label in LABELS.items()
    ]
    headers = [text for result in results for text in (f"{result.rules} rules", "Std error")]
    print_table(screen, "", ["", *headers], rows)
    for result in results:
        headers = [f"{result.rules} rules", "Available", "For the SCR", "Std error", "For the MCR"]
        rows = [
            [label, *map(euros, tier_amounts(result, key))] for key, label in TIER_LABELS.items()
        ]
        print_table(screen, "", headers, rows)
        if result.funds:
            _show_funds(result, screen)
    for note in dict.fromkeys(note for result in results for note in result.notes):
        screen.print(printable(note), soft_wrap=True)


def tier_amounts(result: Solvency, tier: str) -> list[float]:
    """What is available, what is eligible for the SCR with its error, and what is for the MCR."""
    available, scr, mcr = (getattr(result.tiers[side], tier) for side in TIER_SIDES)
    return [available, scr, result.standard_errors[tier], mcr]


def _show_funds(result: Solvency, screen: Console) -> None:
    funds = result.funds.values()
    rows = [
        [LABELS[key], *(euros(getattr(f, key)) for f in funds)]
        for key in ("assets", "best_estimate")
    ]
    rows += [
        [f"Net loss, {shock.replace('_', ' ')}", *(euros(fund.net[shock]) for fund in funds)]
        for shock in result.shocks
    ]
    print_table(screen, "", [f"{result.rules} rules", *result.funds], rows)


def _figure(result: Solvency, key: str) -> list[str]:
    figures = (getattr(result, key), result.standard_errors.get(key, math.nan))
    written = partial(percent, digits=1) if "coverage" in key else euros
    return ["" if math.isnan(figure) else written(figure) for figure in figures]
