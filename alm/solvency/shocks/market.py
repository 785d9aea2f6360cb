"""What each line of the inventory loses under the market shocks other than interest rates."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from alm.fund.fund_settings import Portfolio
from alm.solvency.aggregation import CURRENCY
from assumptions.ratings import GRADES, UNRATED, letter_grade
from assumptions.solvency.parameters import Concentration, SpreadParameters, StandardFormula
from assumptions.support.arrays import Flags, Floats, Integers
from assumptions.support.notices import Notice
from assumptions.tables import InputTable
from esg.curves.curve import Curve
from portfolios.assets.holdings import expected_bond_flows, held_bonds, last_bond_year
from portfolios.assets.inventory import Assets
from portfolios.liabilities.unit_linked import UNITS

# Credit quality steps. A defaulted bond takes the last, and the rules' tables end with the unrated.
STEPS = {grade: step for step, grade in enumerate((*GRADES, UNRATED))} | {"D": len(GRADES) - 1}


@dataclass(frozen=True)
class AssetShock:
    """The share of its value that each line loses, and that each kind of unit does."""

    lines: Floats
    units: Floats = field(default_factory=lambda: np.zeros(len(UNITS)))


def asset_shocks(
    portfolio: Portfolio, curve: Curve, rules: StandardFormula, symmetric_adjustment: float
) -> dict[str, AssetShock]:
    """Each shock by name.

    Equity loses 39% (type 1) or 49% (type 2) plus the symmetric adjustment, or 22% if it is
    strategic or long-term (articles 169 and 171a). Property loses 25% (174). Each foreign currency
    moves by 25% (188).
    """
    assets, equity = portfolio.assets, rules.equity
    table, units = assets.table, np.array(UNITS)
    kind, shares = table["equity_type"], table["class"] == "equity"
    type_1, type_2 = equity.type_1 + symmetric_adjustment, equity.type_2 + symmetric_adjustment
    listed = np.where(kind == "1", type_1, equity.strategic_or_long_term) * (kind != "2")
    fall = rules.property.fall
    shocks = {
        "equity_type_1": AssetShock(shares * listed, type_1 * (units == "equity")),
        "equity_type_2": AssetShock(shares * (kind == "2") * type_2),
        "property": AssetShock(fall * (table["class"] == "property"), fall * (units == "property")),
        "spread": AssetShock(spread_losses(assets, curve, rules.spread)),
        "concentration": AssetShock(concentration_losses(assets, rules.concentration)),
    }
    currencies = _currencies(table)
    for currency in sorted(set(currencies) - {"EUR"}):
        # Liabilities are in euros, so a holding suffers from a fall and an overdraft from a rise.
        lines = currencies == currency
        adverse = rules.currency.fall * np.sign(assets.market_value[lines].sum())
        shocks[CURRENCY + currency] = AssetShock(adverse * lines)
    return shocks


def asset_warnings(assets: Assets) -> list[Notice]:
    """Say what is assumed where the inventory is silent."""
    table, bonds = assets.table, held_bonds(assets)
    exposed = (table["class"] != "cash") & ~_exempt(table) & (assets.market_value > 0)
    foreign = bonds & (table["issuer_type"] == "sovereign") & ~_exempt(table)
    remarks = (
        (bonds & (table["issuer_type"] == ""), "issuer_type", Notice("solvency.no_issuer_type")),
        (foreign, "currency", Notice("solvency.foreign_sovereign")),
        (bonds & exposed & (table["rating"] == ""), "rating", Notice("solvency.no_rating")),
        (exposed & (table["issuer"] == ""), "issuer", Notice("solvency.no_issuer")),
    )
    return [warning for remark in remarks for warning in table.remark(*remark)]


def _currencies(table: InputTable) -> np.ndarray:
    codes = np.array([code.upper().replace("€", "EUR") for code in table["currency"]], dtype=object)
    wrong = np.array([not re.fullmatch("[A-Z]{3}", code) for code in codes])
    table.refuse(wrong, "currency", "this is not a currency's code", "Write EUR, USD, GBP...")
    return codes


def _exempt(table: InputTable) -> Flags:
    """States' bonds in euros bear no spread (article 180(2)) or concentration risk (187(3))."""
    sovereign = (table["class"] == "bond") & (table["issuer_type"] == "sovereign")
    return sovereign & (_currencies(table) == "EUR")


