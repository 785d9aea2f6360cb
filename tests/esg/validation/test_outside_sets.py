"""Scenarios that claim nothing of themselves, as another generator's do."""

from dataclasses import replace

import numpy as np
import pytest

import esg
from esg.adjustment.sources import adjusted
from esg.files.claims import as_sampled
from esg.files.maturities import whole_year_prices
from esg.files.stored import StoredScenarios, gather
from esg.generator.provenance import Provenance, describe
from esg.pricing.instruments import Instrument
from esg.pricing.volatility import implied_volatility
from esg.validation.checks.martingales import given_maturities
from esg.validation.market.quotes import NO_MARKET, CallQuote, Market, RateQuote
from esg.validation.suite import validate_scenarios
from esg.validation.validation_settings import ValidationSettings
from tests.esg.validation.test_suite import CURVE, INDICES, simulation

HORIZON = 40
SPEED, SIGMA, RHO, EQUITY = 0.05, 0.008, -0.3, 0.2
RATES = esg.HullWhite(curve=CURVE, mean_reversion=SPEED, volatility=SIGMA)


def black_volatility(years):
    """Of the forward of a Black-Scholes index under Hull-White rates (Brigo and Mercurio, B.1)."""
    bond = SIGMA * (1 - np.exp(-SPEED * (np.arange(1000) + 0.5) * years / 1000)) / SPEED
    return float(np.sqrt(np.mean(EQUITY**2 + 2 * RHO * EQUITY * bond + bond**2)))


def quote(kind, expiry, tenor, offset=0.0, period=1.0):
    option = Instrument(kind, expiry, tenor, 0.0, period)
    option = replace(option, strike=option.forward(CURVE) + offset)
    return RateQuote(option, implied_volatility(option, CURVE, RATES.prices([option])[0]))


MARKET = Market(
    (
        *(quote("swaption", e, t) for e in (1.0, 5.0, 10.0, 20.0) for t in (5.0, 10.0)),
        quote("swaption", 10.0, 10.0, -0.01),
        quote("cap", 0.5, 9.5, period=0.5),
        quote("floor", 1.0, 9.0, 0.01),
    ),
    tuple(CallQuote("equity", e, k, black_volatility(e)) for e in (1, 5, 10) for k in (0.8, 1.0)),
)


def drawn(sampling="sobol", **changes):
    return gather(simulation(sampling=sampling, **changes), HORIZON, 20)


def as_file(paths):
    return StoredScenarios("vendor", replace(paths, drivers={}), Provenance(), CURVE)


def validated(paths, market=MARKET, **tolerances):
    keys = {"market": market, "settings": ValidationSettings(**tolerances), "from_file": True}
    return validate_scenarios(as_sampled(as_file(paths)), Provenance(), HORIZON, **keys)


def failed(found):
    return {test.name for test in found.tests if not test.passed}


def drifting(paths, drift):
    equity = paths.indices["equity"] * np.exp(drift * np.arange(HORIZON + 1))
    return replace(paths, indices={**paths.indices, "equity": equity})


@pytest.mark.parametrize(("sampling", "size"), [("sobol", 128), ("antithetic", 2), ("plain", 1)])
def test_a_sound_set_passes_and_gives_the_markets_volatilities(sampling, size):
    found = validated(drawn(sampling))
    assert (found.passed, found.group_size, found.warnings[1:]) == (True, size, [])
    quoted = [option for option in found.volatilities if option.is_quoted]
    assert [option.tested for option in quoted] == [True] * 17
    for option in quoted:  # 2% is for the cap on the 6-month rate, which is read as a yearly one
        assert abs(option.error) < 4 * option.standard_error / option.market + 0.02
        assert option.low < option.simulated < option.high
    assert [row.market for row in found.quotes] == [each.volatility for each in MARKET.rates]


@pytest.mark.parametrize("sampling", ["sobol", "plain"])
def test_a_third_less_volatility_fails(sampling):
    calm = validated(drawn(sampling, rates=RATES.with_volatility_scaled(2 / 3)))
    assert failed(calm) == {"swaptions against the market", "caps and floors against the market"}
    mean = calm.market_tests[0].points[0]
    assert abs(mean.measured - 1 / 3) < 4 * mean.standard_error
    indices = {**INDICES, "equity": esg.BlackScholes(volatility=EQUITY * 2 / 3)}
    assert failed(validated(drawn(sampling, indices=indices))) == {
        "equity calls against the market"
    }


