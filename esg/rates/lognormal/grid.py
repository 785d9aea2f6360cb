"""A short rate that is the exponential of two Gaussian factors, fitted to the curve on a grid."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import hermite_e
from scipy import special

from assumptions.support.arrays import Floats
from esg.rates.gaussian.factors import decayed_time
from esg.rates.lognormal.grid_kernels import expectations, fitted_level, positive_sums

# Discounting moves weight towards low rates, so the grid reaches further on that side.
_LOWEST, _HIGHEST = -8.0, 6.0
_LEADING_TENOR = 3.0
_JITTER = 1e-10  # of the variance, which keeps two factors apart when they move as one
_NO_NOISE = np.zeros((2, 2))


class Mesh(NamedTuple):
    """Nodes for two independent standard normals, and their probabilities."""

    first: Floats
    cardinal: Floats
    nodes: Floats
    chances: Floats

    def at(self, values: Floats, points: Floats, noise: Floats = _NO_NOISE) -> Floats:
        """Each column's mean at each point plus `noise` times two normals."""
        arrays = (values, self.first, self.cardinal, points, noise)
        return expectations(*map(np.ascontiguousarray, arrays))

    def positive_means(self, values: Floats) -> Floats:
        """E[max(f, 0)] for each column f. Its kink needs finer nodes than f itself."""
        along, across = _refinement(len(self.first), len(self.cardinal))
        wide = across @ values.reshape(len(self.first), len(self.cardinal), -1)
        sums: Floats = positive_sums(along @ wide.reshape(len(self.first), -1))
        return sums.reshape(len(across), -1).sum(axis=0)


@cache
def mesh(along: int, across: int) -> Mesh:
    first = np.linspace(_LOWEST, _HIGHEST, along)
    second, weights = hermite_e.hermegauss(across)
    weights = weights / weights.sum()
    polynomials = hermite_e.hermevander(second, across - 1) / special.factorial(np.arange(across))
    nodes = np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1).reshape(-1, 2)
    return Mesh(first, polynomials.T * weights, nodes, np.outer(_bell(first), weights).ravel())


def _bell(points: Floats) -> Floats:
    density = np.exp(-(points**2) / 2)
    return density / density.sum()


@cache
def _refinement(along: int, across: int) -> tuple[Floats, Floats]:
    """For each coordinate, from values at the nodes to finer values times their probabilities."""
    first = np.linspace(_LOWEST, _HIGHEST, 3 * along - 2)
    second = np.linspace(-5.4, 5.4, 19) if across > 1 else np.zeros(1)
    lengthwise = mesh(along, 1).at(np.eye(along), np.column_stack([first, 0 * first]))
    crosswise = hermite_e.hermevander(second, across - 1) @ mesh(along, across).cardinal
    return lengthwise * _bell(first)[:, None], crosswise * _bell(second)[:, None]


class LognormalGrid:
    """r + shift = min(c(t) exp(x + y), cap) at `times`, with c fitted to the curve.

    Each half of a step is discounted at the rate of its own end, and `costs` holds the curve's
    integral of r + shift over each half. Prices here leave the shift out.
    At each date the factors are `roots` times two independent normals. The first carries the
    3-year rate, and so nearly all that is not linear; a few nodes do for the second.
    """

    def __init__(
        self,
        speeds: Floats,
        covariance: Floats,
        times: Floats,
        costs: Floats,
        cap: float,
        nodes: Mesh,
    ) -> None:
        self.mesh, steps = nodes, np.diff(times)[:, None]
        covariance = covariance + _JITTER * np.trace(covariance) * np.eye(2)
        both = speeds[:, None] + speeds
        leading = np.array([decayed_time(speeds, _LEADING_TENOR), [0, 1]])
        spread = leading @ (covariance * decayed_time(both, times[1:, None, None])) @ leading.T
        later = np.linalg.solve(leading, np.linalg.cholesky(spread))
        self.roots, inverses = np.concatenate([np.zeros((1, 2, 2)), later]), np.linalg.inv(later)
        self._carries = inverses @ (np.exp(-speeds * steps)[..., None] * self.roots[:-1])
        # The factors' mean over a step, given both ends, is this share of the ends' mean.
        self._shares = decayed_time(speeds, steps) / steps * 2 / (1 + np.exp(-speeds * steps))
        self._most = cap * steps[:, 0] / 2
        self._fit(costs)

    def _fit(self, costs: Floats) -> None:
        """`survivals[k]` is the mean discount factor up to date k, given the state then."""
        nodes, chances = self.mesh.nodes, self.mesh.chances
        ends = np.stack([self.roots[:-1], self.roots[1:]], axis=1)
        shapes = np.exp((self._shares[:, None, None] @ ends)[:, :, 0] @ nodes.T)
        self._levels, self._discounts = np.empty_like(costs), np.empty_like(shapes)
        self.survivals, noises = [np.ones(len(nodes))], _noises(self._carries.transpose(0, 2, 1))
        for step, most in enumerate(self._most):
            left = self.survivals[-1]
            for end, shape in enumerate(shapes[step]):
                if end:  # two standard normals look the same backwards in time
                    left = self.mesh.at(left[:, None], nodes @ self._carries[step], noises[step])
                    left = left[:, 0]
                level = fitted_level(left * chances, shape, costs[step, end], most)
                self._levels[step, end] = level
                self._discounts[step, end] = np.exp(-np.minimum(level * shape, most))
                left = left * self._discounts[step, end]
            self.survivals.append(left)

    def bonds(self) -> Iterator[tuple[int, Floats]]:
        """From the last date back, the prices by node of the bonds that end then or later."""
        nodes, noises = self.mesh.nodes, _noises(self._carries)
        prices = np.ones((len(nodes), 1))
        yield len(noises), prices
        for step in reversed(range(len(noises))):
            opening, closing = self._discounts[step, :, :, None]
            means = self.mesh.at(prices * closing, nodes @ self._carries[step].T, noises[step])
            prices = np.hstack([np.ones_like(opening), opening * means])
            yield step, prices

    def path_costs(self, factors: Floats) -> Floats:
        """The integral of r + shift over each step, for factors by scenario, date and factor."""
        steps = factors.shape[1] - 1
        ends = np.stack([factors[:, :-1], factors[:, 1:]], axis=2)
        shapes = np.exp((ends * self._shares[:steps, None]).sum(axis=-1))
        return np.minimum(self._levels[:steps] * shapes, self._most[:steps, None]).sum(axis=-1)


def _noises(carries: Floats) -> Floats:
    """Lower roots of I - R R', which z' = R z + noise needs to stay standard."""
    left = np.eye(2) - carries @ carries.transpose(0, 2, 1)
    roots = np.zeros_like(left)
    roots[:, :, 0] = left[:, :, 0] / np.sqrt(np.maximum(left[:, :1, 0], 1e-12))
    roots[:, 1, 1] = np.sqrt(np.maximum(left[:, 1, 1] - roots[:, 1, 0] ** 2, 0))
    return roots
