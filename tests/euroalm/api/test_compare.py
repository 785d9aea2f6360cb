import csv
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import euroalm
from alm.analysis.comparison_outlook import LEVELS, events, quantiles
from alm.rules.accounts import FIELDS, blank_records
from esg.generator.economy import Economy
from esg.rates.rate_settings import RateSettings
from esg.sampling.estimator import Estimator
from euroalm.api.compare import compare
from euroalm.study.study_file import EXAMPLES
from tests.real_world_cases import SMALL_FUND, gaps_in_errors, small_fund_on

FEW = {"run.scenarios": 512}


def both(study):
    return euroalm.value(study, "Q"), euroalm.value(study, "P")


@pytest.mark.parametrize("model", RateSettings.catalogue)
def test_one_market_has_one_value(model):
    q, p = both(small_fund_on(model))
    moving = euroalm.value(small_fund_on(model, moving=True), "P")
    for real_world in (p, moving):
        assert np.abs(gaps_in_errors(q, real_world)).max() < 3
        assert real_world.duration.total != q.duration.total


def test_one_market_has_one_value_at_20_000_scenarios():
    """`benchmarks/p_against_q.py` runs every model at 100,000."""
    q, p = both(small_fund_on("hull-white", scenarios=20_000))
    assert np.abs(gaps_in_errors(q, p)).max() < 3


def test_a_deflator_with_the_sign_error_of_the_thesis_is_caught(monkeypatch):
    """The listing adds half the variance of ln D a year where it must subtract it."""
    study = small_fund_on("hull-white").with_values({"real_world.property_premium": 0})
    prices = np.array([-0.1, 0.03 / 0.1034, 0])
    matrix = [[1, -0.537, -0.039], [-0.537, 1, 0.112], [-0.039, 0.112, 1]]
    variance, simulate = prices @ np.linalg.solve(matrix, prices), Economy.simulate

    def wrong(economy, draws, longest_tenor, measure):
        right = simulate(economy, draws, longest_tenor, measure)
        drift = np.exp((measure == "P") * variance * np.arange(draws.horizon + 1))
        return replace(right, deflator=right.deflator * drift)

    monkeypatch.setattr(Economy, "simulate", wrong)
    result = compare(study)
    assert not result.within_sampling_error
    assert result.plain_gap.value > 10 * result.plain_gap.standard_error
    assert not any(test.passed for test in result.martingale_tests)
    assert result.warnings[-2].code == "comparison.failed_martingales"
    assert "Do not rely on the value under P" in result.warnings[-1]


@pytest.fixture(scope="module")
def papers():
    study = euroalm.load("paper-2017-deflator", {"real_world.overrides.lapse.dynamic": "onc-min"})
    return study, compare(study)


def test_the_steps_add_up_to_the_gap_exactly(papers):
    _, result = papers
    names = ["equity.model", "property.model", "lapse.dynamic", "change of measure"]
    assert [step.name for step in result.attribution] == names
    assert sum(step.change for step in result.attribution) == result.gap
    assert result.gap == result.p.best_estimate - result.q.best_estimate
    assert [step.within_sampling_error for step in result.attribution] == [False] * 3 + [True]
    assert not result.within_sampling_error


def test_each_step_is_a_valuation_that_the_user_can_repeat(papers):
    study, result = papers
    first = euroalm.value(study.with_values({"equity.model": "growth-optimal"}), "Q")
    assert result.attribution[0].best_estimate == first.best_estimate
    assert result.p.best_estimate == euroalm.value(study, "P").best_estimate
    assert any("real_world.overrides changes equity.model" in w for w in result.p.warnings)
    assert not any("is not used by" in warning for warning in result.warnings)


def test_under_p_rates_are_lower_so_lapses_fall_and_durations_grow(papers):
    _, result = papers
    lapses = result.by_year["dynamic_lapse_rate"]
    assert lapses["P"][20] < lapses["Q"][20]
    gap = result.duration_gap("guaranteed")
    assert gap.value > 10 * gap.standard_error
    assert result.by_year["total_flow", "P"].equals(result.p.cash_flows["total"][1:])
    assert result.by_year_errors["ppb", "Q"][5] > 0


