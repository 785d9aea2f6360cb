"""Whether a figure has anything to show that one number would not."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure


def is_single_point(figure: Figure) -> bool:
    """Whether all that is drawn stands at one year, one quote or one row, or at none.

    It reads the figure itself, so it holds for any chart.
    """
    return all(_place_count(axes) <= 1 for axes in figure.axes)


def _place_count(axes: Axes) -> int:
    bars = [
        # Bars that are paired or stacked share the nearest whole place.
        round(np.ravel(bar.get_center())[int(bars.orientation == "horizontal")])
        for bars in axes.containers
        if isinstance(bars, BarContainer)
        for bar in bars
        if bar.get_width() and bar.get_height()
    ]
    # A rule across the chart, such as the line of zero, is not in the data's coordinates.
    drawn = [line for line in axes.lines if line.get_transform() is axes.transData]
    lines = [np.asarray(line.get_xydata()) for line in drawn]
    lines = [points[np.isfinite(points).all(axis=1)] for points in lines]
    has_rows = axes.yaxis_inverted()  # named rows run from the top
    places = {place for points in lines for place in points[:, int(has_rows)]}
    return max(len(set(bars)), len(places), *(len(np.unique(each, axis=0)) for each in lines), 0)
