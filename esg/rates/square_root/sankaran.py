"""Sankaran's transform, which makes a non-central chi-square very nearly normal."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from esg.rates.model import Innovation
from esg.rates.square_root.process import SquareRoot

_NODES = np.linspace(-6, 6.4, 63)
_WEIGHTS = np.exp(-(_NODES**2) / 2)
_GRID_POINTS = 200
_HIGHEST_START = 5.0
# Past this non-centrality the skew is under 0.01, and the transform's inverse gives the quantiles.
_NEARLY_NORMAL = 1e5


def sankaran_terms(degrees: float, centre: Floats) -> tuple[Floats, Floats, Floats]:
    """h, a - 1 and b in z = ((X / (v + l))^h - a) / b, for v degrees and non-centrality l."""
    total = degrees + centre
    spread = (degrees + 2 * centre) / total**2
    power = 1 - 2 * total * (degrees + 3 * centre) / (3 * (degrees + 2 * centre) ** 2)
    bend = (1 - 3 * power) * spread / 2
    location = power * (power - 1) * spread * (1 - (2 - power) * bend)
    return power, location, power * np.sqrt(2 * spread) * (1 - (1 - power) * bend)


def to_normal(values: Floats, degrees: float, centre: Floats) -> Floats:
    power, location, scale = sankaran_terms(degrees, centre)
    return ((values / (degrees + centre)) ** power - 1 - location) / scale


def from_normal(normals: Floats, degrees: float, centre: Floats) -> Floats:
    power, location, scale = sankaran_terms(degrees, centre)
    return (degrees + centre) * np.maximum(1 + location + scale * normals, 0) ** (1 / power)


def sankaran_innovation(factor: SquareRoot, path: Floats, risk_price: float) -> Innovation:
    """The cumulants are integrated rather than taken as normal, so indices stay martingales."""
    scale, centre = factor.transition(path[:, :-1])
    roots = np.sqrt(path[:, :-1])

    def cumulant_at(price: float) -> Callable[[Floats], Floats]:
        def cumulant(exposures: Floats) -> Floats:
            grid, outcomes = _outcomes(factor, price)
            if np.ndim(exposures) == 2:  # an index with a random volatility
                place = np.interp(roots, grid, np.arange(len(grid)))
                below = np.minimum(place.astype(int), len(grid) - 2)
                low, high = (_log_mean(exposures, outcomes[row]) for row in (below, below + 1))
                return low + (place - below) * (high - low)
            distinct, year = np.unique(np.resize(exposures, roots.shape[1]), return_inverse=True)
            table = _log_mean(distinct[:, None], outcomes)
            pairs = zip(roots.T, table[year], strict=True)
            return np.column_stack([np.interp(root, grid, row) for root, row in pairs])

        return cumulant

    values = to_normal(path[:, 1:] / scale, factor.degrees_of_freedom, centre)
    return Innovation(values, cumulant_at(0.0), cumulant_at(risk_price))


def _log_mean(exposures: Floats, outcomes: Floats) -> Floats:
    return np.log(np.exp(exposures[..., None] * outcomes) @ _WEIGHTS / _WEIGHTS.sum())


@lru_cache(maxsize=8)
def _outcomes(factor: SquareRoot, risk_price: float) -> tuple[Floats, Floats]:
    """Roots of starting values, and the innovation at the quadrature's quantiles from each."""
    from scipy.stats import ncx2

    degrees = factor.degrees_of_freedom
    smallest = min(factor.volatility**2 * degrees / 400, 1e-4)
    starts = np.append(0.0, np.geomspace(smallest, _HIGHEST_START, _GRID_POINTS))[:, None]
    drawn_scale, drawn_centre = factor.with_risk_price(risk_price).transition(starts)
    quantiles = from_normal(_NODES, degrees, drawn_centre)
    skewed = (degrees + drawn_centre < _NEARLY_NORMAL)[:, 0]
    exact = ncx2.ppf(special.ndtr(_NODES), degrees, drawn_centre[skewed])
    quantiles[skewed] = np.nan_to_num(exact)  # SciPy gives NaN for a quantile that underflows
    scale, centre = factor.transition(starts)
    return np.sqrt(starts[:, 0]), to_normal(quantiles * drawn_scale / scale, degrees, centre)
