"""The output of `euroalm validate`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from esg.validation.bands import BandOutcome
from esg.validation.checks.repricing import Repriced
from esg.validation.market.options import Volatility
from esg.validation.suite import Validation
from reports.commands.validation_view import VOLATILITIES, show_validation
from reports.output import Output, Rows, numbered_rows


def validation_document(result: Validation) -> dict[str, Any]:
    return {
        "passed": result.passed,
        "models": result.models,
        "measure": result.measure,
        "scenarios": result.scenarios,
        "level": result.level,
        "tests": _test_documents(result.tests),
        "not_tested": result.not_tested,
        "group_size": result.group_size,
        "tolerances": result.tolerances,
        "market_tests": _test_documents(result.market_tests),
        "market_decides": result.market_decides,
        "volatilities": list(_volatility_rows(result.volatilities)),
        "leaks": result.leaks,
        "adjustments": result.adjustments,
        "quotes": list(_option_rows(result.quotes)),
        "smile": list(_option_rows(result.smile)),
        "market_gap": result.market_gap,
        "correlations": result.correlations,
        "negative_rates": result.negative_rates,
        "explosive_rates": result.explosive_rates,
        "warnings": result.warnings,
    }


def _test_documents(tests: Sequence[BandOutcome]) -> list[dict[str, Any]]:
    return [
        {
            "name": test.name,
            "passed": test.passed,
            "tested": len(test.tested),
            "points": test.points,
        }
        for test in tests
    ]


def validation_output(result: Validation, title: str) -> Output:
    shares = list(zip(result.negative_rates, result.explosive_rates, strict=True))
    tables: dict[str, Callable[[], Rows]] = {
        "tests": partial(_point_rows, result.tests),
        "rate_shares": partial(numbered_rows, "year", ("negative", "explosive"), shares, 1),
    }
    if options := result.quotes + result.smile:
        tables["options"] = partial(_option_rows, options)
    tables["volatilities"] = partial(_volatility_rows, result.volatilities)
    if result.leaks:
        tables["leaks"] = lambda: (row._asdict() for row in result.leaks)
    if result.adjustments:
        tables["adjustments"] = lambda: (row._asdict() for row in result.adjustments)
    show = partial(show_validation, result, title)
    return Output("validate", validation_document(result), tables, show, result.warnings)


def _point_rows(tests: Sequence[BandOutcome]) -> Rows:
    for test in tests:
        for point in test.points:
            yield {"test": test.name, **point._asdict(), "inside": point.inside}


def _option_rows(options: Sequence[Repriced]) -> Rows:
    for row in options:
        volatilities = {f"{key}_volatility": getattr(row, key) for key in VOLATILITIES}
        yield {**vars(row.instrument), "forward": row.forward, **volatilities}


def _volatility_rows(options: Sequence[Volatility]) -> Rows:
    for option in options:
        row = option._asdict()
        del row["instrument"]
        yield row | {"error": option.error}
