from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import esg
from esg.calibration.quotes.rate_quotes import Quote
from esg.files.stored import StoredScenarios, gather
from esg.generator.provenance import Provenance, describe
from esg.pricing.instruments import Instrument
from esg.pricing.volatility import bachelier_price
from esg.rates.rate_settings import RateSettings
from esg.validation.bands import BandTally, Sample, critical_value
from esg.validation.suite import validate_scenarios
from tests.esg.rates.test_contract import EXAMPLES, example

CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [-0.004, 0.002, 0.008, 0.0136], 0.042, 0.13)
# Parameters in each model's own order, and a price of risk. The others come from `EXAMPLES`.
MODELS = {
    "deterministic": ([], 0.0),
    "hull-white": ([0.05, 0.008], -0.1),
    "g2++": ([0.425, 0.011, 0.052, 0.0077, -0.967], -0.1),
    "cir++": ([0.0312, 0.9998, 0.0306, 0.01], -0.0136),
    "cir2++": ([0.3, 0.03, 0.05, 0.02, 0.03, 0.1, 0.035, 0.02], -0.0136),
    "lmm": ([0.08, 0.06, 0.02, 0.2, 0.6, 0.06], -0.1),
}
INDICES = {
    "equity": esg.BlackScholes(volatility=0.2),
    "property": esg.BlackScholes(volatility=0.08),
}
CORRELATION = esg.Correlation(rates_equity=-0.3, rates_property=0.1, equity_property=0.4)


def simulation(name="hull-white", measure="Q", sampling="sobol", count=2000, seed=1, **changes):
    if name in MODELS:
        values, price = MODELS[name]
        model = RateSettings.model_class(name)
        rates = model(curve=CURVE, **dict(zip(model.parameter_names(), values, strict=False)))
    else:
        rates, price = example(name), EXAMPLES[name][1]
    world = esg.RealWorld(rate_risk_price=price, equity_premium=0.03, property_premium=0.01)
    economy = replace(esg.Economy(rates, INDICES, CORRELATION, world), **changes)
    return esg.Simulation(economy, count, seed, measure, sampling)


def failures(source, claims, horizon=30):
    found = validate_scenarios(source, claims, horizon)
    failed = {test.name for test in found.tests if not test.passed}
    assert found.passed == (not failed)
    return failed


def failures_after(change, measure="Q"):
    """The tests that fail once correct paths are tampered with."""
    source = simulation(measure=measure)
    paths, claims = gather(source, 30, 20), describe(source, 30)
    return failures(StoredScenarios("test", replace(paths, **change(paths)), claims, CURVE), claims)


@pytest.mark.parametrize("measure", ["Q", "P"])
@pytest.mark.parametrize("name", RateSettings.catalogue)
def test_every_model_passes_over_fifty_years(name, measure):
    source = simulation(name, measure)
    found = validate_scenarios(source, describe(source, 50), 50)
    assert found.passed
    assert found.models == [name, "black-scholes"]
    assert all(test.tested for test in found.tests)
    usual = [test for test in found.tests if test.name != "swaption smile, by parity"]
    assert len(usual) == (16 if name == "deterministic" else 17)


def test_skewed_dates_warn_and_do_not_fail():
    source = simulation("cir++", "P", "plain")
    found = validate_scenarios(source, describe(source, 50), 50)
    years = found.tests[0].points
    assert [years[0].trusted, years[-1].trusted] == [True, False]
    assert any("not tested: deflator (" in text for text in found.warnings)


@pytest.mark.parametrize("measure", ["Q", "P"])
@pytest.mark.parametrize("drift", [-0.01, 0.01])
def test_an_equity_drift_of_one_percent_is_caught(drift, measure):
    def drifting(paths):
        growth = np.exp(drift * np.arange(31))
        return {"indices": {**paths.indices, "equity": paths.indices["equity"] * growth}}

    failed = failures_after(drifting, measure)
    assert failed - {"equity, year by year"} == {"equity", "all years pooled"}


@pytest.mark.parametrize("measure", ["Q", "P"])
def test_a_correlation_wrong_by_five_points_is_caught(measure):
    moved = CORRELATION.model_copy(update={"rates_equity": -0.25})
    wrong = simulation(measure=measure, correlation=moved)
    assert "correlations" in failures(wrong, describe(simulation(measure=measure), 30))


def integral_variance(years, speed=0.05, volatility=0.008):
    """Of the integral of Hull-White's factor (Brigo and Mercurio, 3.3)."""
    decays = 2 * np.exp(-speed * years) - np.exp(-2 * speed * years) / 2 - 1.5
    return (volatility / speed) ** 2 * (years + decays / speed)


@pytest.mark.parametrize("measure", ["Q", "P"])
def test_a_missing_convexity_in_bond_prices_is_caught(measure):
    dates, tenors = np.arange(31.0)[:, None], np.arange(21.0)
    term = integral_variance(tenors) + integral_variance(dates) - integral_variance(dates + tenors)
    failed = failures_after(lambda p: {"zero_coupon": p.zero_coupon / np.exp(term / 2)}, measure)
    assert "20-year zero-coupon" in failed
    assert "deflator" not in failed


