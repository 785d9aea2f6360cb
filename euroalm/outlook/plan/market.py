"""The market along a plan: each year's path, and the keys that describe it at the year's end."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.scenarios.credit_paths import SOVEREIGN, CreditPaths
from esg.scenarios.inflation_paths import InflationPaths
from esg.scenarios.paths import INDICES, Scenarios, forward_path
from euroalm.outlook.plan.curves import LONGEST_MATURITY, CurveRoll, curve_section
from euroalm.outlook.plan.models import factors_on_path, floor_keys, mean_factors, model_keys
from euroalm.outlook.plan.premiums import Premiums, premiums_of
from euroalm.outlook.plan.spreads import credit_keys, inflation_keys, missed_spreads, quoted_years
from euroalm.study.study import Study

# A move of the slope leaves the first of these maturities alone, and is whole from the second.
SLOPE_MATURITIES = (1.0, 10.0)


class Gaps(NamedTuple):
    """How far a year end's market stands from the central path's, in rates a year."""

    rates: float = 0.0
    slope: float = 0.0
    spreads: float = 0.0
    sovereign_spreads: float = 0.0
    inflation: float = 0.0
    volatility_adjustment: float = 0.0


NO_GAPS = Gaps()


class MarketYear(NamedTuple):
    """One path of one year, and the keys of the market that it ends on."""

    path: Scenarios
    keys: dict[str, Any]
    warnings: list[Notice]


@dataclass(frozen=True)
class PlannedMarket:
    """The market of `study` at the year ends up to `years`.

    The central path is the forward path, moved by what the premiums of `[real_world]` add on
    average. Without `real_world`, it is the forward path itself.
    """

    study: Study
    years: int
    real_world: bool = True

    @cached_property
    def premiums(self) -> Premiums:
        return premiums_of(self.study, self.years) if self.real_world else Premiums()

    @cached_property
    def curves(self) -> CurveRoll:
        return CurveRoll.of(self.study)

    def year(
        self, before: Study, year: int, gaps: Gaps = NO_GAPS, shocks: dict[str, float] | None = None
    ) -> MarketYear:
        """From the node `before` to the year end `year`. `shocks` move the indices, by name."""
        keys, warnings = self._keys(year, gaps)
        if self.real_world:
            lowered, found = floor_keys(self.study, before.with_values(keys))
            keys, warnings = keys | lowered, warnings + found
        after, tenor = before.with_values(keys), before.fund.longest_tenor
        start, end = (_opening(each, tenor) for each in (before, after))
        cash = 1 / start.zero_coupon[0, 0, 1]
        growth = {
            name: self._index_growth(name, year, cash) * (1 + (shocks or {}).get(name, 0.0))
            for name in INDICES
        }

        def joined(first: Floats, second: Floats) -> Floats:
            return np.stack([first[:, 0], second[:, 0]], axis=1)

        credit = inflation = None
        if start.credit and end.credit:
            if not self.study.settings.scenarios.is_given():
                warnings = warnings + missed_spreads(after, self._spreads(year, gaps))
            prices = joined(start.credit.relative_prices, end.credit.relative_prices)
            credit = CreditPaths(start.credit.forward, start.credit.transitions, prices)
        if start.inflation and end.inflation:
            index = np.array([[1.0, self._price_growth(year) + gaps.inflation]])
            real = joined(start.inflation.real_zero_coupon, end.inflation.real_zero_coupon)
            inflation = InflationPaths(start.inflation.forward, index, real)
        path = Scenarios(
            start.deflator,
            joined(start.zero_coupon, end.zero_coupon),
            {name: np.array([[1.0, growth[name]]]) for name in INDICES},
            credit=credit,
            inflation=inflation,
        )
        return MarketYear(path, keys, warnings)

    def _index_growth(self, name: str, year: int, cash: float) -> float:
        """The expected total return: the one-year rate and the premium, or else the drift."""
        world = self.study.settings.real_world
        if not self.real_world or name in self.premiums.gaps:
            return cash * self.premiums.in_year(name, year)
        drift = world.drift(name)
        return float(cash * np.exp(world.premium(name)) if drift is None else np.exp(drift))

    def _price_growth(self, year: int) -> float:
        forward = self.study.forwards.inflation
        assert forward is not None
        expected = float(forward.index[year] / forward.index[year - 1])
        return expected * self.premiums.in_year("price_index", year)

    def _spreads(self, year: int, gaps: Gaps) -> Floats:
        """By pool and by maturity from one year, continuously compounded."""
        credit, tenors = self.study.forwards.credit, np.arange(1.0, quoted_years(self.study) + 1)
        assert credit is not None
        prices = credit.relative_prices(year, len(tenors))[year, :, 1:]
        prices = prices * self.premiums.by_tenor("relative_prices", year, tenors)
        is_sovereign = np.array(credit.ratings)[:, None] == SOVEREIGN
        wider = np.where(is_sovereign, gaps.sovereign_spreads, gaps.spreads)
        return np.asarray(wider - np.log(prices) / tenors)

    def _keys(self, year: int, gaps: Gaps) -> tuple[dict[str, Any], list[Notice]]:
        study, settings = self.study, self.study.settings

        def moved(maturities: Floats, prices: Floats) -> Floats:
            central = prices * self.premiums.by_tenor("zero_coupon", year, maturities)
            slope = np.interp(maturities, SLOPE_MATURITIES, (0.0, gaps.slope))
            return np.expm1(-np.log(central) / maturities) + gaps.rates + slope

        keys = self.curves.keys(year, moved) | self.curves.adjustment_keys(
            gaps.volatility_adjustment
        )
        if settings.scenarios.is_given():
            return keys | _file_keys(study), []
        risk_price = study.economy.rate_risk_price if self.real_world else 0.0
        models, warnings = model_keys(
            study, year, mean_factors(study.economy.rates, year, risk_price)
        )
        if credit := study.forwards.credit:
            keys |= credit_keys(study, year, credit.ratings, self._spreads(year, gaps))
        if inflation := study.forwards.inflation:
            tenors = np.arange(1.0, LONGEST_MATURITY + 1)
            growth = inflation.growth(year, LONGEST_MATURITY)[year, 1:]
            growth = growth * self.premiums.by_tenor("break_evens", year, tenors)
            keys |= inflation_keys(np.expm1(np.log(growth) / tenors) + gaps.inflation)
        return keys | models, warnings


def forward_year(study: Study) -> MarketYear:
    """The next year on the forward path, on which every asset earns the one-year rate."""
    return PlannedMarket(study, 1, real_world=False).year(study, 1)


def keys_on_path(study: Study, path: Scenarios) -> dict[str, Any]:
    """The market a year later on `path`, which is one of the study's own scenarios.

    The curve is the path's, not extended again, so deflated values stay martingales. It reaches
    as far as the path's tenors: give those of the fund plus the horizon.
    """
    prices = path.zero_coupon[0, 1, : LONGEST_MATURITY + 1]
    prices = prices[np.isfinite(prices)]
    tenors = np.arange(1.0, len(prices))
    rates = np.expm1(-np.log(prices[1:]) / tenors)
    keys = {"curve": curve_section(rates, CurveRoll.of(study).adjustment, {})}
    keys |= model_keys(study, 1, factors_on_path(study.economy.rates, 1, prices))[0]
    if credit := path.credit:
        spreads = -np.log(credit.relative_prices[0, 1, :, 1 : len(prices)]) / tenors
        keys |= credit_keys(study, 1, credit.forward.ratings, spreads)
    if inflation := path.inflation:
        growth = inflation.real_zero_coupon[0, 1, 1 : len(prices)] / prices[1:]
        keys |= inflation_keys(np.expm1(np.log(growth) / tenors))
    return keys


def _opening(study: Study, tenor: int) -> Scenarios:
    """A study's first year on its forward path, with its credit and inflation."""
    return study.forwards.completed(forward_path(study.source.curve, 1, tenor))


def _file_keys(study: Study) -> dict[str, Any]:
    """No model can draw a file's scenarios again, so they are moved onto the node's curve."""
    if study.settings.scenarios.opening_curve:
        return {}
    return {"scenarios.opening_curve": study.document["curve"]}
