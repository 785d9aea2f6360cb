"""Effective durations and convexities, from the runs with rates up and down."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from alm.analysis.sampled import Sampled
from alm.valuation.results import Valuation
from esg.sampling.estimator import Estimate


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


def flat(record: Durations | KeyRate) -> dict[str, Any]:
    """Each estimate as two numbers, NAME and NAME_error."""
    found: dict[str, Any] = {}
    for name, value in record._asdict().items():
        is_pair = isinstance(value, Estimate)
        found |= {name: value[0], f"{name}_error": value[1]} if is_pair else {name: value}
    return found
