"""The results of sensitivities: changes, effective durations, and the spread over a grid."""

from __future__ import annotations

import re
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
    """One sensitivity against the base. Amounts are euros.

    Attributes:
        name: The case's name.
        group: The default group, or the study's own case or grid, that it belongs to.
        best_estimate: With the change made.
        change: That best estimate less the base's.
        standard_error: Of `change`.
        net_of_expenses: The best estimate less the expenses.
        expenses: The value of future expenses.
        assets: Their market value, with the change made.
        own_funds_change: The change in the assets less that in the best estimate.
        best_estimate_error: The standard error of `best_estimate`.
        accounting_leak: By how much the books miss on the worst path, as a share of the assets.
        warnings: Those that the base does not raise.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> row = euroalm.sensitivities(study, only="equity").rows[0]
        >>> row.name, row.group, row.own_funds_change > 0
        ('Equity values +25%', 'equity', True)
    """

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
    """A default sensitivity that does not apply to the study.

    Attributes:
        name: Its name.
        group: Its group in the default set.
        reason: Why it does not apply.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> euroalm.sensitivities(study, only="va").skipped[-1]
        Skipped(name='No VA', group='va', reason='the study has no VA')
    """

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
    """Effective durations and convexities. Each is an `Estimate`, with its standard error.

    With V(+) and V(-) the values once all spot rates move up and down by h:

        duration = (V(-) - V(+)) / (2 h V)        convexity = (V(+) + V(-) - 2 V) / (h^2 V)

    Attributes:
        shift: h, as a fraction.
        assets: The duration of the assets, in years.
        best_estimate: That of the best estimate.
        gap: The assets' duration, less the best estimate's times best estimate / assets.
        assets_convexity: In years squared.
        best_estimate_convexity: In years squared.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> durations = euroalm.sensitivities(study, only="rates").durations
        >>> durations.shift, durations.assets.value > 0
        (0.005, True)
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
    """The part of each duration that is owed to spot rates near one maturity, as `Estimate`s.

    Attributes:
        maturity: In years. The shift is whole there, and fades to 0 at the next key rates.
        assets: The assets' duration, in years.
        best_estimate: The best estimate's.
        gap: As in `Durations`.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> study = study.with_values({"sensitivities.key_rates": [2, 10]})
        >>> [key.maturity for key in euroalm.sensitivities(study, only="key-rates").key_rates]
        [2.0, 10.0]
    """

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
    """How far a grid's best estimates lie apart. A ratio is None unless its base is positive.

    Attributes:
        mean: Of the cells, in euros.
        standard_deviation: Of the cells, with n - 1 as the divisor.
        minimum: The lowest cell.
        maximum: The highest cell.
        deviation_over_mean: The standard deviation over the mean.
        range_over_mean: The maximum less the minimum, over the mean.
        range_over_reserves: That range over the opening reserves.
        range_over_own_funds: That range over the base's assets less its best estimate.
        range_over_book_own_funds: That range over book own funds.

    Example:
        >>> GridSpread.of([90, 110], reserves=80, own_funds=0, book_own_funds=5).range_over_reserves
        0.25
    """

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
    """The valuations of every mix of several changes.

    Attributes:
        name: As the study names it.
        axes: The name of each axis.
        cells: A `SensitivityRow` for each mix, by the names of its levels. The last axis runs
            fastest.
        spread: How far the cells' best estimates lie apart.
        table: The cells as a table.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> grid = {"name": "exits", "set": {"lapse.partial": [0.0, 0.02]}}
        >>> study = study.with_values({"sensitivities.grids": [grid]})
        >>> result = euroalm.sensitivities(study, only="exits").grids["exits"]
        >>> result.axes, list(result.cells)
        (('lapse.partial',), [('0',), ('0.02',)])
    """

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
    """How the best estimate moves with its inputs, as `sensitivities` returns it.

    Attributes:
        valuation: The `Valuation` of the unchanged study.
        base: Its best estimate, in euros.
        rows: One for each default sensitivity and each of the study's own cases.
        table: The rows as a table.
        skipped: The defaults that do not apply, with the reason.
        durations: Effective durations; None unless rates were moved both ways.
        key_rates: The durations by maturity.
        grids: The study's grids, by name.
        warnings: What to know before relying on the result. Each is a string with a `code`.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> list(euroalm.sensitivities(study, only="equity").table.index)
        ['Equity values +25%', 'Equity values -25%']
    """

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
    """A warning's code and the things that it names: one on equity is not one on property.

    Digits in a name count as numbers, so `volatility_1` and `volatility_2` go together.
    """
    if isinstance(figure, Notice):
        return figure.entry, _without_numbers(list(figure.figures.values()))
    if isinstance(figure, list | tuple):
        return tuple(map(_without_numbers, figure))
    return None if isinstance(figure, Real) else re.sub(r"\d+", "", str(figure))
