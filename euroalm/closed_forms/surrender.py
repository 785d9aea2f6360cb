"""The surrender option of a contract at a fixed rate, under CIR (course, 4.4.2).

One unit grows at g until the term T. A surrender at t pays exp(g t) in place of a claim worth
exp(g T) P(t, T), and the option is the value of that difference. It is negative where people
leave a contract that they would do better to keep.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.ranges import INTEREST_RATE, NON_NEGATIVE, POSITIVE, WHOLE_TERM, Range
from esg.rates.square_root.process import SquareRoot
from euroalm.closed_forms.checks import require

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_KEPT = Range(0, 1, fraction=True, above_low=True)


@dataclass(frozen=True)
class Cir:
    """The short rate of the surrender formulas: dr = k (theta - r) dt + sigma sqrt(r) dW under Q.

    Attributes:
        mean_reversion: k, a year.
        long_run_level: theta.
        volatility: sigma.
        initial_value: r today.
        factor: The same process, as the scenario generator writes it.

    Example:
        >>> from euroalm.closed_forms import Cir
        >>> rates = Cir(0.5, long_run_level=0.04, volatility=0.01, initial_value=0.04)
        >>> round(float(rates.discount(1.0)), 4)  # close to exp(-0.04)
        0.9608
    """

    mean_reversion: float
    long_run_level: float
    volatility: float
    initial_value: float

    def __post_init__(self) -> None:
        require(POSITIVE, mean_reversion=self.mean_reversion, volatility=self.volatility)
        require(NON_NEGATIVE, long_run_level=self.long_run_level, initial_value=self.initial_value)

    @property
    def factor(self) -> SquareRoot:
        inflow = self.mean_reversion * self.long_run_level
        return SquareRoot(self.mean_reversion, inflow, self.volatility)

    def discount(self, maturities: Floats) -> Floats:
        """Price zero-coupon bonds.

        Args:
            maturities: In years.

        Returns:
            Today's price of 1 paid at each maturity.

        Example:
            >>> import numpy as np
            >>> from euroalm.closed_forms import Cir
            >>> rates = Cir(0.5, long_run_level=0.04, volatility=0.01, initial_value=0.04)
            >>> rates.discount(np.array([1.0, 10.0])).round(2).tolist()
            [0.96, 0.67]
        """
        log_level, loading = self.factor.bond_terms(maturities)
        return np.exp(log_level - loading * self.initial_value)


def surrender_by_history(rates: Cir, guaranteed_rate: float, lapse_rates: Sequence[float]) -> float:
    """Value the surrender option where a known share leaves each year, whatever rates do.

    This is the course's first law. The intensity of surrender is constant within each year.

    Args:
        rates: The short rate.
        guaranteed_rate: g, continuously compounded.
        lapse_rates: For each year to the term, the share of those in force that leaves.

    Returns:
        The option's value for 1 of savings: what surrenders pay, less what staying was worth.

    Example:
        >>> from euroalm.closed_forms import Cir, surrender_by_history
        >>> rates = Cir(0.5, long_run_level=0.04, volatility=0.01, initial_value=0.04)
        >>> surrender_by_history(rates, 0.02, [0.05] * 8) > 0  # leaving 2% for 4% is a gain
        True
    """
    term, shares = len(lapse_rates), np.asarray(lapse_rates, dtype=float)
    require(INTEREST_RATE, guaranteed_rate=guaranteed_rate)
    if not (term and np.all((shares >= 0) & (shares < 1))):
        raise InputError.of("lapse_rates", "closed_forms.not_lapses")
    times, weights = _quadrature(term)
    intensity = -np.log1p(-shares)[:, None]
    in_force = np.cumprod([1, *(1 - shares[:-1])])[:, None]
    density = in_force * intensity * np.exp(-intensity * (times % 1))
    paid = np.exp(guaranteed_rate * times) * rates.discount(times)
    given_up = math.exp(guaranteed_rate * term) * rates.discount(np.array(float(term)))
    return float(np.sum(weights * density * (paid - given_up)))


def surrender_by_gain(
    rates: Cir,
    guaranteed_rate: float,
    term: int,
    loyalty: float,
    sensitivity: float,
    net_share: float = 1.0,
) -> float:
    """Value the surrender option where more people leave as leaving pays more.

    This is the course's second law. The intensity is -ln(loyalty) + sensitivity x ln X, where X
    is the net surrender value over the value of staying. It is affine in r, so Riccati's
    equations give the value. As in the course it has no floor: where X is so low that it turns
    negative, people come back.

    Args:
        rates: The short rate.
        guaranteed_rate: g, continuously compounded.
        term: In whole years.
        loyalty: The share that stays for a year when X = 1.
        sensitivity: How strongly the intensity follows ln X.
        net_share: The share of the surrender value that taxes and charges leave.

    Returns:
        The option's value for 1 of savings: what surrenders pay, less what staying was worth.

    Example:
        >>> from euroalm.closed_forms import Cir, surrender_by_gain, surrender_by_history
        >>> rates = Cir(0.5, long_run_level=0.04, volatility=0.01, initial_value=0.04)
        >>> passive = surrender_by_gain(rates, 0.02, term=8, loyalty=0.95, sensitivity=0)
        >>> abs(passive - surrender_by_history(rates, 0.02, [0.05] * 8)) < 1e-8
        True
    """
    from scipy.integrate import solve_ivp

    require(INTEREST_RATE, guaranteed_rate=guaranteed_rate)
    require(WHOLE_TERM, term=term)
    require(_KEPT, loyalty=loyalty, net_share=net_share)
    require(NON_NEGATIVE, sensitivity=sensitivity)
    factor, variance = rates.factor, rates.volatility**2
    times, weights = (each.ravel() for each in _quadrature(term))
    ends = np.append(times, term)

    def intensity(dates: Floats) -> tuple[Floats, Floats]:
        """Its constant, and its slope in r."""
        log_level, loading = factor.bond_terms(term - dates)
        gain = math.log(net_share) - guaranteed_rate * (term - dates) - log_level
        return sensitivity * gain - math.log(loyalty), sensitivity * loading

    # E[exp(-integral of (r + intensity) - u r(end))] = exp(-a - b r(0)). The state is a, b and
    # their slopes in u at 0, on a clock that runs from 0 at each end to 1 today.
    def slopes(clock: float, state: Floats) -> Floats:
        _, b, _, b_u = state.reshape(4, -1)
        constant, slope = intensity(ends * (1 - clock))
        moves = [constant + factor.inflow * b, 1 + slope - (factor.speed + variance * b / 2) * b]
        moves += [factor.inflow * b_u, -(factor.speed + variance * b) * b_u]
        return (np.array(moves) * ends).ravel()

    start = np.repeat([0.0, 0, 0, 1], len(ends))
    solved = solve_ivp(slopes, (0, 1), start, rtol=1e-10, atol=1e-12)
    a, b, a_u, b_u = solved.y[:, -1].reshape(4, -1)
    staying = np.exp(-a - b * rates.initial_value)
    constant, slope = intensity(ends)
    leaving = (staying * (constant + slope * (a_u + b_u * rates.initial_value)))[:-1]
    paid = weights @ (np.exp(guaranteed_rate * times) * leaving)
    gone = rates.discount(np.array(float(term))) - staying[-1]
    return float(paid - math.exp(guaranteed_rate * term) * gone)


def _quadrature(term: int) -> tuple[Floats, Floats]:
    """Dates and weights, a row for each year."""
    return np.arange(term)[:, None] + (_NODES + 1) / 2, np.tile(_WEIGHTS / 2, (int(term), 1))
