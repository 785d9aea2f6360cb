"""The shocks to deaths and lapses, and the rows of the portfolio on which each one falls."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.solvency.shocks.funds import SAVINGS, with_column_scaled, without_premiums
from alm.valuation.policies.by_policy import Policies
from alm.valuation.policies.cohort_values import COMMON_BONUSES, EXPOSURE
from assumptions.solvency.parameters import Life
from assumptions.support.arrays import Flags, Floats
from portfolios.liabilities.lives import Stress

# A row's value must rise by more than rounding, as a share of itself, for a shock to be adverse.
_ROUNDING = 1e-12


class Selection(NamedTuple):
    """A portfolio after a shock (None if it hits no row), and the reserves of the rows hit.

    `unit_linked_loss` is the part of the shock's cost that comes from unit-linked rows.
    `stressed` and `stopped` flag the rows in euros that take the stress, or stop their premiums.
    """

    portfolio: Portfolio | None
    reserves: float
    unit_linked_loss: float
    stressed: Flags | bool
    stopped: Flags | bool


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
    change = run(policies.fund.with_business(lapsed)) - valuation.best_estimate
    own = (_own_flows(policies, stress) - _own_flows(policies, Stress())).sum()
    return float((change - own) / (share * exposure))


def _own_flows(policies: Policies, stress: Stress) -> Floats:
    """Each row's value without the bonuses and overheads that are paid whoever is left."""
    return policies.savings(stress) - policies.savings(stress, COMMON_BONUSES)


class Rows:
    """What each row adds to the fund's best estimate, and how a stress changes that.

    Rows in euros and rows in units are judged apart. `fixed_share` of the expenses per contract
    stays when contracts leave in a mass lapse.
    """

    def __init__(self, policies: Policies, left_behind: float, fixed_share: float) -> None:
        self._policies, self._left_behind, self._fixed_share = policies, left_behind, fixed_share
        portfolio = policies.portfolio
        tables = [name for name in SAVINGS if getattr(portfolio, name)]
        self._base = {name: self._values(portfolio, name, Stress()) for name in tables}

    def where_adverse(self, stress: Stress) -> list[Selection]:
        """Apply the stress only to the rows where it raises the fund's best estimate.

        Article 142(6): in a mass lapse each policy takes its worst discontinuance, which may be to
        stop its premiums. With bonuses a row's value is approximate, so where both ways hurt, a
        second selection surrenders the row all the same. The caller keeps the dearer of the two.
        """
        original, mass = self._policies.portfolio, float(stress.mass_lapse)
        paid_up = without_premiums(original) if mass else None
        rises, stopping = {}, {}
        for name, base in self._base.items():
            costed = with_column_scaled(original, name, "count", self._more_contracts(mass))
            stopped = self._values(paid_up, name, Stress()) if paid_up else base
            changes = (self._values(costed, name, stress) - base, mass * (stopped - base))
            rises[name], stopping[name] = (x * (x > _ROUNDING * np.abs(base)) for x in changes)
        found = [self._selection(stress, rises, stopping)]
        if self._left_behind:
            rise, stop = rises["contracts"], stopping["contracts"]
            if ((rise > 0) & (rise < stop)).any():
                only_others = stopping | {"contracts": stop * (rise == 0)}
                found.append(self._selection(stress, rises, only_others))
        return found

    def _values(self, portfolio: Portfolio, name: str, stress: Stress) -> Floats:
        policies = replace(self._policies, portfolio=portfolio)
        if name == "unit_linked":
            return policies.unit_linked(stress)
        return _own_flows(policies, stress) - self._left_behind * policies.savings(stress, EXPOSURE)

    def _more_contracts(self, mass: float) -> float:
        """Fixed costs are kept by counting more contracts for the same reserves and premiums."""
        return 1 + self._fixed_share * mass / (1 - mass)

    def _selection(
        self, stress: Stress, rises: Mapping[str, Floats], stopping: Mapping[str, Floats]
    ) -> Selection:
        """Each row takes the stress or stops its premiums, whichever costs more, if either does."""
        original = portfolio = self._policies.portfolio
        reserves, losses, mass = 0.0, {}, float(stress.mass_lapse)
        flags: dict[str, tuple[Flags | bool, Flags | bool]] = {"contracts": (False, False)}
        for name, rise in rises.items():
            stops, worst = rise < stopping[name], np.maximum(rise, stopping[name])
            if not worst.any():
                continue
            stressed = (rise > 0) & ~stops
            counts = np.where(stressed, self._more_contracts(mass), 1.0)
            portfolio = with_column_scaled(portfolio, name, "count", counts)
            portfolio = with_column_scaled(portfolio, name, "premium", 1 - mass * stops)
            by_row = {
                f.name: np.where(stressed, getattr(stress, f.name), getattr(Stress(), f.name))
                for f in fields(Stress)
            }
            business = replace(getattr(portfolio, name), stress=Stress(**by_row))
            portfolio = replace(portfolio, **{name: business})
            reserves += business.table["reserve"][worst > 0].sum()
            losses[name], flags[name] = float(worst.sum()), (stressed, stops)
        # Every payment of an annuity grows with survival, and it cannot be surrendered.
        annuities = self._policies.fund.liabilities.annuities
        if portfolio.annuities and annuities and stress.death_factor < 1:
            portfolio = replace(portfolio, annuities=replace(portfolio.annuities, stress=stress))
            reserves += annuities.cohorts.reserve.sum()
        shocked = None if portfolio is original else portfolio
        return Selection(
            shocked, float(reserves), losses.get("unit_linked", 0.0), *flags["contracts"]
        )
