"""The credit models against closed forms, and their scenarios against their prices."""

from dataclasses import replace

import numpy as np
import pytest
import QuantLib
from pytest import approx
from scipy.linalg import expm

import esg
from assumptions.support.errors import InputError
from esg.calibration.credit_fit import fit_credit
from esg.credit.credit_settings import CreditSettings
from esg.credit.cycle import CreditCycle
from esg.credit.jlt import JarrowLandoTurnbull
from esg.files.stored import StoredScenarios, gather
from esg.generator.provenance import describe
from esg.validation.suite import validate_scenarios
from tests.credit_cases import CURVE, MATRIX, SPREADS, credit, economy, errors, matrix, spreads

both_models = pytest.mark.parametrize("model", ["cir++-intensity", "jlt"])
MARKET = {
    "indices": {"equity": esg.BlackScholes(volatility=0.2)},
    "correlation": esg.Correlation(rates_equity=-0.3, equity_credit=-0.6),
    "real_world": esg.RealWorld(rate_risk_price=-0.05, equity_premium=0.02, credit_risk_price=-0.1),
}


def fit(model="jlt", **keys):
    return fit_credit(CreditSettings.parse(credit(model, **keys), "credit"))


def test_survival_is_close_to_quantlibs_continuous_cir():
    # A year's integral is a mix of its ends, which lacks the variance within the year.
    loading, oracle = 0.03, QuantLib.CoxIngersollRoss(0.03, 0.03 * 1.5, 0.3, 0.4 * 0.03**0.5)
    level, slope = CreditCycle(0.3, 1.5, 0.4).log_survival(np.array([loading]), 20)
    for years, start in [(1, 1.0), (5, 0.2), (20, 3.0)]:
        expected = oracle.discountBond(0, years, loading * start)
        assert np.exp(level + slope * start)[0, years] == approx(expected, rel=3e-5 * years)


def test_intensities_give_back_every_spread_and_are_never_negative():
    found = fit("cir++-intensity")
    assert [row["model_spread"] for row in found.rows()] == approx(np.ravel([*SPREADS.values()]))
    assert np.diff(found.model.log_shift).max() < 1e-14
    assert min(found.model.loadings.values()) > 0.004


def test_a_still_premium_of_one_migrates_by_the_matrix_itself():
    model = fit(premium=1.0, volatility=0.0, long_run_level=1.0).model
    rows = np.array([*MATRIX.values()])
    assert model.forward.transitions[7] == approx(rows, abs=1e-12)
    lost = np.linalg.matrix_power(np.vstack([rows, [0, 0, 0, 1]]), 10)[:3, 3]
    assert model.forward.relative_prices(0, 10)[0, :, 10] == approx(1 - 0.6 * lost)


def test_complex_eigenvalues_give_real_transitions():
    circling = np.array([[-0.31, 0.3, 0], [0, -0.32, 0.3], [0.3, 0, -0.35]])
    model = JarrowLandoTurnbull(("A", "BBB", "BB"), 0.6, CreditCycle(1, 1, 0), circling, np.ones(3))
    assert np.iscomplexobj(model.modes.intensities)
    assert model.forward.transitions[3, :, :3] == approx(expm(circling), abs=1e-12)


@pytest.mark.parametrize("premium", ["by-rating", "common"])
def test_jlt_finds_the_parameters_that_made_the_spreads(premium):
    made = fit(premium=2.5, long_run_level=0.7, mean_reversion=0.4).rows()
    quotes = spreads().with_columns(spread=np.array([row["model_spread"] for row in made]))
    found = fit(spreads=quotes, premium=premium, mean_reversion=None).model
    assert (found.cycle.mean_reversion, found.cycle.long_run_level) == approx((0.4, 0.7), rel=1e-3)
    assert found.premiums == approx(2.5, rel=1e-3)


def test_a_poor_fit_and_an_unused_key_warn():
    assert "jlt misses the spreads by" in fit(premium=0.2).warnings[-1]
    assert (
        "credit.transitions is not used" in fit("cir++-intensity", transitions=matrix()).warnings[0]
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"transitions": None}, "credit.transitions: missing"),
        ({"spreads": spreads({"AAA": [0.001] * 3})}, "row 2.*has no such rating"),
        ({"loss_given_default": 60}, "write 0.6 for 60%"),
        (
            {
                "transitions": matrix({"A": [0.9, 0.08, 0.02], "BB": [0.0, 0.9, 0.1]}),
                "spreads": spreads({"A": [0.01] * 3}),
            },
            "cannot be diagonalised",
        ),
    ],
)
def test_bad_sections_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        fit(**keys)


@both_models
@pytest.mark.parametrize("measure", ["Q", "P"])
def test_a_risky_bond_held_to_maturity_is_worth_its_price(model, measure):
    source = esg.Simulation(economy(credit(model), **MARKET), 4096, 3, measure)
    paths = gather(source, 10, 10)
    held = np.eye(3)
    for year in range(10):
        held = held @ paths.credit.transitions[:, year, :, :3]
    paid = paths.deflator[:, 10, None] * (0.4 + 0.6 * held.sum(axis=-1))
    assert errors(paid, CURVE.discount(10) * paths.credit.relative_prices[0, 0, :, 10]).max() < 3.5
    assert paths.credit.transitions.min() > -1e-15


@both_models
def test_a_negative_price_of_risk_makes_defaults_rarer_under_p(model):
    models = economy(credit(model), real_world=esg.RealWorld(credit_risk_price=-0.1))
    under_q, under_p = (esg.Simulation(models, 128, 1, m).block(0, 10, 1).credit for m in "QP")
    saved = (under_q.transitions - under_p.transitions)[..., -1].sum(axis=1)
    assert saved.mean(axis=0).min() > 0
    assert errors(saved, 0).min() > 10


@both_models
@pytest.mark.parametrize("measure", ["Q", "P"])
def test_validation_passes_and_catches_defaults_a_tenth_too_rare(model, measure):
    source = esg.Simulation(economy(credit(model), **MARKET), 2000, 1, measure, "sobol")
    paths, claims = gather(source, 20, 10), describe(source, 20)
    assert claims.model_names == ["hull-white", "black-scholes", model]

    def tested(transitions):
        changed = replace(paths, credit=replace(paths.credit, transitions=transitions))
        found = validate_scenarios(StoredScenarios("", changed, claims, CURVE), claims, 20, 10)
        return {test.name for test in found.tests if not test.passed}

    moves = paths.credit.transitions
    assert tested(moves) == set()
    assert tested(0.9 * moves + 0.1 * np.eye(3, 4)) == {"risky bonds", "risky bonds, year by year"}


def test_spreads_widen_when_equities_fall_and_not_with_rates():
    paths = gather(esg.Simulation(economy(credit(), **MARKET), 4096), 1, 5)
    spread = -np.log(paths.credit.relative_prices[:, 1, 1, 5])
    assert np.corrcoef(spread, paths.drivers["equity"][:, 0])[0, 1] == approx(-0.58, abs=0.05)
    assert np.corrcoef(spread, paths.deflator[:, 1])[0, 1] == approx(0, abs=3.5 / 64)
