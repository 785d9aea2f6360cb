"""How far the market models' swaption formulas lie from simulation, and the yearly step's bias."""

from dataclasses import replace

import numpy as np

import esg
from esg.pricing.instruments import Instrument
from esg.pricing.volatility import implied_volatility
from esg.rates.market_model.lmm import LiborMarketModel
from esg.rates.market_model.lmm_plus import LiborMarketModelPlus

BLOCKS, HORIZON, TENOR = 1200, 30, 20
CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [-0.004, 0.002, 0.008, 0.0136], 0.042, 0.13)
TERMS = [(1, 10), (5, 5), (10, 10), (20, 10), (10, 20), (25, 15)]
DEVIATIONS = (-1.5, 0, 1.5)
# Rounded fits to euro swaptions of 2017 and caps of 2024, in the order of the model's keys.
MODELS = [
    (0.003, 0, 0.0033, 0.13, 0.86, 0.45),
    (0.033, 0.036, 0.039, 0.7, 0.5, 0.15),
    (0.1, 0, 0.053, 0.19, 1, 0.02),
    # With an invented variance. The last one is warned of.
    (0.033, 0.036, 0.039, 0.7, 0.5, 0.15, 0.3, 0.5, 0),
    (0.033, 0.036, 0.039, 0.7, 0.5, 0.15, 0.5, 0.8, 0.5),
    (0.033, 0.036, 0.039, 0.7, 0.5, 0.15, 0.1, 0.6, -0.9),
]


def swaptions(model):
    for expiry, tenor in TERMS:
        money = Instrument("swaption", expiry, tenor, 0.0)
        money = replace(money, strike=money.forward(CURVE))
        spread = implied_volatility(money, CURVE, model.prices([money])[0]) * np.sqrt(expiry)
        for away in DEVIATIONS:
            yield replace(money, strike=money.strike + away * spread, receiver=away < 0)


def block_means(paths, options):
    for option in options:
        bonds = paths.zero_coupon[:, option.expiry, 1 : option.tenor + 1]
        swap = option.sign * (1 - bonds[:, -1] - option.strike * bonds.sum(axis=1))
        yield np.mean(paths.deflator[:, option.expiry] * np.maximum(swap, 0))
    yield np.mean(paths.deflator[:, -1] * paths.zero_coupon[:, -1, -1])


for numbers in MODELS:
    chosen = LiborMarketModel if len(numbers) == 6 else LiborMarketModelPlus
    model = chosen(curve=CURVE, **dict(zip(chosen.searches(CURVE), numbers, strict=True)))
    options = list(swaptions(model))
    source = esg.Simulation(esg.Economy(model), 128 * BLOCKS, 1, "Q", "sobol")
    blocks = (source.block(number, HORIZON, TENOR) for number in range(BLOCKS))
    ratios = np.array([list(block_means(paths, options)) for paths in blocks])
    ratios /= np.append(model.prices(options), CURVE.discount(HORIZON + TENOR))
    gaps, errors = ratios.mean(axis=0) - 1, ratios.std(axis=0) / np.sqrt(BLOCKS)
    print(f"{numbers}: the 50-year bond is off by {gaps[-1]:+.3%} ± {errors[-1]:.3%}")
    for column, away in enumerate(DEVIATIONS):
        worst = column + 3 * np.abs(gaps[column:-1:3]).argmax()
        gap = f"{gaps[worst]:+.1%} ± {errors[worst]:.1%}"
        print(f"  {away:+.1f} deviations: largest gap {gap}, on the {options[worst]}")
