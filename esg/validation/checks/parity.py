"""A second test for a receiver swaption whose payoff is too skewed to test.

A receiver pays most where rates are low and the deflator is high, so its payoff has a long tail.
The payer at the same strike has none, and parity ties the two prices.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.generator.provenance import Provenance
from esg.scenarios.paths import Scenarios
from esg.validation.bands import ROUNDING, BandOutcome, Point, Sample
from esg.validation.checks.repricing import (
    SMILE,
    can_be_priced,
    deflated_swaps,
    laid_out,
    option_label,
)

PARITY = Notice("validation.name.smile_by_parity")


def receivers(paths: Scenarios, curve: Curve, claims: Provenance) -> Iterator[Sample]:
    """Each receiver of the smile, as the payer's payoff plus today's value of the swap."""
    reach = paths.horizon, paths.zero_coupon.shape[2] - 1
    chosen = [e for e in claims.smile if e.instrument.receiver]
    if chosen := [each for each in chosen if can_be_priced(each.instrument, *reach)]:
        rows = laid_out(tuple(each.instrument for each in chosen), curve)
        payers = np.maximum(-deflated_swaps(paths, rows), 0)
        prices = np.array([each.model_price for each in chosen])
        yield Sample(
            PARITY,
            [option_label(each.instrument) for each in chosen],
            payers + rows.annuity * (rows.strike - rows.forward),
            prices,
            slack=claims.price_tolerance * prices + ROUNDING,
            size=paths.deflator[:, np.rint(rows.expiry).astype(int)],
        )


def where_needed(tests: Sequence[BandOutcome]) -> list[BandOutcome]:
    """Keep the test by parity only for receivers that it reaches and the smile's does not."""
    skewed = {p.label for test in tests if test.name == SMILE for p in test.points if not p.trusted}
    found = [
        replace(test, points=tuple(point for point in test.tested if point.label in skewed))
        if test.name == PARITY
        else test
        for test in tests
    ]
    return [test for test in found if test.points]


def as_covered(tests: Sequence[BandOutcome]) -> list[BandOutcome]:
    """Count as tested the receivers that parity reached, unless their own band casts a doubt."""
    covered = {point.label for test in tests if test.name == PARITY for point in test.points}

    def counted(point: Point) -> Point:
        return point._replace(trusted=True) if point.label in covered and point.inside else point

    return [
        replace(test, points=tuple(map(counted, test.points))) if test.name == SMILE else test
        for test in tests
    ]
