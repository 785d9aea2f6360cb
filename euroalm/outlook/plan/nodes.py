"""One step of a plan: the fund a year later, and the standard formula on it."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from alm.analysis.sampled import Sampled
from alm.fund.ledger import ledger_of
from alm.outlook.plan.plan_settings import OrsaSettings
from alm.outlook.plan.results import COMPARED, SOLVENCY_FIGURES, PlanYear, RulesChange
from alm.outlook.plan.statements import income_statement, statutory_books
from alm.outlook.plan.stresses import StressYear
from alm.solvency.aggregation import LIFE, MARKET
from alm.solvency.results import Solvency
from assumptions.solvency.parameters import rules_in_force, standard_formula
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.regulatory import without_adjustment
from esg.scenarios.paths import INDICES
from euroalm.outlook.plan.events import year_events
from euroalm.outlook.plan.market import Gaps, PlannedMarket
from euroalm.outlook.plan.repricing import with_spreads_widened
from euroalm.outlook.plan.solvency_keys import Sizes, carried_amounts, symmetric_adjustment
from euroalm.outlook.restart.rolling import Rolled, roll_one_year
from euroalm.study.study import Study

# What a path has done in each year so far. Two paths share the nodes on which they agree.
History = tuple[StressYear, ...]
_HELD = ("bonds", "bond_funds", "equity", "property", "cash", "units")
_CENT = 0.01
_MODULES = ("market", *MARKET, "default", "life", *LIFE)


@dataclass(frozen=True, eq=False)
class Node:
    """A year end. `indices` has each total-return index at the year ends up to this one."""

    study: Study
    row: PlanYear
    sampled: Mapping[str, Sampled]
    indices: Mapping[str, Sequence[float]]
    warnings: list[Notice]


@dataclass(frozen=True, eq=False)
class Stepper:
    """`today` is the standard formula on the study, and `assess` runs it on any other.

    `assess` takes the name of a set of rules, or None for those in force.
    """

    market: PlannedMarket
    plan: OrsaSettings
    today: Solvency
    assess: Callable[[Study, str | None], Solvency]

    def opening(self) -> Node:
        indices = dict.fromkeys(INDICES, (1.0,))
        return _node(self.market.study, self.today, 0, indices, None, [])

    def following(self, before: Node, history: History) -> Node:
        """The node a year after `before`, with its dividend if the coverage allows it."""
        least = self.plan.dividends.least_coverage
        if not least:
            return self._following(before, history, pays=True)
        unpaid = None
        if before.row.coverage_ratio < least:
            # It is likely to stay too low, and trying that first saves an SCR.
            unpaid = self._following(before, history, pays=False)
            if unpaid.row.coverage_ratio < least or not unpaid.row.dividend_cancelled:
                return unpaid
        try:
            paid = self._following(before, history, pays=True)
            if not (paid.row.coverage_ratio < least and self._has_choice(paid.row)):
                return paid
        except InputError as error:
            if error.problems[0].code != "plan.no_assets":  # the dividend may have taken them
                raise
        return unpaid or self._following(before, history, pays=False)

    def rules_change(self, node: Node) -> RulesChange:
        """`node` against itself under today's rules, on the same draws."""
        limit = standard_formula(self.today.rules).equity.corridor
        study, adjustment = node.study, node.row.market["symmetric_adjustment"]
        if abs(adjustment) > limit:
            within = math.copysign(limit, adjustment)
            study = study.with_values({"solvency.symmetric_adjustment": within})
        old = _sampled(study, self.assess(study, self.today.rules))
        gaps = {name: (node.sampled[name] - old[name]).estimate for name in COMPARED}
        errors = {name: gap.standard_error for name, gap in gaps.items()}
        values = {name: gap.value for name, gap in gaps.items()}
        return RulesChange(node.row.year, **values, standard_errors=errors)

    def _has_choice(self, row: PlanYear) -> bool:
        """Whether the year pays more than the dividend that was declared before the plan."""
        return row.accounts["dividend"] > self._declared(row.year) + _CENT

    def _declared(self, year: int) -> float:
        return self.today.settings.foreseeable_dividends * (year == 1)

    def _following(self, before: Node, history: History, pays: bool) -> Node:
        year, now = len(history), history[-1]
        gaps = Gaps(*(sum(getattr(each, key) for each in history) for key in Gaps._fields))
        # No asset's price follows the volatility adjustment, so it moves once the year is over.
        held = sum(each.volatility_adjustment for each in history[:-1])
        shocks = {name: getattr(now, name) for name in INDICES}
        path, keys, warnings = self.market.year(
            before.study, year, gaps._replace(volatility_adjustment=held), shocks
        )
        start = before.study
        if now.inflation and not start.forwards.inflation:
            faster = start.settings.expenses.inflation + now.inflation
            start = start.with_values({"expenses.inflation": faster})

        def rolled_with(pays: bool) -> Rolled:
            events = year_events(self.plan, year, now, self._declared(year), pays)
            return roll_one_year(start, path, keys, events)

        rolled = rolled_with(pays)
        if (left := sum(rolled.total[1][line] for line in _HELD)) <= 0:
            raise InputError.of("portfolio.assets", "plan.no_assets", value=left)
        is_cancelled = not pays and rolled_with(True).total[1].dividend > rolled.total[1].dividend
        indices = {
            name: (*levels, levels[-1] * float(path.indices[name][0, 1]))
            for name, levels in before.indices.items()
        }
        study = with_spreads_widened(rolled.study, now.spreads, now.sovereign_spreads)
        later = self._solvency_keys(before.study, rolled, indices["equity"])
        later |= self.market.curves.adjustment_keys(gaps.volatility_adjustment)
        later |= {"run.scenarios": self.plan.scenarios} if self.plan.scenarios else {}
        study = study.with_values({**later, "orsa": None})
        result = self.assess(study, None)
        node = _node(study, result, year, indices, rolled, warnings + rolled.warnings)
        return replace(node, row=node.row._replace(dividend_cancelled=bool(is_cancelled)))

    def _solvency_keys(
        self, before: Study, rolled: Rolled, equity: Sequence[float]
    ) -> dict[str, Any]:
        first, closing = self.market.study, rolled.total[1]
        units = first.portfolio.unit_linked
        opening = Sizes.of(ledger_of(first.fund, first.portfolio), units)
        keys = carried_amounts(self.today, opening, closing, before.settings.solvency)
        section = first.settings.index_settings().get("equity")
        kept = 1 - (section.income_yield if section else 0.0)
        rules = standard_formula(rules_in_force(rolled.study.settings.valuation_date))
        keys["solvency.symmetric_adjustment"] = symmetric_adjustment(
            first.settings.solvency.symmetric_adjustment or 0.0,
            [level * kept**year for year, level in enumerate(equity)],
            rules.equity.corridor,
        )
        return keys


