"""From one study's best estimate to another's, one group of inputs at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from alm.analysis.movement import Movement, MovementStep
from alm.analysis.sampled import Sampled
from alm.valuation.results import Valuation
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from euroalm.study.places import named
from euroalm.study.study import Study, as_study
from euroalm.variations.movement.steps import between, changed_keys
from euroalm.variations.runs import Run
from euroalm.variations.series import ValuationSeries


def explain_movement(
    old: Study | str,
    new: Study | str,
    threads: int | None,
    progress: Callable[[int, int], None] | None,
) -> Movement:
    old, new = opened("old", old), opened("new", new)
    keys = changed_keys(old, new)
    series = ValuationSeries(runs_needed(keys), threads, progress)
    start, end = valued(series, old, "old"), valued(series, new, "new")
    return movement_through(*walk(old, new, keys, start, end, series))


def runs_needed(keys: Mapping[str, list[str]]) -> int:
    return 1 + max(sum(map(bool, keys.values())), 1)


def walk(
    old: Study,
    new: Study,
    keys: Mapping[str, list[str]],
    start: Stage,
    end: Stage,
    series: ValuationSeries,
) -> tuple[list[Stage], list[Notice]]:
    """The stages from `start` to `end`, and the warnings of those in between.

    A group that cannot be valued without a later one joins it in a single step.
    """
    groups, changed = list(keys), [group for group in keys if keys[group]]
    warnings: list[Notice] = []
    stages, names = [start], []
    for number, group in enumerate(groups, 1):
        names.append(group)
        after = stages[-1]
        if group == (changed or groups)[-1]:
            after = end
        elif keys[group]:
            try:
                run = between(old, new, groups[:number])
                after = _valued(series, run)
            except InputError as error:
                place, fault, _ = error.problems[0]
                warnings.append(
                    Notice("comparison.step_not_alone", step=group, place=place, fault=fault)
                )
                series.advance()
                continue
            warnings += run.warnings
        elif len(names) > 1:
            continue
        name = " and ".join(each for each in names if keys[each]) or group
        moved = tuple(key for each in names for key in keys[each])
        stages.append(after._replace(name=name, keys=moved))
        names = []

    return stages, warnings


def movement_through(stages: list[Stage], others: list[Notice]) -> Movement:
    """The whole movement, and each segregated fund's."""
    start, end = stages[0], stages[-1]
    warnings = [*_warnings(start.valuation.warnings, end.valuation.warnings), *others]
    if start.valuation.funds.keys() != end.valuation.funds.keys():
        return _movement(stages, [*warnings, Notice("funds.renamed")])
    funds = {}
    for name in end.valuation.funds:
        own = [stage._replace(valuation=stage.valuation.funds[name]) for stage in stages]
        funds[name] = _movement(
            own, _warnings(own[0].valuation.warnings, own[-1].valuation.warnings)
        )
    return replace(_movement(stages, warnings), funds=funds)


class Stage(NamedTuple):
    """The valuation after the step `name`, which changes `keys`."""

    valuation: Valuation
    group_size: int
    name: str = ""
    keys: tuple[str, ...] = ()


def _valued(series: ValuationSeries, run: Run) -> Stage:
    return Stage(series.value(run)[0], run.source.group_size)


def _movement(stages: list[Stage], warnings: list[Notice]) -> Movement:
    values = [Sampled.of(each.valuation, "best_estimate", each.group_size) for each in stages]
    steps = []
    for (before, after), (old, new) in zip(pairwise(stages), pairwise(values), strict=True):
        assets = after.valuation.assets - before.valuation.assets
        steps.append(MovementStep(after.name, new.value, *(new - old).estimate, assets, after.keys))
    error = (values[-1] - values[0]).estimate.standard_error
    return Movement(stages[0].valuation, stages[-1].valuation, error, steps, warnings)


def opened(which: str, given: Study | str) -> Study:
    """The "old" or the "new" study, with its inputs read."""
    with named(Notice(f"cases.place.{which}")):
        study = as_study(given).under(None)
        _ = study.fund, study.source
        return study


def valued(series: ValuationSeries, study: Study, which: str) -> Stage:
    with named(Notice(f"cases.place.{which}")):
        return _valued(series, Run(study.fund, study.source, study.warnings))


def _warnings(old: list[Notice], new: list[Notice]) -> list[Notice]:
    """Those that both studies raise come first. Each of the others names its study."""
    return [
        *(each for each in old if each in new),
        *(Notice("comparison.old_study", message=each) for each in old if each not in new),
        *(Notice("comparison.new_study", message=each) for each in new if each not in old),
    ]
