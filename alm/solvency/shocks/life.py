"""The shocks to deaths and lapses, and the rows of the portfolio on which each one falls."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.solvency.shocks.funds import with_business
from alm.valuation.policies.by_policy import Policies
from alm.valuation.policies.cohort_values import COMMON_BONUSES, EXPOSURE
from assumptions.solvency.parameters import Life
from assumptions.support.arrays import Floats
from portfolios.liabilities.lives import Stress

# A row's value must rise by more than rounding, as a share of itself, for a shock to be adverse.
_ROUNDING = 1e-12


class Selection(NamedTuple):
    """A portfolio after a shock (None if it hits no row), and the reserves of the rows hit."""

    portfolio: Portfolio | None
    reserves: float


def life_stresses(rules: Life) -> dict[str, Stress]:
    """Death rates +15% (article 137), -20% (138), and +0.15 point in the first year (143).

    Lapse rates +50% (142(2)) and -50% (142(3)), and a mass lapse of 40% (142(6)).
    """
    return {
        "mortality": Stress(death_factor=1 + rules.mortality),
        "longevity": Stress(death_factor=1 - rules.longevity),
        "lapse_up": Stress(lapse_factor=1 + rules.lapse_up),
        "lapse_down": Stress(lapse_factor=1 - rules.lapse_down),
        "lapse_mass": Stress(mass_lapse=rules.lapse_mass),
        "catastrophe": Stress(first_year_deaths=rules.catastrophe),
    }


def value_left_behind(policies: Policies, share: float, run: Callable[[Fund], float]) -> float:
    """What the remaining contracts gain for each deflated euro of reserve that is gone for a year.

    A contract that leaves does not take its part of the PPB and of the unrealised gains: they go
    to the others. To measure that gain, `share` of all savings lapse at once and `run` gives the
    new best estimate. The gain is the part of the change that the rows' own flows do not explain.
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
    """Apply each stress only to the rows where it raises the fund's best estimate."""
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
