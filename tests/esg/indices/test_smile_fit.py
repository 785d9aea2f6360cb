import numpy as np
import pandas as pd
import pytest

import esg
from esg.calibration.indices.calls import reprice
from esg.calibration.quotes.call_quotes import Calls
from esg.calibration.solver import forget_fits
from esg.generator.market_settings import MarketSettings, build_economy, calibrate_market
from tests.esg.indices.examples import PARAMETERS, example

CURVE = esg.FlatCurve(0.02)
HULL_WHITE = {"mean_reversion": 0.05, "volatility": 0.012}
EXPIRIES, STRIKES = (
    grid.ravel() for grid in np.meshgrid([1.0, 2, 5, 10], [0.7, 0.85, 1, 1.2], indexing="ij")
)


def quotes_of(name):
    rates = esg.HullWhite(curve=CURVE, **HULL_WHITE)
    calls = Calls(EXPIRIES, STRIKES, np.ones(16), np.ones(16))
    implied = reprice(example(name), calls, rates, 0.3).model_volatilities
    return pd.DataFrame({"expiry": EXPIRIES, "forward_strike": STRIKES, "implied_vol": implied})


def market(equity, calls, random_rates=True, correlation=0.3):
    return MarketSettings.parse(
        {
            "valuation_date": "2025-12-31",
            "curve": {"flat_rate": 0.02},
            "rates": {"model": "hull-white", **HULL_WHITE} if random_rates else None,
            "correlation": {"rates_equity": correlation},
            "calibration": {"equity_calls": calls},
            "equity": equity,
        }
    )


@pytest.mark.parametrize(
    ("name", "held"),
    [
        ("merton", ["jump_intensity"]),
        ("heston", []),
        ("bates", ["mean_reversion", "jump_volatility"]),
    ],
)
def test_a_fit_finds_the_parameters_that_made_the_quotes(name, held):
    given = {key: PARAMETERS[name][key] for key in held}
    settings = market({"model": name, **given}, quotes_of(name))
    result = calibrate_market(settings, CURVE)
    fit = result.indices["equity"]
    assert fit.parameters == pytest.approx(PARAMETERS[name], rel=0.02)
    assert set(fit.fitted) == set(PARAMETERS[name]) - set(held)
    assert {key: fit.parameters[key] for key in held} == given
    np.testing.assert_allclose(fit.model_volatilities, fit.calls.implied, atol=2e-5)
    assert not result.warnings
    assert build_economy(settings, CURVE)[0].indices["equity"] == fit.model


def test_given_parameters_are_only_repriced():
    settings = market({"model": "bates", **PARAMETERS["bates"]}, quotes_of("heston"))
    result = calibrate_market(settings, CURVE)
    fit = result.indices["equity"]
    assert (fit.model, fit.fitted) == (example("bates"), ())
    assert (fit.model_prices > fit.calls.prices).all()
    assert "gives every parameter" in result.warnings[0]


def test_black_scholes_takes_the_money_and_shows_the_smile_that_it_misses():
    result = calibrate_market(market({}, quotes_of("heston")), CURVE)
    fit = result.indices["equity"]
    gaps = fit.model_volatilities - fit.calls.implied
    assert np.abs(gaps[STRIKES == 1]).max() < 1e-8
    assert gaps[STRIKES == 0.7].max() < -0.005
    assert "has no smile" in result.warnings[0]


def test_calls_at_the_money_leave_the_smile_unfitted():
    calls = pd.DataFrame({"expiry": [1, 2, 5], "implied_vol": [0.18, 0.186, 0.192]})
    result = calibrate_market(market({"model": "bates"}, calls, random_rates=False), CURVE)
    fitted = ("initial_variance", "long_run_variance", "mean_reversion")
    assert result.indices["equity"].fitted == fitted
    assert "show no smile" in result.warnings[0]


def test_the_fit_keeps_the_correlations_possible():
    held = {key: PARAMETERS["heston"][key] for key in ("mean_reversion", "variance_volatility")}
    settings = market({"model": "heston", **held}, quotes_of("heston")[:8], correlation=0.9)
    result = calibrate_market(settings, CURVE)
    assert result.indices["equity"].model.leverage == -0.41
    assert "variance_correlation stops at its lower bound" in result.warnings[0]


def test_a_strike_is_a_share_of_the_price_index():
    calls = pd.DataFrame({"expiry": [2, 2], "strike (%)": [110, 90], "implied_vol": [0.2, 0.25]})
    settings = market({"income_yield": 0.03}, calls, random_rates=False)
    found = calibrate_market(settings, CURVE).indices["equity"].calls
    assert found.strikes == pytest.approx(np.array([0.9, 1.1]) / (1.02 * 0.97) ** 2)
    assert found.implied.tolist() == [0.25, 0.2]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"strike": [4500, 5000]}, "not in points"),
        ({"strike": [1, 1]}, "same expiry and strike"),
        ({"strike": [1, 0.9], "forward_strike": [1, None]}, "also has a forward_strike"),
        ({"strike": [8, 9]}, "no time value"),
    ],
)
def test_bad_strikes_are_named(columns, message):
    calls = pd.DataFrame({"expiry": [1, 1], "implied_vol": [0.2, 0.2], **columns})
    with pytest.raises(esg.InputError, match=message):
        calibrate_market(market({"model": "heston"}, calls), CURVE)


@pytest.mark.parametrize("model", ["black-scholes", "merton"])
def test_a_later_process_takes_the_fit_from_the_disk(model, tmp_path, monkeypatch):
    monkeypatch.setenv("EUROALM_CACHE_DIR", str(tmp_path))
    quotes = pd.DataFrame({"expiry": [1, 1, 2], "forward_strike": [0.8, 1, 1]})
    quotes["implied_vol"] = [0.23, 0.2, 0.21]

    def fit(correlation):
        forget_fits()
        settings = market({"model": model}, quotes, correlation=correlation)
        return calibrate_market(settings, CURVE).indices["equity"]

    first = fit(0.3)
    monkeypatch.setattr("esg.calibration.indices.calls.CallPricer", None)
    second = fit(0.3)
    assert second.model == first.model
    assert second.model_prices.tolist() == first.model_prices.tolist()
    with pytest.raises(TypeError, match="not callable"):
        fit(0.2)
