"""What `euroalm validate` shows in the terminal."""

from __future__ import annotations

import math
from collections.abc import Sequence

from rich.console import Console

from esg.validation.bands import BandOutcome
from esg.validation.checks.repricing import Repriced
from esg.validation.market.verdict import LONG_EXPIRY
from esg.validation.observations import EXPLOSIVE_RATE
from esg.validation.suite import Validation
from reports.terminal import euros, percent, print_table, printable

VOLATILITIES = ("market", "model", "simulated", "low", "high")
_QUOTES_SHOWN = 12


def show_validation(result: Validation, title: str, screen: Console) -> None:
    screen.print(printable(f"{title}, under {result.measure}", "bold"), soft_wrap=True)
    models = ", ".join(result.models) or "another generator"
    groups = f", in dependent groups of {result.group_size}" if result.group_size > 1 else ""
    screen.print(printable(f"{result.scenarios:,} scenarios from {models}{groups}"), end="\n\n")
    rows = [_test_row(test, "FAIL") for test in result.tests]
    if not result.market_decides:
        rows += [_test_row(test, "warns") for test in result.market_tests]
    print_table(screen, "", ["Test", "Result", "Worst point", "Mean", "Band"], rows, text_columns=3)
    _show_volatilities(result, screen)
    if result.market_gap is not None:
        _show_quotes(result, screen)
    if result.smile:
        _show_smile(result.smile, screen)

    _show_worth(result, screen)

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

    _show_verdict(result, screen)


def _show_verdict(result: Validation, screen: Console) -> None:
    if result.not_tested:
        screen.print(printable("Not tested", "bold"))
        for subject in result.not_tested:
            screen.print(printable(f"- {subject}"), soft_wrap=True)
        screen.print()
    failed = sum(not test.passed for test in result.tests)
    misses = not all(test.passed for test in result.market_tests)
    if failed:
        verdict, colour = f"Failed {failed} of {len(result.tests)} tests.", "red"
    else:
        verdict = "Passed what was tested" if result.not_tested else "Passed"
        verdict += ", but the model misses the market." if misses else "."
        colour = "yellow" if misses else "green"
    line = f"{verdict} Correct scenarios fail at most about {100 * result.level:g}% of the time."
    screen.print(printable(line, f"bold {colour}"), soft_wrap=True)


def _test_row(test: BandOutcome, failure: str) -> list[str]:
    if (worst := test.worst) is None:
        return [test.name, "not tested", "", "", ""]
    verdict = "pass" if test.passed else failure
    if len(test.tested) < len(test.points):
        verdict += f" {len(test.tested)}/{len(test.points)}" if test.passed else ""
    digits = 5 if worst.high - worst.low < 0.002 else 4
    measured, low, high = (
        f"{each:z.{digits}f}" for each in (worst.measured, worst.low, worst.high)
    )
    return [test.name, verdict, worst.label, measured, f"{low} to {high}"]


def _show_volatilities(result: Validation, screen: Console) -> None:
    """A few options of each kind. A model's quotes on rates have their own table."""
    rows = []
    for kind in dict.fromkeys(option.kind for option in result.volatilities):
        own = [each for each in result.volatilities if each.kind == kind and each.simulated >= 0]
        if own and not (own[0].is_of_rates and own[0].is_quoted and result.market_gap is not None):
            for option in own[:: math.ceil(len(own) / _QUOTES_SHOWN)]:
                figures = option.market, option.simulated, option.low, option.high
                write = _bp if option.is_of_rates else _percent
                error = f"{option.error:+z.0%}" if option.tested else "not tested"
                rows.append([option.name, *map(write, figures), error])
    if rows:
        title = (
            "Implied volatilities: normal in bp for rates, Black's for indices (--out writes all)"
        )
        print_table(screen, title, ["Option", "Market", "Simulated", "Low", "High", "Error"], rows)
    if result.market_tests:
        mean, worst = (f"{100 * each:g}%" for each in result.tolerances[:2])
        line = (
            f"Accepted beside sampling error: a mean gap of {mean} of the market's volatility, "
            f"and {worst} on any expiry of {LONG_EXPIRY} years or more."
        )
        screen.print(printable(line), soft_wrap=True, end="\n\n")


def _show_worth(result: Validation, screen: Console) -> None:
    if result.leaks:
        rows = [
            [row.name, *(euros(each) if math.isfinite(each) else "" for each in row[1:])]
            for row in result.leaks
        ]
        headers = ["Assets", "Leak", "Standard error", "In the plain best estimate"]
        print_table(screen, "What the gaps are worth to this fund, in euros", headers, rows)
    if result.adjustments:
        rows = [[row.name, f"{row.change:+z.3%}", str(row.year)] for row in result.adjustments]
        title = "Martingale adjustment, made after these tests"
        print_table(screen, title, ["Series", "Largest change", "Year"], rows)


def _percent(volatility: float) -> str:
    return percent(volatility, 1) if math.isfinite(volatility) else ""


def _show_quotes(result: Validation, screen: Console) -> None:
    shown = result.quotes[:: math.ceil(len(result.quotes) / _QUOTES_SHOWN)]
    title = "Quoted options, normal volatilities in bp"
    if len(shown) < len(result.quotes):
        title += f" ({len(shown)} of {len(result.quotes)}; --out writes them all)"
    rows = [
        [str(row.instrument), percent(row.instrument.strike)]
        + [_bp(getattr(row, key)) for key in VOLATILITIES]
        for row in shown
    ]
    print_table(screen, title, ["Option", "Strike", *map(str.capitalize, VOLATILITIES)], rows)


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
