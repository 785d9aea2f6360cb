"""A grid of sensitivities, and how far its cells lie apart."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from alm.analysis.sensitivities.rows import SensitivityRow

if TYPE_CHECKING:
    import pandas as pd


class GridSpread(NamedTuple):
    """How far a grid's best estimates lie apart. A ratio is None unless its base is positive.

    Attributes:
        mean: Of the cells, in euros.
        standard_deviation: Of the cells, with n - 1 as the divisor.
        minimum: The lowest cell.
        maximum: The highest cell.
        deviation_over_mean: The standard deviation over the mean.
        range_over_mean: The maximum less the minimum, over the mean.
        range_over_reserves: That range over the opening reserves.
        range_over_own_funds: That range over the base's assets less its best estimate.
        range_over_book_own_funds: That range over book own funds.

    Example:
        >>> GridSpread.of([90, 110], reserves=80, own_funds=0, book_own_funds=5).range_over_reserves
        0.25
    """

    mean: float
    standard_deviation: float
    minimum: float
    maximum: float
    deviation_over_mean: float | None
    range_over_mean: float | None
    range_over_reserves: float | None
    range_over_own_funds: float | None
    range_over_book_own_funds: float | None

    @staticmethod
    def of(
        values: Sequence[float], reserves: float, own_funds: float, book_own_funds: float
    ) -> GridSpread:
        mean, width = float(np.mean(values)), max(values) - min(values)
        deviation = float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
        pairs = [
            (deviation, mean),
            *((width, x) for x in (mean, reserves, own_funds, book_own_funds)),
        ]
        ratios = [part / whole if whole > 0 else None for part, whole in pairs]
        return GridSpread(mean, deviation, min(values), max(values), *ratios)


@dataclass(frozen=True)
class SensitivityGrid:
    """The valuations of every mix of several changes.

    Attributes:
        name: As the study names it.
        axes: The name of each axis.
        cells: A `SensitivityRow` for each mix, by the names of its levels. The last axis runs
            fastest.
        spread: How far the cells' best estimates lie apart.
        table: The cells as a table.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> grid = {"name": "exits", "set": {"lapse.partial": [0.0, 0.02]}}
        >>> study = study.with_values({"sensitivities.grids": [grid]})
        >>> result = euroalm.sensitivities(study, only="exits").grids["exits"]
        >>> result.axes, list(result.cells)
        (('lapse.partial',), [('0',), ('0.02',)])
    """

    name: str
    axes: tuple[str, ...]
    cells: Mapping[tuple[str, ...], SensitivityRow]
    spread: GridSpread

    @property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        index = pd.MultiIndex.from_tuples(list(self.cells), names=self.axes)
        rows = [row.figures() for row in self.cells.values()]
        return pd.DataFrame(rows, index).drop(columns=["name", "group"])

    @property
    def coverage_range(self) -> tuple[float, float] | None:
        """The lowest and the highest coverage of a cell; None unless `solvency` was asked for."""
        ratios = [row.coverage_ratio for row in self.cells.values()]
        known = [ratio for ratio in ratios if ratio is not None and np.isfinite(ratio)]
        return (min(known), max(known)) if known else None
