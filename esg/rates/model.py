"""What every rate model promises."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.support.sections import Section
from esg.curves.curve import Curve
from esg.pricing.instruments import Instrument
from esg.pricing.options import SwapOptions
from esg.rates.search import Search
from esg.sampling.draws import Draws
from esg.scenarios.paths import BLOCK_SIZE, forward_prices


@dataclass(frozen=True)
class Innovation:
    """The short rate's yearly surprise z, standardised under Q whichever measure drew it.

    The two functions give ln E[exp(u z)] at the start of each year, under Q and under the measure
    in use. With them an index stays an exact martingale even where z is not normal.
    """

    values: Floats
    risk_neutral_cumulant: Callable[[Floats], Floats]
    drawn_cumulant: Callable[[Floats], Floats]

    @staticmethod
    def normal(values: Floats, drawn_mean: float) -> Innovation:
        return Innovation(values, lambda u: u**2 / 2, lambda u: u**2 / 2 + u * drawn_mean)


@dataclass(frozen=True)
class RatePaths:
    """Arrays by scenario and year end.

    `log_density(risk_price)` is ln dQ/dP along these paths, whichever measure drew them. Paths
    drawn with that price of risk have the deflator `discount * exp(log_density(risk_price))`.
    """

    discount: Floats
    zero_coupon: Floats
    log_density: Callable[[float], Floats]
    innovation: Innovation | None


class RateModel(Section):
    """A model defined once, under Q, and fitted to `curve`. Its other fields are its parameters."""

    name: ClassVar[str]
    # How far `prices` may lie from the simulated model's, relatively; 0 for an exact formula.
    price_tolerance: ClassVar[float] = 0.0
    # The parameters that rate volatility is proportional to.
    volatility_names: ClassVar[tuple[str, ...]] = ()
    # The names of (k, theta, sigma) in each square-root factor, for Feller's condition.
    feller_names: ClassVar[tuple[tuple[str, str, str], ...]] = ()
    # A special case of this model. Its fit, through `matching`, is one of the starting points.
    special_case: ClassVar[type[RateModel] | None] = None
    # False where the parameters make a curve of their own, which then stands as `curve`.
    fits_curve: ClassVar[bool] = True
    # True where `volatility` may be a list by year.
    has_volatility_by_term: ClassVar[bool] = False
    curve: Curve

    @classmethod
    def parameter_names(cls) -> list[str]:
        """The keys that the model takes under `[rates]`."""
        return [key for key in cls.model_fields if key != "curve"]

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        """The parameters that calibration may fit."""
        return {}

    @classmethod
    def matching(cls, special_case: Any) -> dict[str, float]:
        """The parameters that make this model the same as its `special_case`."""
        return {}

    @property
    def parameters(self) -> dict[str, Any]:
        """Each parameter's value, by its key under `[rates]`."""
        return {name: getattr(self, name) for name in self.parameter_names()}

    @property
    def study_curve(self) -> Curve:
        """The curve that the model was given, on which quotes are read."""
        return self.curve

    def curve_gaps(self) -> Floats:
        """The model's spot rates less the study's, by year; none where it fits them."""
        return np.zeros(0)

    def changed(self, **changes: Any) -> Self:
        """A checked copy of the model.

        Args:
            changes: New values of parameters, or another `curve`.

        Example:
            >>> import esg
            >>> curve = esg.FlatCurve(0.02)
            >>> rates = esg.HullWhite(curve=curve, mean_reversion=0.1, volatility=0.01)
            >>> rates.changed(volatility=0.02).parameters
            {'mean_reversion': 0.1, 'volatility': 0.02}
        """
        return self.parse({**self.parameters, "curve": self.curve, **changes}, "rates")

    def with_volatility_scaled(self, factor: float) -> Self:
        """A checked copy on the same curve, with every volatility of rates times `factor`."""
        scaled = {k: np.multiply(factor, getattr(self, k)).tolist() for k in self.volatility_names}
        return self.changed(curve=self.curve, **scaled)

    def collapse(self) -> Notice | None:
        """Why a model of several factors behaves as if it had fewer, if it does."""
        return None

    @property
    @abstractmethod
    def is_random(self) -> bool:
        """False where no volatility is left, so that rates follow their forwards."""

    @abstractmethod
    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        """One block of paths. `Simulation.block` is the usual way to get them.

        Args:
            draws: The block's normals, which also give its size and horizon.
            longest_tenor: The longest bond to price at each year end.
            risk_price: Paths are drawn where dW(Q) = dW + price of risk dt; 0 gives Q itself.

        Returns:
            Discount factors, bond prices and the change of measure along each path.
        """

    def prices(self, instruments: Sequence[Instrument]) -> Floats:
        """Price caps, floors and swaptions by the model's formula, without simulation.

        Args:
            instruments: The options.

        Returns:
            Each one's price today, per unit notional.

        Example:
            At the money, a payer and a receiver are worth the same.

            >>> import esg
            >>> curve = esg.FlatCurve(0.02)
            >>> rates = esg.HullWhite(curve=curve, mean_reversion=0.1, volatility=0.01)
            >>> both = [Instrument("swaption", 5, 10, 0.02, receiver=way) for way in (False, True)]
            >>> payer, receiver = rates.prices(both)
            >>> bool(abs(payer - receiver) < 1e-12 < payer)
            True
        """
        return self.prices_of(SwapOptions(instruments, self.curve))

    def prices_of(self, options: SwapOptions) -> Floats:
        """`prices`, for instruments already laid out on this model's curve."""
        priced = self._option_prices(options) if self.is_random else options.intrinsic
        return options.by_instrument(priced)

    def _option_prices(self, options: SwapOptions) -> Floats:
        return options.intrinsic

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        """What to beware of over `horizon` years, at this price of rate risk (0 under Q)."""
        return []

    def _share_above(self, rate: float, horizon: int, risk_price: float) -> float:
        """The share of a fixed block of paths whose one-year rate ever passes `rate`."""
        bonds = self.simulate(Draws(0, 0, BLOCK_SIZE, horizon), 1, risk_price).zero_coupon[..., 1]
        return float((bonds < 1 / (1 + rate)).any(axis=1).mean())

    def _forward_paths(self, draws: Draws, longest_tenor: int) -> RatePaths:
        discount = self.curve.discount(np.arange(draws.horizon + 1))
        prices = forward_prices(self.curve, draws.horizon, longest_tenor)
        return RatePaths(
            discount=np.tile(discount, (draws.count, 1)),
            zero_coupon=np.tile(prices, (draws.count, 1, 1)),
            log_density=lambda _: np.zeros((draws.count, draws.horizon + 1)),
            innovation=None,
        )


def two_factor_collapse(
    speeds: Floats, variances: Floats, correlation: float = 0.0
) -> Notice | None:
    """Why two factors act as one, if they do, from their speeds and ten-year variances."""
    if abs(correlation) > 0.999:
        return Notice("rates.collapse.one_shock", correlation=correlation)
    if variances.min() < 1e-3 * variances.sum():
        return Notice("rates.collapse.no_variance", factor=int(variances.argmin()) + 1)
    if abs(speeds[0] - speeds[1]) < 0.02 * speeds.max() + 1e-4:
        return Notice("rates.collapse.same_speed")
    return None
