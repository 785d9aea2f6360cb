"""How each risk runs off, for the risk margin. The drivers come from the forward scenario."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import project_block
from alm.valuation.flows import flows_by_kind
from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from esg.scenarios.paths import forward_path
from portfolios.liabilities.lives import survival

_ACCOUNTS = (
    *("deaths", "surrenders", "partial_surrenders", "premiums", "scheduled_premiums"),
    *("reserves", "units", "death_floor_cost"),
    *("unit_linked_benefits", "unit_linked_expenses", "unit_linked_premiums"),
)


@dataclass(frozen=True)
class RunOff:
    """Arrays by year from 0 to the last before the horizon. A driver is 1 in year 0.

    Attributes:
        drivers: By life shock, for the business that is not unit-linked.
        unit_drivers: The same, for unit-linked business.
        mass_lapse_of_payers: What the mass lapse of the contracts that pay premiums costs beyond
            what its driver says, in euros.
        unit_losses: By life shock, what unit-linked business loses today.
        bonuses: The driver of the discretionary benefits.
        unit_expenses: The driver of one year's unit-linked expenses.
        provisions: The best estimate without unit-linked business, in euros.
        premiums: Those of the year that has just ended, without unit-linked business, in euros.
        discount: The factor for one year more than each date.
    """

    drivers: Mapping[str, Floats]
    unit_drivers: Mapping[str, Floats]
    mass_lapse_of_payers: Floats
    unit_losses: Mapping[str, float]
    bonuses: Floats
    unit_expenses: Floats
    provisions: Floats
    premiums: Floats
    discount: Floats


def project_run_off(
    funds: Sequence[Fund],
    curve: Curve,
    unit_losses: Mapping[str, float],
    expense_loss: float,
    payers: Floats,
) -> RunOff:
    """`curve` has no volatility adjustment. `expense_loss` is shared by the value of expenses.

    A contract that leaves costs the margins that it would have brought. They go with the value
    of the reserves of all its later years, which is the driver of a shock that strikes at once.
    A shock to yearly rates costs that value again on each later year's exits. The profit in
    premiums does not go with reserves, so `payers` has their mass lapse at each date, in euros.
    """
    each = [_forward_amounts(fund, curve) for fund in funds]
    year = {name: np.sum([amounts[name] for amounts in each], axis=0) for name in each[0]}
    prices = curve.discount(np.arange(funds[0].horizon + 1))

    def to_come(amounts: Floats) -> Floats:
        """At each date, the value of the amounts of later years. `amounts` start in year 1."""
        return np.cumsum((amounts * prices[1:])[::-1])[::-1] / prices[:-1]

    def shock_drivers(reserves: Floats, deaths: Floats, lapses: Floats) -> dict[str, Floats]:
        held = np.maximum(reserves[:-1] + reserves[1:], 0) / 2
        at_stake = to_come(held)
        at_once = _from_one(at_stake, np.ones(len(held)))
        per_euro = (at_stake + np.append(at_stake[1:], 0)) / 2 / np.where(held > 0, held, np.inf)
        dying, lapsing = (_from_one(to_come(x[1:] * per_euro), at_once) for x in (deaths, lapses))
        found = {"lapse_mass": at_once, "lapse_up": lapsing, "lapse_down": lapsing}
        return found | {"catastrophe": at_once, "mortality": dying, "longevity": dying}

    lapses = year["surrenders"] + year["partial_surrenders"]
    own = shock_drivers(year["savings"], year["deaths"], lapses)
    own["longevity"] = _from_one(to_come(year["released_annuities"][1:]), own["longevity"])
    linked = shock_drivers(year["units"], *[year["unit_linked_benefits"]] * 2)

    spent, unit_spent = to_come(year["expenses"][1:]), year["unit_linked_expenses"][1:]
    own["expense"] = _from_one(spent - to_come(unit_spent), own["lapse_mass"])
    linked["expense"] = _from_one(to_come(unit_spent), linked["lapse_mass"])
    unit_share = to_come(unit_spent)[0] / spent[0] if spent[0] > 0 else 0.0

    unit_flows = year["unit_linked_benefits"] + year["death_floor_cost"]
    unit_flows += year["unit_linked_expenses"] - year["unit_linked_premiums"]
    unit_flows[-1] += year["units"][-1]
    return RunOff(
        drivers=own,
        unit_drivers=linked,
        mass_lapse_of_payers=payers - payers[0] * own["lapse_mass"],
        unit_losses={**unit_losses, "expense": float(unit_share * expense_loss)},
        bonuses=_from_one(to_come(year["reserves"][:-1]), own["lapse_mass"]),
        unit_expenses=_from_one(unit_spent, _from_one(year["units"][:-1], own["expense"])),
        provisions=to_come((year["carried_total"] - unit_flows)[1:]),
        premiums=(year["premiums"] + year["scheduled_premiums"])[:-1],
        discount=prices[1:],
    )


def _from_one(driver: Floats, otherwise: Floats) -> Floats:
    return np.maximum(driver / driver[0], 0) if driver[0] > 0 else otherwise


def _forward_amounts(fund: Fund, curve: Curve) -> dict[str, Floats]:
    """By year from 0. `carried_total` is the flows of the best estimate, carried to year end."""
    projection = project_block(fund, forward_path(curve, fund.horizon, fund.longest_tenor))
    accounts, flows = projection.accounts[0], flows_by_kind(projection)
    is_savings, total = ~fund.liabilities.cohorts.is_annuity, flows["total"]
    return {name: accounts[name] for name in _ACCOUNTS} | {
        "savings": projection.products[0]["reserve"][:, is_savings].sum(axis=1),
        "released_annuities": _released_annuities(fund, curve),
        "expenses": flows["expenses"].mid_year[0],
        "carried_total": total.mid_year[0] * np.sqrt(1 + accounts["cash_rate"]) + total.year_end[0],
    }


def _released_annuities(fund: Fund, curve: Curve) -> Floats:
    """By year from 0, the value of the annuities that the year's deaths end.

    Fewer deaths cost a share of it. Each cohort is taken as a level annuity for life.
    """
    years, annuities = np.arange(fund.horizon), fund.liabilities.annuities
    if annuities is None:
        return np.zeros(fund.horizon + 1)
    cohorts, prices = annuities.cohorts, curve.discount(years + 1)
    deaths = cohorts.count_death[np.minimum(years, len(cohorts.count_death) - 1)].T
    left = np.cumsum((survival(deaths)[:, 1:] * prices)[:, ::-1], axis=1)[:, ::-1]
    amounts = cohorts.reserve / np.where(left[:, 0] > 0, left[:, 0], np.inf)
    return np.append(0.0, amounts @ (deaths * left) / prices)
