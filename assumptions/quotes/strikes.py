"""The strikes across the top of a smile: ATM, -100bp, ATM+0.5%, 2%."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from assumptions.support.errors import InputError
from assumptions.tables.values.units import unit_named

_LABEL = re.compile(
    r"(?:(?:strike|k)[ _=]*)?(?P<atm>atmf?)? ?(?P<sign>[-+\u2212])? ?"
    r"(?P<size>\d+(?:[.,]\d+)?)? ?(?P<unit>bps?|pbs?|%)?",
    re.IGNORECASE,
)
_LEAST_BASIS_POINTS = 25


def _parts(label: str) -> re.Match[str] | None:
    match = _LABEL.fullmatch(label)
    return match if match and (match["atm"] or match["size"]) else None


def is_strike(label: str) -> bool:
    return _parts(label) is not None


def is_bare(label: str) -> bool:
    """Whether it is a mere number, which could as well be years."""
    return re.fullmatch(r"\d+(?:[.,]\d+)?", label) is not None


def _size(match: re.Match[str]) -> float:
    size = float((match["size"] or "0").replace(",", "."))
    return size if match["sign"] in (None, "+") else -size


def rate_strikes(
    labels: Sequence[str], units: Mapping[str, str], place: str
) -> dict[str, dict[str, float]]:
    """Each label's `strike` or `strike_offset`. `units` may say which, and in what unit."""
    parts = {label: match for label in labels if (match := _parts(label))}
    wings = [match for match in parts.values() if match["size"]]
    sizes, written = {_size(match) for match in wings}, {match["unit"] for match in wings} - {None}
    column = next((name for name in ("strike_offset", "strike") if name in units), None)
    unit = units[column] if column else None
    if not unit and len(written) == 1:
        unit = "%" if written == {"%"} else "bp"
    signed = any(match["sign"] or match["atm"] for match in wings)
    if not unit and signed and max(map(abs, sizes)) >= _LEAST_BASIS_POINTS:
        unit = "bp"
    if not column and unit:
        around = any(match["atm"] or match["sign"] == "+" for match in wings)
        if around or sizes == {-size for size in sizes}:
            column = "strike_offset"
        elif unit == "bp":
            column = "strike_offset" if min(sizes) <= 0 or len(wings) < len(parts) else None
        elif min(sizes) >= 0:
            column = "strike"
    scale = unit_named(unit or "")
    if wings and not (column and scale):
        raise InputError.of(place, "quotes.unclear_strikes", labels=list(labels))
    found = {}
    for label, match in parts.items():
        if not match["size"]:
            found[label] = {"strike_offset": 0.0}
            continue
        assert column
        assert scale
        power = {"%": -2, None: scale.power}.get(match["unit"], -4)
        found[label] = {column: _size(match) / 10**-power}
    return found


def index_strikes(labels: Sequence[str], place: str) -> dict[str, dict[str, float]]:
    """Each label's share of today's index: 90%, 90 or 0.9. ATM alone is the forward."""
    found = {}
    for label in labels:
        match = _parts(label)
        assert match
        size = _size(match) / (100 if match["unit"] or abs(_size(match)) > 10 else 1)
        found[label] = size if match["size"] else np.nan
        if match["size"] and (match["sign"] or match["atm"] or not 0.1 <= size <= 3):
            raise InputError.of(place, "quotes.index_strike", label=label)
    # Among shares of the index, ATM is the index itself.
    money = 1.0 if len(found) > 1 and 1 not in found.values() else np.nan
    return {label: {"strike": money if np.isnan(size) else size} for label, size in found.items()}
