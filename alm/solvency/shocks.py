"""Shocked funds. Each keeps every part of the base fund that its shock leaves alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.fund.liabilities import build_liabilities
from alm.solvency.market import AssetShock
from alm.valuation.policies.by_policy import Policies
from alm.valuation.policies.cohort_values import COMMON_BONUSES, EXPOSURE
from assumptions.solvency.parameters import Life
from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from portfolios.liabilities.lives import Stress

# A row's value must rise by more than rounding, as a share of itself, for a shock to be adverse.
_ROUNDING = 1e-12
EXPENSE_LEVELS = ("reserve_rate", "per_contract", "benefit_rate", "asset_rate")


class Selection(NamedTuple):
    """The shocked portfolio, or None if no row is hit; and the reserves of the rows that are."""

    portfolio: Portfolio | None
    reserves: float


def with_losses(fund: Fund, portfolio: Portfolio, curve: Curve, shock: AssetShock) -> Fund:
    """Market values fall and book values stay. A shock that touches nothing gives `fund` itself."""
    assets, units = portfolio.assets, fund.liabilities.units
    if (shock.lines * assets.market_value).any():
        shocked = replace(assets, market_value=assets.market_value * (1 - shock.lines))
        fund = fund.with_assets(shocked, curve)
    if units and (shock.units * units.held[0]).any():
        scaled = {key: getattr(units, key) * (1 - shock.units) for key in ("held", "paid", "fees")}
        fund = replace(fund, liabilities=replace(fund.liabilities, units=units._replace(**scaled)))
    return fund


def life_stresses(rules: Life) -> dict[str, Stress]:
    return {
        "mortality": Stress(death_factor=1 + rules.mortality),
        "longevity": Stress(death_factor=1 - rules.longevity),
        "lapse_up": Stress(lapse_factor=1 + rules.lapse_up),
        "lapse_down": Stress(lapse_factor=1 - rules.lapse_down),
        "lapse_mass": Stress(mass_lapse=rules.lapse_mass),
        "catastrophe": Stress(first_year_deaths=rules.catastrophe),
    }


def value_left_behind(policies: Policies, share: float, run: Callable[[Fund], float]) -> float:
    """What the other contracts gain when reserves leave, per deflated euro and year.

    The PPB and the unrealised gains stay in the fund, so a leaver frees less than its own value.
    The gap is measured on a mass lapse of `share` of all savings, whose best estimate `run` gives.
    """
    portfolio, valuation, stress = policies.portfolio, policies.valuation, Stress(mass_lapse=share)
    exposure = policies.savings(Stress(), EXPOSURE).sum() if portfolio.contracts else 0.0
    if not (portfolio.contracts and exposure > 0 and valuation.values["discretionary"].any()):
        return 0.0
    lapsed = replace(portfolio, contracts=replace(portfolio.contracts, stress=stress))
    change = run(with_business(policies.fund, lapsed)) - valuation.best_estimate
    own = (_own_flows(policies, stress) - _own_flows(policies, Stress())).sum()
    return float((change - own) / (share * exposure))


def _own_flows(policies: Policies, stress: Stress) -> Floats:
    """Each row's value without the bonuses that the fund pays whoever is left to take them."""
    return policies.savings(stress) - policies.savings(stress, COMMON_BONUSES)


def where_adverse(
    policies: Policies, left_behind: float, stresses: Mapping[str, Stress]
) -> dict[str, Selection]:
    """Each stress on the rows where it raises the fund's best estimate."""
    base = _marginal_values(policies, left_behind, Stress())
    return {name: _select(policies, left_behind, base, each) for name, each in stresses.items()}


def _marginal_values(policies: Policies, left_behind: float, stress: Stress) -> dict[str, Floats]:
    """What each row adds to the fund's best estimate, by table."""
    found = {}
    if policies.portfolio.contracts:
        exposure = policies.savings(stress, EXPOSURE)
        found["contracts"] = _own_flows(policies, stress) - left_behind * exposure
    if policies.portfolio.unit_linked:
        found["unit_linked"] = policies.unit_linked(stress)
    return found


def _select(
    policies: Policies, left_behind: float, base: Mapping[str, Floats], stress: Stress
) -> Selection:
    portfolio, changes, reserves = policies.portfolio, {}, 0.0
    for name, values in _marginal_values(policies, left_behind, stress).items():
        adverse = values - base[name] > _ROUNDING * np.abs(base[name])
        if adverse.any():
            by_row = {
                f.name: np.where(adverse, getattr(stress, f.name), getattr(Stress(), f.name))
                for f in fields(Stress)
            }
            business = getattr(portfolio, name)
            changes[name] = replace(business, stress=Stress(**by_row))
            reserves += business.table["reserve"][adverse].sum()
    # Every payment of an annuity grows with survival, and it cannot be surrendered.
    annuities = policies.fund.liabilities.annuities
    if portfolio.annuities and annuities and stress.death_factor < 1:
        changes["annuities"] = replace(portfolio.annuities, stress=stress)
        reserves += annuities.cohorts.reserve.sum()
    return Selection(replace(portfolio, **changes) if changes else None, float(reserves))


def with_higher_expenses(fund: Fund, rules: Life) -> Fund:
    spent, level, liabilities = fund.settings.expenses, 1 + rules.expense_level, fund.liabilities
    changes = {key: getattr(spent, key) * level for key in EXPENSE_LEVELS}
    changes["inflation"] = spent.inflation + rules.expense_inflation
    settings = fund.settings.model_copy(update={"expenses": spent.model_copy(update=changes)})
    if schedule := liabilities.schedule:
        faster = (1 + changes["inflation"]) / (1 + spent.inflation)
        growth = level * faster ** np.arange(-1.0, fund.horizon)
        schedule = schedule._replace(expenses=schedule.expenses * growth)
    return replace(fund, settings=settings, liabilities=replace(liabilities, schedule=schedule))


def without_premiums(fund: Fund, portfolio: Portfolio) -> Fund:
    contracts = portfolio.contracts
    if contracts is None or not contracts.table["premium"].any():
        return fund
    columns = {**contracts.table.columns, "premium": np.zeros(len(contracts.table))}
    paid_up = replace(contracts, table=replace(contracts.table, columns=columns))
    return with_business(fund, replace(portfolio, contracts=paid_up))


def with_business(fund: Fund, portfolio: Portfolio | None) -> Fund:
    if portfolio is None:
        return fund
    return replace(fund, liabilities=build_liabilities(fund.settings, portfolio))
