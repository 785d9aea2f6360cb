"""The rows of the unit-linked table, year by year. No decision of the fund changes them."""

from __future__ import annotations

import math
from typing import NamedTuple

from alm.rules.accounts import Accounts, Terms, Year
from alm.rules.compiled import entry_point, rule
from alm.rules.contracts.dynamic_lapse import stressed
from alm.rules.contracts.exits import exit_shares
from assumptions.support.arrays import Floats
from assumptions.support.by_address import pass_by_address
from portfolios.liabilities.unit_groups import UnitGroups

POSITION_FIELDS = ("value", "death_floor", "in_force")

pass_by_address(UnitGroups)


class UnitYear(NamedTuple):
    """A group's year. `held` is the share of its grown units that is left, before premiums.

    `expenses` includes `commissions`, but not the amount per contract.
    """

    benefits: float
    floor_cost: float
    fees: float
    switched: float
    expenses: float
    commissions: float
    premium: float
    held: float
    floor: float
    in_force: float
    paying: float


@rule
def unit_year(
    groups: UnitGroups,
    terms: Terms,
    g: int,
    year: int,
    death: float,
    lapse_factor: float,
    opening: float,
    closing: float,
    floor: float,
    in_force: float,
) -> UnitYear:
    """Exits at the closing price, then the fee, then switches to euros.

    The units grew from `opening` to `closing`. `in_force` is the share of the contracts that is
    left. The floor (garantie plancher) costs death x max(floor - closing, 0).
    """
    lapse = stressed(groups.lapses[groups.paths[g, 1], year - 1], lapse_factor)
    partial = stressed(groups.partials[groups.paths[g, 2], year - 1], lapse_factor)
    kept, fee, staying = exit_shares(death, lapse, partial)[2], groups.fee_rate[g], 1 - lapse
    if year == groups.term[g]:
        kept = staying = 0.0
    in_force *= (1 - death) * staying
    paying = in_force * min(max(groups.premium_years[g] - (year - 1), 0.0), 1.0)
    premium = paying * groups.premium[g]
    commissions = terms.unit_commission_rate * opening + terms.premium_commission_rate * premium
    return UnitYear(
        closing * (1 - kept),
        death * max(floor - closing, 0.0) if year <= groups.floor_years[g] else 0.0,
        closing * kept * fee,
        closing * kept * (1 - fee) * terms.switch_from_units,
        opening * (terms.reserve_rate + terms.benefit_rate * (1 - kept)) + commissions,
        commissions,
        premium,
        kept * (1 - fee) * (1 - terms.switch_from_units),
        floor * kept * (1 - terms.switch_from_units),
        in_force,
        paying,
    )


@rule
def open_units(groups: UnitGroups, g: int, share: float, held: Floats) -> float:
    """Put `share` of a group's units in `held`, and return their value."""
    value = 0.0
    for slot in range(len(held)):
        held[slot] = share * groups.values[g, slot]
        value += held[slot]
    return value


@rule
def grow_units(groups: UnitGroups, g: int, growth: Floats, held: Floats) -> float:
    value = 0.0
    for slot in range(len(held)):
        held[slot] *= growth[groups.kinds[g, slot]]
        value += held[slot]
    return value


@rule
def settle_units(
    groups: UnitGroups, g: int, flows: UnitYear, cash_rate: float, held: Floats
) -> tuple[float, float]:
    """Take out what left, and invest the net premium. Returns the units' value and that premium.

    The premium comes at mid-year, earns the rate on cash, and buys units at the closing price.
    """
    value, net, carried = 0.0, 0.0, math.sqrt(1 + cash_rate)
    for slot in range(len(held)):
        bought = flows.paying * groups.purchases[g, slot]
        held[slot] = held[slot] * flows.held + bought * carried
        value, net = value + held[slot], net + bought
    return value, net


@entry_point
def project_units(
    groups: UnitGroups,
    products: Accounts,
    growth: Floats,
    held: Floats,
    positions: Accounts,
    accounts: Accounts,
    arrivals: Floats,
) -> None:
    """Add the groups to `accounts`, and their switches to `arrivals[scenario, year, cohort]`.

    `growth[scenario, year, kind]` is a unit's closing price over its opening one. `held` and
    `positions` are working memory: each group's units, and its record of `POSITION_FIELDS`.
    """
    for s in range(len(accounts)):
        opening = accounts[s, 0]
        for g in range(len(held)):
            own, in_force = positions[g], 1 - groups.paid_at_once[g]
            opening.unit_linked_benefits += open_units(groups, g, 1 - in_force, held[g])
            own.value, own.in_force = open_units(groups, g, in_force, held[g]), in_force
            own.death_floor = in_force * groups.floor[g]
            opening.units += own.value
        for year in range(1, accounts.shape[1]):
            for g in range(len(held)):
                terms, now = products[groups.product[g]], accounts[s, year]
                closing = grow_units(groups, g, growth[s, year], held[g])
                switched = _enter_year(groups, terms, g, year, closing, held[g], positions[g], now)
                if groups.cohort[g] >= 0:
                    now.switches_to_euros += switched
                    arrivals[s, year, groups.cohort[g]] += switched


@rule
def _enter_year(
    groups: UnitGroups,
    terms: Terms,
    g: int,
    year: int,
    closing: float,
    held: Floats,
    own: Year,
    now: Year,
) -> float:
    """Write a group's year in the accounts, and return what it switches to euros."""
    death, factor = groups.deaths[groups.paths[g, 0], year - 1], groups.lapse_factor[g]
    unit_costs = terms.per_contract * now.expense_index * groups.contracts[g] * own.in_force
    flows = unit_year(
        groups, terms, g, year, death, factor, own.value, closing, own.death_floor, own.in_force
    )
    value, net = settle_units(groups, g, flows, now.cash_rate, held)
    own.value, own.death_floor, own.in_force = value, flows.floor + net, flows.in_force
    now.units += value
    now.units_carried += closing
    now.unit_linked_benefits += flows.benefits
    now.death_floor_cost += flows.floor_cost
    now.unit_linked_fees += flows.fees
    now.unit_linked_expenses += flows.expenses + unit_costs
    now.commissions += flows.commissions
    now.unit_linked_premiums += flows.premium
    now.unit_linked_loadings += flows.premium - net
    return flows.switched
