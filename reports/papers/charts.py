"""A chart drawn with matplotlib."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from reports.figure_style import GREY, PALETTE, styled_figure
from reports.papers.results import ChartSeries, Panel, PaperChart

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DASHES = ("-", "-.", ":")
_MARKERS = "osD^v"


@contextmanager
def drawn(chart: PaperChart) -> Iterator[Figure]:
    """Yield the chart's figure. A label keeps its colour in every panel, under one legend."""
    count = len(chart.panels)
    columns = 3 if count in (3, 5, 6) else min(count, 2)
    every = [series for panel in chart.panels for series in panel.series]
    coloured = list(dict.fromkeys(each.label for each in every if "reference" not in each.style))
    names = max((np.size(each.y) for each in every if _has_names(each)), default=0)
    height = max(3.0, 1.2 + 0.25 * names)
    if chart.shared_axes:
        columns, height = min(count, 5), 1.8
    with styled_figure(-(-count // columns), columns, height) as (figure, panels):
        legend: dict[str, Artist] = {}
        for axes, panel in zip(panels, chart.panels, strict=False):
            for series in panel.series:
                _draw(axes, series, coloured.index(series.label) if series.label in coloured else 0)
            _label(axes, panel)
            for axis in panel.percent:
                getattr(axes, f"{axis}axis").set_major_formatter(_percent)
            handles, labels = axes.get_legend_handles_labels()
            legend |= dict(zip(labels, handles, strict=True))
        if chart.shared_axes:
            _share(panels[:count], columns)
        for unused in panels[count:]:
            unused.remove()
        if len(legend) > 1:
            across = max(min(len(legend), 120 // (max(map(len, legend)) + 6)), 1)
            figure.legend([*legend.values()], [*legend], loc="outside lower center", ncols=across)
        yield figure


def _share(panels: list[Axes], columns: int) -> None:
    limits = np.array([axes.get_ylim() for axes in panels])
    for number, axes in enumerate(panels):
        axes.set_ylim(limits.min(), limits.max())
        has_one_below = number + columns < len(panels)
        axes.tick_params(labelleft=number % columns == 0, labelbottom=not has_one_below)
        if has_one_below:
            axes.set_xlabel("")


def _percent(share: float, _: int) -> str:
    return f"{round(100 * share, 8):zg}%".replace("-", "\N{MINUS SIGN}")


def _has_names(series: ChartSeries) -> bool:
    return np.asarray(series.y).dtype.kind == "U"


def _label(axes: Axes, panel: Panel) -> None:
    from matplotlib.ticker import MaxNLocator

    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
    whole = np.asarray(panel.series[0].x, dtype=float) % 1 == 0
    axes.xaxis.set_major_locator(
        MaxNLocator("auto", steps=[1, 2, 5, 10], integer=bool(whole.all()))
    )
    if _has_names(panel.series[0]):
        axes.invert_yaxis()


def _draw(axes: Axes, series: ChartSeries, number: int) -> None:
    label, x, y, style, band = series
    colour, dashes = PALETTE[number % len(PALETTE)], _DASHES[number // len(PALETTE) % len(_DASHES)]
    if style == "reference":
        axes.plot(x, y, "--", color=GREY, label=label, linewidth=1.2, zorder=3)
    elif style == "reference points":
        axes.plot(x, y, "o", color="black", fillstyle="none", markersize=6, label=label, zorder=3)
    elif style == "points":
        axes.plot(x, y, _MARKERS[number % len(_MARKERS)], color=colour, label=label)
        if band is not None:
            axes.hlines(y, *band, color=colour)
    else:
        axes.plot(x, y, dashes, color=colour, label=label)
        if band is not None:
            axes.fill_between(x, *band, color=colour, alpha=0.18, linewidth=0)
