"""Both papers of Armel and Planchet. Figures finer than theirs come from a separate script."""

import numpy as np
import pytest
from pytest import approx

from esg import Economy, Simulation
from euroalm.reproduction.armel_planchet import cir_fits, cir_laws, cir_models, deflators
from euroalm.reproduction.armel_planchet.published import Market, published_cir, published_cir2
from euroalm.reproduction.sampling import Effort, observed
from reports.papers.rows import Verdict


def verdicts(rows):
    return {row.verdict for row in rows.values()}


@pytest.fixture(scope="module")
def curve():
    return Effort().study("paper-2017").curve


def test_the_prices_of_risk(tables_of):
    (rows,) = tables_of(deflators.risk_prices)
    expected = [-0.702, -1.363, -2.581, -3.303, -4.092, -5.684]
    assert [100 * row.computed for row in rows.values()] == approx(expected, abs=5e-4)
    assert verdicts(rows) == {Verdict.REPRODUCED}


def test_the_five_martingale_tests(tables_of):
    (rows,) = tables_of(deflators.martingale_tests)
    assert verdicts(rows) == {Verdict.REPRODUCED}
    assert ["by construction" in label for label in rows] == [False] * 4 + [True]


def test_the_gap_to_q_is_the_risky_assets_and_not_the_measure(tables_of):
    values, gaps, durations = tables_of(deflators.best_estimates, share=0.25)
    assert verdicts(values) == verdicts(durations) == {Verdict.OTHER_DATA}
    market = "caps, shift 0.4%"
    gap, *steps = (row for label, row in gaps.items() if label.startswith(market))
    assert gap.published == approx(86.74e6 - 90.54e6)
    assert sum(step.computed for step in steps) == approx(gap.computed)
    measure = gaps[f"{market}: change of measure"]
    assert abs(measure.computed) < 3 * measure.standard_error < abs(gap.computed)
    assert durations[f"{market}: gap"].computed > 0  # as the paper finds


def test_the_chi_square_approximations(tables_of):
    (rows,) = tables_of(cir_laws.chi_squares)
    assert verdicts(rows) == {Verdict.REPRODUCED}
    worst = [100 * row.computed for label, row in rows.items() if "worst" in label]
    assert worst == approx([5.75, 0.052, 6.37, 0.048], rel=0.01)


@pytest.mark.parametrize("published", [published_cir, published_cir2])
def test_the_moments_of_rates_match_a_simulation(curve, published):
    model, count = published(Market("caps", 0.02), curve), 8000
    source = Simulation(Economy(model, {}), count)
    rates = observed(source, 20, 1, lambda paths: -np.log(paths.zero_coupon[:, 20, 1]))
    mean, deviation = (each[20] for each in cir_laws.rate_moments(model))
    for expected, sample in [(mean, rates), (deviation**2, (rates - mean) ** 2)]:
        assert abs(sample.mean() - expected) < 3 * sample.std() / count**0.5


@pytest.mark.parametrize("shift", [0.004, 0.01])
@pytest.mark.parametrize("start", [0.004, 0.02])
def test_the_published_sets_for_other_starts_price_the_same_caps(curve, shift, start):
    market = Market("caps", shift)
    caps = [quote.instrument for quote in cir_fits.stand_in_quotes(market, curve)]
    other, usual = (published_cir(market, curve, each).prices(caps) for each in (start, 0.01))
    assert np.linalg.norm(other - usual) < 0.011 * np.linalg.norm(usual)


def test_fits_to_the_stand_ins_price_like_the_published_sets(tables_of):
    """The stand-ins come from the sets for a shift of 1%, and these are the other shifts."""
    caps, swaptions = tables_of(cir_fits.one_factor_fits, share=0.1)
    gaps = [row.computed for label, row in (caps | swaptions).items() if "price gap" in label]
    assert len(gaps) == 6
    assert max(gaps) < 0.05
    sigma = caps["shift 0.4%, start 1%: sigma"]
    assert sigma.computed == approx(sigma.published, rel=0.05)


def test_two_factors_fit_the_stand_ins_better_than_they_fitted_the_market(tables_of):
    (rows,) = tables_of(cir_fits.two_factor_fits, share=0.1)
    errors = [row for label, row in rows.items() if "fit error" in label]
    assert [row.computed < row.published for row in errors] == [True, True]


def test_best_estimates_by_model(tables_of):
    one, two, arithmetic, spreads = tables_of(cir_models.best_estimates, share=0.064)
    assert verdicts(arithmetic) == {Verdict.REPRODUCED}
    assert verdicts(one) == verdicts(two) == verdicts(spreads) == {Verdict.OTHER_DATA}
    totals = [row for rows in (one, two) for name, row in rows.items() if "best estimate" in name]
    highest = max(totals, key=lambda row: row.computed)
    assert spreads["CIR++ and CIR2++: maximum"][2:4] == approx(highest[2:4], rel=1e-4)
