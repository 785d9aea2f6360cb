"""The results of sensitivities: changes, effective durations, and the spread over a grid."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from alm.analysis.sampled import Sampled
from alm.valuation.results import Valuation
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from esg.sampling.estimator import Estimate

if TYPE_CHECKING:
    import pandas as pd


class SensitivityRow(NamedTuple):
    """`standard_error` is that of `change`. Own funds are the assets less the best estimate."""

    name: str
    group: str
    best_estimate: float
    change: float
    standard_error: float
    net_of_expenses: float
    expenses: float
    assets: float
    own_funds_change: float
    best_estimate_error: float
    accounting_leak: float
    warnings: tuple[Notice, ...]


class Skipped(NamedTuple):
    name: str
    group: str
    reason: Notice


class Position(NamedTuple):
    """The two sides of one run's balance sheet."""

    assets: Sampled
    best_estimate: Sampled

    @staticmethod
    def of(result: Valuation, group_size: int) -> Position:
        return Position(*(Sampled.of(result, name, group_size) for name in Position._fields))


class Durations(NamedTuple):
    """Years, and years squared, from spot rates moved up and down by `shift`.

    `gap` is the assets' duration less the best estimate's times best estimate over assets.
    """

    shift: float
    assets: Estimate
    best_estimate: Estimate
    gap: Estimate
    assets_convexity: Estimate
    best_estimate_convexity: Estimate

    @staticmethod
    def of(base: Position, up: Position, down: Position, shift: float) -> Durations:
        sides = zip(base, up, down, strict=True)
        bends = [_share((u - b) + (d - b), b, shift**2) for b, u, d in sides]
        return Durations(shift, *_slopes(base, up, down, shift), *bends)


class KeyRate(NamedTuple):
    """The durations owed to spot rates near `maturity`."""

    maturity: float
    assets: Estimate
    best_estimate: Estimate
    gap: Estimate

    @staticmethod
    def of(maturity: float, base: Position, up: Position, down: Position, shift: float) -> KeyRate:
        return KeyRate(maturity, *_slopes(base, up, down, shift))


def _slopes(base: Position, up: Position, down: Position, shift: float) -> list[Estimate]:
    assets, owed = down.assets - up.assets, down.best_estimate - up.best_estimate
    pairs = (assets, base.assets), (owed, base.best_estimate), (assets - owed, base.assets)
    return [_share(part, whole, 2 * shift) for part, whole in pairs]


def _share(part: Sampled, whole: Sampled, step: float) -> Estimate:
    return (part / whole * (1 / step)).estimate if whole.value else Estimate(np.nan, np.nan)


class GridSpread(NamedTuple):
    """Of a grid's best estimates. A ratio is None where its base is not positive."""

    mean: float
    standard_deviation: float
    minimum: float
    maximum: float
    deviation_over_mean: float | None
    range_over_mean: float | None
    range_over_reserves: float | None
    range_over_own_funds: float | None
    range_over_book_own_funds: float | None

    @staticmethod
    def of(
        values: Sequence[float], reserves: float, own_funds: float, book_own_funds: float
    ) -> GridSpread:
        mean, width = float(np.mean(values)), max(values) - min(values)
        deviation = float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
        pairs = [
            (deviation, mean),
            *((width, x) for x in (mean, reserves, own_funds, book_own_funds)),
        ]
        ratios = [part / whole if whole > 0 else None for part, whole in pairs]
        return GridSpread(mean, deviation, min(values), max(values), *ratios)


@dataclass(frozen=True)
class SensitivityGrid:
    """`cells` has a row for each mix of the axes' levels. The last axis runs fastest."""

    name: str
    axes: tuple[str, ...]
    cells: Mapping[tuple[str, ...], SensitivityRow]
    spread: GridSpread

    @property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        index = pd.MultiIndex.from_tuples(list(self.cells), names=self.axes)
        return pd.DataFrame(list(self.cells.values()), index).drop(columns=["name", "group"])


@dataclass(frozen=True, repr=False, eq=False)
class Sensitivities(Tabular):
    """Changes from `valuation`. `durations` is None where the rates were not moved both ways."""

    _shown = ("base", "table", "skipped")

    valuation: Valuation
    rows: list[SensitivityRow]
    skipped: list[Skipped]
    durations: Durations | None
    key_rates: list[KeyRate]
    grids: dict[str, SensitivityGrid]
    warnings: list[Notice]

    def __repr__(self) -> str:
        return (
            f"Sensitivities({len(self.rows)} rows, {len(self.grids)} grids, from {self.base:,.2f})"
        )

    @property
    def base(self) -> float:
        return self.valuation.best_estimate

    @property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.rows, columns=SensitivityRow._fields).set_index("name")


def flat(record: Durations | KeyRate) -> dict[str, Any]:
    """Each estimate as two numbers, NAME and NAME_error."""
    found: dict[str, Any] = {}
    for name, value in record._asdict().items():
        is_pair = isinstance(value, Estimate)
        found |= {name: value[0], f"{name}_error": value[1]} if is_pair else {name: value}
    return found


def summarised_warnings(base: Sequence[Notice], rows: Iterable[SensitivityRow]) -> list[Notice]:
    """The base's warnings, followed by the new ones that the sensitivities raise.

    Many rows may raise the same warning with other numbers in it. It is then given once, with the
    name of the first row and the count of the others, and not at all if the base raised it too.
    """
    by_kind: dict[Hashable, list[tuple[str, Notice]]] = {}
    for row in rows:
        for warning in row.warnings:
            by_kind.setdefault(_without_numbers(warning), []).append((row.name, warning))
    found, said = list(base), set(map(_without_numbers, base))
    for kind, ((name, warning), *others) in by_kind.items():
        if kind not in said:
            entry = "sensitivities.in_cases" if others else "sensitivities.in_case"
            found.append(Notice(entry, case=name, others=len(others), message=warning))
    return found


def _without_numbers(figure: Any) -> Hashable:
    """A warning's code and the things that it names: one on equity is not one on property."""
    if isinstance(figure, Notice):
        return figure.entry, _without_numbers(list(figure.figures.values()))
    if isinstance(figure, list | tuple):
        return tuple(map(_without_numbers, figure))
    return None if isinstance(figure, Real) else str(figure)
