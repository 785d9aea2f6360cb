"""The note's generators, on few scenarios. Three of the fits are made again here, with SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares
from scipy.stats import ncx2

import euroalm
from euroalm.reproduction.esg_note import company as esg_note
from euroalm.reproduction.esg_note import scenarios as note_scenarios
from euroalm.reproduction.esg_note.generators import GENERATORS, NoteGenerator, study_with
from euroalm.reproduction.sampling import Effort
from reports.papers.rows import Verdict


@pytest.fixture
def only(monkeypatch):
    def keep(*names):
        monkeypatch.setattr(Effort, "some", lambda _, cases: names)

    return keep


@pytest.mark.parametrize("name", GENERATORS)
def test_every_key_of_a_generator_is_its_models(name):
    settings = study_with(GENERATORS[name], Effort()).settings
    assert settings.rates.unused_keys == settings.equity.unused_keys == []


def test_a_second_set_is_fitted_to_short_expiries_and_reprices_all():
    generator = NoteGenerator({"model": "hull-white"}, {}, longest_expiry=10)
    table = euroalm.calibrate(study_with(generator, Effort())).instruments
    assert len(table) == 143 + 2
    assert table["weight"].sum() == 10 * 11
    assert list(1e4 * table["market_normal_vol"][-2:]) == approx([34, 54])


class Swaptions:
    """The note's 143 swaptions at the money, as options at par on bonds with yearly coupons."""

    def __init__(self):
        study = Effort().study("market-2017")
        quotes = euroalm.calibrate(study_with(GENERATORS["HW BS"], Effort())).instruments[:143]
        self.expiry, tenor = (quotes[key].to_numpy(float)[:, None] for key in ("expiry", "tenor"))
        self.quoted = quotes["market_normal_vol"].to_numpy()
        self.terms = np.arange(1.0, tenor.max() + 1)
        self.first = study.curve.discount(self.expiry)
        bonds = study.curve.discount(self.expiry + self.terms) * (self.terms <= tenor)
        self.annuity, last = bonds.sum(axis=1), bonds * (self.terms == tenor)
        strike = (self.first[:, 0] - last.sum(axis=1)) / self.annuity
        self.flows = strike[:, None] * bonds + last  # at today's value

    def gaussian(self, a, sigma, b=1.0, eta=0.0, rho=0.0):
        """Normal volatilities under G2++ with frozen weights; Hull-White where eta is 0."""
        time = self.expiry[:, 0]
        x, y = (self.flows @ -np.expm1(-k * self.terms) * s / k for k, s in ((a, sigma), (b, eta)))
        parts = [(x * x, 2 * a), (y * y, 2 * b), (2 * rho * x * y, a + b)]
        return (
            np.sqrt(sum(size * -np.expm1(-k * time) / k for size, k in parts) / time) / self.annuity
        )

    def cir(self, k, theta, sigma, start=0.01):
        """Normal volatilities under CIR++, by Jamshidian's sum of options on zero-coupon bonds."""
        h, time = np.sqrt(k**2 + 2 * sigma**2), self.expiry

        def log_bond(term, x):
            below = 2 * h + (k + h) * np.expm1(h * term)
            level = 2 * k * theta / sigma**2 * (np.log(2 * h / below) + (k + h) * term / 2)
            return level - 2 * np.expm1(h * term) / below * x

        loading = log_bond(self.terms, 0) - log_bond(self.terms, 1)
        shift = log_bond(time, start) - log_bond(time + self.terms, start)
        par = np.zeros_like(time)  # the x at which the bond is worth 1, by Newton's method
        for _ in range(20):
            worth = self.flows / self.first * np.exp(shift + log_bond(self.terms, par))
            par += (np.log(worth.sum(axis=1)) / (worth @ loading) * worth.sum(axis=1))[:, None]
        phi, psi = 2 * h / (sigma**2 * np.expm1(h * time)), (k + h) / sigma**2

        def exercised(extra):
            scale = phi + psi + extra
            centre = 2 * phi**2 * start * np.exp(h * time) / scale
            return ncx2.cdf(2 * par * scale, 4 * k * theta / sigma**2, centre)

        price = (self.flows * exercised(loading)).sum(axis=1) - (self.first * exercised(0))[:, 0]
        return price / (self.annuity * np.sqrt(time[:, 0] / (2 * np.pi)))

    def mean_error(self, model, start, low, high):
        """Of the fit that has the least squared relative error."""
        fit = least_squares(
            lambda p: model(*p) / self.quoted - 1,
            start,
            bounds=(low, high),
            x_scale="jac",
            ftol=1e-5,
        )
        return np.abs(fit.fun).mean()


