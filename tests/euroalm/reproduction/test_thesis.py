"""The thesis against its printed figures, and against its listing written out here."""

import math

import numpy as np
import pytest
from pytest import approx

from euroalm.reproduction.thesis import examples as thesis
from reports.papers.rows import Verdict

# Means and standard errors, as listed and then corrected, of the model that `listing_values` writes
# out. They took 120,000 paths, too many to draw at each run: a test derives them again on fewer.
RECOMPUTED = {
    "base": ((161_335, 232), (113_987, 150)),
    "lambda 0.2": ((147_663, 171), (113_927, 112)),
    "lambda 0.4": ((184_771, 329), (114_047, 203)),
    "rho 0": ((171_916, 268), (114_002, 180)),
    "rho -0.5": ((196_054, 288), (114_046, 275)),
    "guarantee 1%": ((163_342, 230), (112_237, 145)),
    "guarantee 5%": ((168_438, 251), (121_919, 167)),
    "equity 15%": ((138_014, 213), (102_555, 145)),
    "equity 60%": ((228_514, 393), (150_712, 243)),
    "penalty 20%": ((157_551, 229), (110_990, 148)),
    "stochastic lambda, a 0.35, vol 0.4": ((210_641, 4_394), (114_148, 226)),
    "stochastic lambda, a 1, vol 0.4": ((171_518, 287), (114_279, 177)),
    "stochastic lambda, a 1, vol 0.2": ((164_057, 243), (114_291, 157)),
}


# What each case changes in the base case of section 6.2.1.
CHANGES = [
    {},
    {"price": 0.2},
    {"price": 0.4},
    {"rho": 0},
    {"rho": -0.5},
    {"guarantee": 0.01},
    {"guarantee": 0.05},
    {"weight": 0.15},
    {"weight": 0.6},
    {"penalty": 0.2},
    {"speed": 0.35, "noise": 0.4},
    {"speed": 1, "noise": 0.4},
    {"speed": 1, "noise": 0.2},
]
BASE = {"price": 0.3, "rho": 0.5, "speed": 0, "noise": 0}
BASE |= {"guarantee": 0.03, "weight": 0.3, "penalty": 0.05}
K, THETA, SIGMA = 0.0489 * 250, 0.0196, 0.0155 * 250**0.5
LAPSES = [0.0228, 0.0287, 0.0293, 0.0285, 0.0290, 0.0249, 0.0214, 0.0651]
DEATHS = [0.0024, 0.0026, 0.0029, 0.0033, 0.0036, 0.0040, 0.0043, 1 - 0.0651]


def cir_bond(rate, term, speed):
    """Cox, Ingersoll and Ross' price, where the mean reversion under Q is `speed`."""
    gamma = np.sqrt(speed**2 + 2 * SIGMA**2)
    below = (gamma + speed) * np.expm1(gamma * term) + 2 * gamma
    level = (2 * gamma * np.exp((speed + gamma) * term / 2) / below) ** (2 * K * THETA / SIGMA**2)
    return level * np.exp(-2 * np.expm1(gamma * term) / below * rate)


