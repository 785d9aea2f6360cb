"""Errors that allow for the pairs or sets found in another generator's file."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats, Integers
from esg.sampling.estimator import Estimator, student_widening
from esg.scenarios.paths import ScenarioSource


def found_groups_of(source: ScenarioSource) -> Integers | None:
    """Each scenario's group, numbered from 0, for a source in which groups were found."""
    return getattr(source, "found_groups", None)


def estimator_for(source: ScenarioSource, controls: Floats | None = None) -> Estimator:
    """Runs whose scores are combined must all take their estimator from here."""
    if (groups := found_groups_of(source)) is None:
        return Estimator(source.count, source.group_size, controls)
    return _InFoundGroups(groups, controls)


class _InFoundGroups(Estimator):
    """The means of independent scenarios, with errors from the spread between `groups`.

    A `group_size` would cut other folds, and so move every estimate. It would also need the
    scenarios of a group to be neighbours.
    """

    def __init__(self, groups: Integers, controls: Floats | None) -> None:
        super().__init__(len(groups), 1, controls)
        sizes, self._found = np.bincount(groups), groups
        count = len(sizes)
        self._scale = np.sqrt(count / max(count - 1, 1)) * student_widening(count, int(sizes.max()))

    def scores(self, values: Floats) -> Floats:
        return np.bincount(self._found, super().scores(values)).astype(float)
