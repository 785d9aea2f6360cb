"""The with-profit cells of the reporting templates, by EIOPA's row and column codes."""

from __future__ import annotations

from typing import TypeAlias

from alm.solvency.aggregation import LIFE, MARKET
from alm.solvency.results import Solvency

Cells: TypeAlias = dict[str, tuple[str, dict[str, float]]]

MARKET_ROWS = {
    "R0100": "interest",
    "R0110": "interest_down",
    "R0120": "interest_up",
    "R0200": "equity",
    "R0210": "equity_type_1",
    "R0250": "equity_type_2",
    "R0300": "property",
    "R0400": "spread",
    "R0410": "spread",
    "R0500": "concentration",
    "R0600": "currency",
}
LIFE_ROWS = {
    "R0100": "mortality",
    "R0200": "longevity",
    "R0400": "lapse",
    "R0410": "lapse_up",
    "R0420": "lapse_down",
    "R0430": "lapse_mass",
    "R0500": "expense",
    "R0700": "catastrophe",
}
YEAR_BANDS = [(year, year) for year in range(1, 31)] + [(31, 40), (41, 50), (51, 150)]


def template_rows(result: Solvency) -> dict[str, list[dict[str, str | float | None]]]:
    """Each template's rows, with every column of that template; None where one does not apply."""
    templates = {
        "S.12.01": _provisions(result),
        "S.13.01": _cash_flows(result),
        "S.25.01": _requirement(result),
        "S.26.01": _module(result, "market", MARKET, MARKET_ROWS, "R0700", "R0800"),
        "S.26.03": _module(result, "life", LIFE, LIFE_ROWS, "R0800", "R0900"),
    }
    found = {}
    for name, rows in templates.items():
        columns = sorted({column for _, cells in rows.values() for column in cells})
        found[name] = [
            {"row": code, "label": label, **{column: cells.get(column) for column in columns}}
            for code, (label, cells) in rows.items()
        ]
    return found


def _provisions(result: Solvency) -> Cells:
    """C0020 is with-profit business and C0150 all of it. They share margins pro rata."""
    parts, total, margin = result.provisions, result.best_estimate, result.risk_margin
    own, bonuses = total - parts.unit_linked - parts.other, result.discretionary_benefits
    share = own / total if total else 1.0
    benefits = own - parts.expenses + parts.premiums
    unadjusted = result.best_estimate_without_va
    subject = 0.0 if unadjusted is None else total
    without = 0.0 if unadjusted is None else unadjusted + margin
    whole = {
        "R0010": ("Provisions calculated as a whole", 0.0),
        "R0030": ("Gross best estimate", total),
        "R0080": ("Recoverables from reinsurance", 0.0),
        "R0090": ("Best estimate less recoverables", total),
        "R0100": ("Risk margin", margin),
        "R0200": ("Technical provisions", total + margin),
        "R0210": ("Technical provisions less recoverables", total + margin),
        "R0330": ("Best estimate subject to the volatility adjustment", subject),
        "R0340": ("Technical provisions without it", without),
    }
    with_profit = {
        "R0220": ("Best estimate with a surrender option", parts.with_surrender_option),
        "R0230": ("Future benefits", benefits),
        "R0240": ("Future guaranteed benefits", benefits - bonuses),
        "R0250": ("Future discretionary benefits", bonuses),
        "R0260": ("Future expenses", parts.expenses),
        "R0270": ("Future premiums", parts.premiums),
        "R0280": ("Other inflows", 0.0),
        "R0300": ("Surrender value", parts.surrender_value),
        "R0370": ("Expected profit in future premiums", result.profit_in_future_premiums),
    }
    rows = {code: (text, {"C0020": share * x, "C0150": x}) for code, (text, x) in whole.items()}
    rows |= {code: (text, {"C0020": amount}) for code, (text, amount) in with_profit.items()}
    return dict(sorted(rows.items()))


def _cash_flows(result: Solvency) -> Cells:
    """Not discounted. What is paid at the valuation date counts in the first year."""
    rows: Cells = {}
    for number, (first, last) in enumerate(YEAR_BANDS, 1):
        sums = result.provisions.flows[first if first > 1 else 0 : last + 1].sum(axis=0).tolist()
        cells = dict(zip(("C0011", "C0015", "C0020", "C0030"), sums, strict=True))
        years = "and after" if first > 50 else f"to {last}" * (last > first)
        rows[f"R{number:03}0"] = (f"Year {first} {years}".strip(), cells | {"C0040": 0, "C0045": 0})
    return rows


def _requirement(result: Solvency) -> Cells:
    codes = {"R0010": "market", "R0020": "default", "R0030": "life"}
    pairs = {code: (name, *result.modules[name][:2]) for code, name in codes.items()}
    gross, net = (sum(result.modules[name][side] for name in codes.values()) for side in (0, 1))
    pairs["R0060"] = ("diversification", result.bscr - gross, result.net_bscr - net)
    pairs["R0070"] = ("intangible assets", 0.0, 0.0)
    pairs["R0100"] = ("basic requirement", result.bscr, result.net_bscr)
    totals = {
        "R0130": ("Operational risk", result.operational),
        "R0140": ("Loss absorption by provisions", result.adjustment),
        "R0150": ("Loss absorption by deferred taxes", result.deferred_tax_adjustment),
        "R0200": ("SCR before any add-on", result.scr),
        "R0220": ("SCR", result.scr),
        "R0460": ("Net future discretionary benefits", result.discretionary_benefits),
    }
    rows = {code: (_label(name), {"C0030": n, "C0040": g}) for code, (name, g, n) in pairs.items()}
    return rows | {code: (text, {"C0100": amount}) for code, (text, amount) in totals.items()}


def _module(
    result: Solvency,
    whole: str,
    parts: tuple[str, ...],
    codes: dict[str, str],
    diversification_row: str,
    total_row: str,
) -> Cells:
    rows: Cells = {}
    for code, name in (codes | {total_row: whole}).items():
        cells = {"C0060": result.modules[name].net, "C0080": result.modules[name].gross}
        if name == "concentration":
            cells["C0020"] = result.shocks[name].exposure
        elif (shock := result.shocks.get(name)) and code != "R0400":
            absorbed = result.discretionary_benefits - shock.discretionary_benefits
            cells |= {"C0020": shock.exposure, "C0030": result.best_estimate}
            cells["C0040"] = shock.exposure + shock.assets - result.assets
            cells |= {"C0050": shock.best_estimate, "C0070": shock.best_estimate + absorbed}
        rows[code] = (_label(name), cells)
    gross, net = (sum(result.modules[name][side] for name in parts) for side in (0, 1))
    spared = {
        "C0060": result.modules[whole].net - net,
        "C0080": result.modules[whole].gross - gross,
    }
    return dict(sorted((rows | {diversification_row: ("Diversification", spared)}).items()))


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()
