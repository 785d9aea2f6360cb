"""The fund on one base curve, with the runs made on it so far."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.projection.execution import Execution
from alm.solvency.shocks.funds import (
    with_business,
    with_higher_expenses,
    with_losses,
    without_premiums,
)
from alm.solvency.shocks.life import Selection, life_stresses, value_left_behind, where_adverse
from alm.solvency.shocks.market import AssetShock
from alm.solvency.shocks.runs import RunOutcome, outcome_of, run_together
from alm.valuation.policies.by_policy import Policies, value_policies
from alm.valuation.value import value_fund
from assumptions.solvency.parameters import Life
from esg.scenarios.paths import ScenarioSource

PAID_UP = "paid_up"  # the run without future premiums


@dataclass(frozen=True)
class Basis:
    """The base valuation, and the outcome of each shock that has been run on its scenarios.

    Sets of rules with the same base curve share a basis, so a shock common to them is run once.
    """

    policies: Policies
    source: ScenarioSource
    life: Life
    selections: Mapping[str, Selection]
    _outcomes: dict[Hashable, RunOutcome] = field(default_factory=dict)

    @property
    def base(self) -> RunOutcome:
        return outcome_of(self.policies.valuation.estimator, self.policies.valuation.values)

    def shocked(
        self, market: Mapping[str, AssetShock], execution: Execution
    ) -> dict[str, RunOutcome]:
        """Run the shocks that need no new scenarios: `market`, the life shocks and `PAID_UP`."""
        fund, portfolio = self.policies.fund, self.policies.portfolio
        builders: dict[str, Callable[[], Fund]] = {
            name: partial(with_losses, fund, portfolio, self.source.curve, shock)
            for name, shock in market.items()
        }
        for name, selection in self.selections.items():
            builders[name] = partial(with_business, fund, selection.portfolio)
        builders["expense"] = partial(with_higher_expenses, fund, self.life)
        builders[PAID_UP] = partial(without_premiums, fund, portfolio)
        # A market shock is known by its losses, as its size depends on the set of rules.
        keys: dict[str, Hashable] = {name: name for name in builders}
        keys |= {name: (s.lines.tobytes(), s.units.tobytes()) for name, s in market.items()}

        new = {key: builders[name]() for name, key in keys.items() if key not in self._outcomes}
        self._outcomes.update(dict.fromkeys(new, self.base))
        if changed := {key: shocked for key, shocked in new.items() if shocked is not fund}:
            outcomes = run_together(list(changed.values()), self.source, execution)
            self._outcomes.update(zip(changed, outcomes, strict=True))
        return {name: self._outcomes[key] for name, key in keys.items()}


def value_basis(
    fund: Fund, portfolio: Portfolio, source: ScenarioSource, life: Life, execution: Execution
) -> Basis:
    """Value the fund and each of its rows, and choose the rows that each life shock hits."""
    valuation = value_fund(fund, source, execution)
    factors = (1 + life.lapse_up, 1 - life.lapse_down)
    policies = value_policies(fund, portfolio, source, valuation, execution, factors)

    def run(lapsed: Fund) -> float:
        return run_together([lapsed], source, execution)[0].best_estimate

    left_behind = value_left_behind(policies, life.lapse_mass, run)
    selections = where_adverse(policies, left_behind, life_stresses(life))
    return Basis(policies, source, life, selections)
