"""The yearly drivers must have the stated correlations, a normal law and no memory.

P shifts the drivers, so each year is then weighed back to Q by its deflated one-year bond.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.generator.correlation import Correlation
from esg.generator.provenance import Provenance
from esg.scenarios.names import series_name
from esg.scenarios.paths import Scenarios
from esg.validation.bands import ROUNDING, Sample
from esg.validation.checks.martingales import one_year_density
from esg.validation.observations import pair_name

# That bond gives the one-year forward measure, which leaves the drivers this close to Q's.
FORWARD_MEASURE_SLACK = 0.005


def correlations(paths: Scenarios, _: Curve, claims: Provenance) -> Iterator[Sample]:
    weights, drivers = _weights(paths, claims), paths.drivers
    products = {
        pair_name(first, second): weights * drivers[first] * drivers[second]
        for first, second, _ in claims.correlations
    }
    yield from _pooled(
        Notice("validation.name.correlations"),
        products,
        claims,
        [pair[2] for pair in claims.correlations],
    )


def normality(paths: Scenarios, _: Curve, claims: Provenance) -> Iterator[Sample]:
    """Hermite's polynomials of a standard normal have a mean of 0."""
    weights, terms = _weights(paths, claims), {}
    for name, shock in _own_shocks(paths, claims).items():
        if name != "rates" or claims.normal_rates:
            driver, square = series_name(name), shock**2
            terms[Notice("validation.point.variance", driver=driver)] = weights * (square - 1)
            terms[Notice("validation.point.skewness", driver=driver)] = (
                weights * shock * (square - 3)
            )
            kurtosis = square * (square - 6) + 3
            terms[Notice("validation.point.kurtosis", driver=driver)] = weights * kurtosis
    yield from _pooled(Notice("validation.name.normality"), terms, claims)


def independence(paths: Scenarios, _: Curve, claims: Provenance) -> Iterator[Sample]:
    weights, terms = _weights(paths, claims), {}
    for name, shock in _own_shocks(paths, claims).items() if paths.horizon > 1 else ():
        driver = series_name(name)
        squared = Notice("validation.point.squared", driver=driver)
        for label, series in [(driver, shock), (squared, (shock**2 - 1) / np.sqrt(2))]:
            weighted = weights * series
            point = Notice("validation.point.next_year", driver=label)
            terms[point] = weighted[:, 1:] * weighted[:, :-1]
    yield from _pooled(Notice("validation.name.independence"), terms, claims)


def _weights(paths: Scenarios, claims: Provenance) -> Floats | float:
    return one_year_density(paths) if claims.measure == "P" else 1.0


def _own_shocks(paths: Scenarios, claims: Provenance) -> dict[str, Floats]:
    """What each driver adds to those before it, if the stated correlations are right."""
    stated = Correlation.parse({f"{a}_{b}": value for a, b, value in claims.correlations})
    return stated.own_shocks(paths.drivers)


def _pooled(
    name: Notice,
    terms: Mapping[Notice, Floats],
    claims: Provenance,
    expected: list[float] | None = None,
) -> Iterator[Sample]:
    """One point for each term, which is averaged over the years of each scenario."""
    if terms:
        values = np.column_stack([term.mean(axis=1) for term in terms.values()])
        slack = FORWARD_MEASURE_SLACK if claims.measure == "P" else ROUNDING
        yield Sample(name, list(terms), values, np.array(expected or 0.0), slack)
