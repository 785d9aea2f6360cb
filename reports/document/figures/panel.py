"""What the figures share: their size, legend, number formats and bars."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.ticker import Formatter, MaxNLocator

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, suggest
from reports.figure_style import GREY, PALETTE, styled_figure
from reports.terminal import spelt_out
from reports.wording.language import AmountUnit, Language

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

BLUE, RED, GREEN, PINK, ORANGE, SKY, BLACK = PALETTE
NAVY, PALE, SILVER = "#17324d", "#c4def0", "#b8bec5"
WIDTH, HEIGHT = 4.1, 2.7  # inches
LONGEST_NAME = 24
_LEGEND_CHARACTERS = 66


class Numbers(Formatter):
    """Ticks in the reader's language, with as many decimals as tell them apart."""

    def __init__(self, say: Language, scale: float = 1.0, suffix: str = "") -> None:
        self._say, self._scale, self._suffix = say, scale, suffix
        self._digits = 0

    def set_locs(self, locs: Sequence[float]) -> None:
        shown = np.asarray(locs) / self._scale
        step = np.ptp(shown) / max(len(shown) - 1, 1) if len(shown) else 0
        exact = (d for d in range(9) if np.allclose(shown.round(d), shown, 0, 1e-3 * step))
        self._digits = next(exact, 8)

    def __call__(self, x: float, pos: int | None = None) -> str:
        text = self._say.number(x / self._scale, f",.{self._digits}f")
        return text + self._say.digits(self._suffix)


@contextmanager
def panel(title: str, say: Language, height: float = HEIGHT) -> Iterator[tuple[Figure, Axes]]:
    """A figure with one set of axes. Whatever is drawn with a label goes in a legend below."""
    with styled_figure(row_height=height, width=WIDTH) as (figure, (axes,)):
        figure.suptitle(title, x=0.01, ha="left", size=10, weight="bold", wrap=True)
        # Ticks are made when the figure is drawn, perhaps outside its style.
        axes.tick_params(length=0, pad=4, labelsize=8.5, labelcolor="#333333")
        axes.grid(color="#e6e6e6", linewidth=0.7)
        axes.spines["left"].set_visible(False)
        axes.spines["bottom"].set_color(SILVER)
        axes.xaxis.grid(False)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(Numbers(say))
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            axis.label.set(color=GREY, size=8.5)
        yield figure, axes
        handles, labels = axes.get_legend_handles_labels()
        if labels:
            spacing: dict[str, Any] = {
                "handlelength": 1.6,
                "columnspacing": 1.2,
                "handletextpad": 0.5,
            }
            spacing |= {"loc": "outside lower center", "ncols": _across(labels)}
            figure.legend(handles, labels, fontsize=8, **spacing)


def _across(labels: Sequence[str]) -> int:
    """The most columns that a legend of these labels can have within the panel's width."""
    for count in range(min(len(labels), 4), 1, -1):
        columns = np.array_split([len(label) for label in labels], count)
        if sum(column.max() + 6 for column in columns) <= _LEGEND_CHARACTERS:
            return math.ceil(len(labels) / math.ceil(len(labels) / count))  # even columns
    return 1


def in_percent(axis: Axis, say: Language) -> None:
    axis.set_major_formatter(Numbers(say, 0.01, "%"))


def in_unit(axis: Axis, say: Language, unit: AmountUnit) -> None:
    axis.set_major_formatter(Numbers(say, unit.euros))


def over_years(axes: Axes, say: Language, years: Floats, label: str = "year") -> None:
    axes.set_xlabel(say(label))
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    if len(years) > 1:
        axes.set_xlim(0 if years[-1] > 4 else years[0], years[-1])


def line(axes: Axes, x: Floats, y: Floats, label: str, colour: str, dashes: str = "-") -> None:
    """Draw a line, or a dot if there is only one point."""
    axes.plot(x, y, color=colour, linestyle=dashes, marker="o" if len(x) == 1 else "", label=label)


def at_least(axes: Axes, span: float) -> None:
    """Widen the vertical axis, so that rounding is not drawn as a wave."""
    low, high = axes.get_ylim()
    if high - low < span:
        axes.set_ylim((low + high - span) / 2, (low + high + span) / 2)


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """Name the rows of a horizontal bar chart from the top, and hide its horizontal axis."""
    texts = [spelt_out(name) for name in names]
    cut = [t if len(t) <= LONGEST_NAME else f"{t[: LONGEST_NAME - 1]}…" for t in texts]
    axes.set_yticks(range(len(names)), cut, parse_math=False)
    spare = max(3 - len(names), 0) / 2  # one bar alone would fill the panel
    axes.set_ylim(len(names) - 0.4 + spare, -0.6 - spare)
    axes.set_xticks([])
    axes.grid(False)
    axes.spines["bottom"].set_visible(False)


def rows_height(rows: int, each: float = 0.3) -> float:
    return max(1.5, 0.75 + each * rows)


def write_beside(axes: Axes, text: str, x: float, y: float, left: bool = False) -> None:
    place: dict[str, Any] = {"ha": "right" if left else "left", "va": "center"}
    shift = (-3 if left else 3, 0)
    axes.annotate(text, (x, y), shift, textcoords="offset points", size=8, **place)


def paired_bars(
    axes: Axes,
    names: Sequence[str],
    series: Mapping[str, Sequence[float]],
    say: Language,
    unit: AmountUnit,
) -> None:
    """One or two bars for each name, dark then light."""
    thickness = 0.76 / len(series)
    for index, (label, values) in enumerate(series.items()):
        places = np.arange(len(names)) + (index - (len(series) - 1) / 2) * thickness
        axes.barh(places, values, thickness * 0.92, color=(NAVY, SKY)[index], label=label)
        for place, value in zip(places, values, strict=True):
            write_beside(axes, brief(value, say, unit), max(value, 0), place)
    name_rows(axes, names)
    axes.margins(x=0.04)


def brief(euros: float, say: Language, unit: AmountUnit, sign: str = "") -> str:
    """An amount with one decimal, to write beside a bar."""
    return say.amount(euros, unit._replace(digits=1), sign)


def chosen(known: Mapping[str, Any], name: str) -> Any:
    """The result that a user asked to draw. An unknown name is refused, with the known ones."""
    if name not in known:
        raise InputError.of(
            "name", "outputs.no_such_result", name=name, suggestion=suggest(name, known)
        )
    return known[name]
