"""One look for every figure, and its form inside a page. Nothing here touches pyplot.

with styled_figure(columns=2) as (figure, panels):
    panels[0].plot(years, rates, label=name)
    svg = inline_svg(figure, "Credited rates", key="rates")
"""

from __future__ import annotations

import html
import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under colour blindness, less their faint yellow.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
GREY = "#666666"
WIDTH = 9.0  # inches

_SETTINGS: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "svg.fonttype": "none",  # text stays text, to be searched and read aloud
    "svg.hashsalt": "euroalm",  # the same figure gives the same bytes
    "text.parse_math": False,  # a label may hold dollar signs
}
_TAG = re.compile(r"<[^>]+>")
_IDENTIFIER = re.compile(r'( id="|href="#|url\(#)')
# Matplotlib's settings are the whole process's. Two threads would each restore the other's.
_DRAWING = threading.RLock()


@contextmanager
def _style() -> Iterator[None]:
    from cycler import cycler
    from matplotlib import style

    ours = {**_SETTINGS, "axes.prop_cycle": cycler(color=PALETTE)}
    with _DRAWING, style.context(["default", ours]):
        yield


@contextmanager
def styled_figure(
    rows: int = 1, columns: int = 1, row_height: float = 3.2, width: float = WIDTH
) -> Iterator[tuple[Figure, list[Axes]]]:
    """A figure and its panels, row by row. Draw inside the block, where the style holds."""
    from matplotlib.figure import Figure

    with _style():
        figure = Figure(figsize=(width, rows * row_height), layout="constrained")
        # A notebook shows only pyplot's figures by itself.
        vars(figure)["_repr_png_"] = partial(_png, figure)
        yield figure, list(figure.subplots(rows, columns, squeeze=False).flat)


@contextmanager
def _saving() -> Iterator[io.BytesIO]:
    with _style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has its own fonts
        yield io.BytesIO()


def _png(figure: Figure) -> bytes:
    with _saving() as buffer:
        figure.savefig(buffer, format="png", dpi=144)
    return buffer.getvalue()


def _svg(figure: Figure) -> str:
    """`savefig` would draw it twice: once to lay it out, and once to save it."""
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    canvas, dpi = figure.canvas, figure.dpi
    unsigned = dict.fromkeys(["Creator", "Date", "Format", "Type"])
    with _saving() as buffer:
        try:
            FigureCanvasSVG(figure).print_svg(buffer, metadata=unsigned)  # type: ignore[no-untyped-call]
        finally:
            figure.set_canvas(canvas)
            figure.set_dpi(dpi)
    return buffer.getvalue().decode()


def inline_svg(figure: Figure, description: str, key: str) -> str:
    """An `<svg>` element. `key` is a word that no other figure of the page has."""
    element = _svg(figure).partition("<svg")[2]
    element = _TAG.sub(lambda tag: _IDENTIFIER.sub(rf"\g<1>{key}-", tag[0]), element)
    return f'<svg role="img" aria-label="{html.escape(description)}"{element}'