def listing_values(paths, seed):
    """Annex B.2 by Euler steps: deflated flows by (as listed or corrected, case, path)."""
    case = {key: np.array([[(BASE | each)[key]] for each in CHANGES], float) for key in BASE}
    draws, dt, rho = np.random.default_rng(seed), 1 / 150, case["rho"]
    rate, price, in_force, apart = np.full(paths, 0.02), case["price"], 1000, np.sqrt(1 - rho**2)
    log_deflator, value = np.zeros((2, 2, len(CHANGES), paths))
    brownian = 0
    for year, (lapses, deaths) in enumerate(zip(LAPSES, DEATHS, strict=True), 1):
        for _ in range(150):
            dw_rate, dw_own, dw_price = draws.normal(0, dt**0.5, (3, paths))
            dw_equity, root = rho * dw_rate + apart * dw_own, np.sqrt(rate.clip(0))
            of_rate = price * root / SIGMA
            of_own = ((0.05 - rate) / 0.249 - rho * of_rate) / apart
            half, common = (of_rate**2 + of_own**2) * dt / 2, rate * dt + of_rate * dw_rate
            log_deflator[0] += half - common - of_own * dw_equity  # two of the listing's errors
            log_deflator[1] -= half + common + of_own * dw_own
            brownian = brownian + dw_equity
            shock = case["noise"] * np.sqrt(price.clip(0)) * dw_price
            price = price + case["speed"] * (case["price"] - price) * dt + shock
            rate = rate + K * (THETA - rate) * dt + SIGMA * root * dw_rate
        drifts = np.array([0.05, 0.05 - 0.249**2 / 2])[:, None, None]  # the third error
        equity = np.exp(drifts * year + 0.249 * brownian)
        bond = cir_bond(rate, 8 - year, K + case["price"])
        fund = 100 * (case["weight"] * equity + (1 - case["weight"]) * bond)
        floor, staying = 100 * (1 + case["guarantee"]) ** year, 1 - lapses - deaths
        paid = 0.85 * (1 - lapses) * (fund - floor).clip(0) + deaths * floor
        paid += ((1 - case["penalty"]) * lapses - 0.005 * staying) * fund
        value += np.exp(log_deflator) * in_force * paid
        in_force *= staying
    return value


def test_the_recomputed_values_follow_from_the_listing():
    values = listing_values(paths=4000, seed=1)
    means, errors = np.array(list(RECOMPUTED.values())).T
    reach = 3 * np.hypot(errors, values.std(axis=-1) / 4000**0.5)
    assert (np.abs(values.mean(axis=-1) - means) < reach).all()


def agrees(row, value, error):
    return abs(row.computed - value) < 3 * math.hypot(row.standard_error, error)


@pytest.fixture(scope="module")
def eight_years(tables_of):
    return tables_of(thesis.eight_year_contract, share=0.15)


@pytest.mark.parametrize("part", [thesis.state_prices, thesis.one_year_contract])
def test_the_worked_examples_reproduce(tables_of, part):
    (rows,) = tables_of(part)
    assert {row.verdict for row in rows.values()} == {Verdict.REPRODUCED}


def test_the_quantiles_reproduce_only_as_listed(tables_of):
    stated, listed = tables_of(thesis.two_assets, share=0.25)
    assert {row.verdict for row in stated.values()} == {Verdict.NOT_REPRODUCED}
    # Half of it is a bond that earns about 0.6% a year, and the median equity is exp(-2.45).
    assert stated["Quantile at 50.0%"].computed == approx(0.5 * 1.03 + 0.5 * 0.086, abs=0.004)
    missed = {label for label, row in listed.items() if row.verdict is not Verdict.WITH_ERROR}
    assert missed <= {"Quantile at 3.0%", "Quantile at 4.0%"}


@pytest.mark.parametrize("case", RECOMPUTED)
def test_both_columns_of_the_eight_year_contract(eight_years, case):
    (listed, corrected), (as_listed, as_corrected) = eight_years, RECOMPUTED[case]
    assert agrees(listed[case], *as_listed)
    assert agrees(corrected[case], *as_corrected)
    assert not agrees(corrected[case], *as_listed)
    assert corrected[case].verdict is Verdict.NOT_REPRODUCED
    assert listed[case].verdict is Verdict.WITH_ERROR or case == "guarantee 1%"


def test_only_the_corrected_deflator_prices_a_bond(eight_years):
    label = "Mean deflator at 8 years over the bond's price"
    assert [agrees(rows[label], 1, 0) for rows in eight_years] == [False, True]


@pytest.mark.parametrize("measure", ["P", "Q"])
def test_the_products_scenarios_give_the_corrected_value(eight_years, measure):
    row = eight_years[1][f"base, on euroalm's scenarios under {measure}"]
    assert agrees(row, *RECOMPUTED["base"][1])
