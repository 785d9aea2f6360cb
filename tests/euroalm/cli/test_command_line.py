import csv
import json
import shutil

import polars as pl
import pytest

import euroalm
from esg.indices.index_settings import IndexSettings
from esg.rates.rate_settings import RateSettings

VALUE_KEYS = """best_estimate standard_error plain net_of_expenses expenses guaranteed discretionary
certainty_equivalent time_value_of_options shareholder_value tax assets leakage duration contracts
cohorts warnings format"""


@pytest.fixture
def study(cases, tmp_path):
    return shutil.copytree(cases / "small-fund", tmp_path / "fund")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_json_is_one_value_with_the_promised_keys(cli, study):
    run = cli("value", study, "--json", "--scenarios", 300, "--seed", 7, "--measure", "P")
    result = run.json()
    assert set(VALUE_KEYS.split()) <= set(result)
    same = euroalm.value(euroalm.load(study, {"run.scenarios": 300, "run.seed": 7}), "P")
    assert result["best_estimate"] == same.best_estimate
    assert result["plain"]["standard_error"] == same.plain.standard_error
    assert all(warning in run.err for warning in result["warnings"])


@pytest.mark.parametrize(
    ("file", "old", "new", "place", "mend"),
    [
        ("contracts.csv", ",reserve,", ",zzz,", "no column 'reserve'", "Add it"),
        ("contracts.csv", "5000000", "-5000000", "row 3, column 'reserve'", "at least 0"),
        (
            "contracts.csv",
            "27,0.035",
            "27,3.5",
            "row 2, column 'guaranteed_rate'",
            "0.035 for 3.5%",
        ),
        ("study.toml", "inflation = 0.015", "inflation = 1.5", "expenses.inflation", "0.015 for"),
        ("study.toml", "bond = 0.77", "bond = 0.7", "investment.allocation", "sum to 1"),
        ("study.toml", "-0.039", "-0.99", "study.toml, correlation", "must lie between"),
        ("study.toml", "turnover", "turnvoer", "investment.turnvoer", "Did you mean 'turnover'"),
        ("study.toml", "format = 1", "format = 99", "format", "upgrade"),
        ("study.toml", '"assets.csv"', '"asset.csv"', "portfolio.assets", "'assets.csv'"),
        (
            "study.toml",
            "volatility = 0.0306",
            "volatility = 3.06",
            "rates.volatility",
            "0.0306 for",
        ),
    ],
)
def test_bad_input_names_the_place_and_the_mend(cli, study, file, old, new, place, mend):
    edit(study / file, old, new)
    run = cli("value", study, "--json")
    assert (run.code, run.out) == (2, "")
    assert place in run.err
    assert mend in run.err


def test_a_horizon_past_the_curve_is_refused(cli, study):
    unset = ["--set", "curve.ultimate_forward_rate=", "--set", "curve.convergence_speed="]
    run = cli("value", study, *unset)
    assert run.code == 2
    assert "horizon" in run.err
    assert "shorten the horizon to 10" in run.err
    assert cli("value", study, *unset, "--set", "horizon=10").code == 0


def test_a_file_is_named_from_the_working_folder(cli, study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("one.csv", "contracts.csv"):
        (tmp_path / name).write_text("reserve,age,sex,seniority,last_credited_rate\n9,50,F,3,0\n")
    assert (
        cli("value", study, "--json", "--set", "portfolio.contracts=one.csv").json()["contracts"]
        == 1
    )
    assert (
        "Write ./contracts.csv"
        in cli("value", study, "--set", "portfolio.contracts=contracts.csv").err
    )


@pytest.mark.parametrize("name", ["=1+1", "[red]x", "[/]\x1b[2J"])
def test_a_products_name_stays_text(cli, study, tmp_path, name):
    edit(study / "contracts.csv", "Héritage", name)
    run = cli("value", study, "--scenarios", 256, "--out", tmp_path / "out")
    assert name.replace("\x1b", r"\x1b") in run.out
    with (tmp_path / "out" / "by_product.csv").open(encoding="utf-8") as file:
        assert next(csv.DictReader(file))["product"] == name.replace("=", "'=")
    stored = json.loads((tmp_path / "out" / "value.json").read_text())
    assert stored["by_product"][0]["product"] == name


def test_an_output_never_replaces_an_input(cli, study):
    before = (study / "assets.csv").read_bytes()
    run = cli("value", study, "--out", study / "assets.csv")
    assert (run.code, (study / "assets.csv").read_bytes()) == (2, before)


def test_a_trace_gives_the_value_of_its_scenario(cli, study):
    traced = cli("trace", study, "--scenario", 130, "--json").json()
    assert traced["value"] == euroalm.value(study).scenario_values.best_estimate[130]
    assert traced["years"][0]["reserves"] == 70e6
    assert "ppb_released" in cli("trace", study, "--year", 1).out
    assert "Credited" in cli("trace", study).out
    assert cli("trace", study, "--scenario", 2001).code == 2


@pytest.mark.parametrize("example", [example["name"] for example in euroalm.examples()])
def test_init_writes_a_study_that_stands_alone(cli, tmp_path, example):
    assert cli("init", tmp_path / "mine", "--example", example).code == 0
    files = euroalm.load(tmp_path / "mine", trust=True).files
    assert {path.parent for path in files} == {tmp_path / "mine"}
    again = cli("init", tmp_path / "mine")
    assert again.code == 2
    assert "exists already" in again.err


def test_examples_are_listed(cli):
    listed = cli("examples", "--json").json()
    assert {"demo", "paper-2017"} <= {example["name"] for example in listed}
    assert "paper-2017" in cli("examples").out


def test_the_examples_use_every_model_between_them():
    results = [
        euroalm.validate(euroalm.load(example["name"], {"horizon": 5}, trust=True))
        for example in euroalm.examples()
    ]
    used = {model for result in results for model in result.models}
    assert used == {*RateSettings.catalogue, *IndexSettings.catalogue} | {
        "cir++-intensity",
        "jlt",
        "jarrow-yildirim",
    }
    assert all(result.passed for result in results)


@pytest.mark.parametrize(("key", "meant"), [("lapse.dinamic", "dynamic"), ("taxes", "tax")])
def test_a_misspelt_key_is_refused_when_it_is_removed_too(cli, key, meant):
    run = cli("value", "--set", f"{key}=")
    assert (run.code, f"'{meant}'" in run.err) == (2, True)
    assert (
        euroalm.load("demo", {"credit.model": None, "run.sampling": None}).settings.credit is None
    )


@pytest.mark.parametrize(
    ("table", "column", "value", "words"),
    [
        ("contracts", "guaranteed_rate", 0.25, "Rates are fractions"),
        ("assets", "market_value", 9723.0, "check units"),
    ],
)
def test_a_likely_slip_is_a_warning_of_the_valuation(cases, table, column, value, words):
    study = euroalm.load(cases / "small-fund", {"run.scenarios": 64})
    rows = pl.read_csv(cases / "small-fund" / f"{table}.csv").cast({column: pl.Float64})
    rows[0, column] = value
    slipped = study.with_values({f"portfolio.{table}": rows})
    said = [words in " ".join(euroalm.value(each).warnings) for each in (study, slipped)]
    assert said == [False, True]


def test_rates_credited_to_a_sliver_of_reserves_are_warned_of(cases):
    study = euroalm.load(cases / "small-fund", {"run.scenarios": 64, "lapse.structural": 1})
    assert any("mean credited rate" in text for text in euroalm.value(study).warnings)
