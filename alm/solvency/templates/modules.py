"""The templates on the market, default and life modules.

For market and life risk, C0020 and C0030 are assets and liabilities before the shock, and C0040
assets after it. C0050 and C0060 are liabilities after it and the charge, net; C0070 and C0080 are
the same, gross.
"""

from __future__ import annotations

from alm.solvency.aggregation import CURRENCY, LIFE, MARKET
from alm.solvency.record import ShockResult, SolvencyRecord
from alm.solvency.templates.cells import Cells, Ratio, label, one_column
from assumptions.support.notices import Notice

MARKET_SHOCKS = {
    "R0110": "interest_down",
    "R0120": "interest_up",
    "R0210": "equity_type_1",
    "R0250": "equity_type_2",
    "R0291": "equity_infrastructure_corporate",
    "R0292": "equity_infrastructure",
    "R0300": "property",
}
MARKET_TOTALS = {
    "R0100": "interest",
    "R0200": "equity",
    "R0400": "spread",
    "R0600": "currency",
    "R0800": "market",
}
# The `equity_type` of each row that details a type, and the row's label.
EQUITY_ROWS = {
    "R0221": ("1", "ordinary_equity"),
    "R0230": ("strategic", "strategic_equity"),
    "R0231": ("long-term", "long_term_equity"),
    "R0261": ("2", "ordinary_equity"),
    "R0270": ("strategic-2", "strategic_equity"),
    "R0271": ("long-term-2", "long_term_equity"),
    "R0293": ("infrastructure-corporate", "ordinary_infrastructure_corporate"),
    "R0296": ("infrastructure", "ordinary_infrastructure"),
}
LIFE_SHOCKS = {
    "R0100": "mortality",
    "R0200": "longevity",
    "R0410": "lapse_up",
    "R0420": "lapse_down",
    "R0430": "lapse_mass",
    "R0500": "expense",
    "R0700": "catastrophe",
}
NAMES_SHOWN = 10


def market_risk(result: SolvencyRecord) -> Cells:
    """S.26.01."""
    rows: Cells = {code: (label(n), _shocked(result, n)) for code, n in MARKET_SHOCKS.items()}
    rows |= {code: (label(name), _charge(result, name)) for code, name in MARKET_TOTALS.items()}
    for code, (kind, name) in EQUITY_ROWS.items():
        before, after = result.equities[kind]
        rows[code] = (label(name), {"C0020": before, "C0040": after})
    concentrated = {"C0020": result.shocks["concentration"].exposure}
    currencies = [shock for name, shock in result.shocks.items() if name.startswith(CURRENCY)]
    # What is held loses when its currency falls, and what is owed when it rises.
    held, owed = ([s for s in currencies if (s.exposure > 0) == sign] for sign in (True, False))
    return rows | {
        "R0410": (label("spread"), _shocked(result, "spread")),
        "R0412": (label("ordinary_bonds"), _shocked(result, "spread")),
        "R0500": (label("concentration"), _charge(result, "concentration") | concentrated),
        "R0610": (label("currency_up"), _together(result, owed)),
        "R0620": (label("currency_down"), _together(result, held)),
        "R0700": (label("diversification"), _diversification(result, "market", MARKET)),
    }


def life_risk(result: SolvencyRecord) -> Cells:
    """S.26.03."""
    rows: Cells = {code: (label(n), _shocked(result, n)) for code, n in LIFE_SHOCKS.items()}
    return rows | {
        "R0400": (label("lapse"), _charge(result, "lapse")),
        "R0800": (label("diversification"), _diversification(result, "life", LIFE)),
        "R0900": (label("life"), _charge(result, "life")),
    }


def default_risk(result: SolvencyRecord) -> Cells:
    """S.26.02. A charge that the study supplies has no details."""
    module, risk, given = result.modules["default"], result.counterparty_default, result.settings
    rows: Cells = {"R0400": (label("default"), {"C0070": module.net, "C0080": module.gross})}
    if risk is None:
        return rows
    for number, (name, loss, probability) in enumerate(risk.banks[:NAMES_SHOWN], 1):
        cells: dict[str, float | str] = {"C0020": name, "C0050": loss, "C0060": Ratio(probability)}
        rows[f"R{100 + 10 * number:04}"] = (Notice("templates.single_name", number=number), cells)
    charges = {
        "R0100": ("type_1_exposures", risk.type_1),
        "R0300": ("type_2_exposures", risk.type_2),
        "R0330": ("diversification", risk.total - risk.type_1 - risk.type_2),
    }
    receivables = {
        "R0310": ("overdue_receivables", given.overdue_receivables),
        "R0320": ("other_receivables", given.receivables),
    }
    return rows | one_column("C0080", charges) | one_column("C0050", receivables)


def _charge(result: SolvencyRecord, name: str) -> dict[str, float]:
    return {"C0060": result.modules[name].net, "C0080": result.modules[name].gross}


def _shocked(result: SolvencyRecord, name: str) -> dict[str, float]:
    if name not in result.shocks:  # the fund holds nothing that it would hit
        return _together(result, [])
    return _together(result, [result.shocks[name]]) | _charge(result, name)


def _together(result: SolvencyRecord, shocks: list[ShockResult]) -> dict[str, float]:
    """The balance sheet before and after shocks whose effects and charges add up."""
    exposure, owed = sum((shock.exposure for shock in shocks), 0.0), result.best_estimate
    cells = {"C0020": exposure, "C0030": owed, "C0040": exposure, "C0050": owed, "C0070": owed}
    cells |= {"C0060": 0.0, "C0080": 0.0}
    for shock in shocks:
        lost, rise = result.assets - shock.assets, shock.best_estimate - owed
        absorbed = result.discretionary_benefits - shock.discretionary_benefits
        cells["C0040"] -= lost
        cells["C0050"] += rise
        cells["C0060"] += max(lost + rise, 0.0)
        cells["C0070"] += rise + absorbed
        cells["C0080"] += max(lost + rise + absorbed, 0.0)
    return cells


def _diversification(
    result: SolvencyRecord, whole: str, parts: tuple[str, ...]
) -> dict[str, float]:
    return {
        column: total - sum(_charge(result, name)[column] for name in parts)
        for column, total in _charge(result, whole).items()
    }
