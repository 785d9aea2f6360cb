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
    """Recompute one paper's figures, or all of them, and set each beside the published one.

    The names are course, thesis, deflators, cir-models and esg-note. `progress` is called with the
    parts done and their number.
    """
    return run(name, Effort(threads), lambda done, total, _: progress and progress(done, total))
