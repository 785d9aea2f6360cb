from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import stats

import esg
from esg.indices.growth_optimal import GrowthOptimal
from esg.real_world.deflated_prices import deflated_prices
from esg.real_world.excess_return import (
    expected_excess_returns,
    implied_risk_price,
    long_run_excess_return,
)
from esg.real_world.health import deflator_health, deflator_warnings, heaviest_share
from esg.real_world.stochastic_risk_price import StochasticRiskPrice
from esg.sampling.draws import Draws
from esg.sampling.running_mean import RunningMean
from esg.scenarios.paths import block_count

CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [-0.004, 0.002, 0.008, 0.0136], 0.042, 0.13)
# Armel and Planchet, deflator paper, table 3, in percent: k, theta, sigma, lambda.
TABLE_3 = [
    (2.91, 99.22, 2.10, -0.70),
    (3.12, 99.98, 3.06, -1.36),
    (3.45, 99.34, 4.69, -2.58),
    (2.99, 99.99, 5.31, -3.30),
    (3.85, 99.99, 6.65, -4.09),
    (5.19, 99.96, 9.16, -5.68),
]
HULL_WHITE = esg.HullWhite(curve=CURVE, mean_reversion=0.05, volatility=0.008)
EQUITY = {"equity": esg.BlackScholes(volatility=0.2)}
GROWTH = {"equity": GrowthOptimal()}
CORRELATED = esg.Correlation(rates_equity=-0.5)
MOVING = {"long_run_level": -0.15, "mean_reversion": 1.0, "volatility": 0.2}


def cir(k=3.12, theta=99.98, sigma=3.06):
    given = {"mean_reversion": k, "long_run_level": theta, "volatility": sigma, "initial_value": 1}
    return esg.CirPlusPlus(curve=CURVE, **{key: value / 100 for key, value in given.items()})


def source(rates, indices, measure="P", count=6400, **real_world):
    economy = esg.Economy(rates, indices, CORRELATED, esg.RealWorld.parse(real_world, "real_world"))
    return esg.Simulation(economy, count, 3, measure)


def gaps(scenarios, quantity, expected, horizon=10):
    """Each mean's distance from `expected`, in standard errors."""
    running = RunningMean(scenarios.group_size)
    for number in range(block_count(scenarios.count)):
        running.add(quantity(scenarios.block(number, horizon, 1)))
    return np.abs(running.mean - expected) / running.standard_error


@pytest.mark.parametrize("row", TABLE_3)
def test_the_lambdas_of_table_3(row):
    economy = source(cir(*row[:3]), GROWTH, long_run_excess_return=0.027).economy
    assert round(100 * economy.rate_risk_price, 2) == row[3]


@pytest.mark.parametrize("target", [0.001, 0.027, 0.25])
def test_the_implied_price_is_the_root_nearer_zero(target):
    k, theta, sigma = 0.0312, 0.9998, 0.0306
    # The paper's equation of 2.5.2, multiplied out.
    rest = target - k * theta / sigma**2 * (k - np.sqrt(k**2 + 2 * sigma**2))
    roots = np.roots([k * theta / (2 * sigma**2), rest, k * theta - rest * k])
    assert implied_risk_price(cir().factor, target) == pytest.approx(min(roots, key=abs))


def test_without_a_root_the_closest_fit_is_taken_with_a_warning():
    economy = source(cir(), GROWTH, long_run_excess_return=-0.01).economy
    grid = np.linspace(-0.1, 0.03, 13_001)
    misses = [abs(long_run_excess_return(cir().factor, price) + 0.01) for price in grid]
    assert economy.rate_risk_price == pytest.approx(grid[np.argmin(misses)], abs=1e-5)
    assert "closest fit" in economy.warnings(20, "P")[0]


def test_the_excess_return_tends_to_its_long_run_value():
    price = implied_risk_price(cir().factor, 0.027)
    assert expected_excess_returns(cir(), price, 600)[-1] == pytest.approx(0.027, abs=1e-9)


@pytest.mark.parametrize("row", [TABLE_3[1], TABLE_3[5]])
def test_the_closed_form_excess_return_matches_simulation(row):
    rates, price = cir(*row[:3]), row[3] / 100
    scenarios = source(rates, GROWTH, count=12_800, rate_risk_price=price)

    def excess(block):
        return np.diff(np.log(block.indices["equity"] * CURVE.discount(np.arange(21))), axis=1)

    assert gaps(scenarios, excess, expected_excess_returns(rates, price, 20), 20).max() < 3.5
    assert gaps(scenarios, excess, expected_excess_returns(rates, price / 2, 20), 20).max() > 5


