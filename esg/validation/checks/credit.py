"""A risky bond, with what its defaults recover, must earn what a riskless one does.

The deflator's noise would hide a fault in credit. So what is tested is the gap between the two
deflated bonds, plus 1; the riskless bond has its own tests.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.generator.provenance import Provenance
from esg.scenarios.credit_paths import CreditPaths
from esg.scenarios.names import series_name
from esg.scenarios.paths import Scenarios
from esg.validation.bands import Sample
from esg.validation.checks.martingales import year_by_year

RISKY_BONDS = Notice("validation.name.risky_bonds")
TENOR = 5
DATES = (1, 2, 5, 10, 15, 20, 30, 40, 50, 75, 100)


def risky_bonds(paths: Scenarios, curve: Curve, _: Provenance) -> Iterator[Sample]:
    """Bought today in each rating, and held through migrations until `TENOR` years are left."""
    if (credit := paths.credit) is None:
        return
    tenor = _tenor(paths, curve)
    dates = [year for year in DATES if year <= min(paths.horizon, curve.last_maturity - tenor)]
    if not dates:
        return
    cost = credit.forward.relative_prices(0, dates[-1] + tenor)[0]
    held, gaps, sizes = np.eye(len(cost)), [], []
    for year in range(1, dates[-1] + 1):
        held = held @ credit.transitions[:, year - 1, :, :-1]
        if year in dates:
            riskless = paths.deflator[:, year] * paths.zero_coupon[:, year, tenor]
            sizes.append(np.tile(riskless[:, None] / curve.discount(year + tenor), len(cost)))
            worth = _worth(credit, held, credit.relative_prices[:, year, :, tenor])
            gaps.append(sizes[-1] * (worth / cost[:, year + tenor] - 1))
    labels = [
        Notice("validation.point.rating_in_year", rating=series_name(rating), year=year)
        for year in dates
        for rating in credit.forward.ratings
    ]
    yield Sample(RISKY_BONDS, labels, 1 + np.hstack(gaps), 1.0, size=np.hstack(sizes))


def yearly_returns(paths: Scenarios, curve: Curve, _: Provenance) -> Iterator[Sample]:
    """A bond of each rating bought anew each year; the years of a scenario are averaged."""
    if (credit := paths.credit) is None:
        return
    tenor, prices = _tenor(paths, curve), credit.relative_prices
    years = int(min(paths.horizon, curve.last_maturity - tenor + 1))
    start, end = slice(years), slice(1, years + 1)
    bought = (paths.deflator * paths.zero_coupon[..., tenor])[:, start]
    riskless = (paths.deflator * paths.zero_coupon[..., tenor - 1])[:, end] / bought
    worth = _worth(credit, credit.transitions[:, start, :, :-1], prices[:, end, :, tenor - 1])
    gaps = riskless[..., None] * (worth / prices[:, start, :, tenor] - 1)
    ratings = [series_name(rating) for rating in credit.forward.ratings]
    yield Sample(year_by_year(RISKY_BONDS), ratings, 1 + gaps.mean(axis=1), 1.0)


def _tenor(paths: Scenarios, curve: Curve) -> int:
    return int(min(TENOR, paths.zero_coupon.shape[2] - 1, curve.last_maturity))


def _worth(credit: CreditPaths, shares: Floats, relative_prices: Floats) -> Floats:
    """The value of a pool of risky bonds over that of a riskless one.

    `shares` is the part of the pool in each rating. The rest has defaulted, and keeps its recovery.
    """
    recovery = 1 - credit.forward.losses
    return recovery + np.einsum("...rq,...q->...r", shares, relative_prices - recovery)
