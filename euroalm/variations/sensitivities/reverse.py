"""Which way each reverse stress goes, and how far."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from alm.analysis.sensitivities.reverse import LADDER, ReverseStress, search
from esg.sampling.estimator import Estimate
from euroalm.study.sensitivity_settings import ReverseSettings, SensitivityCase
from euroalm.variations.sensitivities.valuers import Coverages, Outcome

USUAL_RUNS = 6  # of one reverse stress, for the progress bar


class Reach(NamedTuple):
    """The furthest sizes of a shock. `harm` is the sign that lowers the coverage; 0 if either."""

    down: float
    up: float
    harm: int


REACH = {
    "rates": Reach(-0.04, 0.04, 0),
    "volatility_adjustment": Reach(-0.02, 0.02, -1),
    "ultimate_forward_rate": Reach(-0.03, 0.03, -1),
    **{f"{name}_volatility": Reach(-0.9, 2.0, 1) for name in ("rate", "equity", "property")},
    **dict.fromkeys(("equity", "property"), Reach(-0.9, 1.0, -1)),
    **dict.fromkeys(("spreads", "sovereign_spreads", "corporate_spreads"), Reach(-0.02, 0.05, 1)),
    **dict.fromkeys(("lapses", "mortality"), Reach(-0.9, 3.0, 0)),
    "profit_share": Reach(-0.5, 0.5, 1),
}


def first_case(stress: ReverseSettings) -> SensitivityCase:
    """A small size of the shock, which tells whether it applies to the study at all."""
    return _case(stress.shock, (stress.limit or REACH[stress.shock].up) * LADDER[0])


def reverse_stresses(
    stress: ReverseSettings, valuer: Coverages, base: Outcome
) -> Iterator[ReverseStress]:
    """One result, or one for each direction where either may lead to the level."""
    series, start = valuer.series, base.estimate("coverage_ratio")
    end = series.done + USUAL_RUNS

    def coverage(size: float) -> Estimate:
        if not size:
            return start
        series.done = min(series.done, end - 1)
        return valuer.value(_case(stress.shock, size)).estimate("coverage_ratio")

    for limit in _limits(stress, start.value):
        yield search(stress.shock, stress.coverage_ratio, limit, coverage)
    series.done = end - 1
    series.advance()


def _limits(stress: ReverseSettings, coverage: float) -> list[float]:
    down, up, harm = REACH[stress.shock]
    if stress.limit is not None:
        return [stress.limit]
    if not harm:
        return [down, up]
    must_fall = stress.coverage_ratio <= coverage
    return [up if (harm > 0) == must_fall else down]


def _case(shock: str, size: float) -> SensitivityCase:
    return SensitivityCase.parse({"name": shock, "shock": {shock: size}})