def test_so_much_volatility_that_hedged_payoffs_are_skewed_still_fails():
    indices = {**INDICES, "equity": esg.BlackScholes(volatility=0.6)}
    found = validated(drawn("plain", indices=indices), Market((), MARKET.calls[4:]))
    assert failed(found) == {"equity calls against the market"}
    for call in (each for each in found.volatilities if each.is_quoted):
        assert abs(call.simulated - 0.6) < 4 * call.standard_error + 0.01  # rates take 0.01 off

    receiver = replace(MARKET.rates[7].instrument, receiver=True)
    long = Market((MARKET.rates[7], MARKET.rates[7]._replace(instrument=receiver)))
    found = validated(drawn("plain", rates=RATES.with_volatility_scaled(4)), long)
    assert "swaptions against the market" in failed(found)
    assert found.volatilities[0].simulated == pytest.approx(found.volatilities[1].simulated)


@pytest.mark.parametrize("series", ["equity", "cash", "10-year zero-coupon"])
def test_one_corrupt_value_fails_though_it_widens_every_band(series):
    paths = drawn("plain")
    values = {"equity": paths.indices["equity"], "cash": paths.deflator}
    values.get(series, paths.zero_coupon[..., 9:11])[7, 3:] *= 1000
    test = next(each for each in validated(paths).tests if each.name == "largest yearly return")
    assert f"{series}, year 3" in [point.label for point in test.points if not point.inside]


def test_the_tolerances_and_weights_decide():
    calm, swaptions = drawn(rates=RATES.with_volatility_scaled(0.9)), Market(MARKET.rates[:8])
    assert validated(calm, swaptions).passed
    assert not validated(calm, swaptions, tolerance=0.02, worst_tolerance=1).passed
    assert not validated(calm, swaptions, worst_tolerance=0.02).passed
    short, long = (each._replace(volatility=2 * each.volatility) for each in MARKET.rates[1:3])
    assert validated(calm, Market((*swaptions.rates, short))).passed
    assert not validated(calm, Market((*swaptions.rates, long))).passed
    assert validated(calm, Market((*swaptions.rates, long._replace(weight=0.0)))).passed


def test_rates_that_do_not_move_fail():
    still = drawn(rates=esg.Deterministic(curve=CURVE), correlation=esg.Correlation())
    mean = validated(still).market_tests[0].points[0]
    assert (mean.inside, mean.measured) == (False, pytest.approx(1))


def test_our_own_model_warns_of_a_miss_unless_the_study_sets_a_tolerance():
    source = simulation(rates=RATES.with_volatility_scaled(0.5), count=512)
    arguments, market = (source, describe(source, 10), 10), Market(MARKET.rates[:6])
    found = validate_scenarios(*arguments, market=market)
    assert found.passed
    assert "validation.market_missed" in [warning.code for warning in found.warnings]
    held = validate_scenarios(*arguments, market=market, settings=ValidationSettings(tolerance=0.2))
    assert failed(held) == {"swaptions against the market"}


@pytest.mark.parametrize("drift", [-0.0015, 0.0015])
@pytest.mark.parametrize("sampling", ["sobol", "antithetic", "mirrored"])
def test_an_equity_drift_of_15_bp_fails(sampling, drift):
    paths = drawn(sampling.replace("mirrored", "antithetic"))
    if sampling == "mirrored":
        paths = paths.map_arrays(lambda each: np.concatenate([each[::2], each[1::2]]))
    found = validated(drifting(paths, drift))
    pooled = next(test for test in found.tests if test.name == "all years pooled")
    assert [point.label for point in pooled.points if not point.inside] == ["equity"]
    assert abs(pooled.worst.measured - 1 - drift) < 4 * pooled.worst.standard_error


def test_a_drifting_deflator_fails():
    paths = drawn("plain")
    paths.deflator[:] *= 1.001 ** np.arange(HORIZON + 1)
    assert {"deflator", "all years pooled"} <= failed(validated(paths))


def test_independent_scenarios_have_the_error_of_theory_and_show_a_drift_of_40_bp():
    found = validated(drifting(drawn("plain"), 0.004))
    equity = next(test for test in found.tests if test.name == "all years pooled").points[1]
    assert equity.standard_error == pytest.approx(EQUITY / np.sqrt(2000 * HORIZON), rel=0.07)
    assert not equity.inside


def test_with_no_quotes_volatilities_are_reported_as_not_tested():
    found = validated(drawn(), NO_MARKET)
    assert "validation.market_not_tested" in [warning.code for warning in found.warnings]
    subjects = [subject.code.rpartition(".")[2] for subject in found.not_tested]
    assert subjects == ["volatility"] * 3 + ["correlations"]
    ten = {each.kind: each.simulated for each in found.volatilities if each.expiry == 10}
    assert ten["swaptions"] == pytest.approx(quote("swaption", 10.0, 10.0).volatility, rel=0.03)
    assert ten["equity"] == pytest.approx(black_volatility(10), rel=0.03)


