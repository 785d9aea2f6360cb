"""What each line of the inventory loses under the market shocks other than interest rates."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from alm.fund.fund_settings import Portfolio
from alm.solvency.aggregation import CURRENCY, INFRASTRUCTURE
from alm.solvency.issuers import Issuers
from alm.solvency.shocks.credit import concentration_losses, spread_losses, unit_spread_losses
from alm.solvency.shocks.durations import modified_durations
from assumptions.solvency.parameters import Equity, StandardFormula
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from portfolios.liabilities.unit_linked import UNITS

# The shock in which each `equity_type` counts (article 168).
EQUITY_SHOCKS = {
    **dict.fromkeys(("1", "strategic", "long-term"), "equity_type_1"),
    **dict.fromkeys(("2", "strategic-2", "long-term-2"), "equity_type_2"),
    **dict(zip(("infrastructure", "infrastructure-corporate"), INFRASTRUCTURE, strict=True)),
}


@dataclass(frozen=True)
class AssetShock:
    """The share of its value that each line loses, and that units do: by kind, or row and kind."""

    lines: Floats
    units: Floats = field(default_factory=lambda: np.zeros(len(UNITS)))


def asset_shocks(
    portfolio: Portfolio,
    issuers: Issuers,
    curve: Curve,
    rules: StandardFormula,
    symmetric_adjustment: float,
) -> tuple[dict[str, AssetShock], list[Notice]]:
    """Each shock by name, and the warnings on bonds' durations.

    Property loses 25% (article 174). Each foreign currency moves by 25%, or less if it is pegged
    to the euro (188).
    """
    assets, units, linked = portfolio.assets, np.array(UNITS), portfolio.unit_linked
    durations, warnings = modified_durations(assets, curve, ~issuers.exempt)
    spread = AssetShock(spread_losses(issuers, durations, rules.spread))
    if linked:
        by_row = unit_spread_losses(linked.table, rules.spread)
        spread = AssetShock(spread.lines, np.outer(by_row, units == "bond"))
    fall, buildings = rules.property.fall, assets.table["class"] == "property"
    shocks = _equity_shocks(portfolio, equity_falls(rules.equity, symmetric_adjustment)) | {
        "property": AssetShock(fall * buildings, fall * (units == "property")),
        "spread": spread,
        "concentration": AssetShock(concentration_losses(assets, issuers, rules.concentration)),
    }
    for currency in sorted(set(issuers.currencies) - {"EUR"}):
        # Liabilities are in euros, so a holding suffers from a fall and an overdraft from a rise.
        lines = issuers.currencies == currency
        size = rules.currency.pegs.get(currency, rules.currency.fall)
        adverse = size * np.sign(assets.market_value[lines].sum())
        shocks[CURRENCY + currency] = AssetShock(adverse * lines)
    return shocks, warnings


def equity_falls(rules: Equity, adjustment: float) -> dict[str, float]:
    """Articles 169 and 171a, by `equity_type`, where SA is the symmetric adjustment:

    39% + SA for type 1, 49% + SA for type 2, 30% + 0.77 SA for infrastructure projects,
    36% + 0.92 SA for infrastructure companies, and 22% for what is strategic or long-term.
    """
    project, company = rules.infrastructure, rules.infrastructure_corporate
    return dict.fromkeys(EQUITY_SHOCKS, rules.strategic_or_long_term) | {
        "1": rules.type_1 + adjustment,
        "2": rules.type_2 + adjustment,
        "infrastructure": project.fall + project.adjustment_share * adjustment,
        "infrastructure-corporate": company.fall + company.adjustment_share * adjustment,
    }


def _equity_shocks(portfolio: Portfolio, falls: dict[str, float]) -> dict[str, AssetShock]:
    """Units count as type 1. Infrastructure has a shock only if the fund holds some."""
    table = portfolio.assets.table
    lines = {name: np.zeros(len(table)) for name in EQUITY_SHOCKS.values()}
    for kind, name in EQUITY_SHOCKS.items():
        lines[name][(table["class"] == "equity") & (table["equity_type"] == kind)] = falls[kind]
    units = falls["1"] * (np.array(UNITS) == "equity")
    return {
        name: AssetShock(losses, units * (name == "equity_type_1"))
        for name, losses in lines.items()
        if name not in INFRASTRUCTURE or losses.any()
    }
