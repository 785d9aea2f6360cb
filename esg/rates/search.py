"""How a model tells calibration where to look for a parameter."""

from __future__ import annotations

from typing import Literal, NamedTuple


class Search(NamedTuple):
    """Bounds, and the parameter's value at each starting point.

    Steps are even in ln(value + `offset`), which suits a scale; with no offset they are even in
    the value itself. A parameter with fewer starts than the others cycles through its own.
    One that `needs` something of the quotes is held without it, at `usual` or else at its first
    start. It may need "swaptions", a "smile" (an option at two strikes), "terms" (two expiries or
    two tenors), or "tenors" (two options that expire in one year).
    """

    low: float
    high: float
    starts: tuple[float, ...]
    offset: float | None = None
    needs: Literal["swaptions", "smile", "terms", "tenors"] | None = None
    usual: float | None = None
