"""What the Black-Karasinski models share: the logarithm of the shifted short rate is Gaussian."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, ClassVar, NamedTuple

import numpy as np

from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import shift_above
from esg.rates.gaussian.factors import PRICED_TENOR, decayed_time
from esg.rates.model import Innovation, RateModel, RatePaths
from esg.sampling.draws import Draws, accumulate

if TYPE_CHECKING:
    from esg.rates.lognormal.grid import LognormalGrid

Speed = Annotated[float, Range(0, 3, fraction=True)]
Volatility = Annotated[float, Range(0, 2, fraction=True)]
_DATE_DIGITS = 6


class LognormalModel(RateModel):
    """ln(r + shift) = phi(t) + Ornstein-Uhlenbeck factors, with phi fitted to the curve on a grid.

    The short rate stops at `rate_cap`, as the bank account would otherwise have no mean.
    Under P the shock that drives the ten-year yield gains a constant drift lambda.
    """

    price_tolerance = 2e-3
    # The grid's nodes along and across the main factor: for prices, then for paths.
    node_counts: ClassVar[tuple[tuple[int, int], tuple[int, int]]]
    shift: Annotated[float, Range(0, 0.5, fraction=True)] = 0.0
    rate_cap: Annotated[float, Range(0.2, 3, fraction=True)] = 1.0

    @property
    @abstractmethod
    def speeds(self) -> Floats:
        """The mean reversions of two factors. A one-factor model gives the second no variance."""

    @property
    @abstractmethod
    def covariance(self) -> Floats:
        """The covariance matrix of the two factors' shocks, for each unit of time."""

    @property
    def is_random(self) -> bool:
        return bool(self.covariance.any())

    def covariance_after(self, years: float) -> Floats:
        return self.covariance * decayed_time(self.speeds[:, None] + self.speeds, years)

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        share = self._share_above(math.expm1(self.rate_cap / 2), horizon, risk_price)
        if share < 0.01:
            return []
        return [
            Notice(
                "rates.explode_to_cap",
                share=share,
                level=self.rate_cap / 2,
                horizon=horizon,
                cap=self.rate_cap,
            )
        ]

    def grid(self, times: Floats, node_counts: tuple[int, int]) -> LognormalGrid:
        from esg.rates.lognormal.grid import LognormalGrid, mesh

        halves = np.interp(np.arange(2 * len(times) - 1) / 2, np.arange(len(times)), times)
        forwards = -np.diff(np.log(self.curve.discount(halves))) / np.diff(halves)
        self._require_reachable(forwards, halves)
        costs = ((forwards + self.shift) * np.diff(halves)).reshape(-1, 2)
        cap = self.rate_cap + self.shift
        return LognormalGrid(self.speeds, self.covariance, times, costs, cap, mesh(*node_counts))

    def _require_reachable(self, forwards: Floats, dates: Floats) -> None:
        def named(step: np.intp) -> Notice:
            start, end = dates[step : step + 2]
            return Notice("rates.forward", start=start, end=end, rate=forwards[step])

        if forwards.min() + self.shift <= 1e-12:
            least = shift_above(float(forwards.min()))
            raise InputError.of(
                "rates.shift",
                "rates.below_the_floor",
                forward=named(forwards.argmin()),
                model=self.name,
                floor=0 - self.shift,
                least=f"{least:g}",
                ample=f"{least + 0.02:g}",
            )
        if forwards.max() >= self.rate_cap:
            highest = named(forwards.argmax())
            raise InputError.of("rates.rate_cap", "rates.above_the_cap", forward=highest)

    def _option_prices(self, options: SwapOptions) -> Floats:
        """Price on grids with yearly steps, and a further date wherever an option has one."""
        dates = np.column_stack([options.expiry, options.dates]).round(_DATE_DIGITS)
        groups: dict[frozenset[float], list[int]] = {}
        for row, phases in enumerate((dates % 1).round(_DATE_DIGITS).tolist()):
            groups.setdefault(frozenset(phases), []).append(row)
        prices = np.empty(len(dates))
        for phases, rows in groups.items():
            last = dates[rows].max()
            times = np.add.outer(np.arange(last + 1), [*phases]).round(_DATE_DIGITS)
            times = np.union1d(times[times <= last], [0.0])
            places = np.searchsorted(times, dates[rows])
            times = np.minimum(times, self.curve.last_maturity)
            prices[rows] = self._prices_on(times, places, options, np.array(rows))
        return prices

    def _prices_on(
        self, times: Floats, places: Integers, options: SwapOptions, rows: Integers
    ) -> Floats:
        """The prices of the options `rows`, whose dates are `times[places]`.

        Each bond is rescaled over the nodes so that it keeps exactly its price on the curve.
        """
        grid, outside = self.grid(times, self.node_counts[0]), np.empty(len(rows))
        values = np.column_stack([options.opening, -options.values])[rows]
        swaps = values.sum(axis=1)
        for date, bonds in grid.bonds():
            if (due := np.flatnonzero(places[:, 0] == date)).size:
                amounts = np.zeros((bonds.shape[1], len(due)))
                np.add.at(amounts, (places[due] - date, np.arange(len(due))[:, None]), values[due])
                shares = bonds * grid.survivals[date][:, None]
                shares /= grid.mesh.chances @ shares
                # The side that is out of the money; the other follows from parity.
                side = np.where(swaps[due] > 0, -1, 1)
                outside[due] = grid.mesh.positive_means(shares @ amounts * side)
        return np.maximum(outside, 0) + options.intrinsic[rows]

    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        if not self.is_random:
            return self._forward_paths(draws, longest_tenor)
        horizon, tenors = draws.horizon, np.arange(longest_tenor + 1)
        tables, (mixing, priced) = _tables(self, horizon, longest_tenor), self._yearly_shocks()
        normals = draws.normals("rates", len(priced)) + risk_price * priced
        shocks = np.einsum("syn,fn->syf", normals, mixing)
        factors, grid = np.zeros((draws.count, horizon + 1, 2)), tables.grid
        prices = np.full((draws.count, horizon + 1, len(tenors)), np.nan)
        prices[:, 0, : tables.bonds[0].shape[1]] = tables.bonds[0][0]
        for year in range(1, horizon + 1):
            factors[:, year] = factors[:, year - 1] * np.exp(-self.speeds) + shocks[:, year - 1]
            points = np.einsum("nf,sf->sn", np.linalg.inv(grid.roots[year]), factors[:, year])
            prices[:, year, : tables.bonds[year].shape[1]] = grid.mesh.at(
                tables.bonds[year], points
            )
        # No bond yields more than the cap. Where one is all but worthless, interpolation might.
        np.maximum(prices, np.exp(-self.rate_cap * tenors), out=prices)
        prices[..., 0] = 1
        along = (normals * priced).sum(axis=-1)
        return RatePaths(
            discount=np.exp(-accumulate(grid.path_costs(factors))) * tables.scales[: horizon + 1],
            zero_coupon=prices,
            log_density=lambda price: accumulate(price * (price / 2 - along)),
            innovation=Innovation.normal(normals[..., 0], risk_price * priced[0]),
        )

    def _yearly_shocks(self) -> tuple[Floats, Floats]:
        """From a year's normals to the factors' shocks, and the direction whose risk has a price.

        The first normal is the short rate's own shock.
        """
        covariance = self.covariance_after(1.0)
        first = covariance.sum(axis=1) / math.sqrt(max(covariance.sum(), 1e-20 * covariance.max()))
        second = math.sqrt(max(covariance[1, 1] - first[1] ** 2, 0)) * np.array([-1, 1])
        mixing = np.column_stack([first, second][: 1 + (self.node_counts[1][1] > 1)])
        direction = decayed_time(self.speeds, PRICED_TENOR) @ mixing
        size = np.linalg.norm(direction)
        return mixing, direction / size if size else np.eye(len(direction))[0]


class _Tables(NamedTuple):
    grid: LognormalGrid
    bonds: list[Floats]  # by year end, then by node and tenor
    scales: Floats  # of discount factors, by maturity: the shift, and the grid's own tiny error


@lru_cache(maxsize=6)
def _tables(model: LognormalModel, horizon: int, longest_tenor: int) -> _Tables:
    reach = max(min(horizon + longest_tenor, model.curve.last_maturity), horizon)
    years = np.arange(int(reach) + 1.0)
    grid, kept = model.grid(years, model.node_counts[1]), {}
    for year, bonds in grid.bonds():
        if year <= horizon:
            kept[year] = bonds[:, : longest_tenor + 1].copy()
    scales = model.curve.discount(years) / bonds[0]
    scaled = [
        kept[year] * scales[year : year + longest_tenor + 1] / scales[year]
        for year in range(horizon + 1)
    ]
    return _Tables(grid, scaled, scales)
