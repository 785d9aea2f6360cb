"""The promises that every model in the catalogue keeps. A new model needs a line in `EXAMPLES`."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import esg
from esg.calibration.quotes.rate_quotes import Quote
from esg.calibration.rates.fit import fit_rates
from esg.pricing.instruments import Instrument
from esg.rates.rate_settings import RateSettings
from esg.sampling.draws import Draws

CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [-0.004, 0.002, 0.008, 0.0136], 0.042, 0.13)
BY_TERM = "hull-white by term"
# Each model's numbers in the order of its keys, and a price of risk.
EXAMPLES = {
    "deterministic": ((), 0.0),
    "hull-white": ((0.05, 0.008), -0.1),
    BY_TERM: ((0.05, (0.004, 0.011, 0.007, 0.009, 0.009, 0.006)), -0.1),
    "g2++": ((0.45, 0.012, 0.05, 0.009, -0.8), -0.1),
    "cir++": ((0.08, 0.06, 0.05, 0.02), -0.02),
    "cir2++": ((0.5, 0.02, 0.16, 0.02, 0.04, 0.08, 0.035, 0.01), -0.02),
    "lmm": ((0.06, 0.05, 0.03, 0.25, 0.4, 0.04), -0.1),
    "lmm+": ((0.06, 0.05, 0.03, 0.25, 0.4, 0.04, 0.4, 0.7, 0.3), -0.1),
    "vasicek": ((0.08, 0.007, 0.04, -0.004), -0.1),
    "cir": ((0.04, 0.05, 0.05, 0.002), -0.02),
    "ho-lee": ((0.006,), -0.1),
    "black-karasinski": ((0.08, 0.2), -0.1),
    "black-karasinski-2f": ((0.45, 0.25, 0.08, 0.22, -0.7), -0.1),
}
NOT_FITTED = {"black-karasinski": {"shift": 0.02}, "black-karasinski-2f": {"shift": 0.02}}
MODELS = [*RateSettings.catalogue, BY_TERM]
RANDOM = [name for name in MODELS if name != "deterministic"]
every_model = pytest.mark.parametrize("name", MODELS)
every_random_model = pytest.mark.parametrize("name", RANDOM)
both_measures = pytest.mark.parametrize("measure", ["Q", "P"])
HORIZON, TENOR, BLOCKS = 12, 10, 160


def example(name, curve=CURVE):
    model = RateSettings.model_class(name.split()[0])
    numbers = dict(zip(model.searches(curve), EXAMPLES[name][0], strict=True))
    return model(curve=curve, **numbers, **NOT_FITTED.get(name, {}))


def copied(model):
    return pickle.loads(pickle.dumps(model))


def struck(kind, expiry, tenor, offset=0.0, curve=CURVE, **others):
    instrument = Instrument(kind, expiry, tenor, 0.0, **others)
    return replace(instrument, strike=instrument.forward(curve) + offset)


def options_on(curve):
    return [
        struck("swaption", 1, 1, 0, curve),
        struck("swaption", 1, 10, 0, curve),
        struck("swaption", 5, 5, 0.01, curve),
        struck("swaption", 10, 10, 0, curve),
        struck("swaption", 10, 2, -0.01, curve, receiver=True),
        struck("cap", 1, 9, 0, curve),
        struck("floor", 1, 4, -0.001, curve),
    ]


def payoff(option, paths):
    if option.kind != "swaption":
        years = range(option.expiry, option.maturity)
        single = replace(option, kind="swaption", tenor=1, receiver=option.kind == "floor")
        return sum(payoff(replace(single, expiry=year), paths) for year in years)
    bonds = paths.zero_coupon[:, option.expiry, 1 : option.tenor + 1]
    swap = 1 - bonds[:, -1] - option.strike * bonds.sum(axis=1)
    return paths.deflator[:, option.expiry] * np.maximum(-swap if option.receiver else swap, 0)


@cache
def block_means(name, measure):
    """By independent block: the options' payoffs, then deflated prices that start at 1."""
    economy = esg.Economy(
        example(name),
        {"equity": esg.BlackScholes(volatility=[0.25, 0.2, 0.15])},
        esg.Correlation(rates_equity=-0.6),
        esg.RealWorld(rate_risk_price=EXAMPLES[name][1], equity_premium=0.02),
    )
    source, means = esg.Simulation(economy, 128 * BLOCKS, 3, measure, "sobol"), []
    options = options_on(source.curve)
    for number in range(BLOCKS):
        paths = source.block(number, HORIZON, TENOR)
        last = paths.deflator[:, -1]
        martingales = [
            last / source.curve.discount(HORIZON),
            last * paths.zero_coupon[:, -1, -1] / source.curve.discount(HORIZON + TENOR),
            last * paths.indices["equity"][:, -1],
        ]
        means.append(np.mean([*(payoff(each, paths) for each in options), *martingales], axis=1))
    return np.mean(means, axis=0), np.std(means, axis=0, ddof=1) / np.sqrt(BLOCKS)


@every_model
@both_measures
def test_deflated_prices_are_martingales(name, measure):
    means, errors = (each[-3:] for each in block_means(name, measure))
    assert np.all(np.abs(means - 1) < 3.5 * errors + 1e-12)
    assert errors.max() < 0.005


@every_model
@both_measures
def test_formulas_match_the_simulation(name, measure):
    means, errors = (each[:-3] for each in block_means(name, measure))
    model = example(name)
    prices = model.prices(options_on(model.curve))
    slack = min(model.price_tolerance, 0.01) * prices + 3.5 * errors + 1e-14
    assert np.all(np.abs(means - prices) < slack)
    if model.is_random and measure == "Q":
        too_volatile = model.with_volatility_scaled(1.06).prices(options_on(model.curve))
        assert np.sum(np.abs(means - too_volatile) > slack) >= 5