@pytest.mark.parametrize("measure", ["Q", "P"])
@pytest.mark.parametrize(
    ("rates", "price"),
    [
        (cir(), {"long_run_excess_return": 0.027}),
        (HULL_WHITE, {"rate_risk_price": -0.15}),
        (cir(), {"stochastic_risk_price": MOVING}),
        (HULL_WHITE, {"stochastic_risk_price": MOVING}),
    ],
)
def test_the_five_martingale_tests(rates, price, measure):
    tests = deflated_prices(source(rates, GROWTH, measure, 2560, **price), 20)
    assert [test.passed for test in tests] == [True] * 5
    assert [test.by_construction for test in tests] == [False] * 4 + [measure == "P"]


def test_few_groups_raise_the_limit_of_the_martingale_tests_to_students():
    scenarios = source(HULL_WHITE, EQUITY, count=256)
    groups = stats.t(256 // scenarios.group_size - 1)
    widened = groups.ppf(0.975) / stats.norm.ppf(0.975) if scenarios.group_size > 1 else 1
    limit = groups.ppf(stats.norm.cdf(4)) / widened
    assert deflated_prices(scenarios, 2)[0].tolerance == pytest.approx(limit, rel=1e-6)


def test_the_martingale_tests_stop_at_the_end_of_the_curve():
    rates = HULL_WHITE.model_copy(update={"curve": esg.TableCurve([1, 12], [0.01, 0.02])})
    tests = deflated_prices(source(rates, EQUITY, count=256), 10)
    assert [len(test.years) for test in tests] == [10, 7, 2, 10]


@dataclass(frozen=True)
class WrongSign(esg.Simulation):
    """The thesis' listing adds (lambda^2 + K^2) / 2 a year where it must subtract it."""

    def block(self, number, horizon, longest_tenor):
        right = super().block(number, horizon, longest_tenor)
        own = (0.03 - -0.1 * -0.5 * 0.2) / (0.2 * np.sqrt(0.75))
        drift = np.exp((0.1**2 + own**2) * np.arange(horizon + 1))
        return replace(right, deflator=right.deflator * drift)


def test_the_sign_error_of_the_thesis_is_caught():
    right = source(HULL_WHITE, EQUITY, count=2000, rate_risk_price=-0.1, equity_premium=0.03)
    assert all(test.passed for test in deflated_prices(right, 8))
    wrong = WrongSign(right.economy, 2000, 3, "P")
    assert not any(test.passed for test in deflated_prices(wrong, 8))


def test_the_deflator_is_the_formula_of_the_thesis():
    """With a constant drift, ln D = -r t - K^2 t / 2 - K W, where K = (mu - r) / sigma."""
    rates = esg.Deterministic(curve=esg.FlatCurve(0.02, "continuous"))
    block = source(rates, EQUITY, count=5, equity_drift=0.07).block(0, 8, 1)
    years, price = np.arange(9), (0.07 - 0.02) / 0.2
    brownian = (np.log(block.indices["equity"]) - (0.07 - 0.02) * years) / 0.2
    expected = np.exp(-(0.02 + price**2 / 2) * years - price * brownian)
    np.testing.assert_allclose(block.deflator, expected, rtol=1e-12)


@pytest.mark.parametrize(("rates", "price"), [(HULL_WHITE, -0.1), (cir(), -0.0136)])
def test_a_constant_drift_is_earned_whatever_rates_do(rates, price):
    scenarios = source(rates, EQUITY, rate_risk_price=price, equity_drift=0.05)
    assert gaps(scenarios, lambda s: s.indices["equity"][:, 10], np.exp(0.5)) < 3.5
    assert all(test.passed for test in deflated_prices(scenarios, 10))
    block = scenarios.block(0, 10, 1)
    if rates is HULL_WHITE:  # the log return is then the driver alone, with no trace of rates
        returns = np.diff(np.log(block.indices["equity"]), axis=1)
        bank = np.diff(np.log(replace(scenarios, measure="Q").block(0, 10, 1).deflator), axis=1)
        neutral = np.diff(np.log(replace(scenarios, measure="Q").block(0, 10, 1).indices["equity"]))
        np.testing.assert_allclose(returns - (neutral + bank), 0.05, atol=1e-12)


def test_the_stochastic_price_has_the_moments_of_a_square_root_process():
    process = StochasticRiskPrice(**MOVING, initial_value=-0.4)
    prices = np.vstack([process.by_year(Draws(1, n, 128, 3)) for n in range(100)])
    fading = np.exp(-2)
    mean = 0.15 + 0.25 * fading
    variance = 0.04 * (0.4 * (fading - fading**2) + 0.15 / 2 * (1 - fading) ** 2)
    assert np.all(prices[:, 0] == -0.4)
    assert prices[:, 2].mean() == pytest.approx(-mean, abs=3.5 * np.sqrt(variance / 12_800))
    assert prices[:, 2].var() == pytest.approx(variance, rel=3.5 * np.sqrt(3 / 12_800))


@pytest.mark.parametrize("volatility", [0, 0.2])
@pytest.mark.parametrize("rates", [HULL_WHITE, cir()])
def test_a_stochastic_price_moves_rates_by_its_level_and_keeps_the_premium(rates, volatility):
    moving = {**MOVING, "volatility": volatility}
    scenarios = source(rates, EQUITY, stochastic_risk_price=moving, equity_premium=0.03)
    assert gaps(scenarios, lambda s: s.drivers["rates"].mean(axis=1), -0.15) < 3.5

    def excess(block):
        return block.indices["equity"][:, 1] * block.zero_coupon[:, 0, 1]

    assert gaps(scenarios, excess, np.exp(0.03), 1) < 3.5


def test_the_effective_sample_size_of_a_lognormal_deflator():
    rates = esg.Deterministic(curve=CURVE)
    health = deflator_health(source(rates, EQUITY, count=25_600, equity_premium=0.04), 5)
    expected = 25_600 * np.exp(-(0.2**2) * np.arange(6))
    np.testing.assert_allclose(health.effective_sample_size, expected, rtol=0.01)
    np.testing.assert_allclose(health.mean_rate, health.forward_rate)
    assert health.warnings() == []


def test_an_unhealthy_deflator_is_reported():
    scenarios = source(cir(), EQUITY, count=2000, rate_risk_price=-0.0136, equity_premium=0.08)
    values = np.append(np.ones(1980), np.full(20, 99.0))
    assert heaviest_share(values) == 0.5
    found = " ".join(deflator_warnings(scenarios, 40, values))
    for words in ("effective sample size", "stray from the forwards", "give 50% of it"):
        assert words in found
    assert deflator_warnings(replace(scenarios, measure="Q"), 40, values) == []


def test_overrides_are_steps_in_the_order_written():
    given = {"lapse.dynamic": "onc-min", "equity": {"model": "merton", "volatility": 0.1}}
    world = esg.RealWorld(overrides=given)
    equity = {"equity.model": "merton", "equity.volatility": 0.1}
    assert world.steps() == [{"lapse.dynamic": "onc-min"}, equity]
    assert world.changes() == {"lapse.dynamic": "onc-min", **equity}
    assert esg.RealWorld().changes() == {}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"equity_premium": 0.03, "equity_drift": 0.0}, "equity_premium: equity_drift already"),
        ({"rate_risk_price": -0.1, "long_run_excess_return": 0.027}, "rate_risk_price: long_run"),
        ({"overrides": {"run.seed": 2}}, r"overrides\.run\.seed: this must be the same"),
        ({"overrides": "equity"}, "not a table of study keys"),
        ({"stochastic_risk_price": {**MOVING, "initial_value": 0.1}}, "cannot change sign"),
        ({"stochastic_risk_price": {**MOVING, "long_run_level": 0}}, "no sign"),
        ({"long_run_excess_return": 0.027}, r"cir\+\+ only, and rates follow hull-white"),
        ({"property_drift": 0.04}, r"real_world\.property_drift.*arbitrage"),
    ],
)
def test_bad_settings_are_refused(given, message):
    with pytest.raises(esg.InputError, match=message):
        source(HULL_WHITE, EQUITY, **given).block(0, 2, 1)


def test_what_growth_optimal_ignores_is_reported():
    economy = source(HULL_WHITE, GROWTH, equity_premium=0.03).economy
    assert economy.warnings(10, "Q") == [
        "equity earns the short rate, as rate risk has no price.",
        "real_world.equity_premium is not used by growth-optimal.",
    ]
