"""The fund on one base curve, with the runs made on it so far."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.fund.portfolio_shocks import with_expenses_scaled, with_unit_bonds_repriced
from alm.fund.segregated import AnyFund, split
from alm.projection.execution import Execution
from alm.solvency.shocks.funds import with_business, with_default, with_losses, without_premiums
from alm.solvency.shocks.life import Rows, Selection, life_stresses, value_left_behind
from alm.solvency.shocks.market import AssetShock
from alm.solvency.shocks.runs import RunOutcome, ShockedFund, outcome_of, run_together
from alm.valuation.policies.by_policy import Policies, value_policies
from alm.valuation.results import Valuation
from alm.valuation.value import value_fund
from assumptions.solvency.parameters import Life
from esg.scenarios.paths import ScenarioSource

PAID_UP = "paid_up"  # the run without future premiums
# By shock, the outcome of each segregated fund. A study without any has one fund.
Outcomes = dict[str, list[RunOutcome]]


@dataclass(frozen=True)
class Basis:
    """The base valuation, and the outcome of each shock that has been run on its scenarios.

    Sets of rules with the same base curve share a basis, so a shock common to them is run once.
    `policies`, and each list of `selections`, have one item for each segregated fund.
    """

    fund: AnyFund
    portfolio: Portfolio
    source: ScenarioSource
    life: Life
    valuation: Valuation
    policies: list[Policies]
    selections: Mapping[str, list[Selection]]
    _outcomes: dict[Hashable, list[RunOutcome]] = field(default_factory=dict)

    @cached_property
    def base(self) -> list[RunOutcome]:
        return [outcome_of(p.valuation.estimator, p.valuation.values) for p in self.policies]

    def shocked(
        self,
        execution: Execution,
        market: Mapping[str, AssetShock],
        default: float = 0.0,
        paid_up: bool = False,
    ) -> Outcomes:
        """Run the shocks that need no new scenarios: `market` and the life shocks.

        If `default` is above 0, the run "default" takes that amount off the assets. `paid_up`
        adds the run `PAID_UP`.
        """
        funds = [each.fund for each in self.policies]
        builders: dict[str, Callable[[], list[Fund]]] = {
            name: partial(self._with_losses, shock) for name, shock in market.items()
        }
        for name, selections in self.selections.items():
            builders[name] = partial(self._with_business, [each.portfolio for each in selections])
        builders["expense"] = self._with_higher_expenses
        if paid_up:
            stopped = [without_premiums(each.portfolio) for each in self.policies]
            builders[PAID_UP] = partial(self._with_business, stopped)
        # A market shock is known by its losses, as its size depends on the set of rules.
        keys: dict[str, Hashable] = {name: name for name in builders}
        keys |= {name: (s.lines.tobytes(), s.units.tobytes()) for name, s in market.items()}
        if default > 0:
            builders["default"], keys["default"] = partial(with_default, funds, default), default

        new = {key: shock for shock, key in keys.items() if key not in self._outcomes}
        names = list(self.fund.members)
        changed = {
            (key, place): ShockedFund(fund, shock, names[place])
            for key, shock in new.items()
            for place, fund in enumerate(builders[shock]())
            if fund is not funds[place]
        }
        outcomes = run_together(list(changed.values()), self.source, execution)
        found = dict(zip(changed, outcomes, strict=True))
        for key in new:
            self._outcomes[key] = [found.get((key, i), base) for i, base in enumerate(self.base)]
        return {name: self._outcomes[key] for name, key in keys.items()}

    def on_scenarios(
        self, shock: str, source: ScenarioSource, execution: Execution
    ) -> list[RunOutcome]:
        """Run an interest shock. The scenarios reprice the fund's bonds, but not the units'."""
        moved = with_unit_bonds_repriced(self.portfolio, self.source.curve, source.curve)
        fund = self.fund if moved is self.portfolio else self.fund.with_business(moved)
        runs = [ShockedFund(member, shock, name) for name, member in fund.members.items()]
        return run_together(runs, source, execution)

    def _with_losses(self, shock: AssetShock) -> list[Fund]:
        shocked = with_losses(self.fund, self.portfolio, self.source.curve, shock)
        return list(shocked.members.values())

    def _with_business(self, portfolios: list[Portfolio | None]) -> list[Fund]:
        return [
            with_business(p.fund, new) for p, new in zip(self.policies, portfolios, strict=True)
        ]

    def _with_higher_expenses(self) -> list[Fund]:
        """Article 140: every expense is 10% higher, and their inflation is 1 point higher."""
        level, inflation = 1 + self.life.expense_level, self.life.expense_inflation
        return [with_expenses_scaled(p.fund, level, inflation) for p in self.policies]


def value_basis(
    fund: AnyFund,
    portfolio: Portfolio,
    source: ScenarioSource,
    life: Life,
    fixed_expense_share: float,
    execution: Execution,
) -> Basis:
    """Value the fund and each of its rows, and choose the rows that each life shock hits."""

    def run(name: str, lapsed: Fund) -> float:
        runs = [ShockedFund(lapsed, "lapse_mass", name)]
        return run_together(runs, source, execution)[0].best_estimate

    valuation, stresses = value_fund(fund, source, execution), life_stresses(life)
    factors, members = (1 + life.lapse_up, 1 - life.lapse_down), []
    selections: dict[str, list[Selection]] = {shock: [] for shock in stresses}
    tried: dict[Hashable, list[RunOutcome]] = {}
    for name, (member, part) in split(fund, portfolio).items():
        own = valuation.funds.get(name, valuation)
        members.append(policies := value_policies(member, part, source, own, execution, factors))
        left_behind = value_left_behind(policies, life.lapse_mass, partial(run, name))
        rows = Rows(policies, left_behind, fixed_expense_share)
        for shock, stress in stresses.items():
            candidates, dearest = rows.where_adverse(stress), 0
            if len(candidates) > 1:
                shocked = (with_business(member, each.portfolio) for each in candidates)
                runs = [ShockedFund(each, shock, name) for each in shocked]
                outcomes = run_together(runs, source, execution)
                dearest = int(outcomes[1].best_estimate > outcomes[0].best_estimate)
                tried.setdefault(shock, []).append(outcomes[dearest])
            selections[shock].append(candidates[dearest])
    known = {shock: each for shock, each in tried.items() if len(each) == len(members)}
    return Basis(fund, portfolio, source, life, valuation, members, selections, known)
