"""Formulas that QuantLib lacks or gets wrong, against closed forms and brute force."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

import esg
from esg.pricing.instruments import Instrument
from esg.pricing.volatility import bachelier_price, black_price, implied_volatility
from esg.rates.gaussian.g2_plus_plus import G2PlusPlus
from esg.rates.market_model.lmm import LiborMarketModel
from esg.rates.square_root.cir2_plus_plus import Cir2PlusPlus

CURVE = esg.FlatCurve(0.02)
OPTIONS = [Instrument("swaption", 5, 10, 0.025), Instrument("cap", 0.5, 9.5, 0.015, 0.5)]


def built(model, *numbers):
    return model(curve=CURVE, **dict(zip(model.searches(CURVE), numbers, strict=True)))


def brute_force(model, option, points):
    """The payoff averaged over a grid of quantiles of Brigo and Mercurio's forward law."""
    expiry, tenors = option.expiry, np.arange(1.0, option.tenor + 1)
    normals = np.linspace(-7, 7, points)
    weights = np.exp(-(normals**2) / 2) / np.exp(-(normals**2) / 2).sum()
    bonds = []
    for factor, start in model.factors:
        variance = factor.volatility**2
        root = np.sqrt(factor.speed**2 + 2 * variance)
        rho, psi = 2 * root / variance / np.expm1(root * expiry), (factor.speed + root) / variance
        centre = 2 * rho**2 * start * np.exp(root * expiry) / (rho + psi)
        levels = stats.ncx2.ppf(special.ndtr(normals), 4 * factor.inflow / variance, centre)
        grown = np.expm1(root * tenors)
        loading = 2 * grown / (2 * root + (factor.speed + root) * grown)
        prices = np.exp(-np.outer(np.nan_to_num(levels) / (2 * (rho + psi)), loading))
        bonds.append(prices / (weights @ prices))
    flows = (option.strike + (tenors == option.tenor)) * CURVE.discount(expiry + tenors)
    if len(bonds) == 1:
        return weights @ np.maximum(CURVE.discount(expiry) - bonds[0] @ flows, 0)
    return weights @ np.maximum(CURVE.discount(expiry) - bonds[0] * flows @ bonds[1].T, 0) @ weights


@pytest.mark.parametrize("numbers", [(0.1, 0.02, 0.2, 0.02), (0.001, 0.01, 0.05, 0.001)])
def test_cir_far_past_feller(numbers):
    model, option = built(esg.CirPlusPlus, *numbers), OPTIONS[0]
    assert model.prices([option])[0] == pytest.approx(brute_force(model, option, 8001), rel=2e-5)


def test_cir_with_a_huge_non_centrality_is_hull_white():
    cir = built(esg.CirPlusPlus, 0.1, 0.5, 1e-5, 0.5)
    gaussian = built(esg.HullWhite, 0.1, 1e-5 * np.sqrt(0.5))
    option = Instrument("swaption", 5, 10, 0.02)
    assert cir.prices([option]) == pytest.approx(gaussian.prices([option]), rel=1e-6)


@pytest.mark.parametrize("terms", [(1, 10, 0.02), (10, 20, 0.02), (5, 15, 0.035), (20, 10, 0.01)])
@pytest.mark.parametrize(
    "numbers",
    [(0.5, 0.02, 0.16, 0.02, 0.04, 0.08, 0.035, 0.01), (0.3, 0.1, 0.2, 0.1, 0.01, 0.1, 0.03, 0.02)],
)
def test_the_straight_boundary_of_cir2_is_within_its_bound(numbers, terms):
    model, option = built(Cir2PlusPlus, *numbers), Instrument("swaption", *terms)
    expected = brute_force(model, option, 801)
    assert model.prices([option])[0] == pytest.approx(expected, rel=model.price_tolerance)


def test_cir2_with_twin_factors_is_cir():
    single = built(esg.CirPlusPlus, 0.08, 0.06, 0.05, 0.02)
    twins = Cir2PlusPlus(curve=CURVE, **Cir2PlusPlus.matching(single))
    np.testing.assert_allclose(twins.prices(OPTIONS), single.prices(OPTIONS), rtol=1e-9)
    assert "same speed" in twins.collapse()


@pytest.mark.parametrize(
    "numbers",
    [(0.05, 0.008, 0.7, 0, 0), (0.7, 0, 0.05, 0.008, 0.5), (0.05, 0.02, 0.05, 0.012, -1)],
)
def test_g2_with_one_shock_is_hull_white(numbers):
    model, single = built(G2PlusPlus, *numbers), built(esg.HullWhite, 0.05, 0.008)
    np.testing.assert_allclose(model.prices(OPTIONS), single.prices(OPTIONS), rtol=1e-9)
    assert model.collapse()
    block = esg.Simulation(esg.Economy(model), 128).block(0, 50, 1)
    yields = -np.log(block.zero_coupon[..., 1])
    shocks = yields[:, 1:] - np.exp(-0.05) * yields[:, :-1]
    expected = 0.008 * np.sqrt(-np.expm1(-0.1) / 0.1) * -np.expm1(-0.05) / 0.05
    assert np.sqrt(shocks.var(axis=0, ddof=1).mean()) == pytest.approx(expected, rel=0.03)


def test_lmm_caps_are_shifted_black():
    model, cap = built(LiborMarketModel, 0.2, 0.2, 0, 1, 0.3, 0.01), OPTIONS[1]
    assert model.prices([cap])[0] == pytest.approx(black_price(cap, CURVE, 0.2, 0.01), rel=1e-10)


def test_lmm_names_the_shift_that_negative_forwards_need():
    model = built(LiborMarketModel, 0.2, 0.2, 0, 1, 0.3, 0.002).changed(
        curve=esg.FlatCurve(-0.0035)
    )
    for use in (lambda: model.prices(OPTIONS), lambda: model.warnings(5, 0)):
        with pytest.raises(esg.InputError, match=r"rates\.shift.*at least 0\.004"):
            use()


def test_an_explosive_lmm_warns_and_stays_finite():
    model = built(LiborMarketModel, 0.5, 0.5, 0, 1, 0.5, 0.0)
    assert "Rates explode" in model.warnings(50, 0)[0]
    block = esg.Simulation(esg.Economy(model), 128).block(0, 100, 30)
    assert np.isfinite(block.indices["equity"]).all()
    assert block.zero_coupon.min() > 0
    assert not model.with_volatility_scaled(0.1).warnings(50, 0)


def test_a_broken_period_comes_first():
    np.testing.assert_allclose(Instrument("swaption", 2, 2.5, 0).schedule(), [2, 2.5, 3.5, 4.5])


def test_a_price_below_intrinsic_value_has_no_volatility():
    option = replace(OPTIONS[0], strike=0.01)
    intrinsic = 0.01 * sum(1.02**-year for year in range(6, 16))
    assert bachelier_price(option, CURVE, 0) == pytest.approx(intrinsic)
    assert np.isnan(implied_volatility(option, CURVE, 0.99 * intrinsic))
