"""What a square-root variance adds to Black's price, where the coefficients change each year."""

from __future__ import annotations

import cmath
import math
from functools import partial

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled

_MOST_NODES = 600
_NEGLIGIBLE = 1e-7
_FARTHEST = 100.0  # deviations from the money, past which an option has no time value


@compiled
def heston_corrections(
    strikes: Floats,
    variances: Floats,
    lengths: Floats,
    squares: Floats,
    leverages: Floats,
    speeds: Floats,
    inflow: float,
    volatility: float,
    start: float,
) -> Floats:
    """Heston's price less Black's at `variances`, for a call or a put on a forward of 1.

    By option and period back from the expiry, ln F has the variance `squares` V and the covariance
    `leverages` V with V, and dV = (inflow - `speeds` V) dt + volatility sqrt(V) dW.
    The gap between the two characteristic functions has no pole in Lewis's integral, so the
    trapezoid rule errs only by the time value of strikes one period of its step away.
    """
    corrections = np.zeros(len(strikes))
    for row in range(len(strikes)):
        deviation = math.sqrt(variances[row])
        if strikes[row] <= 0 or abs(math.log(strikes[row])) >= _FARTHEST * deviation:
            continue
        moneyness, years = math.log(strikes[row]), lengths[row].sum()
        # Roughly the relative deviation of the integral of V, which fattens the tails.
        tail = volatility * math.sqrt(years / (3 * start + (inflow * years) ** 2))
        step = 2 * math.pi / (abs(moneyness) + (7 + 14 * tail) * deviation)
        for node in range(_MOST_NODES):
            point = (node + 0.5) * step
            size, level, slope = point**2 + 0.25, 0j, 0j
            for year in range(math.ceil(years - 1e-12)):
                pull = speeds[row, year] - leverages[row, year] * complex(0.5, point)
                slope, integral = _riccati(
                    slope, pull, size * squares[row, year], volatility**2, lengths[row, year]
                )
                level += inflow * integral
            heston, normal = cmath.exp(level + slope * start), math.exp(-size * variances[row] / 2)
            turn = cmath.exp(complex(moneyness / 2, -point * moneyness))
            corrections[row] += (turn * (normal - heston)).real / size * step / math.pi
            if abs(heston) + normal < _NEGLIGIBLE * size * variances[row]:
                break
    return corrections


@partial(compiled, inline="always")
def _riccati(
    value: complex, pull: complex, source: float, noise: float, length: float
) -> tuple[complex, complex]:
    """B and its integral after `length`, where 2 B' = noise B^2 - 2 pull B - source."""
    square = pull * pull + noise * source
    modulus = math.sqrt(square.real**2 + square.imag**2)
    real = math.sqrt((modulus + square.real) / 2)  # by hand: the library's root is slow
    root = complex(real, square.imag / (2 * real))
    rest = -source * _inverse(pull + root) if pull.real > 0 else (pull - root) * (1 / noise)
    angle = root.imag * length
    faded = math.exp(-real * length) * complex(math.cos(angle), -math.sin(angle))
    linear = (value - rest) * (1 - faded) * root.conjugate() * (1 / modulus)
    bend = linear * (noise / 2)
    if bend.real**2 + bend.imag**2 < 1e-3:
        series = 1 + bend * (1 / 2 + bend * (1 / 3 + bend * (1 / 4 + bend * (1 / 5))))
        integral = linear * series
    else:
        gap = math.log((1 - bend.real) ** 2 + bend.imag**2) / 2
        integral = complex(gap, math.atan2(-bend.imag, 1 - bend.real)) * (-2 / noise)
    return rest + (value - rest) * faded * _inverse(1 - bend), rest * length + integral


@partial(compiled, inline="always")
def _inverse(value: complex) -> complex:
    return value.conjugate() * (1 / (value.real**2 + value.imag**2))
