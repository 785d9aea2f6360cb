"""What a valuation says of another generator's file."""

import polars as pl
import pytest

import euroalm

FOREIGN = {f"scenarios.{key}.name": key for key in ("deflator", "equity", "property")}
FOREIGN |= {"scenarios.layout": "wide", "scenarios.columns.time": "year"}
FOREIGN |= {"scenarios.rates.name": "zero_coupon_{maturity}", "scenarios.rates.kind": "price"}


@pytest.fixture(scope="module")
def study():
    keys = {"horizon": 5, "run.scenarios": 512, "run.sampling": "antithetic"}
    return euroalm.load("demo", keys | {"validation.tolerance": 0.3})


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


@pytest.mark.parametrize("mirrored", [False, True])
def test_the_error_bar_of_an_adjusted_file_allows_for_its_pairs(study, frame, mirrored):
    if mirrored:
        place = (pl.col("scenario") - 1) // 2 + (pl.col("scenario") - 1) % 2 * 256 + 1
        frame = frame.with_columns(place).sort("scenario", "year")
    adjusted = {"run.martingale_adjustment": True}
    result, warnings = valued(study, frame, adjusted)
    in_pairs = euroalm.value(study.with_values(adjusted))
    assert result.standard_error == pytest.approx(in_pairs.standard_error, rel=1e-6)
    assert "pairs_ignored" not in warnings
    assert "pairs_ignored" in valued(study, frame, {"scenarios.control_variates": True})[1]
