"""Allocations compared over one year, and the best of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from alm.outlook.allocation.results import Allocations
from euroalm.outlook.allocation.run import compare_allocations
from euroalm.study.study import Study, as_study
from euroalm.variations.solvency_rules import Progress


def allocate(
    study: Study | str = "demo",
    weights: Sequence[Mapping[str, float]] | None = None,
    *,
    bounds: Mapping[str, Sequence[float]] | None = None,
    steps: int | None = None,
    objective: str | None = None,
    ruin_limit: float | None = None,
    coverage_floor: float | None = None,
    standard_formula: bool = True,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Allocations:
    """Compare allocations on common draws, and find the best under a limit on ruin or coverage.

    The fund is traded to each at the valuation date. An argument that is given replaces the key of
    the same name in the study's `[allocate]`. With neither weights nor bounds, equity and property
    go from nothing to twice their weights.

    Args:
        study: A study, the path of one, or the name of an example.
        weights: The allocations to try, such as `[{"bond": 0.9, "equity": 0.1}]`.
        bounds: In their place, the range of some classes, such as `{"equity": (0, 0.3)}`. A grid
            is tried, and then a few points between its best and the limit.
        steps: How many weights of each class the grid has.
        objective: Whose return to make highest: "shareholders" or "policyholders".
        ruin_limit: The highest probability of ruin in one year; 0.005 if there is no floor.
        coverage_floor: The least ratio of eligible own funds to the SCR, such as 1.5.
        standard_formula: Whether to compute each allocation's SCR and coverage, which about doubles
            the time. A floor needs them.
        threads: How many threads project scenarios. The figures do not depend on it.
        progress: Called with the work done so far and the work expected in all.

    Returns:
        An `Allocations`: each one's returns, capital, ruin probability, SCR and coverage with their
        standard errors, the efficient set, and the best.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("simple-fund", {"run.scenarios": 16, "horizon": 3})
        >>> result = euroalm.allocate(study, [{"bond": 1}, {"bond": 0.7, "equity": 0.3}])
        >>> safe, bold = result.allocations
        >>> safe.capital < bold.capital
        True
    """
    keys: dict[str, Any] = {}
    if weights is not None:
        keys |= {"bounds": None, "steps": None}
    elif bounds is not None or steps is not None:
        keys["weights"] = None
    given: dict[str, Any] = {
        "weights": weights,
        "bounds": bounds,
        "steps": steps,
        "objective": objective,
    }
    given |= {"ruin_limit": ruin_limit, "coverage_floor": coverage_floor}
    keys |= {name: value for name, value in given.items() if value is not None}
    changed = as_study(study).with_values({f"allocate.{name}": x for name, x in keys.items()})
    return compare_allocations(changed, standard_formula, threads, progress)
