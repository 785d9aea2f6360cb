"""Fits to volatilities, by term, over several dates and under a limit. The grids are invented."""

from io import StringIO

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import exprel
from scipy.stats import norm

import esg
import euroalm
from esg.generator.market_settings import calibrate_market
from tests.esg.calibration.test_fit import CURVE, QUOTES, fitted, market


def table(text):
    return pd.read_csv(StringIO(text.replace(" ", "\n")))


# In the shapes of late 2019 and of 2023.
RISING = table(
    "normal_vol_bp,1Y,2Y,5Y,10Y,20Y 1M,16,20,30,45,55 3M,16,20,30,46,56 6M,17,20,31,46,55 "
    "1Y,18,22,32,45,53 2Y,24,27,36,47,52 5Y,42,43,47,51,51 10Y,56,56,55,55,52 20Y,56,55,54,53,48"
)
HIGH = table(
    "normal_vol_bp,1Y,5Y,10Y,20Y,30Y 1M,77,98,92,88,88 6M,98,102,97,92,91 1Y,107,102,97,92,91 "
    "5Y,101,97,95,89,87 10Y,94,91,88,82,80 20Y,81,77,75,70,69 30Y,75,74,68,66,65"
)


def warnings(result):
    return {each.code.partition(".")[2]: each for each in result.warnings}


def ten_by_ten(result):
    return 1e4 * result.instruments.query("expiry == 10 and tenor == 10").model_normal_vol.item()


def test_the_settings_that_init_writes_follow_long_expiries(tmp_path):
    euroalm.init(tmp_path)
    result = euroalm.calibrate(euroalm.load(tmp_path, {"calibration.swaptions": RISING}))
    assert ten_by_ten(result) == approx(55, abs=5)
    assert "one_sided_miss" not in warnings(result)


def test_the_default_fit_says_that_it_misses_them_and_what_to_set():
    result = euroalm.calibrate(euroalm.load("simple-fund", {"calibration.swaptions": RISING}))
    miss = warnings(result)["one_sided_miss"]
    assert ten_by_ten(result) < 35
    assert miss.figures["quoted"] == approx(RISING.iloc[5:, 1:].to_numpy().mean())
    assert 'understates the cost of guarantees. It was fitted with calibration.error = "rel' in miss
    assert 'Set calibration.error = "volatility" and calibration.rate_volatility = "term"' in miss


def test_hull_white_by_term_fits_the_notes_swaptions():
    def error(**keys):
        values = {f"calibration.{key}": value for key, value in keys.items()}
        result = euroalm.calibrate(euroalm.load("market-2017", values | {"equity.volatility": 0.2}))
        assert len(result.quotes) == 143
        return result.mean_relative_error

    assert error() == approx(0.115, abs=0.001)
    assert error(rate_volatility="term") < 0.065
    assert error(rate_volatility="term", error="volatility") < 0.065


@pytest.mark.parametrize("offset", [0, 100])
def test_one_level_fitted_to_volatilities_is_their_weighted_mean(offset):
    # Ho-Lee's normal volatility is nearly the same for every option.
    quotes = QUOTES.assign(weight=[1, 1, 1, 1, 4], strike_offset_bp=offset)
    result = fitted("ho-lee", quotes, error="volatility")
    model = 1e4 * result.instruments.model_normal_vol
    mean = np.average(quotes.normal_vol_bp, weights=quotes.weight)
    assert np.average(model, weights=quotes.weight) == approx(mean, abs=0.1)
    gaps = (model - quotes.normal_vol_bp).to_numpy() / 1e4
    assert result.instruments.normal_vol_error.to_numpy() == approx(gaps)
    assert result.mean_volatility_error == approx(np.abs(gaps).mean())
    assert result.max_volatility_error == approx(np.abs(gaps).max())


def test_one_index_volatility_fitted_to_volatilities_is_near_their_mean():
    calls = pd.DataFrame({"expiry": [1, 3, 10], "implied_vol": [0.15, 0.18, 0.24]})
    keys = {"equity_calls": calls, "error": "volatility", "index_volatility": "constant"}
    found = calibrate_market(market(None, keys), CURVE).indices["equity"].model.volatility
    assert found == approx(0.19, abs=0.001)


def test_by_term_holds_the_speed_where_each_expiry_has_one_quote():
    result = fitted("hull-white", QUOTES.iloc[:4].assign(tenor=5), rate_volatility="term")
    assert (result.fitted, list(warnings(result))) == (("volatility",), ["needs_tenors"])
    assert result.max_relative_error < 1e-8


def test_by_term_is_set_aside_for_another_model():
    assert "unused_key" in warnings(fitted("ho-lee", rate_volatility="term"))


