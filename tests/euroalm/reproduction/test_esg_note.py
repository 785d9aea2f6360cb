"""The note's generators, on few scenarios. Fit errors come from a separate script."""

import pytest
from pytest import approx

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


def test_fits_martingales_and_smiles(tables_of, only):
    only("DDLMM SVJD", "LMM SVJD", "G2++ BS 1", "HW BS", "CIR++ BS")
    fits, _, _, smiles, findings = tables_of(note_scenarios.scenario_tests, share=0.128)
    for name, error in [("G2++ BS 1", 0.022), ("HW BS", 0.116), ("CIR++ BS", 0.115)]:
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
