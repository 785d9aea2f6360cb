"""From the loss under each shock to the market and life modules, by their correlations."""

from __future__ import annotations

import math
from collections.abc import Mapping

from assumptions.solvency.parameters import StandardFormula, combine

# A gross charge holds discretionary benefits at their value; a net one lets them absorb the loss.
SIDES = ("gross", "net")
INTEREST = ("interest_up", "interest_down")
LAPSE = ("lapse_up", "lapse_down", "lapse_mass")
MARKET = ("interest", "equity", "property", "spread", "concentration", "currency")
LIFE = ("mortality", "longevity", "lapse", "expense", "catastrophe")
INFRASTRUCTURE = ("equity_infrastructure", "equity_infrastructure_corporate")
CURRENCY = "currency_"  # begins the name of each currency's shock

# Amounts by name and side. The side is "" for an amount that is neither gross nor net.
Figures = dict[tuple[str, str], float]
# Charges by side, then by the name of a shock or a module.
Charges = dict[str, dict[str, float]]


def shock_charges(losses: Figures) -> Charges:
    """The charge of each shock, which is its loss or 0."""
    return {
        side: {name: max(loss, 0.0) for (name, on), loss in losses.items() if on == side}
        for side in SIDES
    }


def module_charges(losses: Figures, rules: StandardFormula) -> Charges:
    """The charge of each shock, and of each module above the shocks."""
    charges = shock_charges(losses)
    interest, lapse = (kept_shock(names, **charges) for names in (INTEREST, LAPSE))
    for each in charges.values():
        each |= {"interest": each[interest], "lapse": each[lapse]}
        each["equity"] = _equity(each, rules.equity.correlation)
        # Article 188(1): the currencies' charges add up, with no diversification.
        each["currency"] = sum((each[name] for name in each if name.startswith(CURRENCY)), 0.0)
        each["market"] = _market(each, rules, rates_fall=interest == "interest_down")
        each["life"] = _life(each, rules)
    return charges


def kept_shock(names: tuple[str, ...], gross: Mapping[str, float], net: Mapping[str, float]) -> str:
    """Articles 142(7) and 165(2): keep the shock with the largest net charge.

    On a tie, the gross charge decides.
    """
    return max(names, key=lambda name: (net[name], gross[name]))


def _equity(charges: Mapping[str, float], correlation: float) -> float:
    """Article 168: sqrt(type 1^2 + 2 x 0.75 x type 1 x type 2 + type 2^2).

    The charges on infrastructure add to that on type 2.
    """
    first, second = charges["equity_type_1"], charges["equity_type_2"]
    second += sum(charges.get(name, 0.0) for name in INFRASTRUCTURE)
    return math.sqrt(first**2 + 2 * correlation * first * second + second**2)


def _market(charges: Mapping[str, float], rules: StandardFormula, rates_fall: bool) -> float:
    """Article 164: sqrt(sum over i and j of correlation(i, j) x charge(i) x charge(j)).

    Interest is correlated with equity, property and spread only if the fall in rates is kept.
    """
    correlations = [rules.market_correlation] + [rules.falling_rates_correlation] * rates_fall
    return combine({name: charges[name] for name in MARKET}, *correlations)


def _life(charges: Mapping[str, float], rules: StandardFormula) -> float:
    """Article 136: sqrt(sum over i and j of correlation(i, j) x charge(i) x charge(j))."""
    return combine({name: charges[name] for name in LIFE}, rules.life_correlation)
