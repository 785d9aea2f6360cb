"""What a valuation says of another generator's file."""

import polars as pl
import pytest
from scipy import stats

import euroalm

FOREIGN = {f"scenarios.{key}.name": key for key in ("deflator", "equity", "property")}
FOREIGN |= {"scenarios.layout": "wide", "scenarios.columns.time": "year"}
FOREIGN |= {"scenarios.rates.name": "zero_coupon_{maturity}", "scenarios.rates.kind": "price"}


@pytest.fixture(scope="module")
def study():
    keys = {"horizon": 5, "run.scenarios": 512, "run.sampling": "antithetic"}
    return euroalm.load("simple-fund", keys | {"validation.tolerance": 0.3})


@pytest.fixture(scope="module")
def frame(study, tmp_path_factory):
    file = tmp_path_factory.mktemp("vendor") / "s.parquet"
    return pl.read_parquet(euroalm.write_scenarios(study, file).file)


def valued(study, frame, keys=None):
    result = euroalm.value(study.with_values(FOREIGN | {"scenarios.file": frame} | (keys or {})))
    return result, {each.code.removeprefix("validation."): each for each in result.warnings}


def test_dates_that_one_odd_scenario_puts_out_of_reach_are_said(study, frame):
    assert not {"partly_tested", "failed_tests"} & {*valued(study, frame)[1]}
    factor = pl.when((pl.col("scenario") == 3) & (pl.col("year") > 1)).then(12).otherwise(1)
    _, warnings = valued(study, frame.with_columns(pl.col("equity") * factor))
    assert "equity: 1 of 5 dates, from year 2" in warnings["partly_tested"]


def test_so_is_a_kind_of_quote_that_no_test_reaches(study, frame):
    calls = pl.DataFrame({"expiry": [10], "implied_vol": [0.18]})
    _, warnings = valued(study, frame, {"calibration.equity_calls": calls})
    assert "equity calls against the market: 1 of 1 quotes" in warnings["partly_tested"]


def test_and_a_gap_that_too_few_scenarios_would_hide(study, frame):
    _, warnings = valued(study, frame, {"validation.tolerance": 0.05})
    assert "swaptions against the market: a mean gap under" in warnings["partly_tested"]


def second_half_mirroring(frame):
    scenario, half = pl.col("scenario") - 1, frame["scenario"].max() // 2
    return frame.with_columns(scenario // 2 + scenario % 2 * half + 1).sort("scenario", "year")


@pytest.mark.parametrize("controls", [False, True])
@pytest.mark.parametrize("mirrored", [False, True])
def test_pairs_change_a_files_errors_and_no_estimate(study, frame, mirrored, controls, monkeypatch):
    frame = frame.filter(pl.col("scenario") <= 500)  # so that folds cut through pairs
    frame = second_half_mirroring(frame) if mirrored else frame
    keys = {"scenarios.control_variates": controls, "run.scenarios": 500}
    paired = valued(study, frame, keys)[0]
    monkeypatch.setattr("esg.files.claims.find_groups", lambda _: (1, None))
    independent = valued(study, frame, keys)[0]
    assert paired.best_estimate == independent.best_estimate

    def by_pair(values):
        return (values.reshape(2, -1).T if mirrored else values.reshape(-1, 2)).mean(axis=1)

    assert paired.plain.standard_error == pytest.approx(
        stats.sem(by_pair(paired.values["best_estimate"])), rel=0.01
    )
    left = independent.scores("best_estimate") * 500  # of each scenario, after any controls
    assert paired.standard_error == pytest.approx(stats.sem(by_pair(left)), rel=0.01)
    ratio = paired.standard_error / independent.standard_error
    assert ratio > 1.1 if controls else ratio < 0.9


def test_shocked_runs_on_a_file_allow_for_the_same_pairs(study, frame):
    """With 512 scenarios no fold cuts a pair, so the generated run gives the same figures."""
    keys = {"scenarios.control_variates": True, "scenarios.file": frame}
    both = study.with_values(FOREIGN | keys), study
    ours, theirs = (euroalm.sensitivities(each, "rates").rows[0] for each in both)
    assert ours.standard_error == pytest.approx(theirs.standard_error, rel=1e-3)
    ours, theirs = (euroalm.scr(each).standard_errors["scr"] for each in both)
    assert ours == pytest.approx(theirs, rel=1e-2)


@pytest.mark.parametrize("mirrored", [False, True])
def test_the_error_bar_of_an_adjusted_file_allows_for_its_pairs(study, frame, mirrored):
    frame = second_half_mirroring(frame) if mirrored else frame
    adjusted = {"run.martingale_adjustment": True}
    result, _ = valued(study, frame, adjusted)
    in_pairs = euroalm.value(study.with_values(adjusted))
    assert result.standard_error == pytest.approx(in_pairs.standard_error, rel=1e-6)


def test_generated_scenarios_are_tested_up_to_the_longest_bond_that_the_fund_uses(study):
    longer = study.with_values({"investment.bond_maturity": 33})
    assert euroalm.validate(longer, leaks=False).verdicts["33-year zero-coupon, year by year"]
