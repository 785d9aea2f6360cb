"""The analysis of change in the best estimate."""

from __future__ import annotations

from collections.abc import Callable

from alm.analysis.movement import Movement
from euroalm.study.study import Study
from euroalm.variations.movement.walk import explain_movement


def movement(
    old: Study | str,
    new: Study | str,
    *,
    unwind: bool = False,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Movement:
    """Explain the change in the best estimate between two studies, one group of inputs at a time.

    The order is run, curve, volatilities, assets, contracts, assumptions, management. Each step
    keeps the changes before it, so the steps add up to the whole.

    Args:
        old: Where to start: a `Study`, a folder, a `study.toml` or the name of a bundled example.
        new: Where to end, given in the same way.
        unwind: For studies one year apart. The old fund is first carried through its expected
            year, in a step `unwinding`. `contracts` then becomes `experience`, and the contracts
            of less than a year come in last, as `new business`.
        threads: How many threads to use; all cores by default. It changes no figure.
        progress: Called as the work advances, with the amount done and the total.

    Returns:
        A `Movement`: both valuations, and each step with its standard error and its changed keys.

    Example:
        >>> import euroalm
        >>> old = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> result = euroalm.movement(old, old.with_values({"lapse.partial": 0.02}))
        >>> [(step.name, step.keys) for step in result.steps if step.change]
        [('assumptions', ('lapse.partial',))]
    """
    if unwind:
        from euroalm.outlook.unwinding import explain_year

        return explain_year(old, new, threads, progress)
    return explain_movement(old, new, threads, progress)
