"""A path that goes on from a first year under P must start where P ended, and be a path under Q."""

from dataclasses import replace

import numpy as np
import pytest

import esg
from alm.outlook.capital.market_state import Coordinates, observe
from esg.generator.correlation import Correlation
from euroalm.outlook.capital.first_year import Continued, FirstYear
from tests import credit_cases
from tests.esg.rates.test_contract import EXAMPLES, RANDOM, example
from tests.real_world_cases import MOVING_PRICE

HESTON = {
    "initial_variance": 0.04,
    "long_run_variance": 0.04,
    "mean_reversion": 1.0,
    "variance_volatility": 0.5,
    "variance_correlation": -0.6,
}
JUMPS = {"jump_intensity": 0.3, "jump_mean": -0.15, "jump_volatility": 0.1}
INDICES = {
    "heston": esg.Heston(**HESTON),
    "bates": esg.Bates(**HESTON, **JUMPS),
    "merton": esg.Merton(volatility=0.15, **JUMPS),
    "growth-optimal": esg.GrowthOptimal(),
}
PLAIN = {"equity": esg.BlackScholes(volatility=0.2), "property": esg.BlackScholes(volatility=0.1)}
LINKS = Correlation(rates_equity=-0.3, equity_property=0.4, rates_real=0.6, equity_credit=-0.5)
PREMIUMS = {"equity_premium": 0.04, "property_drift": 0.05}


def economy(rates=credit_cases.HULL_WHITE, indices=PLAIN, **world):
    return esg.Economy(rates, indices, LINKS, esg.RealWorld(**(PREMIUMS | world)))


def with_credit_and_inflation(rates=credit_cases.HULL_WHITE):
    prices = {"rate_risk_price": -0.2, "credit_risk_price": -0.3, "inflation_risk_price": 0.3}
    parts = {
        "indices": PLAIN,
        "correlation": LINKS,
        "real_world": esg.RealWorld(**PREMIUMS, **prices),
    }
    return credit_cases.economy(credit_cases.credit(), credit_cases.INFLATION, rates, **parts)


def gaps(real, neutral=None, solved=True):
    """The largest gap between P's market and that of the paths that go on from it."""
    year = FirstYear.of(real, neutral or real)
    normals = {name: 1.5 * each for name, each in year.draw(1, 0, 128).items()}
    starts = year.starts(normals, 128)
    starts = starts if solved else starts._replace(normals=normals)
    paths = Continued(year.neutral, starts, 1, 128, 2)(0, 1, year.tenor)
    found = observe(paths, real.random_indices).values
    return np.abs(found - year.state(normals, 128).values[:, : found.shape[1]]).max()


@pytest.mark.parametrize("model", RANDOM)
def test_every_rate_model_goes_on_from_the_curve_that_p_drew(model):
    real = economy(example(model), rate_risk_price=EXAMPLES[model][1])
    assert gaps(real) < 1e-7 < 1e-5 < gaps(real, solved=False)


@pytest.mark.parametrize("volatility", [0.03, 0.12])
def test_a_square_root_rate_with_and_without_fellers_condition(volatility):
    keys = {"mean_reversion": 0.2, "long_run_level": 0.01, "initial_value": 0.002}
    rates = esg.CirPlusPlus(curve=credit_cases.CURVE, volatility=volatility, **keys)
    assert gaps(economy(rates, rate_risk_price=-0.3)) < 1e-6


def test_a_price_of_risk_that_moves():
    assert (
        gaps(economy(stochastic_risk_price=MOVING_PRICE["real_world.stochastic_risk_price"])) < 1e-7
    )


@pytest.mark.parametrize("model", INDICES)
def test_every_index_model(model):
    assert gaps(economy(indices=PLAIN | {"equity": INDICES[model]}, rate_risk_price=-0.2)) < 1e-7


@pytest.mark.parametrize("model", ["hull-white", "g2++", "cir++"])
def test_credit_and_inflation(model):
    real = with_credit_and_inflation(example(model, credit_cases.CURVE))
    assert gaps(real) < 1e-6 < 1e-4 < gaps(real, solved=False)


def test_p_may_have_its_own_volatilities():
    neutral = economy(rate_risk_price=-0.1)
    indices = PLAIN | {"equity": esg.BlackScholes(volatility=0.3)}
    real = replace(neutral, rates=neutral.rates.changed(volatility=0.012), indices=indices)
    assert gaps(real, neutral) < 2e-4  # the convexity of the curve is Q's


def test_later_years_are_under_q():
    """From one real-world first year, deflated prices keep their value."""
    real = replace(with_credit_and_inflation(), indices=PLAIN | {"equity": INDICES["bates"]})
    year = FirstYear.of(real, real)
    blocks = Continued(real, year.starts(year.draw(1, 0, 1), 1), 4096, 128, 2)
    means = []
    for paths in (blocks(number, 4, 10) for number in range(32)):
        index, linked = paths.inflation.index, paths.inflation.real_zero_coupon
        later = [paths.zero_coupon[:, 4, 5], paths.indices["equity"][:, 4], index[:, 4]]
        now = [
            paths.zero_coupon[:, 1, 8],
            paths.indices["equity"][:, 1],
            index[:, 1] * linked[:, 1, 3],
        ]
        means.append((paths.deflator[:, 4] / paths.deflator[:, 1] * later / now).mean(axis=1))
    assert credit_cases.errors(np.array(means), 1).max() < 4
    assert np.std(means, axis=0).max() < 0.02  # three years of the equity premium would show


@pytest.mark.parametrize(
    ("real", "expected"),
    [
        (economy(), {"rates": 1, "equity": 1}),
        (economy(example("g2++")), {"rates": 2, "equity": 1}),
        (economy(example("black-karasinski")), {"rates": 1, "equity": 1}),
        (economy(example("lmm+")), {"rates": 3, "equity": 1}),
        (economy(indices=PLAIN | {"equity": INDICES["heston"]}), {"rates": 1, "equity": 2}),
    ],
)
def test_the_regression_sees_each_state_once_variances_included(real, expected):
    year = FirstYear.of(real, real)
    factors = Coordinates.of(year.state(year.draw(1, 0, 2048), 2048)).factors
    assert {name: factors.count(name) for name in expected} == expected
