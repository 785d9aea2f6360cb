"""The templates on the SCR and the MCR."""

from __future__ import annotations

from alm.solvency.capital.mcr import bounded_mcr, mcr_amounts
from alm.solvency.record import SolvencyRecord
from alm.solvency.templates.cells import Cells, label, one_column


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
    rows: Cells = {code: (label(x), {"C0030": n, "C0040": g}) for code, (x, g, n) in pairs.items()}
    return rows | one_column("C0100", totals) | _deferred_tax(result)


def _deferred_tax(result: SolvencyRecord) -> Cells:
    """C0110 is before the SCR's loss and C0120 after it. C0130 has the absorption, negative."""
    before, absorbed = result.deferred_tax, result.deferred_tax_adjustment
    balances = {"C0110": before, "C0120": before + absorbed}
    by_liabilities = max(absorbed, min(0.0, -before))
    justified = {
        "R0640": ("absorbed_by_deferred_taxes", absorbed),
        "R0650": ("justified_by_liabilities", by_liabilities),
        "R0660": ("justified_by_profits", absorbed - by_liabilities),
    }
    return one_column("C0130", justified) | {
        "R0600": (label("deferred_tax_assets"), {c: max(0.0, -x) for c, x in balances.items()}),
        "R0630": (label("deferred_tax_liabilities"), {c: max(0.0, x) for c, x in balances.items()}),
    }


def minimum_requirement(result: SolvencyRecord) -> Cells:
    """S.28.01."""
    retained = result.best_estimate - result.settings.recoverables
    amounts = mcr_amounts(result.provisions, retained, result.discretionary_benefits)
    codes = {
        "R0210": "guaranteed",
        "R0220": "discretionary",
        "R0230": "unit_linked",
        "R0240": "other",
    }
    provisions = {code: (f"obligations.{name}", amounts[name]) for code, name in codes.items()}
    limits = result.mcr_limits
    overall = {
        "R0300": ("linear_mcr", result.linear_mcr),
        "R0310": ("scr", result.scr),
        "R0320": ("mcr_cap", limits.highest),
        "R0330": ("mcr_floor", limits.lowest),
        "R0340": ("combined_mcr", bounded_mcr(result.linear_mcr, limits._replace(floor=0.0))),
        "R0350": ("absolute_floor", limits.floor),
        "R0400": ("mcr", result.mcr),
    }
    return (
        one_column("C0040", {"R0200": ("life_mcr", result.linear_mcr)})
        | one_column("C0050", provisions)
        | one_column("C0060", {"R0250": ("capital_at_risk", amounts["capital_at_risk"])})
        | one_column("C0070", overall)
    )
