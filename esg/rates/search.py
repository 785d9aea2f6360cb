"""How a model tells calibration where to look for a parameter."""

from __future__ import annotations

from typing import NamedTuple


class Search(NamedTuple):
    """Bounds, and the parameter's value at each starting point.

    Steps are even in ln(value + `offset`), which suits a scale; with no offset they are even in
    the value itself. A parameter with fewer starts than the others cycles through its own.
    One that `needs_swaptions` moves no cap or floor, and without them keeps its first start.
    So does one that `needs_smile`, unless some option is quoted at two strikes.
    """

    low: float
    high: float
    starts: tuple[float, ...]
    offset: float | None = None
    needs_swaptions: bool = False
    needs_smile: bool = False
