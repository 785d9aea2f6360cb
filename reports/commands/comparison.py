"""The output of `euroalm compare`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np
from rich.console import Console

from alm.analysis.comparison import EXPECTED, TOLERANCE, Comparison, expected
from alm.analysis.comparison_outlook import EVENTS, LEVELS
from assumptions.support.arrays import Floats
from esg.real_world.health import heaviest_share
from reports.commands.funds import print_by_fund, with_funds
from reports.commands.valuation import valuation_document
from reports.output import Output, Rows, numbered_rows
from reports.terminal import euros, percent, print_table, printable

PERCENTILES = [f"percentile_{100 * level:.0f}" for level in LEVELS]
AMOUNTS = {
    "best_estimate": "Best estimate",
    "guaranteed": "  guaranteed",
    "discretionary": "  discretionary",
    "shareholder_value": "Shareholder value",
}
EVENT_LABELS = {
    "guarantee_bites": "The guarantee bites on some",
    "guarantee_only": "The guarantee bites on all",
    "ppb_empty": "The PPB is empty",
    "shareholders_pay_in": "Shareholders pay in",
}
_YEARS_SHOWN = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50, 75, 100)


def comparison_output(result: Comparison, title: str) -> Output:
    yearly = yearly_tables(result)
    document = {
        "q": valuation_document(result.q),
        "p": valuation_document(result.p),
        "gap": result.gap,
        "gap_standard_error": result.gap_standard_error,
        "within_sampling_error": result.within_sampling_error,
        "plain": dict(zip(("gap", "gap_standard_error"), result.plain_gap, strict=True)),
        "attribution": result.attribution,
        **yearly,
        "at_least_once": result.outlook.at_least_once,
        "rate_risk_price": result.rate_risk_price,
        "expected_excess_returns": result.excess_returns,
        "martingale_tests": [
            {key: getattr(test, key) for key in ("name", "passed", "by_construction", "worst_gap")}
            for test in result.martingale_tests
        ],
        "warnings": result.warnings,
    }
    steps = [{k: v for k, v in s._asdict().items() if k != "changes"} for s in result.attribution]
    rows = {"attribution": steps, **yearly}
    tables: dict[str, Callable[[], Rows]] = {name: found.copy for name, found in rows.items()}
    total = Output("compare", document, tables, partial(_show, result, title), result.warnings)
    return with_funds(total, {n: comparison_output(own, n) for n, own in result.funds.items()})


def yearly_tables(result: Comparison) -> dict[str, list[Any]]:
    outlook, health = result.outlook, result.health
    both = {
        statistic: np.hstack([expected(side, statistic) for side in (result.q, result.p)])
        for statistic in ("mean", "standard_error")
    }
    measured = [f"{side}_{name}" for side in "qp" for name in EXPECTED]
    signs = ["effective_sample_size", "mean_rate", "mean_rate_error", "forward_rate"]
    readings = np.column_stack([getattr(health, name) for name in signs])
    return {
        "by_year": _with_errors(measured, *both.values()),
        "credited_rate_fan": _with_errors(PERCENTILES, outlook.fan, outlook.fan_errors),
        "probabilities": _with_errors(EVENTS, outlook.probabilities, outlook.probability_errors),
        "deflator_health": list(numbered_rows("year", signs, readings[1:], 1)),
    }


def _with_errors(names: Sequence[str], values: Floats, errors: Floats) -> list[Any]:
    columns = [*names, *(f"{name}_error" for name in names)]
    return list(numbered_rows("year", columns, np.hstack([values, errors]), 1))


def verdict(result: Comparison) -> str:
    """One or two sentences on what the gap is."""
    gap, measure = f"The gap, {euros(result.gap)} euros,", result.attribution[-1]
    size = "within" if result.within_sampling_error else "beyond"
    ways = "and" if result.within_sampling_error else "or"
    rule = f"{TOLERANCE:g} standard errors, with {ways} without control variates"
    said = f"{gap} is {size} sampling error ({rule})."
    if len(result.attribution) == 1:
        return f"{said} One market has one value." if size == "within" else said
    rest = "within" if measure.within_sampling_error else "beyond"
    return (
        f"{said} P's own models and rules make {euros(result.gap - measure.change)} of it. The "
        f"change of measure makes {euros(measure.change)}, which is {rest} sampling error."
    )


def _show(result: Comparison, title: str, screen: Console) -> None:
    heading = f"{title}, under Q and P, on {result.q.scenarios:,} scenarios"
    screen.print(printable(heading, "bold"), soft_wrap=True, end="\n\n")
    _show_values(result, screen)
    amounts = attrgetter("q.best_estimate", "p.best_estimate", "gap", "gap_standard_error")
    print_by_fund(screen, result, result.funds, ["Q", "P", "P - Q", "Std error"], amounts)
    horizon = len(result.outlook.fan)
    years = [*(year for year in _YEARS_SHOWN if year < horizon), horizon]
    _show_expected(result, years, screen)
    _show_outlook(result, years, screen)
    _show_deflator(result, years, screen)
    screen.print(printable("--json and --out give every year, with standard errors.", "dim"))


def _show_values(result: Comparison, screen: Console) -> None:
    q, p = result.q, result.p
    rows = [
        [label, *map(euros, [q.estimate(key).value, p.estimate(key).value, *p.change_from(q, key)])]
        for key, label in AMOUNTS.items()
    ]
    plain = [q.plain.best_estimate, p.plain.best_estimate, *result.plain_gap]
    rows.insert(1, ["  its standard error", euros(q.standard_error), euros(p.standard_error)])
    rows.insert(2, ["  with no control variates", *map(euros, plain)])
    for kind, label in (
        ("guaranteed", "Duration, guaranteed flows"),
        ("total", "Duration, all flows"),
    ):
        first, second = getattr(q.duration, kind), getattr(p.duration, kind)
        figures = [first, second, *result.duration_gap(kind)]
        rows.append([label, *(f"{years:z.3f}" for years in figures)])
    rows = [row + [""] * (5 - len(row)) for row in rows]
    print_table(screen, "", ["", "Q", "P", "P - Q", "Std error"], rows)
    if len(result.attribution) > 1:
        steps = [["Under Q", euros(q.best_estimate), "", ""]]
        for step in result.attribution:
            label = ", ".join(f"{key} = {value}" for key, value in step.changes.items())
            amounts = [step.best_estimate, step.change, step.standard_error]
            steps.append([label or "Change of measure", *map(euros, amounts)])
        print_table(screen, "From Q to P", ["Step", "Best estimate", "Change", "Std error"], steps)
    screen.print(printable(verdict(result)), end="\n\n")


def _show_expected(result: Comparison, years: list[int], screen: Console) -> None:
    means = np.stack([expected(result.q), expected(result.p)], axis=-1)
    amounts = {"guaranteed_flow": "Guaranteed", "total_flow": "Total", "ppb": "PPB"}
    rates = {
        "structural_lapse_rate": "Struct.",
        "dynamic_lapse_rate": "Dynamic",
        "credited_rate": "Credited",
    }
    tables: list[tuple[str, dict[str, str], Callable[[float], str]]] = [
        ("Expected flows and PPB, in thousands of euros", amounts, lambda v: f"{v / 1000:z,.0f}"),
        ("Expected structural lapses, dynamic lapses and credited rate", rates, percent),
    ]
    for title, labels, written in tables:
        chosen = means[:, [EXPECTED.index(name) for name in labels]]
        headers = ["Year", *(f"{label} {side}" for label in labels.values() for side in "QP")]
        rows = [[str(year), *map(written, chosen[year - 1].ravel())] for year in years]
        print_table(screen, title, headers, rows, 0)


def _show_outlook(result: Comparison, years: list[int], screen: Console) -> None:
    outlook = result.outlook
    fan = [[str(year), *map(percent, outlook.fan[year - 1])] for year in years]
    headers = ["Year", *(f"{level:.0%}" for level in LEVELS)]
    print_table(screen, "Quantiles of the credited rate under P", headers, fan, 0)

    events = []
    for name, yearly in zip(EVENTS, outlook.probabilities.T, strict=True):
        shares = [percent(share, 1) for share in (*outlook.at_least_once[name], yearly.max())]
        events.append(
            [EVENT_LABELS[name], *shares, str(yearly.argmax() + 1) if yearly.any() else ""]
        )
    headers = ["", "At least once", "Std error", "Worst year", "Year"]
    print_table(screen, "Probabilities under P", headers, events)


def _show_deflator(result: Comparison, years: list[int], screen: Console) -> None:
    health, rates = result.health, {}
    rates["Mean 1-year rate"], rates["Forward"] = health.mean_rate[1:], health.forward_rate[1:]
    if result.excess_returns is not None:
        rates["Excess return"] = result.excess_returns
    rows = [
        [
            str(year),
            f"{health.effective_sample_size[year]:,.0f}",
            *(percent(r[year - 1]) if np.isfinite(r[year - 1]) else "" for r in rates.values()),
        ]
        for year in years
    ]
    price = f", with lambda = {result.rate_risk_price:.4g}" if result.rate_risk_price else ""
    headers = ["Year", f"Effective size of {health.count:,}", *rates]
    print_table(screen, f"The deflator under P{price}", headers, rows, 0)

    tests = [
        [test.name, "holds by construction", ""]
        if test.by_construction
        else [test.name, "passed" if test.passed else "FAILED", f"{test.worst_gap:.1f}"]
        for test in result.martingale_tests
    ]
    headers = ["Deflated price", "Martingale test", "Worst year, in std errors"]
    print_table(screen, "", headers, tests, 2)
    heavy = heaviest_share(result.p.values["best_estimate"])
    screen.print(f"The heaviest 1% of paths carry {heavy:.1%} of the value under P.")
