"""Deflated prices must keep their mean: over the whole term, and over each single year."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from assumptions.support.arrays import Floats, Integers
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.generator.provenance import Provenance
from esg.scenarios.names import series_name
from esg.scenarios.paths import Scenarios, forward_prices
from esg.validation.bands import Sample

BOND_TENORS = (5, 10, 20)
LINKED_TENOR = 10
PRICE_INDEX = Notice("validation.name.price_index")
POOLED = Notice("validation.name.pooled")
_STRAIGHT = 1e-11  # a bend in log prices that is only rounding


def year_by_year(test: Notice) -> Notice:
    return Notice("validation.name.year_by_year", test=test)


@cache
def _year(year: int) -> Notice:
    return Notice("common.year", year=year)


def martingale(name: Notice, ratios: Floats, held: int | None = None) -> Sample:
    """`ratios[s, t]` is a deflated value at year t + 1 over what it cost.

    It was bought today or, if that is later, `held` years earlier.
    """
    years = np.arange(1.0, ratios.shape[1] + 1)
    labels = [_year(year + 1) for year in range(len(years))]
    return Sample(name, labels, ratios, 1.0, size=ratios, years=np.minimum(years, held or np.inf))


def given_maturities(paths: Scenarios, curve: Curve) -> list[int]:
    """Those that the generator priced, and the reader of its file did not interpolate.

    An interpolated price is not quite a martingale, through no fault of the generator's. It shows
    as a straight stretch in the gap between the log price and today's forward one.
    """
    longest = paths.zero_coupon.shape[2] - 1
    gaps = np.log(paths.zero_coupon / forward_prices(curve, paths.horizon, longest))
    is_straight = np.nan_to_num(np.abs(np.diff(gaps, 2))).max(axis=(0, 1)) < _STRAIGHT
    if not np.nan_to_num(np.abs(gaps)).max() > _STRAIGHT:  # rates that follow their forwards
        is_straight[:] = False
    return [m for m in range(1, longest + 1) if m in (1, longest) or not is_straight[m - 1]]


def bond_name(tenor: int) -> Notice:
    return Notice("validation.name.zero_coupon", tenor=tenor)


def usual_tenors(given: Sequence[int]) -> list[int]:
    """The given maturity nearest each of `BOND_TENORS`."""
    return [_nearest(given, tenor) for tenor in BOND_TENORS if tenor <= given[-1]]


def long_tenors(given: Sequence[int], curve: Curve) -> list[int]:
    """Past the usual ones: the given maturity nearest 30, 40, ... years, and the longest.

    Their prices are too skewed over the whole term, so they are tested only year by year.
    """
    reached = [tenor for tenor in given if tenor + 1 <= curve.last_maturity] or [1]
    wanted = [*range(max(BOND_TENORS) + 10, reached[-1], 10), reached[-1]]
    usual = max(usual_tenors(given), default=1)
    return sorted({each for tenor in wanted if (each := _nearest(reached, tenor)) > usual})


def _nearest(given: Sequence[int], tenor: int) -> int:
    return min(given, key=lambda each: (abs(each - tenor), -each))


def _dates_reached(paths: Scenarios, curve: Curve, tenors: Sequence[int]) -> dict[int, Integers]:
    last = {tenor: int(min(paths.horizon, curve.last_maturity - tenor)) for tenor in tenors}
    return {tenor: np.arange(1, date + 1) for tenor, date in last.items() if date > 0}


def deflator(paths: Scenarios, curve: Curve, _: Provenance) -> Iterator[Sample]:
    today = curve.discount(np.arange(1, paths.horizon + 1))
    yield martingale(series_name("deflator"), paths.deflator[:, 1:] / today)


def bonds(paths: Scenarios, curve: Curve, tenors: Sequence[int]) -> Iterator[Sample]:
    for tenor, dates in _dates_reached(paths, curve, tenors).items():
        deflated = paths.deflator[:, dates] * paths.zero_coupon[:, dates, tenor]
        yield martingale(bond_name(tenor), deflated / curve.discount(dates + tenor))


def yearly_bond_returns(
    paths: Scenarios, curve: Curve, tenors: Sequence[int], given: Sequence[int]
) -> Iterator[Sample]:
    """Each bond is bought anew every year, and sold at the next shorter maturity that is given."""
    for tenor, dates in _dates_reached(paths, curve, tenors).items():
        left = max((each for each in given if each < tenor), default=0)
        starts = np.maximum(dates - (tenor - left), 0)
        cost = paths.deflator[:, starts] * paths.zero_coupon[:, starts, left + dates - starts]
        sold = paths.deflator[:, dates] * paths.zero_coupon[:, dates, left]
        yield martingale(year_by_year(bond_name(tenor)), sold / cost, tenor - left)


def is_by_year(sample: Sample) -> bool:
    """Whether it holds one return for each year."""
    return sample.name.code == "validation.name.year_by_year" and sample.labels[0] == _year(1)


def pooled(samples: Sequence[Sample]) -> Sample:
    """Each year-by-year test, averaged over its years: a small, steady drift shows only here."""
    yearly = list(filter(is_by_year, samples))
    return Sample(
        POOLED,
        [each.name.figures["test"] for each in yearly],
        np.column_stack([each.values.mean(axis=1) for each in yearly]),
        1.0,
        years=np.array([np.mean(each.years) for each in yearly]),
        is_pooled=True,
    )


def indices(paths: Scenarios, _: Curve, __: Provenance) -> Iterator[Sample]:
    for name, index in paths.indices.items():
        yield martingale(series_name(name), (paths.deflator * index)[:, 1:])


def yearly_returns(paths: Scenarios, _: Curve, __: Provenance) -> Iterator[Sample]:
    """Test each year's deflated return on cash and on each index.

    One year's return is hardly skewed, so this reaches late dates that the other tests cannot.
    """
    steps = paths.deflator[:, 1:] / paths.deflator[:, :-1]
    yield martingale(year_by_year(series_name("cash")), one_year_density(paths), 1)
    for name, index in paths.indices.items():
        yield martingale(year_by_year(series_name(name)), steps * index[:, 1:] / index[:, :-1], 1)


def linked_bonds(paths: Scenarios, curve: Curve, _: Provenance) -> Iterator[Sample]:
    """The price index paid at each date, and `LINKED_TENOR` years after it.

    Each is measured by its gap to the nominal bond, as the deflator's noise would hide a fault.
    """
    if (inflation := paths.inflation) is None:
        return
    deflated, real = paths.deflator * inflation.index, inflation.real_zero_coupon

    def gap(name: Notice, linked: Floats, nominal: Floats, held: int | None = None) -> Sample:
        return replace(martingale(name, 1 + linked - nominal, held), size=linked)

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
    yield gap(year_by_year(PRICE_INDEX), yearly, one_year_density(paths), 1)


def yearly_linked_returns(paths: Scenarios, curve: Curve) -> Iterator[Sample]:
    """The long linked bond bought anew every year, by its gap to the nominal one."""
    if (inflation := paths.inflation) is None:
        return
    real = inflation.real_zero_coupon
    tenor = min(LINKED_TENOR, real.shape[2] - 1)
    if (last := int(min(paths.horizon, curve.last_maturity - tenor))) > 0:
        linked, nominal = (
            (unit * prices[..., tenor - 1])[:, 1 : last + 1] / (unit * prices[..., tenor])[:, :last]
            for unit, prices in [
                (paths.deflator * inflation.index, real),
                (paths.deflator, paths.zero_coupon),
            ]
        )
        name = year_by_year(Notice("validation.name.linked_bond", tenor=tenor))
        yield replace(martingale(name, 1 + linked - nominal, 1), size=linked)


def one_year_density(paths: Scenarios) -> Floats:
    """Each year's deflated return on the one-year bond: the weight that takes P back to Q."""
    return paths.deflator[:, 1:] / (paths.deflator * paths.zero_coupon[..., 1])[:, :-1]
