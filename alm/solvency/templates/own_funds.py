"""The templates on own funds, and on what the volatility adjustment does for them."""

from __future__ import annotations

from alm.solvency.capital.own_funds import Tiers
from alm.solvency.record import SolvencyRecord
from alm.solvency.templates.cells import Cells, Ratio, label, one_column

TIER_COLUMNS = ("C0020", "C0030", "C0040", "C0050")


def own_funds(result: SolvencyRecord) -> Cells:
    """S.23.01. Column C0010 is the total of the tiers, and C0060 has the reconciliation reserve."""
    given, tax_asset = result.settings, max(0.0, -result.deferred_tax)
    debt, items = given.subordinated_debt, given.share_capital + result.surplus_funds + tax_asset
    reserve = result.excess_of_assets - given.foreseeable_dividends - items
    by_tier = {
        "R0010": ("share_capital", {"C0020": given.share_capital}),
        "R0070": ("surplus_funds", {"C0020": result.surplus_funds}),
        "R0130": ("reconciliation_reserve", {"C0020": reserve}),
        "R0140": (
            "subordinated_liabilities",
            {"C0030": debt.tier_1, "C0040": debt.tier_2, "C0050": debt.tier_3},
        ),
        "R0160": ("net_deferred_tax_assets", {"C0050": tax_asset}),
        "R0180": ("other_own_funds", {"C0020": given.other_own_funds}),
        "R0290": ("basic_own_funds", _by_column(result.tiers["available"], 4)),
        "R0500": ("available_for_scr", _by_column(result.tiers["available"], 4)),
        "R0510": ("available_for_mcr", _by_column(result.tiers["available"], 3)),
        "R0540": ("eligible_for_scr", _by_column(result.tiers["scr"], 4)),
        "R0550": ("eligible_for_mcr", _by_column(result.tiers["mcr"], 3)),
    }
    rows: Cells = {
        code: (label(name), {"C0010": sum(cells.values()), **cells})
        for code, (name, cells) in by_tier.items()
    }
    requirements = {
        "R0580": ("scr", result.scr),
        "R0600": ("mcr", result.mcr),
        "R0620": ("scr_ratio", Ratio(result.coverage_ratio)),
        "R0640": ("mcr_ratio", Ratio(result.mcr_coverage)),
    }
    reconciliation = {
        "R0700": ("excess_of_assets", result.excess_of_assets),
        "R0720": ("foreseeable_dividends", given.foreseeable_dividends),
        "R0730": ("other_basic_items", items),
        "R0760": ("reconciliation_reserve", reserve),
        "R0770": ("life_profit_in_future_premiums", result.profit_in_future_premiums),
        "R0790": ("profit_in_future_premiums", result.profit_in_future_premiums),
    }
    return rows | one_column("C0010", requirements) | one_column("C0060", reconciliation)


def _by_column(tiers: Tiers, count: int) -> dict[str, float]:
    return dict(zip(TIER_COLUMNS[:count], tiers, strict=False))


def volatility_adjustment_impact(result: SolvencyRecord) -> Cells:
    """S.22.01. There is no transitional measure and no matching adjustment, so they have no impact.

    The columns without the volatility adjustment stay empty if that SCR was not computed.
    """
    plain = result if result.best_estimate_without_va is None else result.without_va
    without, rows = _measured(plain) if plain else {}, Cells()
    for code, (name, amount) in _measured(result).items():
        kind = Ratio if isinstance(amount, Ratio) else float
        cells = dict.fromkeys(("C0010", "C0020", "C0040"), amount)
        cells |= dict.fromkeys(("C0030", "C0050", "C0090"), kind(0))
        if plain:
            cells |= dict.fromkeys(("C0060", "C0080"), without[code][1])
            cells |= dict.fromkeys(("C0070", "C0100"), kind(without[code][1] - amount))
        rows[code] = (label(name), cells)
    return rows


def _measured(result: SolvencyRecord) -> dict[str, tuple[str, float]]:
    eligible = result.tiers["scr"]
    return {
        "R0010": ("technical_provisions", result.best_estimate + result.risk_margin),
        "R0020": ("basic_own_funds", result.basic_own_funds),
        "R0030": ("excess_of_assets", result.excess_of_assets),
        "R0050": ("eligible_for_scr", result.own_funds),
        "R0060": ("tier_1", eligible.tier_1 + eligible.restricted_tier_1),
        "R0070": ("tier_2", eligible.tier_2),
        "R0080": ("tier_3", eligible.tier_3),
        "R0090": ("scr", result.scr),
        "R0100": ("eligible_for_mcr", result.mcr_own_funds),
        "R0110": ("mcr", result.mcr),
        "R0120": ("scr_ratio", Ratio(result.coverage_ratio)),
        "R0130": ("mcr_ratio", Ratio(result.mcr_coverage)),
    }
