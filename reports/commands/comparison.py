"""The output of `euroalm compare`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from alm.analysis.comparison import EXPECTED, Comparison, expected
from alm.analysis.comparison_outlook import EVENTS, LEVELS
from assumptions.support.arrays import Floats
from reports.commands.comparison_view import show_comparison
from reports.commands.valuation import valuation_document
from reports.output import Output, Rows, numbered_rows

PERCENTILES = [f"percentile_{100 * level:.0f}" for level in LEVELS]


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
    return Output(
        "compare", document, tables, partial(show_comparison, result, title), result.warnings
    )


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
