import numpy as np
import pandas as pd
import pytest

import esg
from esg.generator.market_settings import MarketSettings, calibrate_market
from esg.sampling.andersen import variance_paths
from esg.sampling.draws import Draws
from tests.esg.rates.test_contract import CURVE, example, options_on

# Institut des actuaires, note on scenario generators: 5 years by 10, in normal volatilities.
SMILE = pd.DataFrame(
    {"expiry": 5, "tenor": 10, "strike_offset": [-0.02, 0, 0.02], "normal_vol_bp": [34, 44, 54]}
)


def fitted(model, quotes=SMILE, **keys):
    market = {"valuation_date": "2017-02-28", "curve": {"flat_rate": 0}, "rates": {"model": model}}
    settings = MarketSettings.parse({**market, "calibration": {"swaptions": quotes, **keys}})
    return calibrate_market(settings, CURVE)


def test_the_lmm_plus_fits_the_notes_smile():
    volatilities = fitted("lmm+").instruments.model_normal_vol * 1e4
    np.testing.assert_allclose(volatilities, [34, 44, 54], atol=2)


@pytest.mark.parametrize("model", ["ho-lee", "hull-white", "g2++"])
def test_gaussian_models_give_a_nearly_flat_smile(model):
    result = fitted(model)
    assert np.ptp(result.instruments.model_normal_vol * 1e4) < 2
    assert len(result.fitted) == 1


def test_only_a_random_variance_bends_the_smile_upwards():
    bent = SMILE.assign(normal_vol_bp=[50, 44, 54], kind=["receiver", "payer", "payer"])
    assert fitted("lmm+", bent).max_relative_error < 1e-3
    assert fitted("lmm", bent).max_relative_error > 0.1
    held = fitted("lmm+", bent, feller=True).rates
    assert 2 * held.variance_reversion >= held.variance_volatility**2


def test_with_one_strike_the_variance_is_not_fitted():
    result = fitted("lmm+", SMILE[1:2])
    assert not any(name.startswith("variance") for name in result.fitted)
    assert "the smile is not fitted: shift = 0.2, variance_reversion = 0.3" in result.warnings[0]


@pytest.mark.parametrize(("speed", "noise"), [(0.5, 0.6), (0.2, 1.8)])
def test_the_integrated_variance_has_its_mean_and_is_never_negative(speed, noise):
    normals = np.random.default_rng(1).standard_normal((40_000, 3, 4))
    integrals, driven = variance_paths(normals, speed, 1.0, noise, 0.5)
    means = 1 + 0.5 * np.diff(np.exp(-speed * np.arange(4))) / speed
    assert integrals.min() >= 0
    for sample, expected in [(integrals, means), (driven, 0), (driven**2, means)]:
        assert np.all(np.abs(sample.mean(axis=0) - expected) < 3.5 * sample.std(axis=0) / 200)


def test_the_lmm_plus_warns_where_its_formula_is_rough():
    assert not example("lmm+").warnings(20, 0.0)
    slow = example("lmm+").changed(variance_reversion=0.05, variance_correlation=-0.9)
    assert "may misprice long swaptions" in slow.warnings(20, 0.0)[-1]


@pytest.mark.parametrize("name", ["black-karasinski", "black-karasinski-2f"])
def test_a_negative_forward_with_no_shift_names_its_maturity(name):
    dipping = esg.TableCurve([2, 3, 40], [0.01, 0.005, 0.02], "continuous")
    model = example(name, dipping).changed(shift=0)
    message = r"rates\.shift.*maturity (2|2\.5) to .* is -0\.500%.*at least 0\.006"
    with pytest.raises(esg.InputError, match=message):
        model.simulate(Draws(1, 0, 2, 5), 1, 0.0)
    with pytest.raises(esg.InputError, match=message):
        model.prices(options_on(dipping))
    assert model.changed(shift=0.006).prices(options_on(dipping)).min() >= 0


@pytest.mark.parametrize("name", ["black-karasinski", "black-karasinski-2f"])
def test_lognormal_rates_stay_between_their_bounds_and_warn_of_the_upper(name):
    assert not example(name).warnings(50, 0.0)
    wild = example(name).with_volatility_scaled(4)
    rates = -np.log(wild.simulate(Draws(1, 0, 128, 50), 1, 0.0).zero_coupon[..., 1])
    assert -wild.shift < rates.min() < 0.001 - wild.shift
    assert 0.95 < rates.max() <= wild.rate_cap
    assert "Rates explode" in wild.warnings(50, 0.0)[0]


def test_a_gaussian_models_price_of_risk_is_far_too_large_for_a_square_root():
    """0.2 sqrt(0.02) / 0.05 = 0.566."""
    assert not example("cir++").warnings(20, -0.02)
    assert "Sharpe ratio of 0.57" in example("cir++").warnings(20, -0.2)[0]
