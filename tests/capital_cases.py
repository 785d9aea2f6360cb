"""Funds whose capital over one year is known in closed form, for the tests and the benchmarks."""

import csv
import math
from functools import cache
from pathlib import Path

import numpy as np
from scipy import special

import euroalm
from tests.funds import fund, line

CASES = Path(__file__).parent / "cases"
SPEED, VOLATILITY, RISK_PRICE = 0.03, 0.01, -0.1


def guarantee(**keys):
    """Cash against a guaranteed rate, under Hull-White rates."""
    rates = {"model": "hull-white", "mean_reversion": SPEED, "volatility": VOLATILITY}
    values = {"rates": rates, "real_world.rate_risk_price": RISK_PRICE}
    return euroalm.load(CASES / "guarantee", values | _dotted(keys))


def cliquet(**keys):
    """Two years of max(3%, 90% of the fund's return), with a fifth in equity."""
    study = euroalm.load(CASES / "cliquet", {"horizon": 2, "run.scenarios": 100} | _dotted(keys))
    if not any(key.startswith("portfolio") for key in keys):
        vars(study)["portfolio"] = _cliquet_rows()
    return study


@cache
def _cliquet_rows():
    """Reading the tables takes as long as a small run does."""
    return euroalm.load(CASES / "cliquet").portfolio


def course(**keys):
    """The course's section 5.2.2: assets of 1,000 against 1,000 that is due in a year."""
    market = {
        "curve": {"flat_rate": 0.04, "compounding": "continuous"},
        "equity": {"volatility": 0.25},
        "real_world": {"equity_drift": 0.08},
    }
    return fund([{}], [line("cash", 1000.0)], **(market | keys))


def _dotted(keys):
    return {key.replace("__", "."): value for key, value in keys.items()}


def guarantee_own_funds(level):
    """Today's own funds of `guarantee`, and a quantile of next year's, which rise with rates."""

    def decayed(time, speed=SPEED):
        return -math.expm1(-speed * time) / speed

    def variance(time):
        """Of the integral of the factor."""
        return (VOLATILITY / SPEED) ** 2 * (time - 2 * decayed(time) + decayed(time, 2 * SPEED))

    def value(flows, date, factor):
        def price(end):
            convexity = (variance(end - date) - variance(end) + variance(date)) / 2
            return 1.03 ** (date - end) * math.exp(convexity - decayed(end - date) * factor)

        total = reserve * price(10)
        for year in range(date + 1, 11):
            spread = (decayed(1) * VOLATILITY) ** 2 * decayed(year - 1 - date, 2 * SPEED)
            total += flows[year] * math.sqrt(price(year - 1) * price(year)) * math.exp(-spread / 8)
        return total

    with (CASES / "guarantee" / "mortality.csv").open() as file:
        deaths = {int(row["age"]): float(row["qx"]) for row in csv.DictReader(file)}
    reserve, count, flows = 1e6, 40, {}
    for year in range(1, 11):
        exits = 1 - (1 - deaths[59 + year]) * 0.95
        flows[year] = reserve * (exits * 1.015**0.5 + 0.003) + 20 * count * 1.02 ** (year - 1)
        reserve, count = reserve * (1 - exits) * 1.015, count * (1 - exits)
    spread = VOLATILITY * math.sqrt(decayed(1, 2 * SPEED))
    factor = RISK_PRICE * VOLATILITY * decayed(1) + spread * special.ndtri(level)
    cash = 1.1e6 * 1.03 - flows[1] * 1.03**0.5
    return 1.1e6 - value(flows, 0, 0.0), cash - value(flows, 1, factor)


def _cliquet_later(normals, premium):
    """A bond and a call. The fund trades before it pays the dividend, which changes its weight."""
    growth = 0.2 * np.exp(0.05 + premium - 0.02 + 0.2 * normals) + 0.8 * math.exp(0.05)
    credited = np.maximum(0.03, 0.9 * (growth - 1))
    weight = 0.2 * growth / (1 + credited)
    strike = (1 + 0.03 / 0.9 - (1 - weight) * math.exp(0.05)) / weight
    upper = (0.07 - np.log(strike)) / 0.2
    call = special.ndtr(upper) - strike * math.exp(-0.05) * special.ndtr(upper - 0.2)
    return 5e4 * (growth - (1 + credited) * (1.03 * math.exp(-0.05) + 0.9 * weight * call))


def cliquet_own_funds(level):
    """Today's own funds of `cliquet`, and a quantile of next year's, which rise with equity."""
    normals, step = np.linspace(-8, 8, 32_001, retstep=True)
    density = np.exp(-(normals**2) / 2) / math.sqrt(2 * math.pi)
    today = math.exp(-0.05) * step * density @ _cliquet_later(normals, 0.0)
    return today, float(_cliquet_later(special.ndtri(level), 0.05))


KNOWN = {
    "guarantee": (guarantee, guarantee_own_funds, 1 / 1.03),
    "cliquet": (cliquet, cliquet_own_funds, math.exp(-0.05)),
}


def known_capital(name, tail=0.005):
    _, own_funds, discount = KNOWN[name]
    today, later = own_funds(tail)
    return today - discount * later
