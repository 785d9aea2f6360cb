import numpy as np
import pytest

import esg
from esg.calibration.indices.calls import reprice
from esg.calibration.quotes.call_quotes import Calls
from esg.pricing.volatility import black
from tests.esg.indices.examples import JUMPS, PARAMETERS, VARIANCE, example

ql = pytest.importorskip("QuantLib")
EXPIRIES, STRIKES = (
    grid.ravel() for grid in np.meshgrid([1.0, 3, 10, 30], [0.5, 0.8, 1, 1.25, 2], indexing="ij")
)
CASES = {
    "usual": {},
    "far past Feller": {"variance_volatility": 1.2, "mean_reversion": 0.3},
    "steep": {"variance_correlation": -0.95, "initial_variance": 0.005},
    "rising": {"variance_correlation": 0.6, "mean_reversion": 6.0},
    "calm": {"variance_volatility": 0.01},
}


def flat(rate):
    return ql.YieldTermStructureHandle(
        ql.FlatForward(0, ql.NullCalendar(), rate, ql.Actual365Fixed())
    )


def quantlib_calls(engine, expiries=EXPIRIES, strikes=STRIKES):
    today, prices = ql.Settings.instance().evaluationDate, []
    for expiry, strike in zip(expiries, strikes, strict=True):
        payoff = ql.PlainVanillaPayoff(ql.Option.Call, strike)
        option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + round(365 * expiry)))
        option.setPricingEngine(engine)
        prices.append(option.NPV())
    return np.array(prices)


def process_terms(given):
    keys = ("initial_variance", "mean_reversion", "long_run_variance")
    keys += ("variance_volatility", "variance_correlation")
    return flat(0.0), flat(0.0), ql.QuoteHandle(ql.SimpleQuote(1.0)), *(given[key] for key in keys)


def bates_engine(given):
    process = ql.BatesProcess(*process_terms(given), *(given[key] for key in JUMPS))
    return ql.BatesEngine(ql.BatesModel(process), 1e-10, 100_000)


@pytest.mark.parametrize("case", CASES)
def test_heston_matches_quantlib(case):
    model = example("heston", **CASES[case])
    heston = ql.HestonModel(ql.HestonProcess(*process_terms(dict(model))))
    expected = quantlib_calls(ql.AnalyticHestonEngine(heston, 1e-10, 100_000))
    np.testing.assert_allclose(model.call_prices(EXPIRIES, STRIKES), expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("jumps", [{}, {"jump_intensity": 3, "jump_volatility": 0.01}])
def test_bates_matches_quantlib(case, jumps):
    model = example("bates", **CASES[case], **jumps)
    expected = quantlib_calls(bates_engine(dict(model)))
    np.testing.assert_allclose(model.call_prices(EXPIRIES, STRIKES), expected, rtol=0, atol=1e-8)


def still_variance(volatility):
    levels = dict.fromkeys(("initial_variance", "long_run_variance"), volatility**2)
    return VARIANCE | levels | {"variance_volatility": 1e-4, "variance_correlation": 0.0}


def test_merton_matches_quantlib():
    expected = quantlib_calls(bates_engine(still_variance(0.15) | JUMPS))
    found = example("merton").call_prices(EXPIRIES, STRIKES)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-7)


@pytest.mark.parametrize("rest", [0.0, 1e-9])
def test_each_price_falls_back_to_its_parent(rest):
    def same(model, expected):
        np.testing.assert_allclose(model.call_prices(EXPIRIES, STRIKES), expected, atol=1e-8)

    still = still_variance(0.15) | {"variance_volatility": rest, "variance_correlation": -0.6}
    lognormal = black(1.0, STRIKES, 0.15 * np.sqrt(EXPIRIES), 1)
    same(example("merton", jump_intensity=rest), lognormal)
    same(example("heston", **still), lognormal)
    same(example("bates", **still), example("merton").call_prices(EXPIRIES, STRIKES))
    same(example("bates", jump_intensity=rest), example("heston").call_prices(EXPIRIES, STRIKES))


def test_heston_with_hull_white_rates_matches_quantlib():
    calls = Calls(EXPIRIES[:15], STRIKES[:15], np.full(15, 0.2), np.ones(15))
    rates = esg.HullWhite(curve=esg.FlatCurve(0.0), mean_reversion=0.05, volatility=0.012)
    heston = ql.HestonModel(ql.HestonProcess(*process_terms(VARIANCE)))
    engine = ql.AnalyticHestonHullWhiteEngine(heston, ql.HullWhite(flat(0.0), 0.05, 0.012), 192)
    expected = calls.implied_by(quantlib_calls(engine, calls.expiries, calls.strikes))
    found = reprice(example("heston"), calls, rates, 0.0).model_volatilities
    near = np.abs(calls.deviations_from_the_money) < 2.1
    np.testing.assert_allclose(found[near], expected[near], atol=5e-4)
    without = calls.implied_by(example("heston").call_prices(calls.expiries, calls.strikes))
    assert (expected - without)[-5:].min() > 0.005


@pytest.mark.parametrize("name", PARAMETERS)
def test_scaling_the_volatility_scales_the_implied_volatility(name):
    calls = Calls(np.array([1.0, 10.0]), np.ones(2), np.ones(2), np.ones(2))
    before, after = (
        calls.implied_by(model.call_prices(calls.expiries, calls.strikes))
        for model in (example(name), example(name).with_volatility_scaled(1.25))
    )
    np.testing.assert_allclose(after / before, 1.25, atol=0.025)
