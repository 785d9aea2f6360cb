"""From one study's best estimate to another's, one group of inputs at a time."""

from __future__ import annotations

from collections.abc import Callable

from alm.analysis.movement import Movement, MovementStep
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
    """A group that cannot be valued without a later one joins it in a single step."""
    (old, old_run), (new, new_run) = _opened("old", old), _opened("new", new)
    keys = changed_keys(old, new)
    groups, changed = list(keys), [group for group in keys if keys[group]]
    series = ValuationSeries(1 + max(len(changed), 1), threads, progress)
    with named("the old study"):
        first, start = series.value(old_run)
    with named("the new study"):
        last, end = series.value(new_run)
    warnings = _warnings(first.warnings, last.warnings)

    steps, before, names = [], start, []
    for number, group in enumerate(groups, 1):
        names.append(group)
        after = before
        if group == (changed or groups)[-1]:
            after = end
        elif keys[group]:
            try:
                run = between(old, new, groups[:number])
                after = series.value(run)[1]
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
        change = (after.best_estimate - before.best_estimate).estimate
        assets = after.assets.value - before.assets.value
        name = " and ".join(each for each in names if keys[each]) or group
        moved = tuple(key for each in names for key in keys[each])
        steps.append(MovementStep(name, after.best_estimate.value, *change, assets, moved))
        before, names = after, []
    error_of_whole = (end.best_estimate - start.best_estimate).estimate.standard_error
    return Movement(first, last, error_of_whole, steps, warnings)


def _opened(which: str, given: Study | str) -> tuple[Study, Run]:
    with named(f"the {which} study"):
        study = as_study(given).under(None)
        return study, Run(study.fund, study.source, study.warnings)


def _warnings(old: list[Notice], new: list[Notice]) -> list[Notice]:
    """Those that both studies raise come first. Each of the others names its study."""
    return [
        *(each for each in old if each in new),
        *(Notice("comparison.old_study", message=each) for each in old if each not in new),
        *(Notice("comparison.new_study", message=each) for each in new if each not in old),
    ]
