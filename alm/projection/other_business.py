"""Unit-linked and scheduled business. No rule changes them, so they are entered beforehand."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.fund.assets.bond_fund_growth import bond_fund_growth
from alm.fund.fund import Fund
from alm.fund.product_rules import bond_fund_pool
from alm.rules.accounts import Accounts, blank_records
from alm.rules.contracts.units import POSITION_FIELDS, project_units
from alm.rules.state import Switching
from assumptions.support.arrays import Floats
from esg.scenarios.paths import Scenarios
from portfolios.assets.lines import BondFunds
from portfolios.liabilities.unit_groups import UnitBook
from portfolios.liabilities.unit_linked import Mix
from portfolios.liabilities.unit_run_off import UnitRunOff


class UnitFlows(NamedTuple):
    """What the unit-linked table costs in units, by scenario and year.

    `mid_year` is its expenses less its premiums, and includes `commissions`. `year_end` is its
    benefits, with the payout at the horizon.
    """

    mid_year: Floats
    year_end: Floats
    commissions: Floats


def unit_prices(scenarios: Scenarios) -> Floats:
    """By scenario, year end and kind of unit: equity, property and cash."""
    cash = np.ones_like(scenarios.deflator)
    cash[:, 1:] = np.cumprod(1 / scenarios.zero_coupon[:, :-1, 1], axis=1)
    return np.stack([scenarios.indices["equity"], scenarios.indices["property"], cash], axis=-1)


def unit_growth(fund: Fund, scenarios: Scenarios, mix: Mix) -> Floats:
    """A unit's closing price over its opening one, by scenario, year and kind of unit in `mix`."""
    prices = unit_prices(scenarios)
    pools = [bond_fund_pool(fund.settings, each, fund.forwards) for each in mix.bond_funds]
    tenors = np.array([each.tenor for each in mix.bond_funds], dtype=float)
    bonds = BondFunds(np.array(pools, dtype=int), tenors, np.ones((len(pools), 2)))
    growth = [prices[:, 1:] / prices[:, :-1], bond_fund_growth(bonds, scenarios)[:, 1:]]
    if len(mix.blends):
        growth.append((np.dstack(growth)[..., mix.blend_kinds] * mix.blends).sum(axis=-1))
    return np.ascontiguousarray(np.insert(np.dstack(growth), 0, 1.0, axis=1))


def enter_other_business(
    fund: Fund, scenarios: Scenarios, accounts: Accounts
) -> tuple[UnitFlows | None, Switching]:
    """Write their flows and balances in the accounts.

    Units that leave at mid-year are paid at year end, at the closing price. Deflated, that has the
    same mean as paying the mid-year price at mid-year.
    """
    business, flows = fund.liabilities, None
    if schedule := business.schedule:
        for name in ("premiums", "benefits", "expenses", "reserve"):
            accounts[f"scheduled_{name}"] = getattr(schedule, name)
    receiving = len(business.from_units.cohorts.reserve) if business.from_units else 0
    growth, arrivals = np.zeros((*accounts.shape, 0)), np.zeros((*accounts.shape, receiving))
    if isinstance(units := business.units, UnitBook):
        by_kind = unit_growth(fund, scenarios, units.mix)
        groups = units.merged.groups
        work = np.empty(groups.values.shape), blank_records(POSITION_FIELDS, len(groups.values))
        project_units(groups, fund.unit_terms, by_kind, *work, accounts, arrivals)
    elif units:
        _enter_run_off(fund, units, unit_prices(scenarios), accounts)
    if units:
        paid = accounts["unit_linked_benefits"] + accounts["death_floor_cost"]
        paid[:, -1] += accounts["units"][:, -1]
        spent = accounts["unit_linked_expenses"] - accounts["unit_linked_premiums"]
        flows = UnitFlows(spent, paid, accounts["commissions"].copy())
    if business.has_switches:
        mix = business.switched_mix
        by_slot = unit_growth(fund, scenarios, mix)[..., mix.kinds]
        growth = np.ascontiguousarray((by_slot * mix.amounts).sum(axis=-1))
    return flows, Switching(growth, arrivals)


def _enter_run_off(fund: Fund, units: UnitRunOff, prices: Floats, accounts: Accounts) -> None:
    spent = fund.settings.expenses
    accounts["units"] = (prices * units.held).sum(axis=-1)
    accounts["units_carried"][:, 1:] = (prices[:, 1:] * units.held[:-1]).sum(axis=-1)
    accounts["unit_linked_benefits"] = (prices * units.paid).sum(axis=-1)
    accounts["unit_linked_fees"] = (prices * units.fees).sum(axis=-1)
    accounts["unit_linked_expenses"][:, 1:] = (
        spent.reserve_rate * accounts["units"][:, :-1]
        + spent.per_contract * accounts["expense_index"][:, 1:] * units.contracts[:-1]
        + spent.benefit_rate * (prices[:, :-1] * units.paid[1:]).sum(axis=-1)
    )
