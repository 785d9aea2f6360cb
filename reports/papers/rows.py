"""One published figure, the recomputed one, and the verdict."""

from __future__ import annotations

import math
from enum import StrEnum
from typing import NamedTuple

from esg.sampling.estimator import Estimate

TOLERANCE = 3.0  # standard errors
_SCALES = {"%": 0.01, " M": 1e6, " bp": 1e-4}
_ROUNDING = 1e-9  # of the last printed digit


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    WITH_ERROR = "reproduced only with the paper's own error"
    NOT_REPRODUCED = "not reproduced"
    OTHER_DATA = "same layout on other data"
    UNPUBLISHED = "no published figure"

    @property
    def short(self) -> str:
        """The verdict in few enough words for a terminal of 80 columns."""
        shorter = {Verdict.WITH_ERROR: "paper's error", Verdict.UNPUBLISHED: "not published"}
        return shorter.get(self, self.value)


class PaperUnit(NamedTuple):
    """How a figure is printed: its decimals, then "%", " M" for millions, " bp" or nothing."""

    decimals: int
    suffix: str = ""

    @property
    def scale(self) -> float:
        return _SCALES.get(self.suffix, 1.0)

    def show(self, value: float, finer: int = 0) -> str:
        return f"{value / self.scale:z,.{self.decimals + finer}f}{self.suffix}"


def read_printed(printed: str) -> tuple[float, PaperUnit]:
    """A figure as a paper prints it, such as "0.2801%", "78.77 M" or "161,968"."""
    suffix = next((each for each in _SCALES if printed.endswith(each)), "")
    digits = printed.removesuffix(suffix).replace(",", "")
    unit = PaperUnit(len(digits.partition(".")[2]), suffix)
    return float(f"{float(digits) * unit.scale:.12g}"), unit


class PaperRow(NamedTuple):
    """A published figure and ours. `standard_error` is ours, and 0 if nothing was simulated."""

    label: str
    published: float | None
    computed: float
    standard_error: float
    verdict: Verdict
    unit: PaperUnit

    def cells(self) -> list[str]:
        """The published figure, ours and its error, as text. Ours may have one more decimal."""
        finer = int(self.published is not None and bool(self.unit.decimals or self.unit.suffix))
        # An error is not shown as 0 while two more decimals would give it a digit.
        last_digit = self.unit.scale / 10 ** (self.unit.decimals + finer)
        more = sum(self.standard_error < last_digit / each for each in (2, 20))
        return [
            "" if self.published is None else self.unit.show(self.published),
            self.unit.show(self.computed, finer),
            self.unit.show(self.standard_error, finer + more) if self.standard_error else "",
        ]


def _split(computed: float | Estimate) -> tuple[float, float]:
    value, error = computed if isinstance(computed, tuple) else (computed, 0.0)
    return float(value), float(error)


def checked(
    label: str,
    printed: str,
    computed: float | Estimate,
    published_error: float = 0.0,
    match: Verdict = Verdict.REPRODUCED,
) -> PaperRow:
    """A row whose verdict says whether the computed figure matches the printed one.

    It does if it rounds or truncates to it, or if the gap is within three standard errors of both
    simulations together.
    """
    (published, unit), (value, error) = read_printed(printed), _split(computed)
    beyond = (value - published) * math.copysign(10**unit.decimals / unit.scale, published)
    close = abs(value - published) <= TOLERANCE * math.hypot(error, published_error)
    matches = close or -0.5 - _ROUNDING <= beyond < 1 - _ROUNDING
    return PaperRow(
        label, published, value, error, match if matches else Verdict.NOT_REPRODUCED, unit
    )


def claimed(label: str, printed: str, computed: float | Estimate, holds: bool) -> PaperRow:
    """A row for a statement other than a figure's value, such as a bound or a test."""
    verdict = Verdict.REPRODUCED if holds else Verdict.NOT_REPRODUCED
    return beside(label, printed, computed)._replace(verdict=verdict)


def stated(label: str, computed: float | Estimate, unit: PaperUnit, holds: bool) -> PaperRow:
    """A row for a finding that a paper gives in words."""
    return alone(label, computed, unit, Verdict.REPRODUCED if holds else Verdict.NOT_REPRODUCED)


def beside(label: str, printed: str, computed: float | Estimate) -> PaperRow:
    """A row for a figure from the paper's private data, which ours is not expected to match."""
    published, unit = read_printed(printed)
    return PaperRow(label, published, *_split(computed), Verdict.OTHER_DATA, unit)


def alone(
    label: str, computed: float | Estimate, unit: PaperUnit, verdict: Verdict = Verdict.UNPUBLISHED
) -> PaperRow:
    return PaperRow(label, None, *_split(computed), verdict, unit)
