"""Least-squares Monte Carlo: own funds in one year as a function of the market's state."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from alm.outlook.capital.later_paths import Payoffs
from alm.outlook.capital.noisy import Noisy
from assumptions.support.arrays import Floats
from assumptions.support.memory import require_memory
from esg.sampling.estimator import Estimator

_DEGREE, _MOST_FOR_ALL_TERMS = 4, 5
_FURTHEST_KNOT, _MOST_KNOTS, _FEWEST_KNOTS = 2.5, 61, 21
_PATHS_PER_TERM = 20
# A term is added if it removes this many times the variance of one path. Akaike's 2 would let in
# too many of several hundred candidates by chance.
_PENALTY = 6.0
_COLLINEAR, _ROUNDING = 1e-8, 1e-12


class Term(NamedTuple):
    """A product of coordinates, such as (0, 0, 2) for x0 squared times x2. The constant is ().

    With a `knot`, it is how far one coordinate has gone past it, away from 0: a guarantee puts a
    kink in own funds, which no polynomial can follow.
    """

    coordinates: tuple[int, ...]
    knot: float | None = None

    def at(self, points: Floats) -> Floats:
        product = np.ones(points.shape[1])
        for coordinate in self.coordinates:
            product *= points[coordinate]
        if self.knot is None:
            return product
        return np.maximum(self.knot - product if self.knot < 0 else product - self.knot, 0)


@dataclass(frozen=True)
class Proxy:
    """A sum of terms, and what its fit left.

    `slopes` are those of the controls. `scores[term]` is what each group of paths adds to the error
    of a coefficient.
    """

    terms: list[Term]
    coefficients: Floats
    slopes: Floats
    scores: Floats
    residuals: Floats

    def __call__(self, points: Floats, weights: Floats | None = None) -> Floats:
        """At `points[coordinate, scenario]`, with each term times its weight."""
        total = np.zeros(points.shape[1])
        factors = self.coefficients if weights is None else self.coefficients * weights
        for term, factor in zip(self.terms, factors, strict=True):
            if factor:
                total += factor * term.at(points)
        return total

    def term_means(self, points: Floats) -> Floats:
        return np.array([term.at(points).mean() for term in self.terms])

    def mix(self, amounts: Floats) -> Noisy:
        """The sum of each coefficient times its amount, with the error of the fit."""
        return Noisy(float(amounts @ self.coefficients), {"proxy.fit": amounts @ self.scores})


def fit_proxy(points: Floats, paths: Payoffs, estimator: Estimator) -> Proxy:
    """Regress each path's own funds on terms of its first year, and on its controls."""
    values, count = paths.own_funds, len(paths.own_funds)
    terms = list(_candidates(len(points)))
    require_memory(24 * count * (len(terms) + paths.controls.shape[1]), "capital.fitting")
    columns = np.empty((len(terms) + paths.controls.shape[1], count))
    for row, term in enumerate(terms):
        columns[row] = term.at(points)
    columns[len(terms) :] = paths.controls.T
    sizes = np.sqrt(np.einsum("cs,cs->c", columns, columns) / count)
    # A control that varies by rounding alone would be fitted as if it were real.
    sizes[len(terms) :][sizes[len(terms) :] <= 1e3 * _ROUNDING * np.abs(values).max()] = np.inf
    sizes[sizes == 0] = np.inf  # no path passes this knot
    columns /= sizes[:, None]

    chosen = sorted(_forward_selection(columns, values - values.mean()))
    design = columns[chosen]
    weights = np.linalg.solve(design @ design.T, design)
    found = weights @ (values - values.mean())
    residuals = values - values.mean() - found @ design
    residuals *= np.sqrt(count / (count - len(chosen)))
    coefficients = np.zeros(len(columns))
    coefficients[chosen] = found / sizes[chosen]
    coefficients[0] += values.mean()
    kept = [row for row in chosen if row < len(terms)]
    pulls = count * weights[: len(kept)] * residuals / sizes[kept, None]
    scores = [estimator.scores(each) for each in pulls]
    slopes = coefficients[len(terms) :]
    return Proxy([terms[r] for r in kept], coefficients[kept], slopes, np.array(scores), residuals)


def _candidates(coordinates: int) -> Iterator[Term]:
    """With many coordinates, a term of the highest degree has only one of them."""
    for degree in range(_DEGREE + 1):
        for term in combinations_with_replacement(range(coordinates), degree):
            if degree < _DEGREE or coordinates <= _MOST_FOR_ALL_TERMS or len(set(term)) == 1:
                yield Term(term)
    count = _MOST_KNOTS if coordinates <= 2 else _FEWEST_KNOTS
    knots = np.linspace(-_FURTHEST_KNOT, _FURTHEST_KNOT, count).tolist()
    yield from (Term((coordinate,), knot) for coordinate in range(coordinates) for knot in knots)


def _forward_selection(columns: Floats, values: Floats) -> list[int]:
    """From the constant, add the column that explains most, for as long as that pays.

    Each step takes the chosen column out of all the others, in their matrix of mean products.
    """
    count = len(values)
    products, with_values = columns @ columns.T / count, columns @ values / count
    left = whole = float(values @ values) / count
    chosen, best = list[int](), 0
    while len(chosen) < count // _PATHS_PER_TERM:
        chosen.append(best)
        shares = products[best] / products[best, best]
        left -= with_values[best] ** 2 / products[best, best]
        with_values = with_values - shares * with_values[best]
        products = products - np.outer(shares, products[best])
        own = np.diag(products)
        gains = with_values**2 / np.where(own > _COLLINEAR, own, np.inf)
        best = int(gains.argmax())
        if gains[best] <= max(_PENALTY * left / count, _ROUNDING * whole):
            break
    return chosen
