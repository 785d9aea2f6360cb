"""The output of `euroalm capital`."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from rich.console import Console

from alm.outlook.capital.results import Capital
from alm.outlook.capital.standard_formula import MODULE_OF
from reports.output import Output, Rows
from reports.terminal import euros, percent, print_table, printable

LABELS = {
    "own_funds": "Own funds today",
    "expected_own_funds": "In one year, mean",
    "quantile": "In one year, at the quantile",
    "capital": "Capital",
    "expected_shortfall": "Expected shortfall",
    "capital_coverage": "Coverage of the capital",
    "ruin_probability": "Probability of ruin",
}
_DETAILS = (
    *("level", "method", "measure", "discount", "net_outside", "standard_errors", "error_sources"),
    *("inner_bias", "percentiles", "factors", "drift", "revaluation", "scenario"),
    *("scenario_in_words", "proxy", "martingale", "standard_formula", "sizes", "notes", "warnings"),
)
_METHODS = {
    "lsmc": "a proxy fitted on {fitting:,} paths, {revalued:,} revalued on {inner:,} paths each",
    "nested": "each valued on {inner:,} paths",
    "regression": "valued by a regression on their own paths",
}
_FORMS: dict[str, Callable[[float], str]] = {
    "capital_coverage": partial(percent, digits=1),
    "ruin_probability": partial(percent, digits=4),
}


def capital_document(result: Capital) -> dict[str, Any]:
    keys = dict.fromkeys(["capital", "standard_error", *LABELS, *_DETAILS])
    return {key: getattr(result, key) for key in keys}


def capital_output(result: Capital, title: str) -> Output:
    tables: dict[str, Callable[[], Rows]] = {
        "figures": lambda: (
            {"figure": key, "value": getattr(result, key), "standard_error": error}
            for key, error in result.standard_errors.items()
        ),
        "percentiles": lambda: (each._asdict() for each in result.percentiles),
    }
    if result.factors:
        tables["factors"] = lambda: (each._asdict() for each in result.factors)
        tables["scenario"] = lambda: ({"move": k, "value": x} for k, x in result.scenario.items())
    if charge := result.standard_formula:
        tables["standard_formula"] = lambda: (
            {"risk": name, "net_charge": amount, "in_capital": name in charge.inside}
            for name, amount in (charge.inside | charge.outside).items()
        )
    if checks := result.checks:
        tables["revalued"] = lambda: (
            {"proxy": proxy, "nested": nested, "standard_error": math.sqrt(noise)}
            for _, proxy, nested, noise in zip(*checks, strict=True)
        )
    show = partial(_show, result, title)
    return Output("capital", capital_document(result), tables, show, result.warnings)


def written(key: str, figure: float) -> str:
    """A figure in the form that suits its name; nothing for NaN."""
    return "" if math.isnan(figure) else _FORMS.get(key, euros)(figure)


def _show(result: Capital, title: str, screen: Console) -> None:
    say, sizes = partial(screen.print, soft_wrap=True), result.sizes
    say(printable(f"{title}: one year at {100 * result.level:g}%", "bold"))
    how = _METHODS[result.method].format(**sizes._asdict())
    say(f"{sizes.outer:,} first years under {result.measure}, {how}. Amounts in euros.", end="\n\n")
    rows = [
        [label, written(key, getattr(result, key)), written(key, result.standard_errors[key])]
        for key, label in LABELS.items()
    ]
    print_table(screen, "", ["", "Value", "Std error"], rows)
    say(printable(result.scenario_in_words), end="\n\n")
    _show_factors(result, screen)
    rows = [[f"{100 * p:g}%", euros(x), euros(error)] for p, x, error in result.percentiles]
    print_table(screen, "", ["Percentile", "Own funds in one year", "Std error"], rows)
    print_table(screen, "", ["Precision", "Euros"], _precision(result))
    for note in result.notes:
        say(printable(note))


def _show_factors(result: Capital, screen: Console) -> None:
    charge = result.standard_formula
    inside = {name: euros(x) for name, x in charge.inside.items()} if charge else {}
    rows = [
        [name.capitalize(), *map(euros, figures), inside.get(MODULE_OF.get(name, ""), "")]
        for name, *figures in result.factors
    ]
    rows.append(["All at their mean", euros(result.drift), "", "", "", ""])
    rows.append(["Nested runs", euros(result.revaluation), "", "", "", ""])
    whole = [euros(result.capital), euros(result.standard_error), "", ""]
    rows.append(["Capital", *whole, euros(charge.same_risks) if charge else ""])
    headers = ["", "Part", "Std error", "Alone", "Std error", "Standard formula"]
    width = len(headers) - (not charge)
    print_table(screen, "", headers[:width], [row[:width] for row in rows])
    if charge:
        rows = [[name.capitalize(), euros(x)] for name, x in charge.outside.items() if x]
        rows.append(["Whole SCR, all risks and after tax", euros(charge.scr)])
        print_table(screen, "", ["Outside the capital", f"Net charge, {charge.rules} rules"], rows)


def _precision(result: Capital) -> list[list[str]]:
    proxy, sources, test = result.proxy, result.error_sources, result.martingale
    found = {
        "Error of the capital from today's value": sources["today"],
        "  from the first years": sources["outer"],
        "  from the inner paths": sources["inner"] if result.method == "lsmc" else None,
        "  from the proxy": sources["proxy"] if result.method != "nested" else None,
        "Bias of inner noise, taken off": result.inner_bias if result.method == "nested" else None,
        f"Capital by the proxy alone ({proxy.terms} terms)": proxy.capital,
        "Proxy's error out of sample": proxy.error,
        "  in the tail": proxy.tail_error,
        "Next year's deflated mean under Q, less today's": test.gap if test else None,
        "  its standard error": test.standard_error if test else None,
    }
    cells = {label: euros(amount) for label, amount in found.items() if amount is not None}
    for label in ("Proxy's error out of sample", "  in the tail"):
        if found[label] == 0 and proxy.inner_noise:
            cells[label] = "under the noise"
    return [list(row) for row in cells.items()]
