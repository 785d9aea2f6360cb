"""Options on swaps when log bond prices are linear in independent non-central chi-squares."""

from __future__ import annotations

import math

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled
from esg.pricing.exercise import exercise_level
from esg.pricing.options import SwapOptions

# The contour is a hyperbola that leans this far from the vertical. The trapezoid rule's error is
# then about exp(-2 pi _LEAN / _STEP), or 2e-10, of the integrand's size.
_LEAN = math.pi / 8
_STEP = 0.11
_MOST_NODES = 400


def chi_square_prices(options: SwapOptions, laws: Floats, loadings: Floats) -> Floats:
    """`laws` holds each factor's `forward_law`, and `loadings` its B by option and payment.

    A receiver is exercised where a weighted sum of the factors is low. That is exact for one factor
    or one payment. Otherwise the true boundary is slightly curved and its likeliest tangent stands
    in for it, which costs little because the swap is worth nothing on the boundary.
    """
    scale, central, carried = laws.transpose(1, 0, 2)[..., None]
    mean, variance = central + carried, 2 * scale * (central + 2 * carried)
    tilt = 2 * scale * loadings
    convexity = loadings * (central * (1 - np.log1p(tilt) / tilt) + carried * tilt / (1 + tilt))
    amounts = options.values / options.opening[:, None] * np.exp(-convexity.sum(axis=0))

    def slopes(flows: Floats) -> tuple[Floats, Floats]:
        weights = np.maximum((flows * loadings).sum(axis=2, keepdims=True), 1e-100)
        return weights, np.sqrt((weights**2 * variance).sum(axis=0))

    weights, deviation = slopes(amounts)
    direction = weights * variance / deviation
    along = (loadings * direction).sum(axis=0)
    level = exercise_level(amounts, along)[:, None]
    exponents = -along * level
    weights, _ = slopes(amounts * np.exp(exponents - exponents.max(axis=1, keepdims=True)))
    margin = (weights * direction * level).sum(axis=0)[:, 0]

    # Column 0 is the unit paid at expiry. Each payment's forward measure tilts the chi-squares.
    tilt = np.pad(tilt, ((0, 0), (0, 0), (1, 0)))
    damped = 1 / (1 + tilt)
    drift = -tilt * damped * (central + carried * (1 + damped))
    receivers = _receiver_prices(
        np.column_stack([-options.opening, options.values]),
        options.payments + 1,
        2 * weights * scale * damped,
        weights * central * damped,
        weights * carried * damped**2,
        (weights * drift).sum(axis=0) - margin[:, None],
        (weights * mean).sum(axis=0)[:, 0] + margin,
    )
    swaps = options.opening - options.values.sum(axis=1)
    return np.maximum(receivers + np.where(options.sign > 0, swaps, 0), options.intrinsic)


@compiled
def _receiver_prices(
    values: Floats,
    counts: Floats,
    reach: Floats,
    central: Floats,
    carried: Floats,
    excess: Floats,
    barrier: Floats,
) -> Floats:
    """The sum of `values` times the chance that Y < `barrier`, by inverting Y's Laplace transform.

    ln E[exp(s Y)] sums -central / reach * ln(1 - reach s) + carried s / (1 - reach s) over the
    factors. `excess` is Y's mean less the barrier. Unlike the usual series, this takes the same few
    points at any degrees of freedom and any non-centrality.
    """
    prices = np.zeros(len(values))
    for row in range(len(values)):
        if barrier[row] <= 0:
            continue
        saddle = _saddle(reach[:, row, 0], central[:, row, 0], carried[:, row, 0], excess[row, 0])
        size = saddle / (1 - math.sin(_LEAN))
        for node in range(_MOST_NODES):
            cosh, sinh = math.cosh(node * _STEP), math.sinh(node * _STEP)
            point = size * complex(math.sin(_LEAN) * cosh - 1, math.cos(_LEAN) * sinh)
            tangent = size * complex(math.sin(_LEAN) * sinh, math.cos(_LEAN) * cosh)
            total, largest = 0j, -math.inf
            for flow in range(counts[row]):
                exponent = point * excess[row, flow]
                for factor in range(len(reach)):
                    of_central, of_carried = _bends(reach[factor, row, flow] * point)
                    exponent += point * central[factor, row, flow] * of_central
                    exponent += point * carried[factor, row, flow] * of_carried
                turn = complex(math.cos(exponent.imag), math.sin(exponent.imag))
                total += values[row, flow] * math.exp(exponent.real) * turn
                largest = max(largest, exponent.real)
            prices[row] -= (total * tangent / point).imag * _STEP / math.pi * (1 if node else 0.5)
            if largest < -25:
                break
    return prices


@compiled
def _saddle(reach: Floats, central: Floats, carried: Floats, excess: float) -> float:
    """How far left of 0 the integrand is smallest on the real axis."""
    low, high = -10.0, 100.0
    for _ in range(24):
        middle = (low + high) / 2
        distance = math.exp(middle)
        slope = excess + 1 / distance
        for factor in range(len(reach)):
            z = reach[factor] * distance
            slope -= z / (1 + z) * (central[factor] + carried[factor] * (2 + z) / (1 + z))
        low, high = (middle, high) if slope > 0 else (low, middle)
    return math.exp(low)


@compiled
def _bends(z: complex) -> tuple[complex, complex]:
    """-ln(1 - z) / z - 1 and z / (1 - z), with no complex division, which is slow."""
    size, gap = z.real**2 + z.imag**2, (1 - z.real) ** 2 + z.imag**2
    ratio = (z - size) * (1 / gap)
    if size < 1e-4:
        return z * (1 / 2 + z * (1 / 3 + z * (1 / 4 + z * (1 / 5 + z * (1 / 6 + z / 7))))), ratio
    logarithm = complex(math.log(gap) / 2, math.atan2(-z.imag, 1 - z.real))
    return logarithm * z.conjugate() * (-1 / size) - 1, ratio