def _node(
    study: Study,
    result: Solvency,
    year: int,
    indices: Mapping[str, Sequence[float]],
    rolled: Rolled | None,
    warnings: list[Notice],
) -> Node:
    ledger, curve = ledger_of(study.fund, study.portfolio), study.source.curve
    funds = {name: statutory_books(own) for name, own in ledger.funds.items()}
    for name, records in rolled.accounts.items() if rolled else ():
        if name in funds:
            rate = {"credited_rate": float(records[1].credited_rate)}
            funds[name] |= income_statement(*records) | rate
    basic = without_adjustment(curve, study.settings.curve, study.settings.valuation_date)
    short, long = (basic.zero_rate(t) if t <= basic.last_maturity else math.nan for t in (1, 10))
    row = PlanYear(
        year=year,
        date=study.settings.valuation_date,
        rules=result.rules,
        **{name: float(getattr(result, name)) for name in SOLVENCY_FIGURES},
        standard_errors={n: result.standard_errors[n] for n in SOLVENCY_FIGURES if n != "assets"},
        gaps={},
        credited_rate=float(rolled.total[1].credited_rate) if rolled else None,
        accounts=income_statement(*rolled.total) if rolled else {},
        books=statutory_books(ledger),
        modules={name: result.modules[name].net for name in _MODULES},
        market={
            "short_rate": float(short),
            "long_rate": float(long),
            **{name: levels[-1] for name, levels in indices.items()},
            "symmetric_adjustment": result.settings.symmetric_adjustment or 0.0,
        },
        dividend_cancelled=False,
        funds=funds,
    )
    found = [*warnings, *result.warnings]
    if rolled and row.books["reserves"] + rolled.total[1].units < _CENT:
        found = [Notice("plan.no_contract_left")]  # the others would doubt the user's files
    return Node(study, row, _sampled(study, result), indices, found)


def _sampled(study: Study, result: Solvency) -> dict[str, Sampled]:
    size = study.source.group_size
    return {name: Sampled(getattr(result, name), result.scores[name], size) for name in COMPARED}
