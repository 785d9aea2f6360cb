"""The steps of `euroalm capital`, their sizes, and their share of the progress bar."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from threadpoolctl import threadpool_limits

from alm.fund.segregated import AnyFund
from alm.outlook.capital.market_state import FACTORS
from alm.outlook.capital.one_year import by_nesting, by_regression, with_tail_revalued
from alm.outlook.capital.results import Capital, CapitalSizes
from alm.outlook.capital.standard_formula import formula_charge
from alm.outlook.capital.summary import Position, summarise
from alm.projection.execution import Execution
from alm.valuation.value import value_fund
from assumptions.solvency.parameters import rules_in_force
from assumptions.support.errors import InputError
from assumptions.support.memory import require_memory
from assumptions.support.notices import Notice
from euroalm.outlook.capital.supply import FEW_IN_THE_TAIL, Market, draw_market, read_market
from euroalm.study.study import Study
from euroalm.variations.solvency_rules import Progress, solvency_under

_MODEST_RUN, _PATHS_A_SCENARIO, _OUTER_A_SCENARIO = 1024, 8, 128
_FEWEST_PATHS, _MOST_PATHS = 2048, 65_536
_FEWEST_OUTER, _MOST_OUTER, _FEWEST_NESTED = 65_536, 1_048_576, 2048
_FEWEST_REVALUED, _USUAL_INNER, _NESTED_INNER = 128, 128, 32
_MOST_FOR_THE_FORMULA, _BYTES_AN_OUTER = 8192, 500
# For the progress bar, in projected paths: an outer scenario, and a scenario of the formula.
_OUTER_COST, FORMULA_COST = 0.02, 15


@dataclass
class Steps:
    """Gives each step of a run its share of one progress bar, whose length is `total`."""

    threads: int | None
    progress: Progress | None
    total: float
    _done: float = 0.0

    def share(self, cost: float) -> Callable[[int, int], None] | None:
        start, report = self._done, self.progress
        self._done += cost
        total = math.ceil(max(self.total, self._done)) + 1
        return report and (lambda done, of: report(int(start + cost * done / of), total))

    def next(self, cost: float) -> Execution:
        return Execution(self.threads, self.share(cost))

    def finish(self) -> None:
        if self.progress:
            self.progress(*[math.ceil(max(self.total, self._done)) + 1] * 2)


def one_blas_thread() -> AbstractContextManager[object]:
    """For the regressions: more threads would change their last bits."""
    limit: AbstractContextManager[object] = threadpool_limits(1, "blas")
    return limit


def sizes_for(study: Study, is_nested: bool, share: float = 1.0) -> CapitalSizes | None:
    """The study's `[capital]` sizes. One that it leaves out grows with `run.scenarios`.

    It takes this `share` of the usual paths. A file of scenarios has its own size, and gives None.
    """
    keys, scenarios = study.settings.capital, study.settings.run.scenarios
    if study.settings.scenarios.is_given():
        if is_nested:
            raise InputError.of("capital.method", "capital.no_nesting")
        return None
    if not study.economy.is_random:
        scenarios = 1
    # A quantile needs more than a mean does, so a study with few scenarios gets more than its due.
    effort = max(scenarios, min(10 * scenarios, _MODEST_RUN))
    paths = min(max(share * _PATHS_A_SCENARIO * effort, _FEWEST_PATHS), _MOST_PATHS)
    paths = 2 ** round(math.log2(paths))
    today, fitting = min(max(scenarios, paths // 2), 2 * _MOST_PATHS), keys.fitting or paths
    if is_nested:
        outer = keys.outer or min(max(4 * effort, _FEWEST_NESTED), _FEWEST_OUTER)
        return CapitalSizes(today, outer, fitting, outer, keys.inner or _NESTED_INNER)
    outer = keys.outer or min(max(_OUTER_A_SCENARIO * effort, _FEWEST_OUTER), _MOST_OUTER)
    inner = keys.inner or min(_USUAL_INNER, paths // _FEWEST_REVALUED)
    revalued = keys.revalued or max(paths // inner, _FEWEST_REVALUED)
    return CapitalSizes(today, outer, fitting, revalued, inner)


def open_market(study: Study, sizes: CapitalSizes | None, steps: Steps) -> Market:
    """`sizes` is None for scenarios from a file."""
    tail = 1 - study.settings.capital.level
    if sizes is None:
        return read_market(study, tail)
    if sizes.outer * tail < FEW_IN_THE_TAIL / 5:
        needed = math.ceil(FEW_IN_THE_TAIL / 5 / tail - 1e-6)
        raise InputError.of("capital.outer", "capital.few_outer", count=sizes.outer, needed=needed)
    require_memory(_BYTES_AN_OUTER * sizes.outer, "capital.outer")
    market = draw_market(study, sizes, steps.next(_OUTER_COST * sizes.outer))
    if sizes.outer * tail < FEW_IN_THE_TAIL and study.economy.is_random:
        market.warnings.append(Notice("capital.thin_tail", count=sizes.outer * tail))
    return market


def position_of(
    study: Study, fund: AnyFund, market: Market, steps: Steps, is_nested: bool = False
) -> Position:
    """Value a fund today, and in one year."""
    supply, sizes, tail = market.supply, market.sizes, 1 - study.settings.capital.level
    discount = float(market.today.curve.discount(1.0))
    outside = study.settings.solvency.net_outside
    valuation = value_fund(fund, market.today, steps.next(sizes.today))
    year = by_regression(fund, supply, steps.next(sizes.fitting))
    execution = steps.next(sizes.revalued * sizes.inner)
    if is_nested:
        year = by_nesting(year, fund, supply, sizes.inner, execution)
    elif supply.nesting:
        size = sizes.revalued, sizes.inner
        year = with_tail_revalued(year, fund, supply, size, tail, -outside / discount, execution)
    return Position(valuation, year, tail, discount, outside)


def under_q(study: Study) -> Study:
    """A file keeps the measure that it was drawn under."""
    keys = study.settings
    return study if keys.run.measure == "Q" or keys.scenarios.is_given() else study.under("Q")


def one_year_capital(
    given: Study, standard_formula: bool, threads: int | None, progress: Progress | None
) -> Capital:
    study = under_q(given)
    settings, fund = study.settings, study.fund
    is_nested, from_file = settings.capital.method == "nested", settings.scenarios.is_given()
    sizes = sizes_for(study, is_nested)
    formula_cost = FORMULA_COST * min(study.source.count, _MOST_FOR_THE_FORMULA) * standard_formula
    cost = sizes.paths + 1.5 * _OUTER_COST * sizes.outer if sizes else 2 * study.source.count
    steps = Steps(threads, progress, cost + formula_cost)
    with one_blas_thread():
        market = open_market(study, sizes, steps)
        position = position_of(study, fund, market, steps, is_nested)
        neutral = market.neutral(steps.next(_OUTER_COST * market.sizes.outer / 2))
        result = summarise(position, market.supply, neutral, market.sizes, market.real.measure)

    factors, charge = market.supply.outer.state.factors, None
    found = [*study.warnings, *position.valuation.warnings, *market.warnings, *result.warnings]
    notes = [Notice("capital.basis"), *outside_notes(study, factors)]
    if standard_formula:
        rules = rules_in_force(settings.valuation_date)
        if not from_file and settings.run.scenarios > _MOST_FOR_THE_FORMULA:
            study = study.with_values({"run.scenarios": _MOST_FOR_THE_FORMULA})
        try:
            advance = steps.share(formula_cost)
            solvency = solvency_under(
                study, [rules], threads, advance, va_impact=False, paid_up=False
            )
            charge = formula_charge(solvency[rules], factors)
            notes.append(Notice("capital.formula_basis"))
            if charge.scr > 0:
                figures = {"amount": charge.eligible_own_funds, "ratio": charge.coverage_ratio}
                notes.append(Notice("capital.eligible_own_funds", **figures))
        except InputError as error:
            found.append(formula_refused(error))
    steps.finish()
    return replace(result, standard_formula=charge, notes=notes, warnings=[*dict.fromkeys(found)])


def formula_refused(error: InputError) -> Notice:
    place, fault, fix = error.problems[0]
    return Notice("capital.no_formula", place=place, fault=fault, fix=fix)


def outside_notes(study: Study, factors: list[str]) -> list[Notice]:
    """The risks that the scenarios do not draw, and what stands outside the fund."""
    left = [Notice(f"capital.risk.{name}") for name in FACTORS if name not in factors]
    notes = [Notice("capital.outside", risks=[*left, Notice("capital.risk.others")])]
    if outside := study.settings.solvency.net_outside:
        notes.append(Notice("capital.net_outside", amount=outside))
    return notes + [Notice("capital.funds_pooled")] * (len(study.fund.members) > 1)
