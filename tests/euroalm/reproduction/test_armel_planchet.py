"""Both papers of Armel and Planchet. Figures finer than theirs are derived here, with SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import ncx2, norm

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


# The CIR paper's tables 1 and 2, for a start at 1%: k, theta and sigma in per cent.
PUBLISHED = [
    (2.91, 99.22, 2.10),
    (3.12, 99.98, 3.06),
    (3.45, 99.34, 4.69),
    (2.99, 99.99, 5.31),
    (3.85, 99.99, 6.65),
    (5.19, 99.96, 9.16),
]


def risk_price(k, theta, sigma):
    """The root nearer zero of: long-run growth of the risky asset - long forward rate = 2.7%."""
    gamma = np.sqrt(k**2 + 2 * sigma**2)

    def excess_return(price):
        growth = k * theta / (k - price) * (1 + price**2 / (2 * sigma**2))
        return growth - 2 * k * theta / (k + gamma)

    return brentq(lambda price: excess_return(price) - 0.027, k - gamma, 0)


def worst_quantile_errors(k, theta, sigma, year):
    """Of the linear and of Sankaran's approximation to the law of x, which starts at 1%."""
    levels = np.linspace(0.001, 0.99, 990)
    v, centre = 4 * k * theta / sigma**2, 4 * k * 0.01 / (sigma**2 * np.expm1(k * year))
    linear = norm.ppf(levels, v + centre, np.sqrt(2 * (v + 2 * centre)))
    # Sankaran: (X / (v + centre))^h is close to normal.
    h = 1 - 2 / 3 * (v + centre) * (v + 3 * centre) / (v + 2 * centre) ** 2
    p, m = (v + 2 * centre) / (v + centre) ** 2, (h - 1) * (1 - 3 * h)
    mean = 1 + h * p * (h - 1 - (2 - h) * m * p / 2)
    sankaran = (v + centre) * norm.ppf(levels, mean, h * np.sqrt(2 * p) * (1 + m * p / 2)) ** (
        1 / h
    )
    return [np.abs(each / ncx2.ppf(levels, v, centre) - 1).max() for each in (linear, sankaran)]


def test_the_prices_of_risk(tables_of):
    (rows,) = tables_of(deflators.risk_prices)
    expected = [risk_price(*parameters) for parameters in np.array(PUBLISHED) / 100]
    assert [row.computed for row in rows.values()] == approx(expected, abs=1e-9)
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
    worst = [row.computed for label, row in rows.items() if "worst" in label]
    first, last = (worst_quantile_errors(*np.array(PUBLISHED[1]) / 100, year) for year in (1, 20))
    assert worst == approx(first + last, rel=0.01)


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


def test_the_tuned_fund_reaches_the_published_levels_and_says_that_it_was_tuned():
    (table,) = cir_models.on_the_closer_fund(Effort(threads=1, share=0.25))
    for row in table.rows[2::3]:
        assert row.computed == approx(row.published, rel=0.01)
    assert "was tuned to the published table 6" in table.note
    assert "about as sensitive" in table.note


def test_index_returns_in_the_expected_rate_give_the_published_sign(monkeypatch):
    monkeypatch.setattr(Effort, "some", lambda _, markets: markets[-1:])
    closer, with_returns = deflators.on_tuned_funds(Effort(threads=1, share=0.25))
    gap = with_returns.rows[1]
    assert gap.label == "swaptions, shift 2%: P less Q"
    assert max(gap.published, gap.computed + 3 * gap.standard_error) < 0 < closer.rows[1].computed
    assert "was tuned to the sign" in with_returns.note
