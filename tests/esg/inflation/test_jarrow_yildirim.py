"""Inflation against closed forms, beside Gaussian and other rate models."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import esg
from assumptions.support.errors import InputError
from esg.curves.shifted import ShiftedCurve
from esg.files.stored import StoredScenarios, gather
from esg.generator.provenance import describe
from esg.generator.rebased import Rebased
from esg.validation.suite import validate_scenarios
from tests.credit_cases import CURVE, HULL_WHITE, INFLATION, economy, errors
from tests.esg.rates.test_contract import EXAMPLES, example

CORRELATION = esg.Correlation(rates_real=0.7, rates_inflation=0.3, real_inflation=-0.2)


def source(count=2000, measure="Q", rates=HULL_WHITE, price=-0.1, sampling="plain", **keys):
    world = esg.RealWorld(rate_risk_price=price, inflation_risk_price=-0.1)
    models = economy(None, INFLATION | keys, rates, correlation=CORRELATION, real_world=world)
    return esg.Simulation(models, count, 1, measure, sampling)


def held(speed, years):
    return (1 - np.exp(-speed * years)) / speed


@pytest.mark.parametrize(("keys", "after"), [({}, None), ({"long_run_rate": 0.03}, 1.03)])
def test_with_no_volatility_the_index_follows_the_break_evens(keys, after):
    still = {"volatility": 0.0, "real_rate_volatility": 0.0, **keys}
    fixed = source(1, rates=esg.Deterministic(curve=CURVE), **still)
    index, between = fixed.block(0, 12, 5).inflation.index[0], (1.02**10 / 1.015**2) ** (1 / 8)
    expected = [1.015, 1.015**2 * between**3, 1.02**10, 1.02**10 * (after or between) ** 2]
    assert list(index[[1, 5, 10, 12]]) == approx(expected, rel=1e-13)
    assert not fixed.is_random


def test_the_variances_are_those_of_the_continuous_model():
    def index_variance(left):
        exposures = np.array([0.008 * held(0.05, left), -0.007 * held(0.08, left), 0.012])
        return exposures @ [[1, 0.7, 0.3], [0.7, 1, -0.2], [0.3, -0.2, 1]] @ exposures

    paths = gather(source(25_600), 10, 8).inflation
    real_rate = 0.007**2 * held(0.16, 10)
    for values, expected in [
        (paths.index[:, 10], quad(index_variance, 0, 10)[0]),
        (paths.real_zero_coupon[:, 10, 8], real_rate * held(0.08, 8) ** 2),
    ]:
        assert errors((np.log(values) - np.log(values).mean()) ** 2, expected) < 3.5


@pytest.mark.parametrize("measure", ["Q", "P"])
@pytest.mark.parametrize("name", ["g2++", "cir++", "lmm"])
def test_a_linked_bond_is_worth_its_break_even_beside_any_rate_model(name, measure):
    rates = example(name)
    paths = gather(source(6400, measure, rates, EXAMPLES[name][1]), 10, 6)
    deflated = paths.deflator * paths.inflation.index
    sold = deflated[:, 4] * paths.inflation.real_zero_coupon[:, 4, 6]
    price = rates.curve.discount(10) * 1.02**10
    assert errors(np.column_stack([sold, deflated[:, 10]]), price).max() < 3.5


@pytest.mark.parametrize("measure", ["Q", "P"])
def test_validation_passes_and_catches_a_drift_of_twenty_basis_points(measure):
    drawn = source(measure=measure, sampling="sobol")
    paths, claims = gather(drawn, 20, 10), describe(drawn, 20)
    assert claims.model_names == ["hull-white", "jarrow-yildirim"]

    def tested(drift):
        index = paths.inflation.index * np.exp(drift * np.arange(21))
        changed = replace(paths, inflation=replace(paths.inflation, index=index))
        found = validate_scenarios(StoredScenarios("", changed, claims, CURVE), claims, 20, 10)
        return {test.name for test in found.tests if not test.passed}

    assert tested(0.0) == set()
    assert {"price index", "price index, year by year"} <= tested(0.002)


def test_rebased_scenarios_are_those_of_the_model_on_the_new_curve():
    curve = ShiftedCurve(CURVE, 0.01)
    moved = Rebased(source(8), curve).block(0, 10, 5).inflation
    drawn = source(8, rates=HULL_WHITE.changed(curve=curve)).block(0, 10, 5).inflation
    assert moved.index == approx(drawn.index, rel=1e-12)
    assert moved.real_zero_coupon == approx(drawn.real_zero_coupon, rel=1e-12)


def test_impossible_correlations_are_refused():
    with pytest.raises(InputError, match=r"real_inflation must lie between 0.6200 and 1.0000"):
        esg.Correlation.parse({"rates_real": 0.9, "rates_inflation": 0.9})
    with pytest.raises(InputError, match=r"equity_credit must lie between -0.6000 and 0.6000"):
        esg.Correlation.parse({"rates_equity": 0.8, "equity_credit": -0.7})
