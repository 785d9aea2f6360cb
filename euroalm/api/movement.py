"""The analysis of change in the best estimate."""

from __future__ import annotations

from collections.abc import Callable

from alm.analysis.movement import Movement, MovementStep
from assumptions.support.errors import InputError
from euroalm.study.study import Study, as_study
from euroalm.variations.runs import Run
from euroalm.variations.series import ValuationSeries, named
from euroalm.variations.steps import between, changed_keys


def movement(
    old: Study | str,
    new: Study | str,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Movement:
    """Go from one study's best estimate to the other's, one group of inputs at a time."""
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
                warnings.append(f"The step '{group}' cannot stand alone ({place}: {fault}).")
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


def _warnings(old: list[str], new: list[str]) -> list[str]:
    shared = [text for text in old if text in new]
    own = [(label, text) for label, texts in (("Old", old), ("New", new)) for text in texts]
    return [*shared, *(f"{label} study: {text}" for label, text in own if text not in shared)]
