"""The output of `euroalm validate`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from rich.console import Console

from esg.validation.bands import BandOutcome
from esg.validation.observations import EXPLOSIVE_RATE
from esg.validation.repricing import Repriced
from esg.validation.suite import Validation
from reports.output import Output, Rows, numbered_rows
from reports.terminal import percent, print_table, printable

_QUOTES_SHOWN = 12
_VOLATILITIES = ("market", "model", "simulated", "low", "high")


def validation_document(result: Validation) -> dict[str, Any]:
    return {
        "passed": result.passed,
        "models": result.models,
        "measure": result.measure,
        "scenarios": result.scenarios,
        "level": result.level,
        "tests": [{"name": t.name, "passed": t.passed, "points": t.points} for t in result.tests],
        "quotes": list(_option_rows(result.quotes)),
        "smile": list(_option_rows(result.smile)),
        "market_gap": result.market_gap,
        "correlations": result.correlations,
        "negative_rates": result.negative_rates,
        "explosive_rates": result.explosive_rates,
        "warnings": result.warnings,
    }


def validation_output(result: Validation, title: str) -> Output:
    shares = list(zip(result.negative_rates, result.explosive_rates, strict=True))
    tables = {
        "tests": partial(_point_rows, result.tests),
        "rate_shares": partial(numbered_rows, "year", ("negative", "explosive"), shares, 1),
    }
    if options := result.quotes + result.smile:
        tables["options"] = partial(_option_rows, options)
    show = partial(_show, result, title)
    return Output("validate", validation_document(result), tables, show, result.warnings)


def _point_rows(tests: Sequence[BandOutcome]) -> Rows:
    for test in tests:
        for point in test.points:
            yield {"test": test.name, **point._asdict(), "inside": point.inside}


def _option_rows(options: Sequence[Repriced]) -> Rows:
    for row in options:
        volatilities = {f"{key}_volatility": getattr(row, key) for key in _VOLATILITIES}
        yield {**vars(row.instrument), "forward": row.forward, **volatilities}


def _show(result: Validation, title: str, screen: Console) -> None:
    screen.print(printable(f"{title}, under {result.measure}", "bold"), soft_wrap=True)
    models = ", ".join(result.models) or "another generator"
    screen.print(printable(f"{result.scenarios:,} scenarios from {models}"), end="\n\n")
    headers = ["Test", "Result", "Worst point", "Mean", "Band"]
    print_table(screen, "", headers, map(_test_row, result.tests), text_columns=3)
    if result.quotes:
        _show_quotes(result, screen)
    if result.smile:
        _show_smile(result.smile, screen)

    facts = [
        [f"Correlation of {pair}, from prices", f"{value:z.3f}"]
        for pair, value in result.correlations.items()
    ]
    extremes = {
        "below 0": result.negative_rates,
        f"above {EXPLOSIVE_RATE:.0%}": result.explosive_rates,
    }
    for label, shares in extremes.items():
        year = f", at most (year {shares.index(max(shares)) + 1})" if max(shares) else ""
        facts.append([f"One-year rates {label}{year}", percent(max(shares), 1)])
    if result.market_gap is not None:
        facts.append(["Mean gap to the market's volatilities, bp", _bp(result.market_gap)])
    print_table(screen, "", ["Reported, not tested", ""], facts)

    failed = sum(not test.passed for test in result.tests)
    verdict = f"Failed {failed} of {len(result.tests)} tests." if failed else "Passed."
    line = f"{verdict} Correct scenarios fail at most about {100 * result.level:g}% of the time."
    screen.print(printable(line, "bold red" if failed else "bold green"), soft_wrap=True)


def _test_row(test: BandOutcome) -> list[str]:
    if (worst := test.worst) is None:
        return [test.name, "not tested", "", "", ""]
    band = f"{worst.low:z.4f} to {worst.high:z.4f}"
    return [
        test.name,
        "pass" if test.passed else "FAIL",
        worst.label,
        f"{worst.measured:z.4f}",
        band,
    ]


def _show_quotes(result: Validation, screen: Console) -> None:
    shown = result.quotes[:: math.ceil(len(result.quotes) / _QUOTES_SHOWN)]
    title = "Quoted options, normal volatilities in bp"
    if len(shown) < len(result.quotes):
        title += f" ({len(shown)} of {len(result.quotes)}; --out writes them all)"
    rows = [
        [str(row.instrument), percent(row.instrument.strike)]
        + [_bp(getattr(row, key)) for key in _VOLATILITIES]
        for row in shown
    ]
    print_table(screen, title, ["Option", "Strike", *map(str.capitalize, _VOLATILITIES)], rows)


def _show_smile(smile: Sequence[Repriced], screen: Console) -> None:
    rows = []
    for name in dict.fromkeys(str(row.instrument) for row in smile):
        strikes = [row for row in smile if str(row.instrument) == name]
        rows += [
            [name, "strike", *(percent(row.instrument.strike) for row in strikes)],
            ["", "model", *(_bp(row.model) for row in strikes)],
            ["", "simulated", *(_bp(row.simulated) for row in strikes)],
        ]
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    headers = ["Smile", "", "Low", *[""] * (width - 4), "High"]
    print_table(screen, "Swaptions by strike, normal volatilities in bp", headers, rows, 2)


def _bp(volatility: float) -> str:
    return f"{1e4 * volatility:.1f}" if math.isfinite(volatility) else ""