def test_a_missing_convexity_in_the_deflator_is_caught():
    term = np.exp(integral_variance(np.arange(31.0)) / 2)
    assert "deflator" in failures_after(lambda paths: {"deflator": paths.deflator * term})


def test_a_wrong_volatility_is_caught_by_the_options_alone():
    wrong = esg.HullWhite(curve=CURVE, mean_reversion=0.05, volatility=0.0064)
    assert failures(simulation(rates=wrong), describe(simulation(), 30)) == {
        "swaption smile",
        "swaption smile, by parity",
    }


def test_a_receiver_too_skewed_to_test_is_tested_by_parity():
    found = validate_scenarios(simulation(), describe(simulation(), 20), 20)
    tests = {test.name: test for test in found.tests}
    skewed = [point.label for point in tests["swaption smile"].points if not point.trusted]
    assert skewed
    assert [point.label for point in tests["swaption smile, by parity"].tested] == skewed
    assert found.passed
    assert "smile" not in "".join([*found.warnings, *found.not_tested])


def test_drivers_with_fat_tails_or_a_memory_are_caught():
    def property_driver(change):
        return lambda p: {"drivers": {**p.drivers, "property": change(p.drivers["property"])}}

    fat = property_driver(lambda z: stats.t.ppf(stats.norm.cdf(z), 12) * np.sqrt(10 / 12))
    assert "normality" in failures_after(fat)
    lasting = property_driver(lambda z: np.sqrt(1 - 0.05**2) * z + 0.05 * np.roll(z, 1, axis=1))
    assert "independence" in failures_after(lasting)


def test_a_value_that_is_not_finite_fails():
    def broken(paths):
        paths.indices["equity"][700, 30] = np.inf
        return {}

    assert "equity" in failures_after(broken)


def test_quotes_are_repriced_as_volatilities_and_the_models_price_is_what_is_tested():
    whole = [Instrument("swaption", 5.0, 5.0, 0.014), Instrument("floor", 1.0, 9.0, 0.008)]
    listed = [*whole, Instrument("cap", 0.5, 9.5, 0.008, 0.5)]
    quotes = [Quote(each, bachelier_price(each, CURVE, 0.002)) for each in listed]
    source = simulation()
    found = validate_scenarios(source, describe(source, 20, quotes), 20)
    assert found.passed
    assert [row.market for row in found.quotes[:3]] == pytest.approx([0.002] * 3)
    assert found.market_gap > 0.004
    assert found.quotes[3].instrument == Instrument("cap", 1.0, 9.0, 0.008)
    for row in (found.quotes[index] for index in (0, 1, 3)):
        assert row.simulated == pytest.approx(row.model, rel=0.02)
        assert row.low < row.model < row.high
    assert np.isnan(found.quotes[2].simulated)
    assert any("1 of 3 quoted options" in text for text in found.warnings)


def test_what_is_only_reported_matches_the_models_law():
    flat = esg.HullWhite(curve=esg.FlatCurve(0.0), mean_reversion=0.05, volatility=0.008)
    found = validate_scenarios(simulation(rates=flat), Provenance(), 5)
    assert found.negative_rates[0] == pytest.approx(0.5, abs=0.01)
    assert max(found.explosive_rates) == 0
    # Returns also hold the year's surprise in the bank account, half the rate's: 0.004 of 0.008.
    expected = [(-0.3 * 0.2 + 0.004) / 0.2, (0.1 * 0.08 + 0.004) / 0.08, 0.4]
    assert list(found.correlations.values()) == pytest.approx(expected, abs=0.03)


def test_too_few_scenarios_are_refused():
    with pytest.raises(esg.InputError, match="too few to test"):
        validate_scenarios(simulation(count=5), Provenance(), 5)


def test_the_critical_value_runs_from_one_test_to_sidaks():
    assert critical_value(np.ones((40, 40)), 0.05) == pytest.approx(1.96, abs=0.1)
    sidak = stats.norm.isf((1 - 0.95 ** (1 / 40)) / 2)
    assert critical_value(np.eye(40), 0.05) == pytest.approx(sidak, abs=0.1)


def test_a_skewed_martingale_is_rejected_at_the_stated_level():
    generator, rejected, runs = np.random.default_rng(1), 0, 600
    for _ in range(runs):
        values = np.exp(np.cumsum(0.25 * generator.standard_normal((500, 30)) - 0.25**2 / 2, 1))
        samples = [Sample("index", [""] * 30, values, 1.0, size=values)]
        tally = BandTally(samples, 1)
        tally.add(samples)
        rejected += not tally.judge(0.1)[0].passed
    assert abs(rejected / runs - 0.1) < 3 * np.sqrt(0.1 * 0.9 / runs)
