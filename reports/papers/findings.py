"""What a table's figures say, in sentences derived from its rows, which so cannot go stale."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reports.papers.rows import TOLERANCE, PaperRow

_CLOSE_LEVEL = 0.01
_SAME_SIZE = 0.25
_SAME_RANGE = 2.0


def column(rows: Sequence[PaperRow], name: str) -> list[PaperRow]:
    """The rows of a grid that are labelled "case: `name`"."""
    return [row for row in rows if row.label.endswith(f": {name}")]


def levels(what: str, rows: Sequence[PaperRow]) -> str:
    ours, theirs = _figures(rows)
    gap = np.abs(ours / theirs - 1).max()
    verdict = "so the levels are reached" if gap < _CLOSE_LEVEL else "so the levels differ"
    return f"{_beside(what, rows)}, with gaps of up to {gap:.1%}, {verdict}."


def ranges(rows: Sequence[PaperRow]) -> str:
    """Of best estimates under several sets of parameters."""
    ours, theirs = (np.ptp(each) / each.mean() for each in _figures(rows))
    if ours > _SAME_RANGE * theirs:
        verdict = "far more sensitive to the volatility of rates than"
    elif theirs > _SAME_RANGE * ours:
        verdict = "far less sensitive to the volatility of rates than"
    else:
        verdict = "about as sensitive to the volatility of rates as"
    return (
        f"Best estimates range over {ours:.1%} of their mean, against {theirs:.1%} published: this "
        f"fund is {verdict} the paper's."
    )


def signs(what: str, rows: Sequence[PaperRow]) -> str:
    """A gap has a sign only if it lies beyond its sampling error, and does not print as 0."""
    (ours, theirs), unit = _figures(rows), rows[0].unit
    shows = np.round(ours / unit.scale, unit.decimals) != 0
    same = int(np.sum(shows & ~_within_error(rows) & (ours * theirs > 0)))
    near = int(np.sum(np.abs(ours - theirs) <= _SAME_SIZE * np.abs(theirs)))
    if same < len(rows):
        left = "Its sign and its size stay" if not same else "In part, its sign and its size stay"
    elif near < len(rows):
        left = "Its size stays" if not near else "In part, its size stays"
    else:
        left = "Neither its sign nor its size stays"
    return (
        f"{_beside(what, rows)}. It has the published sign in {_share(same, rows)}, and is within "
        f"{_SAME_SIZE:.0%} of the published size in {near or 'none'}. {left} unexplained."
    )


def zero(what: str, rows: Sequence[PaperRow]) -> str:
    """Of a figure that theory puts at 0."""
    within = int(_within_error(rows).sum())
    verdict = "as it must" if within == len(rows) else "where it should in all"
    return (
        f"{what} lies within {TOLERANCE:g} standard errors of 0 in {_share(within, rows)}, "
        f"{verdict}."
    )


def _figures(rows: Sequence[PaperRow]) -> tuple[np.ndarray, np.ndarray]:
    return np.array([row.computed for row in rows]), np.array([row.published for row in rows])


def _within_error(rows: Sequence[PaperRow]) -> np.ndarray:
    return np.array([abs(row.computed) <= TOLERANCE * row.standard_error for row in rows])


def _beside(what: str, rows: Sequence[PaperRow]) -> str:
    show = rows[0].unit.show
    ours, theirs = (f"{show(each.min())} to {show(each.max())}" for each in _figures(rows))
    return f"{what} runs from {ours}, against {theirs} published"


def _share(count: int, rows: Sequence[PaperRow]) -> str:
    return (
        f"all {count} sets" if count == len(rows) else f"{count or 'none'} of the {len(rows)} sets"
    )