def refitted_errors():
    quotes = Swaptions()
    g2 = [0.4, 0.01, 0.05, 0.01, -0.8], [1e-4, 0, 1e-4, 0, -1], 1
    return {
        "G2++ BS 1": quotes.mean_error(quotes.gaussian, *g2),
        "HW BS": quotes.mean_error(quotes.gaussian, [0.01, 0.005], 1e-4, 1),
        "CIR++ BS": quotes.mean_error(quotes.cir, [0.03, 0.5, 0.02], 1e-4, 1),
    }


def test_fits_martingales_and_smiles(tables_of, only):
    only("DDLMM SVJD", "LMM SVJD", "G2++ BS 1", "HW BS", "CIR++ BS")
    fits, _, _, smiles, findings = tables_of(note_scenarios.scenario_tests, share=0.128)
    for name, error in refitted_errors().items():
        assert fits[f"{name}: mean error"].computed == approx(error, abs=0.001)
    assert smiles["DDLMM SVJD: -2%"].computed == approx(0.0034, abs=0.0002)
    assert len(findings) == 3 + 4
    assert {row.verdict for row in findings.values()} == {Verdict.REPRODUCED}


def test_a_finding_can_fail(tables_of, only, monkeypatch):
    only("LMM SVJD")
    nearly_normal = NoteGenerator({"model": "lmm", "shift": 0.4}, {})
    monkeypatch.setitem(GENERATORS, "LMM SVJD", nearly_normal)
    findings = tables_of(note_scenarios.scenario_tests, share=0.064)[-1]
    assert findings["LMM SVJD: the smile is too steep"].verdict is Verdict.NOT_REPRODUCED


def test_simulated_calls_give_back_the_quoted_volatilities(only):
    only("HW BS")
    simulated, quoted = note_scenarios.scenario_tests(Effort())[2].charts[0].panels[0].series
    # The error of 2,000 independent puts is 0.6 points of volatility; Sobol's is far smaller.
    assert simulated.y[:5] == approx(quoted.y, abs=0.005)


def test_the_model_company(tables_of, only):
    only("G2++ BS 1", "DDLMM BS 1")
    plain, adjusted, findings, costs = tables_of(esg_note.model_company, share=0.125)
    assert {row.verdict for row in (plain | adjusted | findings).values()} == {Verdict.OTHER_DATA}
    ratios = []
    for name in ("G2++ BS 1", "DDLMM BS 1"):
        best, coverage, ratio = (
            f"{name}: {f}" for f in ("best estimate", "coverage", "note's ratio")
        )
        assert adjusted[best].computed < plain[best].computed
        assert plain[coverage].computed < min(adjusted[coverage].computed, plain[ratio].computed)
        ratios.append(plain[ratio].computed)
    assert findings["without VA: range"].computed == approx(max(ratios) - min(ratios))
    gaussian, shifted = (plain[f"{name}: time value"] for name in ("G2++ BS 1", "DDLMM BS 1"))
    cost = costs["G2++ BS 1 less DDLMM BS 1: without VA"]
    assert cost.computed == approx(gaussian.computed - shifted.computed, abs=1)
