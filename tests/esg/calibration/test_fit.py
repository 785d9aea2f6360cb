from functools import cache

import numpy as np
import pandas as pd
import pytest

import esg
from esg.calibration.rates import fit
from esg.calibration.solver import forget_fits
from esg.generator.market_settings import MarketSettings, build_economy, calibrate_market

CURVE = esg.FlatCurve(0.02)
QUOTES = pd.DataFrame(
    {"expiry": [1, 2, 5, 10, 10], "tenor": [1, 5, 2, 1, 10], "normal_vol_bp": [40, 55, 70, 75, 60]}
)
CALLS = pd.DataFrame({"expiry": [10, 1, 3], "implied_vol_pct": [20, 16, 18]})
HULL_WHITE = {"model": "hull-white", "mean_reversion": 0.05, "volatility": 0.012}


def market(rates, calibration, **others):
    keys = {"valuation_date": "2025-12-31", "curve": {"flat_rate": 0.02}, "rates": rates}
    return MarketSettings.parse({**keys, "calibration": calibration, **others})


def fitted(model, quotes=QUOTES, held=None, **keys):
    settings = market({"model": model, **(held or {})}, {"swaptions": quotes, **keys})
    return calibrate_market(settings, CURVE)


def gaps(result):
    table = result.instruments
    return (table.model_price - table.market_price).to_numpy(), table.market_price.to_numpy()


def test_each_kind_of_error_is_least_by_its_own_measure():
    relative, absolute = fitted("hull-white"), fitted("hull-white", error="absolute")
    assert absolute.relative_squared_error < 0.9 * relative.relative_squared_error
    squares = [np.sum(np.divide(*gaps(result)) ** 2) for result in (relative, absolute)]
    assert squares[0] < 0.9 * squares[1]
    gap, prices = gaps(relative)
    assert relative.relative_squared_error == pytest.approx(np.sum(gap**2) / np.sum(prices**2))
    assert relative.mean_relative_error == pytest.approx(np.mean(np.abs(gap) / prices))


def test_a_weight_counts_a_quote_that_many_times():
    weighted = fitted("hull-white", QUOTES.assign(weight=[0, 1, 3, 1, 1]))
    repeated = fitted("hull-white", QUOTES.iloc[[1, 2, 2, 2, 3, 4]])
    assert weighted.parameters == pytest.approx(repeated.parameters, rel=1e-4)
    assert len(weighted.quotes) == 5


def test_a_given_parameter_is_held():
    result = fitted("hull-white", held={"mean_reversion": 0.2})
    assert (result.parameters["mean_reversion"], result.fitted) == (0.2, ("volatility",))


@pytest.mark.parametrize(
    "held",
    [{"long_run_level": 0.01}, {"volatility": 0.2}, {"volatility": 0.2, "mean_reversion": 0.1}],
)
def test_fellers_condition_holds_when_asked(held):
    def slack(result):
        k, theta, sigma, _ = result.parameters.values()
        return 2 * k * theta / sigma**2

    free, bound = (fitted("cir++", held=held, feller=each) for each in (False, True))
    assert slack(free) < 1 <= slack(bound)
    assert any("breaks Feller" in warning for warning in free.warnings)
    assert not any("breaks Feller" in warning for warning in bound.warnings)


def test_held_values_that_break_feller_are_refused():
    held = {"mean_reversion": 0.01, "volatility": 0.5}
    with pytest.raises(esg.InputError, match=r"cannot hold with rates\.mean_reversion, rates\.vol"):
        fitted("cir++", held=held, feller=True)


def test_warnings_name_bounds_collapses_and_too_few_quotes():
    rising = QUOTES.assign(normal_vol_bp=[40, 50, 60, 70, 80])
    assert (
        "mean_reversion stops at its lower bound of 0" in fitted("hull-white", rising).warnings[0]
    )
    flat = fitted("g2++", held={"volatility_2": 1e-5, "correlation": 0})
    assert any("collapsed: factor 2" in warning for warning in flat.warnings)
    assert any("5 parameters are fitted to 2" in w for w in fitted("g2++", QUOTES[:2]).warnings)
    assert "Remove volatility" in fitted("hull-white", held={"volatility": 0.001}).warnings[-1]
    falling = QUOTES.assign(normal_vol_bp=[80, 74, 70, 65, 55])
    assert not fitted("hull-white", falling).warnings


def test_caps_leave_the_correlation_of_the_lmm_alone():
    caps = pd.DataFrame({"maturity": [2, 5], "normal_vol_bp": [60, 70]})
    held = {"shift": 0.03, "hump": 0, "decay": 0.5}
    result = calibrate_market(market({"model": "lmm", **held}, {"caps": caps}), CURVE)
    assert result.fitted == ("short_volatility", "long_volatility")
    assert "long_correlation moves no quoted price" in result.warnings[0]


def test_a_fit_is_deterministic_and_solved_once(monkeypatch):
    monkeypatch.setenv("EUROALM_CACHE_DIR", "none")
    first = fitted("g2++").parameters
    forget_fits()
    assert fitted("g2++").parameters == first
    monkeypatch.setattr(fit, "minimise", None)
    settings = market({"model": "g2++"}, {"swaptions": QUOTES})
    assert calibrate_market(settings, esg.FlatCurve(0.02)).parameters == first
    with pytest.raises(TypeError):
        calibrate_market(settings, esg.FlatCurve(0.021))


def test_a_shocked_curve_refits_the_parameters():
    settings = market({"model": "hull-white"}, {"swaptions": QUOTES, "equity_calls": CALLS})
    shocked = esg.FlatCurve(0.04)
    base, refitted = (build_economy(settings, curve)[0] for curve in (CURVE, shocked))
    # The same normal volatility of an annual rate is a smaller one of a continuous rate.
    assert refitted.rates.volatility == pytest.approx(base.rates.volatility * 1.02 / 1.04, rel=3e-3)