def test_the_two_paper_examples_differ_only_in_their_real_world():
    first, second = (
        tomllib.loads(
            (EXAMPLES / name / "study.toml").read_text("utf-8").replace("../paper-2017/", "")
        )
        for name in ("paper-2017", "paper-2017-deflator")
    )
    assert {key for key in first | second if first.get(key) != second.get(key)} == {
        "description",
        "real_world",
    }


def test_with_no_premium_the_gap_is_nothing():
    result = compare(euroalm.load(SMALL_FUND, {"real_world": None, **FEW}))
    assert (result.gap, result.gap_standard_error, result.within_sampling_error) == (0, 0, True)
    assert any("P is the same measure as Q" in warning for warning in result.warnings)


def test_events_by_hand():
    accounts = blank_records(FIELDS, 1, 5)
    accounts["reserves"] = [100, 100, 100, 0, 0]
    accounts["reserves_at_guarantee"] = [0, 30, 100, 0, 0]
    accounts["discretionary_interest"] = [0, 1, 0, 1, 0]
    accounts["ppb"] = [5, 2, 0, 0, 0]
    accounts["dividend"] = [0, 1, -1, 1, -1]
    accounts["final_shareholders"] = [0, 0, 0, 0, 3]
    assert events(accounts)[0].tolist() == [[1, 0, 0, 0], [1, 1, 1, 1], [0] * 4, [0] * 4]


def test_quantiles_and_their_errors_on_a_normal_sample():
    found, errors = quantiles(np.random.default_rng(1).normal(size=(40_000, 1)), Estimator(40_000))
    levels = np.array(LEVELS)
    theory = np.sqrt(levels * (1 - levels) / 40_000) / norm.pdf(norm.ppf(levels))
    assert np.all(np.abs(found[0] - norm.ppf(levels)) < 3.5 * theory)
    np.testing.assert_allclose(errors[0], theory, rtol=0.2)


def test_the_command_gives_the_promised_keys_and_files(cli, tmp_path):
    run = cli("compare", SMALL_FUND, "--scenarios", 512, "--json", "--out", tmp_path / "out")
    found = run.json()
    valued = cli("value", SMALL_FUND, "--scenarios", 512, "--json", "--measure", "P").json()
    assert run.code == 0
    assert found["p"] == {k: v for k, v in valued.items() if k not in ("format", "command")}
    assert found["gap"] == found["p"]["best_estimate"] - found["q"]["best_estimate"]
    assert found["attribution"][0]["standard_error"] == found["gap_standard_error"]
    with (tmp_path / "out" / "by_year.csv").open(encoding="utf-8") as file:
        assert (
            float(list(csv.DictReader(file))[2]["p_total_flow"]) == valued["cash_flows"][3]["total"]
        )


def test_the_terminal_says_what_the_gap_is(cli):
    shown = " ".join(cli("compare", "paper-2017-deflator", "--scenarios", 512).out.split())
    assert "equity.model = growth-optimal" in shown
    assert "is beyond sampling error" in shown
    assert "which is within sampling error" in shown
    assert "lambda = -0.01363" in shown
    assert "equity holds by construction" in shown


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        (
            "real_world.overrides.equity.volatilty=0.2",
            "real_world.overrides, equity.volatilty: unk",
        ),
        (
            "real_world.overrides.equity.volatility=20",
            "real_world.overrides, equity.volatility: 20",
        ),
        ("real_world.overrides.horizon=5", "must be the same under P and Q"),
        ("scenarios.file=study.toml", "one measure only"),
    ],
)
def test_a_bad_comparison_is_refused(cli, assignment, message):
    run = cli("compare", SMALL_FUND, "--set", assignment)
    assert (run.code, run.out) == (2, "")
    assert message in run.err
