"""The fund and its coverage over a plan."""

from __future__ import annotations

import os
from collections.abc import Iterable

from euroalm.outlook.plan.paths import run_plan
from euroalm.outlook.plan.plan import Plan
from euroalm.study.study import Study, as_study
from euroalm.variations.solvency_rules import Progress


def orsa(
    study: Study | str | os.PathLike[str] = "demo",
    only: str | Iterable[str] | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Carry the fund over the plan of `[orsa]`, and run the standard formula at each year end.

    The central path is the forward path, moved by what the premiums of `[real_world]` add on
    average. Each stress departs from it. Every year end costs one SCR, and year 0 is `scr`.

    Args:
        study: A study, the path of one, or the name of an example.
        only: The stresses to run, by name; all by default. The central path always runs.
        threads: How many threads project scenarios. The figures do not depend on it.
        progress: Called with the work done so far and the work expected in all.

    Returns:
        A `Plan`: by path and year, the statutory accounts, own funds, the SCR and the coverage.

    Example:
        >>> import euroalm
        >>> keys = {"run.scenarios": 32, "horizon": 10, "orsa.years": 2}
        >>> plan = euroalm.orsa(euroalm.load("with-ho-lee", keys), only=[])
        >>> [(year.year, year.rules) for year in plan.years]
        [(0, '2015'), (1, '2015'), (2, '2027')]
    """
    return run_plan(as_study(study), only, threads, progress)
