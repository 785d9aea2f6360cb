"""The sampling error of each figure, from those of the losses that it is made of."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

import numpy as np

from alm.solvency.aggregation import SIDES, Figures
from assumptions.support.arrays import Floats

Scores = dict[tuple[str, str], Floats]
# The totals that come before any cap or limit.
_UNCAPPED = ("best_estimate", "discretionary_benefits", "bscr", "net_bscr")
# In standard errors. With this step, three points match a normal law to its fourth moment.
_REACH = math.sqrt(3)


def sampling_errors(
    figures: Callable[[Figures], Figures],
    inputs: Figures,
    scores: Mapping[tuple[str, str], Floats],
    size: float,
) -> tuple[Figures, Scores]:
    """The standard error and the scores of each figure. `size` is that of the balance sheet.

    `scores` has what each group of scenarios adds to each input's error. A module's scores are its
    slopes times those: the delta method. Just past a cap that slope is 0, though another seed
    would fall short of the cap. So for the totals the inputs move by sqrt(3) standard errors each
    way, along each independent direction of their errors, and the bend adds to the variance.
    """
    centre, step = figures(inputs), 1e-8 * (abs(size) or 1.0)
    values, sampled = np.array(list(centre.values())), np.array(list(scores.values()))

    def change(by: Floats) -> Floats:
        moved = {key: inputs[key] + x for key, x in zip(scores, by.tolist(), strict=True)}
        return np.array(list(figures(inputs | moved).values())) - values

    found, bends = np.outer(0 * values, np.zeros(sampled.shape[1])), np.zeros(len(values))
    if not np.isfinite(sampled).all():  # too few scenarios to measure an error
        found += math.nan
    elif sampled.any():
        tangents = np.array([change(step * unit) for unit in np.eye(len(sampled))]).T / step
        for direction, error, groups in zip(*_independent(sampled), strict=True):
            up, down = (change(way * _REACH * error * direction) for way in (1, -1))
            found += np.outer((up - down) / (2 * _REACH), groups)
            bends += (up + down) ** 2 / 18
        smooth = np.array([side in SIDES or name in _UNCAPPED for name, side in centre])
        found[smooth], bends[smooth] = tangents[smooth] @ sampled, 0.0
    errors = np.sqrt((found**2).sum(axis=1) + bends)
    return dict(zip(centre, errors.tolist(), strict=True)), dict(zip(centre, found, strict=True))


def _independent(sampled: Floats) -> tuple[Floats, Floats, Floats]:
    """The directions in which the inputs err independently, their errors, and their groups."""
    directions, errors, groups = np.linalg.svd(sampled, full_matrices=False)
    real = errors > 1e-9 * errors[0]
    return directions.T[real], errors[real], groups[real]
