"""The fund on one base curve, with the runs made on it so far."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.projection.execution import Execution
from alm.solvency import shocks
from alm.solvency.market import AssetShock
from alm.solvency.runs import RunOutcome, outcome_of, run_together
from alm.valuation.policies.by_policy import Policies, value_policies
from alm.valuation.value import value_fund
from assumptions.solvency.parameters import Life
from esg.scenarios.paths import ScenarioSource

PAID_UP = "paid_up"


@dataclass(frozen=True)
class Basis:
    """Rule sets that have the same base curve share one, and so every shock that they agree on."""

    policies: Policies
    source: ScenarioSource
    life: Life
    selections: Mapping[str, shocks.Selection]
    _outcomes: dict[Hashable, RunOutcome] = field(default_factory=dict)

    @property
    def base(self) -> RunOutcome:
        return outcome_of(self.policies.valuation.estimator, self.policies.valuation.values)

    def shocked(
        self, market: Mapping[str, AssetShock], execution: Execution
    ) -> dict[str, RunOutcome]:
        """The shocks that leave the scenarios alone: `market`, the life ones and `PAID_UP`."""
        fund, portfolio = self.policies.fund, self.policies.portfolio
        builders: dict[str, Callable[[], Fund]] = {
            name: partial(shocks.with_losses, fund, portfolio, self.source.curve, shock)
            for name, shock in market.items()
        }
        for name, selection in self.selections.items():
            builders[name] = partial(shocks.with_business, fund, selection.portfolio)
        builders["expense"] = partial(shocks.with_higher_expenses, fund, self.life)
        builders[PAID_UP] = partial(shocks.without_premiums, fund, portfolio)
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
    valuation = value_fund(fund, source, execution)
    factors = (1 + life.lapse_up, 1 - life.lapse_down)
    policies = value_policies(fund, portfolio, source, valuation, execution, factors)

    def run(lapsed: Fund) -> float:
        return run_together([lapsed], source, execution)[0].best_estimate

    left_behind = shocks.value_left_behind(policies, life.lapse_mass, run)
    selections = shocks.where_adverse(policies, left_behind, shocks.life_stresses(life))
    return Basis(policies, source, life, selections)
