"""From own funds today and in one year to the capital and the figures around it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from alm.outlook.capital.distribution import Nested
from alm.outlook.capital.factors import factor_parts, scenario_at
from alm.outlook.capital.noisy import SOURCES, Noisy
from alm.outlook.capital.one_year import Drawn, OneYear, Supply
from alm.outlook.capital.results import (
    Capital,
    CapitalSizes,
    MartingaleCheck,
    Percentile,
    ProxyCheck,
)
from alm.outlook.capital.revaluation import near_tail
from alm.valuation.results import Valuation
from assumptions.support.notices import Notice

PERCENTILES = (0.005, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
_ROUNDING = 1e-9
_MARTINGALE_ERRORS, _MARTINGALE_SHARE = 4, 1e-3
_LARGE_ERROR, _LARGE_MISFIT = 0.05, 0.15  # as shares of the capital


@dataclass(frozen=True)
class Position:
    """A fund today and in a year. `tail` is the probability that the capital is not enough."""

    valuation: Valuation
    year: OneYear
    tail: float
    discount: float
    net_outside: float

    @property
    def own_funds(self) -> Noisy:
        today = self.valuation
        return Noisy(today.assets - today.best_estimate, {"today": -today.scores("best_estimate")})

    @property
    def rounding(self) -> float:
        return _ROUNDING * abs(self.valuation.assets)

    def loss_at(self, later: Noisy) -> Noisy:
        return self.own_funds - later * self.discount

    def figures(self) -> dict[str, Noisy]:
        later = self.year.distribution
        quantile = later.quantile(self.tail)
        capital = self.loss_at(quantile)
        return {
            "capital": capital,
            "own_funds": self.own_funds,
            "quantile": quantile,
            "expected_own_funds": self.year.mean,
            "expected_shortfall": self.loss_at(later.mean_below(self.tail)),
            "ruin_probability": later.share_below(
                -self.net_outside / self.discount - self.rounding
            ),
            "capital_coverage": (self.own_funds + self.net_outside).over(capital, self.rounding),
        }


def summarise(
    position: Position, supply: Supply, neutral: Drawn | None, sizes: CapitalSizes, measure: str
) -> Capital:
    """`neutral` are first years whose deflators give today's prices."""
    year, tail, discount = position.year, position.tail, position.discount
    figures, later = position.figures(), year.distribution
    capital, parts = figures["capital"], factor_parts(year, supply, tail, discount)
    drift = position.own_funds.value - discount * float(year.proxy.coefficients[0])
    scenario, in_words = scenario_at(year, supply, tail)
    bias, method = 0.0, "lsmc" if year.checks else "regression"
    if isinstance(later, Nested):
        bias, method = position.loss_at(later.whole.quantile(tail)).value - capital.value, "nested"
    proxy = _proxy_check(position)
    martingale = _martingale(position, supply, neutral, capital.value) if neutral else None
    return Capital(
        **{name: figure.value for name, figure in figures.items()},
        standard_error=capital.error,
        level=1 - tail,
        method=method,
        measure=measure,
        discount=discount,
        net_outside=position.net_outside,
        standard_errors={name: figure.error for name, figure in figures.items()},
        error_sources={source: capital.error_from(source) for source in SOURCES},
        inner_bias=bias,
        percentiles=[Percentile(level, *later.quantile(level).estimate) for level in PERCENTILES],
        factors=parts,
        drift=drift,
        revaluation=capital.value - drift - sum(each.part for each in parts),
        scenario=scenario,
        scenario_in_words=in_words,
        proxy=proxy,
        martingale=martingale,
        standard_formula=None,
        sizes=sizes,
        values=later.values,
        checks=year.checks,
        notes=[],
        warnings=_doubts(capital, proxy, martingale, method, position.rounding),
    )


def _proxy_check(position: Position) -> ProxyCheck:
    year, terms = position.year, len(position.year.proxy.terms)
    capital = position.loss_at(year.by_proxy.quantile(position.tail)).value
    if not (checks := year.checks):
        return ProxyCheck(terms, capital, None, None, None)
    tail = near_tail(checks.scores, position.tail)
    overall = checks.misfit(np.ones_like(tail))
    noise = float(np.sqrt(checks.noise[tail].mean()))
    return ProxyCheck(terms, capital, overall, checks.misfit(tail), noise)


def _martingale(
    position: Position, supply: Supply, neutral: Drawn, capital: float
) -> MartingaleCheck:
    year, (state, estimator) = position.year, neutral
    deflated = year.proxy(supply.coordinates(state)) * state.deflator
    mean = Noisy(float(deflated.mean()), {"neutral": estimator.scores(deflated)})
    mean += year.mean_gap * position.discount
    gap = mean - position.own_funds
    allowed = max(_MARTINGALE_ERRORS * gap.error, _MARTINGALE_SHARE * capital, position.rounding)
    return MartingaleCheck(mean.value, gap.value, gap.error, abs(gap.value) <= allowed)


def _doubts(
    capital: Noisy,
    proxy: ProxyCheck,
    martingale: MartingaleCheck | None,
    method: str,
    rounding: float,
) -> list[Notice]:
    found, size = [], abs(capital.value)
    if size > rounding and capital.error > _LARGE_ERROR * size:
        found.append(Notice("capital.large_error", share=capital.error / size))
    misfit = proxy.tail_error or 0.0
    is_measured = misfit > (proxy.inner_noise or 0.0)
    if method == "lsmc" and size > rounding and is_measured and misfit > _LARGE_MISFIT * size:
        found.append(Notice("capital.poor_proxy", share=misfit / size))
    if martingale and not martingale.passed:
        found.append(Notice("capital.not_a_martingale", gap=martingale.gap))
    return found