def test_a_missing_parameter_points_to_calibration():
    with pytest.raises(esg.InputError, match=r"rates\.volatility: missing.*calibration\.swaptions"):
        build_economy(market({"model": "hull-white", "mean_reversion": 0.1}, {}), CURVE)


def hull_white_implied(volatilities, correlation):
    """The closed form, with the correlation between yearly innovations."""
    speed, sigma, years = 0.05, 0.012, len(volatilities)
    times = (np.arange(1000 * years) + 0.5) / 1000
    bond = (sigma * -np.expm1(-speed * (years - times)) / speed).reshape(years, -1)
    shock = np.exp(speed * times[:1000])
    covariance = (bond * shock).mean(axis=1) / np.sqrt(np.mean(shock**2))
    own = volatilities @ (volatilities + 2 * correlation * covariance)
    return np.sqrt(own / years + np.mean(bond**2))


@pytest.mark.parametrize("correlation", [-0.5, 0.4])
def test_term_volatility_gives_back_the_calls_in_closed_form(correlation):
    settings = market(
        HULL_WHITE, {"equity_calls": CALLS}, correlation={"rates_equity": correlation}
    )
    yearly = build_economy(settings, CURVE)[0].indices["equity"].yearly_volatility(12)
    implied = [hull_white_implied(yearly[:years], correlation) for years in CALLS.expiry]
    np.testing.assert_allclose(implied, CALLS.implied_vol_pct / 100, atol=2e-4)
    assert len(set(yearly)) == 3
    assert abs(hull_white_implied(np.full(10, 0.2), correlation) - 0.2) > 0.005


def test_with_deterministic_rates_variances_add_up():
    economy, _ = build_economy(market(None, {"equity_calls": CALLS}), CURVE)
    expected = [0.16, np.sqrt((3 * 0.18**2 - 0.16**2) / 2)]
    assert economy.indices["equity"].volatility[:2] == pytest.approx(expected, rel=1e-8)


def test_simulated_calls_match_the_quote_with_chi_square_rates():
    rates = {
        "mean_reversion": 0.05,
        "long_run_level": 0.2,
        "volatility": 0.08,
        "initial_value": 0.01,
    }
    calls = {"equity_calls": CALLS[:1]}
    settings = market({"model": "cir++", **rates}, calls, correlation={"rates_equity": -0.537})
    source = esg.Simulation(build_economy(settings, CURVE)[0], 25_600, 9, "Q", "sobol")
    blocks = (source.block(number, 10, 0) for number in range(200))
    puts = [
        np.mean(each.deflator[:, 10] * np.maximum(1.02**10 - each.indices["equity"][:, 10], 0))
        for each in blocks
    ]
    assert abs(np.mean(puts) - 0.248170) < 3.5 * np.std(puts) / np.sqrt(200) < 0.004


def test_calls_that_cannot_be_fitted_are_named():
    def warnings(calls, **keys):
        return build_economy(market(HULL_WHITE, {"equity_calls": calls, **keys}), CURVE)[1]

    assert "one volatility cannot fit" in warnings(CALLS, index_volatility="constant")[0]
    assert "leave no volatility" in warnings(CALLS.assign(implied_vol_pct=[8, 16, 18]))[0]
    assert "left out" in warnings(CALLS.assign(expiry=[10, 0.5, 3]))[0]


@cache
def on_swaptions(data, model):
    curve = pd.read_csv(data / "eiopa" / "eur_20170228.csv")
    settings = market({"model": model}, {"swaptions": data / "vols/eur_swaption_atm_20170228.csv"})
    return calibrate_market(settings, esg.TableCurve(curve.maturity, curve.rate_no_va))


@pytest.mark.parametrize(
    ("model", "most"), [("hull-white", 0.12), ("cir++", 0.12), ("g2++", 0.025), ("lmm", 0.04)]
)
def test_the_swaptions_of_february_2017(public_data, model, most):
    result = on_swaptions(public_data, model)
    assert len(result.quotes) == 143
    assert result.mean_relative_error <= most


def test_two_cir_factors_fit_no_worse_than_one(public_data):
    one, two = (on_swaptions(public_data, model) for model in ("cir++", "cir2++"))
    assert two.mean_relative_error <= one.mean_relative_error


def on_caps(data, rates, **keys):
    quotes = pd.read_csv(data / "vols" / "eur_curve_quotes_20241118.csv")
    swaps, years = quotes[quotes.instrument == "swap_vs_3M"], np.arange(1, 31)
    par = np.interp(years, swaps.tenor.str[:-1].astype(int), swaps.rate_pct / 100)
    discounts = np.linalg.solve(np.eye(30) + np.tri(30) * par[:, None], np.ones(30))
    settings = market(rates, {"caps": data / "vols" / "eur_cap_atm_20241118.csv", **keys})
    return calibrate_market(settings, esg.TableCurve(years, discounts ** (-1 / years) - 1))


@pytest.mark.parametrize("quote", ["normal_vol", "shifted_black_vol"])
def test_cap_conventions_give_the_brokers_premiums(public_data, quote):
    """The broker discounts on another curve."""
    premiums = pd.read_csv(public_data / "vols" / "eur_cap_atm_20241118.csv").premium_bp
    prices = on_caps(public_data, HULL_WHITE, quote=quote).instruments.market_price * 1e4
    np.testing.assert_allclose(prices, premiums, rtol=0.015, atol=1)


@pytest.mark.parametrize("model", ["hull-white", "g2++", "cir++", "cir2++", "lmm"])
def test_the_caps_of_november_2024(public_data, model):
    assert on_caps(public_data, {"model": model}).mean_relative_error < 0.05
