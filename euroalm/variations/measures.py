"""The walk from a fund's value under Q to its value under P."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from alm.analysis.comparison import Comparison, GapStep
from alm.analysis.comparison_outlook import MOST_BLOCKS, look_ahead
from alm.projection.execution import Execution
from alm.valuation.results import Valuation
from alm.valuation.value import value_fund
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.generator.economy import Economy
from esg.rates.square_root.cir_plus_plus import CirPlusPlus
from esg.real_world.deflated_prices import DeflatedPrice, deflated_prices
from esg.real_world.excess_return import expected_excess_returns
from euroalm.study.places import named
from euroalm.study.study import Study

_OVERRIDES = "real_world.overrides"


def compare_measures(
    study: Study, threads: int | None, progress: Callable[[int, int], None] | None
) -> Comparison:
    """Each of P's overrides is made under Q, where it is measured best. The measure goes last."""
    if study.settings.scenarios.is_given():
        raise InputError.of("scenarios.file", "keys.one_measure")
    changes = study.settings.real_world.steps()
    stages = [study.under("Q")]
    for change in changes:
        stages.append(_changed(stages[-1], change))
    stages.append(real_world := study.under("P"))

    def execution(run: int) -> Execution:
        """Each run fills its own share of one progress bar."""
        runs = len(stages) + 1
        tell = progress and (lambda done, blocks: progress(run * blocks + done, runs * blocks))
        return Execution(threads, tell)

    def value(stage: Study, run: int) -> Valuation:
        return value_fund(stage.fund, stage.source, execution(run), stage.warnings)

    # P goes first, as it alone can still refuse the study.
    fund, source = real_world.fund, real_world.source
    outlooks, health = look_ahead(fund, source, execution(0))
    totals = [value(stage, run) for run, stage in enumerate(stages, 1)]
    tests = deflated_prices(source, fund.horizon, MOST_BLOCKS)
    excess = _excess_returns(real_world.economy, fund.horizon)

    def compared(name: str) -> Comparison:
        values = [total.funds[name] if name else total for total in totals]
        moves = zip(pairwise(values), [*changes, {}], strict=True)
        steps = [GapStep.between(*pair, change) for pair, change in moves]
        return Comparison(
            q=values[0],
            p=values[-1],
            attribution=steps,
            outlook=outlooks[name],
            health=health,
            martingale_tests=tests,
            rate_risk_price=real_world.economy.rate_risk_price,
            excess_returns=excess,
            warnings=_warnings(values[0], values[-1], steps[-1], tests),
        )

    names = [name for name in fund.members if all(name in total.funds for total in totals)]
    return replace(compared(""), funds={name: compared(name) for name in names})


def _excess_returns(economy: Economy, horizon: int) -> Floats | None:
    rates, price = economy.rates, economy.rate_risk_price
    if (
        isinstance(rates, CirPlusPlus)
        and rates.is_random
        and price
        and economy.growth_optimal_indices
    ):
        return expected_excess_returns(rates, price, horizon)
    return None


def _changed(study: Study, change: Mapping[str, Any]) -> Study:
    """With its models and tables built, so that a bad change is refused before any run."""
    _ = study.fund
    with named(_OVERRIDES):
        changed = study.with_values(change)
        _ = changed.fund
    return changed


def _warnings(
    q: Valuation, p: Valuation, measure: GapStep, tests: list[DeflatedPrice]
) -> list[Notice]:
    found = [each if each in p.warnings else _under("Q", each) for each in q.warnings]
    own = [each for each in p.warnings if each not in q.warnings]
    found += [_under("P", each) for each in own if not _is_needless(each)]
    if failed := [test.name for test in tests if not test.passed]:
        found.append(Notice("comparison.failed_martingales", tests=failed))
    if not measure.within_sampling_error:
        found.append(Notice("comparison.measure_moves_value"))
    return found


def _is_needless(warning: Notice) -> bool:
    """The steps show P's overrides already, and a key that P's model ignores still serves Q's."""
    if warning.code == "scenarios.unused_key":
        return not warning.core.figures["key"].startswith("real_world.")
    return warning.code == "real_world.overrides"


def _under(measure: str, warning: Notice) -> Notice:
    return Notice("comparison.under", measure=measure, message=warning)
