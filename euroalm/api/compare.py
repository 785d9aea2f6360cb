"""One fund under Q and under P."""

from __future__ import annotations

from collections.abc import Callable

from alm.analysis.comparison import Comparison
from euroalm.study.study import Study, as_study
from euroalm.variations.measures import compare_measures


def compare(
    study: Study | str = "demo",
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Value the fund under Q and under P, on the same random numbers, and explain the gap.

    With deflators the two values differ only by sampling error, unless `[real_world.overrides]`
    gives P other assumptions. Each of those is valued in turn, and then the measure changes.

    Args:
        study: A `Study`, a folder, a `study.toml` or the name of a bundled example. It must draw
            its own scenarios, as a file holds those of one measure only.
        threads: How many threads to use; all cores by default. It changes no figure.
        progress: Called as the work advances, with the amount done and the total.

    Returns:
        A `Comparison`: both valuations, the gap with its standard error and its steps, and the
        real-world outlook for credited rates.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> result = euroalm.compare(study)
        >>> result.q.measure, result.p.measure, result.attribution[-1].name
        ('Q', 'P', 'change of measure')
    """
    return compare_measures(as_study(study), threads, progress)
