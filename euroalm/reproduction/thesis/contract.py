"""The thesis' chapter 6: an eight-year contract in thirteen cases."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Floats
from esg import BlackScholes, CirPlusPlus, Correlation, Economy, RealWorld, Scenarios, Simulation
from esg.curves.curve import TableCurve
from esg.sampling.estimator import Estimate
from euroalm.closed_forms.surrender import Cir
from euroalm.reproduction.sampling import Effort, error_bars, mean_of, observed
from euroalm.reproduction.thesis import listings as listing
from reports.papers.results import ChartSeries, Panel, PaperChart, PaperTable
from reports.papers.rows import PaperRow, PaperUnit, Verdict, alone, checked


class ThesisCase(NamedTuple):
    printed: str
    risk_price: float = 0.3
    correlation: float = 0.5
    price_speed: float = 0.0
    price_volatility: float = 0.0
    guarantee: float = 0.03
    equity_weight: float = 0.3
    penalty: float = 0.05

    @property
    def market(self) -> tuple[float, ...]:
        return self.risk_price, self.correlation, self.price_speed, self.price_volatility

    @property
    def rates(self) -> Cir:
        """Under Q, at the long-run price of risk."""
        speed, inflow = listing.SPEED + self.risk_price, listing.SPEED * listing.LEVEL
        return Cir(speed, inflow / speed, listing.VOLATILITY, listing.FIRST_RATE)


# Sections 6.2.1, 6.2.2 and 6.3.4.
CASES = {
    "base": ThesisCase("161,968"),
    "lambda 0.2": ThesisCase("146,943", risk_price=0.2),
    "lambda 0.4": ThesisCase("183,144", risk_price=0.4),
    "rho 0": ThesisCase("171,207", correlation=0),
    "rho -0.5": ThesisCase("196,921", correlation=-0.5),
    "guarantee 1%": ThesisCase("159,842", guarantee=0.01),
    "guarantee 5%": ThesisCase("167,843", guarantee=0.05),
    "equity 15%": ThesisCase("138,284", equity_weight=0.15),
    "equity 60%": ThesisCase("228,869", equity_weight=0.6),
    "penalty 20%": ThesisCase("158,782", penalty=0.2),
    "stochastic lambda, a 0.35, vol 0.4": ThesisCase(
        "212,394", price_speed=0.35, price_volatility=0.4
    ),
    "stochastic lambda, a 1, vol 0.4": ThesisCase("172,091", price_speed=1, price_volatility=0.4),
    "stochastic lambda, a 1, vol 0.2": ThesisCase("164,177", price_speed=1, price_volatility=0.2),
}
PUBLISHED_PATHS = 5_000
LAPSES = np.array([2.28, 2.87, 2.93, 2.85, 2.90, 2.49, 2.14, 6.51]) / 100
# All who do not surrender in the last year leave as if they died.
DEATHS = np.append(np.array([0.24, 0.26, 0.29, 0.33, 0.36, 0.40, 0.43]) / 100, 1 - LAPSES[-1])
_YEARS = np.arange(1.0, listing.YEARS + 1)
_PATHS, _BATCH = 120_000, 10_000

_LISTED = (
    "The listing B.2 has three errors. Its deflator adds (lambda^2 + K^2) / 2 where it must "
    "subtract it; K multiplies the equity's Brownian motion, not the orthogonal one; and the "
    "equity lacks its -sigma^2 / 2. The verdicts count the error of the thesis' 5,000 paths. "
    "The case guarantee 1% misses by a little over three of those errors, and equity 15% is "
    "printed as 1138284. With a = 0.35 the listed deflator has so heavy a tail that the standard "
    "error is itself uncertain."
)
_CORRECTED = (
    "With the three errors corrected, the price of risk and the correlation all but stop "
    "mattering. The flows are still the listing's: it buys the zero-coupon bond at a price of 1 "
    "and never takes paid profit sharing out of the fund, so 100,000 is worth more than that."
)


def cir_economy(
    rates: Cir, risk_price: float, drift: float, volatility: float, correlation: float
) -> Economy:
    """Plain CIR is CIR++ on its own curve. The thesis' speed is beyond what a study accepts."""
    years = np.arange(1.0, 31)
    curve = TableCurve(years, -np.log(rates.discount(years)) / years, "continuous")
    return Economy(
        CirPlusPlus.model_construct(curve=curve, **vars(rates)),
        {"equity": BlackScholes(volatility=volatility)},
        Correlation(rates_equity=correlation),
        RealWorld(rate_risk_price=risk_price, equity_drift=drift),
    )