def test_quotes_out_of_reach_are_counted():
    far = quote("swaption", 0.25, 5.0), quote("swaption", 5.0, 30.0)
    found = validated(drawn(), Market((*MARKET.rates[:2], *far, quote("swaption", 1.0, 5.0, 0.03))))
    assert "swaptions against the market: 3 of 5 quotes" in found.not_tested


def test_a_fault_in_a_bond_is_caught_at_a_date_too_skewed_for_its_whole_term():
    paths = drawn(rates=esg.HullWhite(curve=CURVE, mean_reversion=0.01, volatility=0.009))
    sound = validated(paths, NO_MARKET)
    whole = next(test for test in sound.tests if test.name == "20-year zero-coupon")
    assert sound.passed
    assert not whole.points[34].trusted
    assert not any(subject.code == "validation.untested.dates" for subject in sound.not_tested)
    paths.zero_coupon[:, 35, 20] *= 1.02
    assert "20-year zero-coupon, year by year" in failed(validated(paths, NO_MARKET))


def test_interpolated_maturities_are_not_held_against_the_generator():
    paths, given = drawn(), [1, 2, 3, 5, 10, 20]
    logs = np.log(paths.zero_coupon[..., given])
    sparse = replace(paths, zero_coupon=whole_year_prices(logs, np.array(given, float), CURVE))
    assert given_maturities(sparse, CURVE) == given
    assert given_maturities(paths, CURVE) == list(range(1, 21))
    assert validated(sparse).passed


def test_a_set_that_its_generator_adjusted_is_not_said_to_pass_those_tests():
    found = validated(gather(adjusted(as_file(drifting(drawn(), 0.01))), HORIZON, 20))
    assert found.passed
    assert "validation.already_adjusted" in [warning.code for warning in found.warnings]
    assert "equity: 40 of 40 dates, from year 1" in found.not_tested


def with_long_bonds(paths, curve=CURVE, measure="Q"):
    claims = Provenance(measure=measure)
    file = as_sampled(StoredScenarios("vendor", replace(paths, drivers={}), claims, curve))
    return validate_scenarios(file, claims, paths.horizon, file.longest_tenor, from_file=True)


@pytest.mark.parametrize("tenor", [30, 45])
def test_a_fault_in_a_bond_beyond_20_years_is_caught(tenor):
    paths = gather(simulation(), 10, 45)
    sound = with_long_bonds(paths)
    long = [f"{years}-year zero-coupon, year by year" for years in (30, 40, 45)]
    assert sound.passed
    assert [test.name for test in sound.tests[-5:-2]] == long
    paths.zero_coupon[:, 6, tenor] *= 1.03
    assert f"{tenor}-year zero-coupon, year by year" in failed(with_long_bonds(paths))


def test_a_long_bond_is_listed_as_not_tested_where_it_cannot_be():
    paths = gather(simulation(count=512), 10, 30)
    forced = gather(adjusted(as_file(paths)), 10, 30)
    subject = "30-year zero-coupon, year by year"
    assert f"{subject}: 10 of 10 dates, from year 1" in with_long_bonds(forced).not_tested
    paths.zero_coupon[7, 3, 29] *= 1000
    found = with_long_bonds(paths)
    assert f"{subject}: 1 of 10 dates, from year 3" in found.not_tested
    paths.zero_coupon[7, 3, 30] *= 1000
    assert "largest yearly return" in failed(with_long_bonds(paths))


@pytest.mark.parametrize("series", ["equity", "cash", "10-year zero-coupon"])
def test_one_corrupt_value_fails_under_p_too(series):
    paths = gather(simulation(measure="P", sampling="plain"), 10, 20)
    assert with_long_bonds(paths, measure="P").verdicts["largest yearly return"]
    values = {"equity": paths.indices["equity"], "cash": paths.deflator}
    values.get(series, paths.zero_coupon[..., 9:11])[7, 3:] *= 1000
    test = with_long_bonds(paths, measure="P").tests[-1]
    assert f"{series}, year 3" in [point.label for point in test.points if not point.inside]


def test_a_high_price_of_risk_is_not_taken_for_a_corrupt_value():
    world = esg.RealWorld(equity_premium=0.06, property_premium=0.1)
    paths = gather(simulation(measure="P", sampling="plain", real_world=world), 10, 20)
    test = with_long_bonds(paths, measure="P").tests[-1]
    assert (test.name, test.passed) == ("largest yearly return", True)
    assert test.points[0].measured > 20
