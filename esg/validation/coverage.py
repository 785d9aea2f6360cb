"""What the tests could not reach, which a verdict must not be taken to cover."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import replace

from assumptions.support.notices import Notice
from esg.generator.provenance import Provenance
from esg.scenarios.names import series_name
from esg.validation.bands import BandOutcome
from esg.validation.checks import repricing
from esg.validation.checks.martingales import POOLED, year_by_year

ALREADY_ADJUSTED, PARTLY_TESTED = "validation.already_adjusted", "validation.partly_tested"
# A mean this near its price at every date, in standard errors, did not get there by chance.
_TOO_EXACT = 0.02
_FEWEST_DATES = 3
_BOND = "validation.name.zero_coupon"
_DEFLATOR, _CASH = series_name("deflator"), series_name("cash")


def untested(tests: Sequence[BandOutcome], horizon: int) -> list[Notice]:
    """The dates at which a price has no test, whole or year by year, and other points left out."""
    by_name, found = {test.name: test for test in tests}, []
    for test in tests:
        if not _is_by_date(test):
            if left := len(test.points) - len(test.tested):
                figures = {"test": test.name, "count": left, "all": len(test.points)}
                found.append(Notice("validation.untested.points", **figures))
        elif test.name.code != "validation.name.year_by_year" or _is_long_bond(test, by_name):
            yearly = by_name.get(year_by_year(_held_in(test.name)), test)
            covered = {point.label.figures["year"] for point in test.tested + yearly.tested}
            if dates := sorted({*range(1, horizon + 1)} - covered):
                figures = {"test": test.name, "count": len(dates), "all": horizon}
                found.append(Notice("validation.untested.dates", **figures, year=dates[0]))
    return found


def without_adjusted(tests: Sequence[BandOutcome]) -> tuple[list[BandOutcome], list[Notice]]:
    """Withdraw the tests of prices that the generator forced onto their means.

    Such a price passes over the whole term whatever the model. Its yearly returns carry the noise
    of the adjustment, for which their bands do not allow.
    """
    forced = [test.name for test in tests if _is_too_exact(test)]
    if not forced:
        return list(tests), []
    held = [_held_in(name) for name in forced]
    if _DEFLATOR in forced:  # every bond's return rests on it
        names = (test.name.figures.get("test", test.name) for test in tests)
        held += [name for name in names if name.code == _BOND]
    withdrawn = [*forced, *map(year_by_year, held)]

    def kept(test: BandOutcome) -> BandOutcome:
        points = [
            point._replace(trusted=False)
            if test.name in withdrawn or (test.name == POOLED and point.label in held)
            else point
            for point in test.points
        ]
        return replace(test, points=tuple(points))

    return list(map(kept, tests)), [Notice(ALREADY_ADJUSTED, tests=forced)]


def _held_in(name: Notice) -> Notice:
    """The asset whose yearly returns test the same prices."""
    return _CASH if name == _DEFLATOR else name


def _is_long_bond(yearly: BandOutcome, names: Container[Notice]) -> bool:
    """Whether it is the only test of a bond, which has none over the whole term."""
    held = yearly.name.figures["test"]
    return held.code == _BOND and held not in names


def _is_by_date(test: BandOutcome) -> bool:
    return test.points[0].label.code == "common.year"


def _is_too_exact(test: BandOutcome) -> bool:
    if not _is_by_date(test) or test.name.code == "validation.name.year_by_year":
        return False
    moving = [point for point in test.points if point.standard_error > 1e-9]
    return len(moving) >= _FEWEST_DATES and all(
        abs(point.measured - point.expected) < _TOO_EXACT * point.standard_error for point in moving
    )


def skewed(tests: Sequence[BandOutcome], horizon: int) -> list[Notice]:
    parts = []
    for test in tests:
        if left := [point for point in test.points if not point.trusted]:
            outside = sum(not point.inside for point in left)
            doubt = Notice("validation.outside_band", count=outside) if outside else ""
            first, figures = left[0].label, {"test": test.name, "count": len(left)}
            if first.code == "common.year" and not outside:  # French words this case its own way
                parts.append(Notice("validation.skewed_years", **figures, **first.figures))
            else:
                parts.append(
                    Notice("validation.skewed_points", **figures, first=first, outside=doubt)
                )
    has_dates = any(_is_by_date(test) and len(test.tested) < len(test.points) for test in tests)
    has_gaps = any(each.code == "validation.untested.dates" for each in untested(tests, horizon))
    covered = Notice("validation.dates_covered") if has_dates and not has_gaps else ""
    return [Notice("validation.too_skewed", tests=parts, covered=covered)] if parts else []


def out_of_reach(claims: Provenance, horizon: int, tenor: int) -> list[Notice]:
    quoted = [each.instrument for each in claims.quotes if each.market_price is not None]
    left = [each for each in quoted if not repricing.can_be_priced(each, horizon, tenor)]
    if not left:
        return []
    return [
        Notice(
            "validation.options_out_of_reach",
            count=len(left),
            quoted=len(quoted),
            example=left[0].name,
        )
    ]
