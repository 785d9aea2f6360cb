"""Deflated prices must keep their mean: over the whole term, and over each single year."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.generator.provenance import Provenance
from esg.scenarios.names import series_name
from esg.scenarios.paths import Scenarios
from esg.validation.bands import Sample

BOND_TENORS = (5, 10, 20)
LINKED_TENOR = 10
PRICE_INDEX = Notice("validation.name.price_index")


def year_by_year(test: Notice) -> Notice:
    return Notice("validation.name.year_by_year", test=test)


@cache
def _year(year: int) -> Notice:
    return Notice("common.year", year=year)


def martingale(name: Notice, ratios: Floats) -> Sample:
    """`ratios[s, t]` is a deflated value at year t + 1 over what it cost."""
    labels = [_year(year + 1) for year in range(ratios.shape[1])]
    return Sample(name, labels, ratios, 1.0, size=ratios)


def deflator(paths: Scenarios, curve: Curve, _: Provenance) -> Iterator[Sample]:
    today = curve.discount(np.arange(1, paths.horizon + 1))
    yield martingale(series_name("deflator"), paths.deflator[:, 1:] / today)


def bonds(paths: Scenarios, curve: Curve, _: Provenance) -> Iterator[Sample]:
    for tenor in BOND_TENORS:
        dates = np.arange(1, int(min(paths.horizon, curve.last_maturity - tenor)) + 1)
        if tenor < paths.zero_coupon.shape[2] and dates.size:
            deflated = paths.deflator[:, dates] * paths.zero_coupon[:, dates, tenor]
            name = Notice("validation.name.zero_coupon", tenor=tenor)
            yield martingale(name, deflated / curve.discount(dates + tenor))


def indices(paths: Scenarios, _: Curve, __: Provenance) -> Iterator[Sample]:
    for name, index in paths.indices.items():
        yield martingale(series_name(name), (paths.deflator * index)[:, 1:])


def yearly_returns(paths: Scenarios, _: Curve, __: Provenance) -> Iterator[Sample]:
    """Test each year's deflated return on cash and on each index.

    One year's return is hardly skewed, so this reaches late dates that the other tests cannot.
    """
    steps = paths.deflator[:, 1:] / paths.deflator[:, :-1]
    yield martingale(year_by_year(series_name("cash")), one_year_density(paths))
    for name, index in paths.indices.items():
        yield martingale(year_by_year(series_name(name)), steps * index[:, 1:] / index[:, :-1])


def linked_bonds(paths: Scenarios, curve: Curve, _: Provenance) -> Iterator[Sample]:
    """The price index paid at each date, and `LINKED_TENOR` years after it.

    Each is measured by its gap to the nominal bond, as the deflator's noise would hide a fault.
    """
    if (inflation := paths.inflation) is None:
        return
    deflated, real = paths.deflator * inflation.index, inflation.real_zero_coupon

    def gap(name: Notice, linked: Floats, nominal: Floats) -> Sample:
        return replace(martingale(name, 1 + linked - nominal), size=linked)

    for tenor in (0, min(LINKED_TENOR, real.shape[2] - 1)):
        dates = np.arange(1, int(min(paths.horizon, curve.last_maturity - tenor)) + 1)
        if dates.size:
            today = curve.discount(dates + tenor)
            linked = (deflated * real[..., tenor])[:, dates] / inflation.forward.index[
                dates + tenor
            ]
            nominal = (paths.deflator * paths.zero_coupon[..., tenor])[:, dates]
            name = Notice("validation.name.linked_bond", tenor=tenor) if tenor else PRICE_INDEX
            yield gap(name, linked / today, nominal / today)
    yearly = deflated[:, 1:] / (deflated * real[..., 1])[:, :-1]
    yield gap(year_by_year(PRICE_INDEX), yearly, one_year_density(paths))


def one_year_density(paths: Scenarios) -> Floats:
    """Each year's deflated return on the one-year bond: the weight that takes P back to Q."""
    return paths.deflator[:, 1:] / (paths.deflator * paths.zero_coupon[..., 1])[:, :-1]
