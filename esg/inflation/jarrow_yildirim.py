"""Jarrow and Yildirim's model of real rates and the price index, beside any nominal model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.inflation.inflation_settings import InflationSettings, read_break_evens
from esg.rates.gaussian.factors import decayed_time
from esg.rates.model import RatePaths
from esg.sampling.draws import Draws
from esg.scenarios.inflation_paths import InflationForward, InflationPaths
from esg.scenarios.paths import forward_prices

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


@dataclass(frozen=True, eq=False)
class JarrowYildirim:
    """dI / I = (n - r) dt + sigma_I dW_I, where the real rate r is Hull-White, fitted to `forward`.

    A discounted inflation-linked bond of maturity T then has the return sigma_I dW_I -
    sigma_r B(T - t) dW_r, with no drift. Those bonds are drawn, exactly from year to year, and the
    index and real rates are read off them.
    """

    name: ClassVar[str] = "jarrow-yildirim"
    forward: InflationForward
    volatility: float
    real_rate_volatility: float
    real_mean_reversion: float

    @staticmethod
    def fitted(settings: InflationSettings) -> tuple[JarrowYildirim, list[Notice]]:
        forward, warnings = read_break_evens(settings)
        given = settings.volatility, settings.real_rate_volatility, settings.real_mean_reversion
        return JarrowYildirim(forward, *given), warnings

    @property
    def parameters(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "forward"}

    @property
    def drivers(self) -> list[str]:
        """The yearly steps of W_r and W_I, where they move anything."""
        return ["real"] * bool(self.real_rate_volatility) + ["inflation"] * bool(self.volatility)

    def exposures(self, terms: int) -> dict[str, Floats]:
        """A year's log return on each normal, by the years that the bond has left at its end.

        `bridge` is what W_r does within the year, given its step.
        """
        speed, within = self.real_mean_reversion, (_NODES + 1) / 2
        held, left = decayed_time(speed, within), decayed_time(speed, np.arange(float(terms)))
        mean = held @ _WEIGHTS / 2
        spread = np.sqrt((held - mean) ** 2 @ _WEIGHTS / 2)
        return {
            "real": -self.real_rate_volatility * (mean + left * decayed_time(speed, 1.0)),
            "bridge": -self.real_rate_volatility * spread * (1 - speed * left),
            "inflation": np.full(terms, self.volatility),
        }

    def simulate(
        self,
        draws: Draws,
        curve: Curve,
        rates: RatePaths,
        shocks: Mapping[str, Floats],
        loadings: Mapping[str, Mapping[str, float]],
    ) -> InflationPaths:
        """`shocks` are independent under Q, and `loadings` gives each driver as a mix of them.

        All are normal but the rates' innovation, whose own cumulant keeps the martingale exact.
        """
        count, dates, tenors = rates.zero_coupon.shape
        horizon, terms = dates - 1, dates + tenors - 2
        exposures = self.exposures(terms)
        shocks = {**shocks, "bridge": draws.normals("real bridge")[..., 0]}
        on_shock = {"bridge": exposures["bridge"]}
        for driver in self.drivers:
            for name, weight in loadings[driver].items():
                on_shock[name] = on_shock.get(name, 0) + weight * exposures[driver]

        returns = np.zeros((horizon, count, terms))
        for name, exposure in on_shock.items():
            returns += shocks[name].T[..., None] * exposure
            if name != "rates":
                returns -= exposure**2 / 2
            elif rates.innovation:
                for term, size in enumerate(exposure):
                    cumulant = rates.innovation.risk_neutral_cumulant(np.full(horizon, size))
                    returns[..., term] -= np.broadcast_to(cumulant, (count, horizon)).T

        # By maturity: the log of the discounted bond over its opening price.
        by_maturity, logs = np.zeros((count, terms + 1)), np.zeros((count, dates, tenors))
        for year in range(1, dates):
            by_maturity[:, year:] += returns[year - 1, :, : terms + 1 - year]
            logs[:, year] = by_maturity[:, year : year + tenors]
        today = curve.discount(np.arange(dates)) * self.forward.index[:dates]
        real = forward_prices(curve, horizon, tenors - 1) * self.forward.growth(horizon, tenors - 1)
        index = today * np.exp(logs[..., 0]) / rates.discount
        return InflationPaths(self.forward, index, real * np.exp(logs - logs[..., :1]))