def _value(case: ThesisCase, equity: Floats, bond: Floats, deflator: Floats) -> Floats:
    """The listing's flows, deflated, on each path."""
    in_force = 1000 * np.cumprod([1, *(1 - DEATHS - LAPSES)])
    fund = 100 * (case.equity_weight * equity + (1 - case.equity_weight) * bond)
    guaranteed = 100 * (1 + case.guarantee) ** _YEARS
    shared = 0.85 * (1 - LAPSES) * np.maximum(fund - guaranteed, 0)
    paid = in_force[:-1] * (shared + DEATHS * guaranteed + (1 - case.penalty) * LAPSES * fund)
    return (deflator * (paid - 0.005 * in_force[1:] * fund)).sum(axis=1)


def _by_listing(count: int) -> tuple[Floats, Floats]:
    """Values by (listed or corrected, case, path), and the base case's last deflators."""
    markets = list(dict.fromkeys(case.market for case in CASES.values()))
    generator, values, last = np.random.default_rng(1), np.empty((2, len(CASES), count)), []
    for start in range(0, count, _BATCH):
        size = min(_BATCH, count - start)
        rates, equity, deflators = listing.euler_paths(generator, size, np.array(markets))
        last.append(deflators[:, 0, :, -1].copy())
        for number, case in enumerate(CASES.values()):
            log_level, loading = case.rates.factor.bond_terms(_YEARS[-1] - _YEARS)
            bond, own = np.exp(log_level - loading * rates), markets.index(case.market)
            for side in (0, 1):
                found = _value(case, equity[side, own], bond, deflators[side, own])
                values[side, number, start : start + size] = found
    return values, np.hstack(last)


def _by_generator(count: int) -> list[PaperRow]:
    case = CASES["base"]
    equity = listing.EQUITY_DRIFT, listing.EQUITY_VOLATILITY
    economy = cir_economy(case.rates, case.risk_price, *equity, case.correlation)
    years = np.arange(1, listing.YEARS + 1)

    def worth(paths: Scenarios) -> Floats:
        bond = paths.zero_coupon[:, years, listing.YEARS - years]
        return _value(case, paths.indices["equity"][:, 1:], bond, paths.deflator[:, 1:])

    sources = Simulation(economy, count, measure="P"), Simulation(economy, count, measure="Q")
    return [
        alone(
            f"base, on euroalm's scenarios under {source.measure}",
            mean_of(observed(source, listing.YEARS, listing.YEARS, worth)),
            PaperUnit(0),
        )
        for source in sources
    ]


def eight_year_contract(effort: Effort) -> list[PaperTable]:
    values, deflators = _by_listing(effort.paths(_PATHS))
    bond = CASES["base"].rates.discount(_YEARS[-1:])[0]
    sides = {"as listed": Verdict.WITH_ERROR, "corrected": Verdict.REPRODUCED}
    tables, dots, names = [], [], list(CASES)
    for (side, match), found, last in zip(sides.items(), values, deflators, strict=True):
        rows = [
            checked(name, case.printed, mean_of(own), own.std() / math.sqrt(PUBLISHED_PATHS), match)
            for (name, case), own in zip(CASES.items(), found, strict=True)
        ]
        means = [Estimate(row.computed, row.standard_error) for row in rows]
        dots.append(error_bars(side, means, names, 1000))
        label = "Mean deflator at 8 years over the bond's price"
        tables.append([*rows, alone(label, mean_of(last / bond), PaperUnit(3))])
    published = [row.published / 1000 for row in tables[0] if row.published]
    dots.append(ChartSeries("published", published, names, "reference points"))
    panel = Panel("", "Best estimate, thousands of euros", "", dots)
    chart = PaperChart("The thirteen cases. Bars are two standard errors on each side.", [panel])
    corrected = tables[1] + _by_generator(effort.paths(40_000))
    return [
        PaperTable("Chapter 6, the eight-year contract as listed", tables[0], _LISTED, [chart]),
        PaperTable("Chapter 6, the eight-year contract corrected", corrected, _CORRECTED),
    ]
