"""Whether a figure has anything to show that one number would not."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch


def is_single_point(figure: Figure) -> bool:
    """Whether all that is drawn stands at one year, one quote or one row, or at none.

    It reads the lines, dots, steps, bars and areas of the figure itself, so a new chart needs
    no rule of its own.
    """
    return all(_place_count(axes) <= 1 for axes in figure.axes)


def _place_count(axes: Axes) -> int:
    # A rule across the chart, such as the line of zero, is not in the data's coordinates.
    series = [line.get_xydata() for line in axes.lines if line.get_transform() is axes.transData]
    series += [each.get_offsets() for each in axes.collections if isinstance(each, PathCollection)]
    series += [each.get_path().vertices for each in axes.patches if isinstance(each, StepPatch)]
    lines = [points[np.isfinite(points).all(axis=1)] for points in map(np.asarray, series)]
    has_rows = axes.yaxis_inverted()  # named rows run from the top
    places = {place for points in lines for place in points[:, int(has_rows)]}
    lengths = [len(np.unique(points, axis=0)) for points in lines]
    return max(len(places), _bar_count(axes), _area_count(axes), *lengths)


def _bar_count(axes: Axes) -> int:
    """Bars that are paired or stacked share the nearest whole place."""
    groups = [
        [
            np.ravel(bar.get_center())[int(bars.orientation == "horizontal")]
            for bar in bars
            if bar.get_width() and bar.get_height()
        ]
        for bars in axes.containers
        if isinstance(bars, BarContainer)
    ]
    return max([len({round(place) for group in groups for place in group}), *map(len, groups)])


def _area_count(axes: Axes) -> int:
    """The steps of the widest filled area. A band around one year has two edges, so one step."""
    areas = [each for each in axes.collections if isinstance(each, PolyCollection)]
    edges = (np.unique(np.asarray(p.vertices)[:, 0]) for each in areas for p in each.get_paths())
    return max((len(each) - 1 for each in edges), default=0)
