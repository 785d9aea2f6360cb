"""The templates on the SCR and its modules."""

from __future__ import annotations

from alm.solvency.aggregation import LIFE, MARKET
from alm.solvency.record import SolvencyRecord
from alm.solvency.templates.cells import Cells, label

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


def requirement(result: SolvencyRecord) -> Cells:
    """S.25.01. Column C0030 is net, C0040 gross, and C0100 has the steps to the SCR."""
    codes = {"R0010": "market", "R0020": "default", "R0030": "life"}
    pairs = {code: (name, *result.modules[name][:2]) for code, name in codes.items()}
    gross, net = (sum(result.modules[name][side] for name in codes.values()) for side in (0, 1))
    pairs["R0060"] = ("diversification", result.bscr - gross, result.net_bscr - net)
    pairs["R0070"] = ("intangible_assets", 0.0, 0.0)
    pairs["R0100"] = ("basic_requirement", result.bscr, result.net_bscr)
    totals = {
        "R0130": ("operational_risk", result.operational),
        "R0140": ("absorbed_by_provisions", result.adjustment),
        "R0150": ("absorbed_by_deferred_taxes", result.deferred_tax_adjustment),
        "R0200": ("scr_before_add_on", result.scr),
        "R0220": ("scr", result.scr),
        "R0460": ("net_discretionary_benefits", result.discretionary_benefits),
    }
    rows = {code: (label(name), {"C0030": n, "C0040": g}) for code, (name, g, n) in pairs.items()}
    return rows | {
        code: (label(name), {"C0100": amount}) for code, (name, amount) in totals.items()
    }


def market_risk(result: SolvencyRecord) -> Cells:
    """S.26.01."""
    return _module(result, "market", MARKET, MARKET_ROWS, "R0700", "R0800")


def life_risk(result: SolvencyRecord) -> Cells:
    """S.26.03."""
    return _module(result, "life", LIFE, LIFE_ROWS, "R0800", "R0900")


def _module(
    result: SolvencyRecord,
    whole: str,
    parts: tuple[str, ...],
    codes: dict[str, str],
    diversification_row: str,
    total_row: str,
) -> Cells:
    """C0020 and C0030 are assets and liabilities before the shock, and C0040 assets after it.

    C0050 and C0060 are liabilities after it and the charge, net; C0070 and C0080 the same, gross.
    """
    rows: Cells = {}
    for code, name in (codes | {total_row: whole}).items():
        cells = {"C0060": result.modules[name].net, "C0080": result.modules[name].gross}
        if name == "concentration":
            cells["C0020"] = result.shocks[name].exposure
        elif (shock := result.shocks.get(name)) and code != "R0400":  # a total: R0410 details it
            absorbed = result.discretionary_benefits - shock.discretionary_benefits
            cells |= {"C0020": shock.exposure, "C0030": result.best_estimate}
            cells["C0040"] = shock.exposure + shock.assets - result.assets
            cells |= {"C0050": shock.best_estimate, "C0070": shock.best_estimate + absorbed}
        rows[code] = (label(name), cells)
    gross, net = (sum(result.modules[name][side] for name in parts) for side in (0, 1))
    spared = {
        "C0060": result.modules[whole].net - net,
        "C0080": result.modules[whole].gross - gross,
    }
    return dict(sorted((rows | {diversification_row: (label("diversification"), spared)}).items()))