def quality_steps(table: InputTable) -> Integers:
    grades = (letter_grade(rating) or rating.upper() for rating in table["rating"])
    steps = np.array([STEPS.get(grade, -1) for grade in grades])
    mend = "Write AAA to D, Aaa to C, a credit quality step from 0 to 6, or NR."
    table.refuse(steps < 0, "rating", "the rating is not known", mend)
    return steps


def modified_durations(assets: Assets, curve: Curve) -> Floats:
    """The modified duration of each held bond, at the yield that gives its price.

    A bond with no nominal is priced on the curve. A floating bond counts as a fixed bond that pays
    its forward coupons. An inflation-linked bond is measured on its real flows at its real yield.
    """
    years, bonds = np.arange(last_bond_year(assets) + 1), held_bonds(assets)
    flows, nominal = (
        expected_bond_flows(assets, curve.discount(years)),
        assets.table["nominal"][bonds],
    )
    quoted = assets.market_value[bonds] / np.where(nominal > 0, nominal, np.nan)
    price = np.where(np.isnan(quoted), flows @ curve.discount(years), quoted)
    low, high = np.full(len(flows), -2.0), np.full(len(flows), 5.0)
    for _ in range(60):  # bisection on the continuous yield
        rate = (low + high) / 2
        worth = flows * np.exp(-rate[:, None] * years)
        too_low = worth.sum(axis=1) > price
        low, high = np.where(too_low, rate, low), np.where(too_low, high, rate)
    return worth @ years / worth.sum(axis=1) * np.exp(-rate)


def spread_losses(assets: Assets, curve: Curve, rules: SpreadParameters) -> Floats:
    """Article 176: a bond loses min(a + b x (duration - start of its band), 100%).

    a and b depend on the credit quality step and on the band. The duration is at least 1.
    """
    bonds, losses = held_bonds(assets), np.zeros(len(assets.table))
    step, starts = quality_steps(assets.table)[bonds], np.array(rules.band_starts)
    duration = np.maximum(modified_durations(assets, curve), rules.least_duration)
    band = np.searchsorted(starts, duration) - 1
    level, slope = (np.array(rows)[step, band] for rows in (rules.levels, rules.slopes))
    losses[bonds] = np.minimum(level + slope * (duration - starts[band]), 1)
    return losses * ~_exempt(assets.table)


def concentration_losses(assets: Assets, rules: Concentration) -> Floats:
    """Articles 182 to 187: a name's charge is factor x max(exposure - threshold x assets, 0).

    The factor and the threshold depend on its lines' mean credit quality step, rounded up. Names
    combine as sqrt(sum of charge^2), and their lines lose that total in proportion to the charges.
    """
    table, value = assets.table, assets.market_value
    invested, estate = table["class"] != "cash", table["class"] == "property"
    named = invested & (table["issuer"] != "") & ~_exempt(table) & (value > 0)
    keys = [f"{kind} {name.casefold()}" for kind, name in zip(estate, table["issuer"], strict=True)]
    _, first, name = np.unique(np.array(keys)[named], return_index=True, return_inverse=True)
    steps = quality_steps(table)
    steps = np.where(steps == STEPS[UNRATED], rules.unrated_step, steps)
    exposure = np.bincount(name, value[named])
    mean_step = np.ceil(np.bincount(name, (value * steps)[named]) / exposure - 1e-9).astype(int)
    building = estate[named][first]
    threshold = np.where(building, rules.property_threshold, np.array(rules.thresholds)[mean_step])
    factor = np.where(building, rules.property_factor, np.array(rules.factors)[mean_step])
    charges = factor * np.maximum(exposure - threshold * value[invested].sum(), 0)
    losses = np.zeros(len(table))
    if charges.any():
        losses[named] = (charges / exposure)[name] * np.linalg.norm(charges) / charges.sum()
    return losses
