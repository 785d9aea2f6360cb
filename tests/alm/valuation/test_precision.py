import pytest

import alm.valuation.precision
import euroalm


@pytest.fixture(scope="module")
def study(cases):
    return euroalm.load(cases / "small-fund", {"rates": {"model": "deterministic"}})


def test_scenarios_are_added_until_the_target_is_met(study):
    target = euroalm.value(study).standard_error / 2
    result = euroalm.value(study, target_error=target)
    assert result.standard_error <= target
    at_once = euroalm.value(study.with_values({"run.scenarios": result.scenarios}))
    assert result.scenario_values.equals(at_once.scenario_values)
    assert result.best_estimate == at_once.best_estimate


def test_a_target_under_one_is_a_share_and_may_be_met_at_once(study):
    assert euroalm.value(study, target_error=0.01).scenarios == 2048


def test_a_target_out_of_reach_is_reported(study, monkeypatch):
    monkeypatch.setattr(alm.valuation.precision, "MOST", 3000)
    assert "still above the target" in euroalm.value(study, target_error=1).warnings[-1]
