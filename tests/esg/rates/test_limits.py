"""Each model falls back to its simpler parent."""

import numpy as np
import pytest

import esg
from esg.pricing.options import SwapOptions
from esg.rates.gaussian.g2_plus_plus import G2PlusPlus
from esg.rates.lognormal.black_karasinski_2f import BlackKarasinskiTwoFactor
from esg.sampling.draws import Draws
from tests.esg.rates.test_contract import CURVE, example, options_on, struck

OPTIONS = [*options_on(CURVE), struck("cap", 0.5, 4.5, period=0.5), struck("swaption", 0.25, 2)]
DRAWS = Draws(4, 0, 128, 20)


def assert_same_paths(child, parent, tolerance):
    for price in (0.0, -0.05):
        one, two = (model.simulate(DRAWS, 10, price) for model in (child, parent))
        np.testing.assert_allclose(one.zero_coupon, two.zero_coupon, tolerance)
        np.testing.assert_allclose(one.discount, two.discount, tolerance)
        np.testing.assert_allclose(one.log_density(price), two.log_density(price), atol=1e-9)


def test_ho_lee_is_hull_white_with_no_mean_reversion():
    child, parent = example("ho-lee"), example("hull-white")
    parent = parent.changed(mean_reversion=1e-10, volatility=child.volatility)
    np.testing.assert_allclose(child.prices(OPTIONS), parent.prices(OPTIONS), 1e-8)
    assert_same_paths(child, parent, 1e-7)


@pytest.mark.parametrize("correlation", [-1, 0, 0.6])
def test_the_lmm_plus_with_a_still_variance_is_the_lmm(correlation):
    child = example("lmm+").changed(variance_volatility=0, variance_correlation=correlation)
    np.testing.assert_allclose(child.prices(OPTIONS), example("lmm").prices(OPTIONS), 1e-9)
    assert_same_paths(child, example("lmm"), 1e-12)


def test_the_level_of_the_variance_only_scales_volatility():
    model = example("lmm+")
    noise = 2 * model.variance_volatility
    scaled = model.changed(long_run_variance=4, initial_variance=4, variance_volatility=noise)
    scaled = scaled.with_volatility_scaled(0.5)
    np.testing.assert_allclose(scaled.prices(OPTIONS), model.prices(OPTIONS), 1e-4)
    assert_same_paths(scaled, model, 1e-12)


@pytest.mark.parametrize(
    "changes",
    [
        {"volatility_1": 0, "volatility_2": 0.2},
        {"mean_reversion_1": 0.08, "volatility_1": 0.2, "volatility_2": 0},
        {"mean_reversion_1": 0.08, "volatility_1": 0.5, "volatility_2": 0.3, "correlation": -1},
    ],
)
def test_two_lognormal_factors_that_act_as_one(changes):
    child, parent = example("black-karasinski-2f").changed(**changes), example("black-karasinski")
    np.testing.assert_allclose(child.prices(OPTIONS), parent.prices(OPTIONS), 2e-4)
    one, two = (model.simulate(Draws(4, 0, 128, 1), 10, 0.0) for model in (child, parent))
    np.testing.assert_allclose(one.zero_coupon, two.zero_coupon, 1e-6)


def test_with_a_large_shift_black_karasinski_is_gaussian():
    """The shifted rate is then nearly constant, and its volatility that times the logarithm's."""
    curve, keys = esg.FlatCurve(0.0), G2PlusPlus.parameter_names()
    gaussian = G2PlusPlus(
        curve=curve, **dict(zip(keys, (0.5, 2e-4, 0.05, 1e-4, -0.8), strict=True))
    )
    lognormal = BlackKarasinskiTwoFactor(curve=curve, shift=0.5, **gaussian.parameters)
    terms = [(1, 1), (1, 20), (5, 5), (20, 10)]
    options = [struck("swaption", *each, 0, curve) for each in terms]
    prices = lognormal.with_volatility_scaled(2).prices(options)
    np.testing.assert_allclose(prices, gaussian.prices(options), 5e-4)


@pytest.mark.parametrize(("name", "parent"), [("vasicek", "hull-white"), ("cir", "cir++")])
def test_a_model_with_its_own_curve_is_its_parent_on_that_curve(name, parent):
    child, parent = example(name), example(parent)
    shared = {key: getattr(child, key) for key in parent.parameters}
    parent = parent.changed(curve=child.curve, **shared)
    np.testing.assert_allclose(child.prices(OPTIONS), parent.prices(OPTIONS), 1e-12)
    assert_same_paths(child, parent, 1e-12)


@pytest.mark.parametrize("name", ["black-karasinski", "black-karasinski-2f"])
def test_a_finer_grid_hardly_moves_black_karasinskis_prices(name, monkeypatch):
    model = example(name).with_volatility_scaled(1.5)
    terms = [(1, 1), (2, 20), (10, 10), (25, 15)]
    whole = [struck("swaption", *each) for each in terms]
    prices, across = model.prices(whole), model.node_counts[1][1]
    monkeypatch.setattr(type(model), "node_counts", ((113, across), None))
    np.testing.assert_allclose(model.prices(whole), prices, 1e-4)
    options, times = SwapOptions(whole, CURVE), np.arange(161) / 4
    places = np.searchsorted(times, np.column_stack([options.expiry, options.dates]))
    quarterly = model._prices_on(times, places, options, np.arange(4))
    np.testing.assert_allclose(quarterly, prices, model.price_tolerance)
