"""The papers' tables, recomputed."""

from __future__ import annotations

from collections.abc import Callable

from euroalm.reproduction.catalogue import Effort, run
from reports.papers.results import Reproduction


def reproduce(
    name: str | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Reproduction:
    """Recompute the figures of one paper, or of all, and set each beside the published one.

    Args:
        name: "course", "thesis", "deflators", "cir-models" or "esg-note". By default all of them,
            which takes a few minutes.
        threads: How many threads to use; all cores by default. It changes no figure.
        progress: Called with the number of parts done and the number in all.

    Returns:
        A `Reproduction`, whose rows give the published figure, ours, its standard error and a
        verdict.

    Example:
        >>> import euroalm
        >>> euroalm.reproduce("course")
        Reproduction(course: ... rows)
    """
    return run(name, Effort(threads), lambda done, total, _: progress and progress(done, total))