def test_the_shift_is_held_without_a_smile_and_frozen_paths_are_warned_of():
    keys = {"calibration.swaptions": HIGH, "rates.model": "lmm", "curve": {"flat_rate": 0.039}}
    held = euroalm.calibrate(euroalm.load("simple-fund", keys))
    assert "shift = 0.2" in warnings(held)["needs_smile"]
    assert "shift" not in held.fitted
    assert "explode_and_freeze" not in warnings(held)
    assert held.mean_relative_error < 0.05
    small = euroalm.calibrate(euroalm.load("simple-fund", keys | {"rates.shift": 0.001}))
    assert "explode_and_freeze" in warnings(small)


def test_wings_with_no_time_value_are_left_out():
    cube = table(
        "expiry,tenor,kind,strike_offset_bp,normal_vol_bp 1M,1Y,receiver,-200,85 "
        "1M,1Y,payer,200,80 1M,1Y,payer,0,60 5Y,10Y,payer,0,70 10Y,10Y,payer,0,68"
    )
    result = fitted("hull-white", cube)
    assert (len(result.quotes), warnings(result)["worthless_quotes"].figures["count"]) == (3, 2)


def dated(quotes, column, moves):
    days = ("2025-11-28", "2025-12-15", "2025-12-31")
    return pd.concat(
        quotes.assign(date=day, **{column: quotes[column] + move})
        for day, move in zip(days, moves, strict=True)
    )


DECEMBER = ["2025-12-01", "2025-12-31"]
DATED = dated(QUOTES, "normal_vol_bp", (50, -4, 10))


def test_quotes_are_averaged_over_the_period():
    result = fitted("hull-white", DATED.iloc[:-1], average_over=DECEMBER)
    expected = QUOTES.normal_vol_bp + np.array([3, 3, 3, 3, -4])
    assert 1e4 * result.instruments.market_normal_vol.to_numpy() == approx(expected.to_numpy())
    figures = warnings(result)["averaged"].figures
    assert (figures["dates"], figures["gaps"], figures["outside"]) == (2, 1, 5)
    assert "several_dates" in warnings(fitted("hull-white", DATED))
    assert "no_dates" in warnings(fitted("hull-white", average_over=DECEMBER))


def test_calls_are_averaged_too():
    calls = dated(
        pd.DataFrame({"expiry": [1], "implied_vol": [0.2]}), "implied_vol", (0.1, 0, 0.02)
    )
    settings = market(None, {"equity_calls": calls, "average_over": DECEMBER})
    assert calibrate_market(settings, CURVE).indices["equity"].model.volatility == approx(0.21)
    with pytest.raises(esg.InputError, match="quoted on another date"):
        calibrate_market(market(None, {"equity_calls": calls}), CURVE)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"average_over": ["2024-01-01", "2024-02-01"]}, "empty_period"),
        ({"average_over": DECEMBER[::-1]}, "not_a_period"),
        ({"weights": "fund"}, "no_fund"),
    ],
)
def test_what_cannot_be_done_is_refused(keys, code):
    with pytest.raises(esg.InputError) as refused:
        fitted("hull-white", DATED, **keys)
    assert refused.value.problems[0].code == f"calibration.{code}"


def test_a_limit_on_negative_rates_holds_in_the_fitted_law():
    result = fitted("hull-white", max_negative_share=0.1)
    speed, volatility = result.parameters.values()
    # The one-year rate is normal: its mean is the forward plus a convexity, over 50 years.
    years = np.arange(1, 51)
    faded = [time * exprel(-speed * time) for time in (1, years)]
    variance = (volatility * faded[0]) ** 2 * years * exprel(-2 * speed * years)
    mean = np.log(1.02) + variance / 2 + faded[0] * (volatility * faded[1]) ** 2 / 2
    assert norm.cdf(-mean / np.sqrt(variance)).mean() == approx(0.1, abs=0.005)
    assert (
        0.097 < result.negative_rate_share <= 0.1 < warnings(result)["limit_binds"].figures["share"]
    )


def test_a_limit_that_does_not_bind_changes_nothing():
    assert (
        fitted("hull-white", max_negative_share=0.9).parameters == fitted("hull-white").parameters
    )


def test_a_limit_out_of_reach_is_refused():
    with pytest.raises(esg.InputError, match="nothing that is left to fit"):
        fitted("ho-lee", held={"volatility": 0.01}, max_negative_share=0.01)
    settings = market({"model": "ho-lee"}, {"swaptions": QUOTES, "max_negative_share": 0.1})
    with pytest.raises(esg.InputError, match=r"100\.0% of the curve's own forward rates"):
        calibrate_market(settings, esg.FlatCurve(-0.002))


def test_an_arbitrage_does_not_name_a_premium_that_was_never_given():
    rates = esg.HoLee(curve=CURVE, volatility=0.01)
    equity, world = (
        {"equity": esg.BlackScholes(volatility=0.2)},
        esg.RealWorld(rate_risk_price=-0.1),
    )
    economy = esg.Economy(rates, equity, esg.Correlation(rates_equity=1), world)
    with pytest.raises(esg.InputError, match=r"^correlation") as refused:
        esg.Simulation(economy, 2, measure="P").block(0, 2, 1)
    assert "equity_premium" not in str(refused.value)