@every_model
def test_paths_start_on_the_curve(name):
    model = example(name)
    paths, opening = model.simulate(Draws(1, 0, 3, 5), 30, 0.0), model.curve.discount(np.arange(31))
    assert (model.curve is CURVE) == (name not in ("vasicek", "cir")) == model.fits_curve
    np.testing.assert_allclose(paths.zero_coupon[:, 0], [opening] * 3, 1e-13)
    np.testing.assert_allclose(paths.zero_coupon[:, :, 0], 1, 1e-13)
    np.testing.assert_allclose(paths.discount[:, 0], 1, 1e-13)


@every_model
def test_a_larger_run_leaves_earlier_paths_alone(name):
    small = example(name).simulate(Draws(1, 0, 5, 6), 3, 0.0)
    large = example(name).simulate(Draws(1, 0, 128, 20), 30, 0.0)
    np.testing.assert_allclose(large.zero_coupon[:5, :7, :4], small.zero_coupon, 1e-12)
    np.testing.assert_allclose(large.discount[:5, :7], small.discount, 1e-12)


@every_model
def test_a_model_can_be_sent_to_another_process(name):
    model = example(name).with_volatility_scaled(1.1)
    sent, kept = (each.simulate(Draws(1, 0, 2, 3), 2, 0.0) for each in (copied(model), model))
    np.testing.assert_array_equal(sent.zero_coupon, kept.zero_coupon)


@every_model
def test_bonds_past_the_end_of_the_curve_have_no_price(name):
    short = esg.TableCurve([1, 10], [0.01, 0.02])
    prices = example(name).changed(curve=short).simulate(Draws(1, 0, 2, 8), 5, 0.0).zero_coupon
    beyond = np.add.outer(np.arange(9), np.arange(6)) > 10
    np.testing.assert_array_equal(np.isnan(prices), [beyond] * 2)


@every_model
@pytest.mark.parametrize("scale", [0, 1e-12])
def test_without_volatility_only_the_curve_is_left(name, scale):
    model = example(name).changed(curve=CURVE).with_volatility_scaled(scale)
    discount = model.simulate(Draws(1, 0, 2, 50), 5, 0.0).discount
    np.testing.assert_allclose(discount, [CURVE.discount(np.arange(51))] * 2, 1e-10)
    options = [struck("swaption", 5, 5, offset) for offset in (-0.01, 0, 0.01)]
    expected = [0.01 * options[0].annuity(CURVE), 0, 0]
    np.testing.assert_allclose(model.prices(options), expected, atol=1e-11)


@every_model
@pytest.mark.parametrize("offset", [-0.3, -0.03, -0.005, 0.0, 0.02, 0.3])
def test_calls_and_puts_differ_by_the_swap(name, offset):
    cap, payer = struck("cap", 0.5, 7.5, offset, period=0.5), struck("swaption", 2.25, 8.5, offset)
    others = [replace(cap, kind="floor"), replace(payer, receiver=True)]
    prices = example(name).changed(curve=CURVE).prices([cap, payer, *others])
    swaps = [-offset * each.annuity(CURVE) for each in (cap, payer)]
    np.testing.assert_allclose(prices[:2] - prices[2:], swaps, atol=1e-10)
    assert prices.min() > -1e-15


@every_model
def test_no_instruments_have_no_prices(name):
    assert example(name).prices([]).shape == (0,)


@every_random_model
def test_the_driver_is_standardised_and_lifts_rates(name):
    paths = example(name).simulate(Draws(2, 0, 128, 60), 1, 0.0)
    driver = paths.innovation.values
    assert abs(driver.mean()) < 3.5 / np.sqrt(driver.size)
    assert abs((driver**2).mean() - 1) < 3.5 * (driver**2).std() / np.sqrt(driver.size)
    assert np.corrcoef(driver[:, 0], -np.log(paths.zero_coupon[:, 1, 1]))[0, 1] > 0.8


@every_random_model
def test_a_negative_price_of_risk_lowers_long_yields(name):
    draws = Draws(2, 0, 128, 10)
    neutral, real = (example(name).simulate(draws, 10, price) for price in (0, EXAMPLES[name][1]))
    assert np.mean(real.zero_coupon[:, -1, -1] > neutral.zero_coupon[:, -1, -1]) > 0.95


@every_random_model
def test_prices_from_known_parameters_are_fitted_back(name):
    truth = example(name)
    terms = [(1, 1), (1, 5), (2, 10), (3, 1), (5, 3), (10, 1), (10, 10), (20, 5)]
    options = [struck("swaption", *each, gap, truth.curve) for each in terms for gap in (0, 0.005)]
    prices = truth.prices(options)
    quotes = list(map(Quote, options, prices))
    found = fit_rates(
        type(truth), truth.curve, quotes, NOT_FITTED.get(name), by_term=name == BY_TERM
    )
    np.testing.assert_allclose(found.prices(options), prices, rtol=1e-6)
    if name == BY_TERM:  # it has a piece for each expiry, up to the year after the last but one
        assert found.volatility == pytest.approx(truth.volatility + (0.006,) * 5, abs=1e-6)
        return
    numbers = [getattr(found, key) for key in truth.searches(CURVE)]
    # Two factors may come back in either order.
    np.testing.assert_allclose(sorted(numbers), sorted(EXAMPLES[name][0]), atol=1e-6)
