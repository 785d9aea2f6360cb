import polars as pl
import pytest

import euroalm
from euroalm.api.scenarios import write_scenarios
from euroalm.api.validate import validate

FEW = ("--scenarios", 200)
LMM = {"model": "lmm", "short_volatility": 0.08, "long_volatility": 0.06, "hump": 0.02}
LMM |= {"decay": 0.2, "long_correlation": 0.6, "shift": 0.06}


@pytest.fixture
def fund(cases):
    return cases / "small-fund"


@pytest.mark.parametrize(("name", "measure"), [("s.parquet", "Q"), ("s.csv", "P")])
def test_a_study_reads_its_scenarios_back_to_the_same_plain_value(
    cli, fund, tmp_path, name, measure
):
    keys = (*FEW, "--measure", measure)
    written = cli("scenarios", fund, *keys, "--out", tmp_path / name, "--json").json()
    assert (written["scenarios"], written["measure"], written["seed"]) == (200, measure, 1)
    read = (*keys, "--set", f"scenarios.file={tmp_path / name}", "--json")
    generated, stored = (cli("value", fund, *k).json() for k in [(*keys, "--json"), read])
    assert stored["plain"] == generated["plain"]
    assert stored["best_estimate"] == stored["plain"]["best_estimate"] != generated["best_estimate"]

    generated, stored = (cli("validate", fund, *k).json() for k in [(*keys, "--json"), read])
    assert stored["passed"]
    assert (stored["models"], stored["smile"]) == (["cir++", "black-scholes"], generated["smile"])


def test_a_file_with_longer_curves_and_controls_gives_the_same_value(fund, tmp_path):
    study = euroalm.load(fund, {"run.scenarios": 200, **{f"rates.{k}": v for k, v in LMM.items()}})
    file = write_scenarios(study, tmp_path / "s.parquet", tenor=40).file
    stored = study.with_values({"scenarios.file": file, "scenarios.control_variates": True})
    assert euroalm.value(stored).best_estimate == euroalm.value(study).best_estimate


def test_another_generators_file_is_valued_and_a_wrong_one_fails(cli, fund, tmp_path):
    study = euroalm.load(fund, {"run.scenarios": 500, "run.sampling": "plain"})
    frame = pl.read_parquet(write_scenarios(study, tmp_path / "s.parquet").file)
    keys = {f"scenarios.{key}.name": key for key in ("deflator", "equity", "property")}
    keys |= {"scenarios.layout": "wide", "scenarios.columns.time": "year"}
    keys |= {"scenarios.rates.name": "zero_coupon_{maturity}", "scenarios.rates.kind": "price"}
    foreign = euroalm.value(study.with_values(keys | {"scenarios.file": frame}))
    assert foreign.plain == pytest.approx(euroalm.value(study).plain, rel=1e-10)

    frame.with_columns(pl.col("equity") * 1.01 ** pl.col("year")).write_csv(tmp_path / "s.csv")
    keys["scenarios.file"] = tmp_path / "s.csv"
    failed = cli("validate", fund, *(f"--set={key}={value}" for key, value in keys.items()))
    assert failed.code == 1
    assert {line.split()[0].strip(",") for line in failed.out.splitlines() if "FAIL" in line} == {
        "equity",
        "all",  # all years pooled
    }


def test_validate_reprices_the_studys_quotes_and_writes_its_tables(cli, tmp_path):
    run = cli("validate", "simple-fund", "--set", "horizon=20", "--out", tmp_path / "out")
    assert (run.code, "Passed what was tested." in run.out) == (0, True)
    assert pl.read_csv(tmp_path / "out" / "tests.csv").filter("trusted")["inside"].all()
    quoted = pl.read_csv(tmp_path / "out" / "options.csv").drop_nulls("market_volatility")
    assert len(quoted) > 0
    assert (quoted["simulated_volatility"] / quoted["model_volatility"] - 1).abs().max() < 0.05


@pytest.mark.parametrize("name", ["cliquet", "guarantee"])
def test_studies_with_little_or_no_risk_pass(cases, name):
    assert validate(euroalm.load(cases / name, {"run.scenarios": 500})).passed


def test_scenarios_needs_a_file_that_is_no_input(cli, tmp_path):
    cli("init", tmp_path)
    before = (tmp_path / "assets.csv").read_bytes()
    for out, message in [(None, "missing"), ("s.xlsx", ".parquet"), ("assets.csv", "an input")]:
        run = cli("scenarios", tmp_path, *(["--out", tmp_path / out] if out else []))
        assert (run.code, message in run.err) == (2, True)
    assert (tmp_path / "assets.csv").read_bytes() == before
