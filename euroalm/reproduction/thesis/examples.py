"""Dastarac and Sauveplane's thesis: its worked examples of chapters 2 and 3."""

from __future__ import annotations

import math

import numpy as np

from assumptions.support.arrays import Floats
from esg import BlackScholes, Deterministic, Economy, FlatCurve, RealWorld, Scenarios, Simulation
from euroalm.closed_forms.guarantee import guaranteed_contract
from euroalm.reproduction.sampling import Effort, fan, histogram, mean_of, observed
from euroalm.reproduction.thesis.contract import eight_year_contract
from euroalm.reproduction.thesis.portfolio import two_assets
from reports.papers.results import Panel, PaperChart, PaperTable
from reports.papers.rows import checked

CITATION = (
    "H. Dastarac and P. Sauveplane, Les déflateurs stochastiques : quelle utilisation en "
    "assurance ?, actuarial thesis, ENSAE, 2010."
)
# Section 3.1.3: today's value by number of paths, under Q and by deflator.
SIMULATED = {
    1_000: ("50,086", "50,044"),
    10_000: ("50,135", "50,312"),
    100_000: ("50,121", "50,113"),
}
_SAVINGS, _WEIGHT, _RATE = 50_000, 0.2, 0.05


def state_prices(_: Effort) -> list[PaperTable]:
    prices = np.linalg.solve(np.array([[3, 1], [2, 0.5]]), np.array([1.65, 1]))
    rows = [
        checked("Price of state F", "0.35", prices[0]),
        checked("Price of state D", "0.6", prices[1]),
        checked("Asset paying 5 or -1", "1.15", 5 * prices[0] - prices[1]),
        checked("Risk-free asset", "0.95", prices.sum()),
    ]
    return [PaperTable("2.1.2, state prices", rows)]


def _savings(equity: Floats, guarantee: float = 0.03, share: float = 0.9) -> Floats:
    earned = _WEIGHT * equity + (1 - _WEIGHT) * math.exp(_RATE) - 1
    return _SAVINGS * (1 + np.maximum(guarantee, share * earned))


def _equity_and_deflator(paths: Scenarios) -> Floats:
    return np.stack([paths.indices["equity"], paths.deflator], axis=1)


def one_year_contract(effort: Effort) -> list[PaperTable]:
    strike = (1 + 0.03 / 0.9 - (1 - _WEIGHT) * math.exp(_RATE)) / _WEIGHT
    call = guaranteed_contract(1, strike, 1, _RATE, 0.2).call
    value = _SAVINGS * (1.03 * math.exp(-_RATE) + _WEIGHT * 0.9 * call)
    rows = [
        checked("Formula: the call", "0.12634", call),
        checked("Formula: value in a year", "52,695", value * math.exp(_RATE)),
        checked("Formula: value today", "50,125", value),
    ]
    economy = Economy(
        Deterministic(curve=FlatCurve(_RATE, "continuous")),
        {"equity": BlackScholes(volatility=0.2)},
        real_world=RealWorld(equity_drift=0.1),
    )
    for side, name in enumerate(["Under Q", "By deflator"]):
        source = Simulation(economy, effort.paths(100_000), measure="P" if side else "Q")
        equity, deflator = observed(source, 1, 0, _equity_and_deflator)[..., 1].T
        values = deflator * _savings(equity)
        for count, printed in SIMULATED.items():
            own = mean_of(values[: effort.paths(count)])
            error = float(values.std()) / math.sqrt(count)
            rows.append(checked(f"{name}, {count:,} paths", printed[side], own, error))
    note = (
        "The printed strike adds (1 - alpha) exp(r) where it must subtract it. The printed values "
        "are those of the right strike."
    )
    designs = {
        "No guarantee": (-1, 0.9),
        "Capital guaranteed": (0, 1),
        "3% guaranteed": (0.03, 0.9),
    }
    edges = np.arange(46_990, 60_000, 250.0)
    laws = [
        Panel(name, "Value in a year", "", [histogram("", _savings(equity, *terms), edges)], "y")
        for name, terms in designs.items()
    ]
    source = Simulation(economy, effort.paths(10_000), measure="P")
    paths = observed(source, 8, 0, _equity_and_deflator)
    fans = [
        Panel(name, "Year", "", [fan("", paths[:, side], tail) for tail in (0.05, 0.1, 0.25)])
        for side, name in enumerate(["Equity", "Deflator"])
    ]
    charts = [
        PaperChart("Figures 3.1 to 3.3. The share of paths under P, in bins of 250 euros.", laws),
        PaperChart(
            "Figures 3.4 and 3.5. Quantiles at 5, 10, 25, 50, 75, 90 and 95% under P.", fans
        ),
    ]
    return [PaperTable("3.1.3, the one-year contract", rows, note, charts)]


PARTS = {
    "state prices": state_prices,
    "the one-year contract": one_year_contract,
    "the two-asset portfolio": two_assets,
    "the eight-year contract": eight_year_contract,
}
