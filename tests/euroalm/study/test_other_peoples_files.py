"""Files taken unedited give the best estimate of their clean twins, which release 0.1.0 valued."""

import json
import os
import shutil

import pytest
from pytest import approx

import euroalm
from euroalm.corrections import listed_corrections
from euroalm.study.audit.audit_trail import inputs_of, resolved_settings
from euroalm.variations.movement.differences import differences

SMALL_FUND = 81_692_483
OTHERS = {
    "unit-above-premium": 82_172_311,
    "thousands-in-format": 82_172_311,
    "unit-above-term": 81_234_780,
    "per-cent-in-format": 83_805_936,
}
SAME = (
    *("merged-product", "merged-header", "merged-unit", "millions", "thousands", "dated-header"),
    *("sas-missing", "sex-codes", "two-sheets", "unit-in-title", "scaled-format", "gzip", "zip"),
    "stray-cell",
)
STUDY = """format = 1
valuation_date = 2025-12-31
horizon = 40
run.scenarios = 256
portfolio = { contracts = "contracts.csv", assets = "assets.csv" }
curve.flat_rate = 0.03
mortality = { male = "TH00-02", female = "TF00-02" }
lapse.structural = 0.05
expected_rate.tenor = 10
"""
CONTRACTS = "reserve,count,age,sex,seniority,guaranteed_rate,profit_share,fee_rate\n"
CONTRACTS += "1000000,20,60,M,5,0,0.85,0.006\n"
CASH = "class,market_value,book_value\ncash,1100000,1100000\n"


def saved(cases, form):
    files = (cases / "saved-tables" / form).iterdir()
    tables = {f"portfolio.{path.name.partition('.')[0]}": path for path in files}
    return euroalm.load(cases / "small-fund", {"run.scenarios": 128, **tables})


@pytest.mark.parametrize("form", [*SAME, *OTHERS])
def test_a_saved_table_gives_the_right_value(cases, form):
    found = euroalm.value(saved(cases, form), threads=1).best_estimate
    assert found == approx(OTHERS.get(form, SMALL_FUND), abs=0.5)


@pytest.mark.parametrize(
    ("form", "concerned"),
    [
        ("unit-in-title", ["units-unread"]),
        ("per-cent-in-format", ["units-unread"]),
        ("merged-product", ["merged-cells-unread"]),
        ("dated-header", ["headers-misread"]),
        ("sex-codes", []),
    ],
)
def test_a_correction_concerns_only_the_files_that_were_misread(cases, form, concerned):
    study = saved(cases, form)
    ours = [c for c in listed_corrections() if "contracts.clues" in (c.when or [{}])[0]]
    assert [c.id for c in ours if c.concerns({}, lambda: study.portfolio)] == concerned


@pytest.fixture
def fund(tmp_path):
    def load(keys=None, **texts):
        (tmp_path / "study.toml").write_text(STUDY)
        for name, text in {"contracts": CONTRACTS, "assets": CASH, **texts}.items():
            (tmp_path / f"{name}.csv").write_text(text, "utf-8")
        return euroalm.load(tmp_path, keys)

    return load


def worth(study):
    return approx(euroalm.value(study, threads=1).best_estimate, abs=0.5)


def codes(result):
    return [warning.code for warning in result.warnings]


def test_cents_a_contract_are_noticed_with_no_count_and_no_expense(fund):
    study = fund({}, contracts="pm,age,sexe\n0.05,50,F\n0.2,65,H")
    assert "sense.small_reserves" in codes(euroalm.check(study))


def test_amounts_in_millions_are_noticed_and_can_be_stated(fund):
    study = fund(
        {"expenses.per_contract": 25.0},
        contracts="pm,nb_contrats,age,sexe,tmg,taux de PB\n"
        "300,6000,50,F,0,0.9\n200,3000,65,H,0.01,0.9",
        assets=CASH.replace("1100000", "540"),
    )
    assert "sense.small_reserves" in codes(euroalm.check(study))
    assert "sense.far_from_assets" in codes(euroalm.value(study, threads=1))
    units = {
        "portfolio.contracts.units.reserve": "M€",
        "portfolio.assets.units": {"market_value": "M€", "book_value": "M€"},
    }
    stated = euroalm.value(study.with_values(units), threads=1)
    assert stated.best_estimate == approx(496_221_726, abs=0.5)
    assert not [code for code in codes(stated) if code.startswith("sense.")]


def test_a_past_premium_is_ignored(fund):
    text = "reserve,age,sex,guaranteed_rate,profit_share,premium_pp\n1000000,55,F,0,0.9,850000\n"
    assert worth(fund({"portfolio.contracts.ignore": ["premium_pp"]}, contracts=text)) == 985_599


def test_amounts_by_policy_are_computed_or_read_by_their_headers(fund):
    text = (
        "av_pp,pols,entry_age,duration_mth,sex,guaranteed_rate,profit_share\n50000,20,50,36,M,0,0.9"
    )
    columns = {"reserve": "av_pp", "count": "pols", "age": "entry_age", "seniority": "duration_mth"}
    computed = {"reserve": "av_pp * pols", "count": "pols", "seniority": "duration_mth / 12"}
    computed["age"] = "entry_age + duration_mth / 12"
    for key, given in (("columns", columns), ("computed", computed)):
        assert worth(fund({f"portfolio.contracts.{key}": given}, contracts=text)) == 985_485


def test_one_column_serves_twice_and_one_curve_is_picked(fund):
    keys = {
        "portfolio.assets.columns": dict.fromkeys(("market_value", "book_value"), "Montant S2"),
        "curve": {"file": {"file": "curve.csv", "where": {"choc": "CENTRAL"}}},
    }
    curve = "choc,maturity,rate\nCENTRAL,1,0.03\nCENTRAL,60,0.03\nHAUSSE,1,0.045\nHAUSSE,60,0.04\n"
    assert worth(fund(keys, assets="Classe;Montant S2\nTrésorerie;1100000", curve=curve)) == 985_362


def test_one_file_gives_the_euro_and_the_unit_linked_rows(fund):
    text = "N° contrat;Support;PM;Âge;Sexe;TMG;Taux de PB;Frais de gestion\n"
    text += "1;EURO;500000;60;H;0;0,9;0,006\n1;UC;60000;60;H;0;0,9;0,009\n"
    text += "2;EURO;400000;55;F;0;0,9;0,006\n2;UC;40000;55;F;0;0,9;0,009\n"
    units = {"file": "contracts.csv", "where": {"Support": "UC"}, "constants": {"equity_share": 1}}
    keys = {"portfolio.contracts.where.Support": "EURO", "portfolio.unit_linked": units}
    keys |= {"equity.volatility": 0.18, "property.volatility": 0.08}
    assert worth(fund(keys, contracts=text)) == 976_590


def test_each_file_and_key_of_a_list_is_in_the_audit_trail(fund):
    texts = {"obligations": "VM;VNC;Coupon;Maturité\n900000;880000;0,03;8", "b": "VM;VNC\n200000;1"}
    shares = {"file": "b.csv", "constants": {"class": "equity"}}
    study = fund({"portfolio.assets": ["obligations.csv", shares]}, **texts)
    held = [line[::2] for line in euroalm.check(study).ledger.assets]
    assert held == [("bond", 900_000), ("equity", 200_000)]
    assert {"obligations.csv", "b.csv"} <= {e["file"] for e in inputs_of(study) if e["sha256"]}
    assert resolved_settings(study)["portfolio.assets[2].constants.class"] == "equity"
    other = {**shares, "constants": {"class": "property"}}
    changed = study.with_values({"portfolio.assets": ["obligations.csv", other]})
    assert list(differences(study.settings, changed.settings)) == ["portfolio.assets"]


def rewrite(path, old, new):
    written = path.stat().st_mtime_ns + 1_000_000_000
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    os.utime(path, ns=(written, written))


def test_one_study_gives_one_answer(fund, tmp_path):
    study, unread = fund(), euroalm.load(tmp_path)
    before = worth(study)
    rewrite(tmp_path / "contracts.csv", "1000000", "900000")
    assert before == euroalm.value(study, "Q").best_estimate
    for start in (lambda: euroalm.value(unread), lambda: euroalm.report(study, only=[])):
        with pytest.raises(euroalm.InputError, match="changed since it was loaded"):
            start()
    named_again = study.with_values({"portfolio.contracts": tmp_path / "contracts.csv"})
    assert named_again.portfolio.contracts.table["reserve"][0] == 900_000
    assert study.under("P").portfolio.contracts.table["reserve"][0] == 1_000_000


def test_a_backslash_in_a_path_is_named(fund):
    with pytest.raises(euroalm.InputError, match=r'backslash.*Write "data/tables.csv"'):
        fund({"portfolio.contracts": "data\tables.csv"})


@pytest.mark.parametrize(
    ("keys", "row", "code"),
    [
        ({"expenses.asset_rate": 0.05}, "9000,1,60,M,5,0,0", "high_expense"),
        ({"expenses.per_contract": 250.0}, "9000,1,60,M,5,0,0", "high_cost"),
        ({"balance_sheet.ppb": [40.0]}, "900000,1,60,M,5,0,0", "small_balance_sheet"),
        ({}, "9000,1,115,M,5,0,0", "past_the_table"),
        ({}, "9000,1,60,M,5,8000,0", "large_premium"),
        ({}, "9000,1,60,M,5,0,0.06", "high_fee"),
        ({}, "9000,1,60,M,1,8000,0.01", None),
    ],
)
def test_a_size_that_makes_no_sense_is_warned_of(fund, keys, row, code):
    study = fund(keys, contracts=f"reserve,count,age,sex,seniority,premium,fee_rate\n{row}")
    _ = study.fund
    found = [each.removeprefix("sense.") for each in codes(study) if each.startswith("sense.")]
    assert found == ([code] if code else [])


BOND = "class,market_value,book_value,coupon_rate,maturity,rating\nbond,1100000,1100000,0.03,5,"
CASE = {"name": "mine", "multiply": {"lapse.structral": 2}}


@pytest.mark.parametrize(
    ("keys", "rating", "command"),
    [
        ({}, "bonne", euroalm.scr),
        ({"sensitivities.cases": [CASE]}, "AA", euroalm.sensitivities),
        ({"real_world.overrides": {"lapse.structural": "contracts.csv"}}, "AA", euroalm.compare),
    ],
)
def test_check_finds_what_a_later_command_refuses(fund, keys, rating, command):
    study = fund(keys, assets=BOND + rating)
    with pytest.raises(euroalm.InputError) as caught:
        command(study)
    assert caught.value.problems[0] in euroalm.check(study).problems


def test_a_command_that_does_not_apply_is_only_a_warning(cases):
    found = euroalm.check(cases / "small-fund", {"run.scenarios": 8})
    assert found.passed
    assert "`euroalm validate` would refuse this study. run.scenarios" in " ".join(found.warnings)


def test_check_speaks_french(cli, cases, tmp_path):
    fund = shutil.copytree(cases / "small-fund", tmp_path / "fund")
    shown = cli("check", fund, "--lang", "fr", "--set", "portfolio.contracts.where.sex=F")
    for words in ('where = { sex = "F" } garde 4 lignes sur 8', "Capitaux propres", "0 problème"):
        assert words in shown.out
    rewrite(fund / "contracts.csv", "6000000", "six")
    wrong = cli("check", fund, "--lang", "fr", "--set", "horizon=0", "--set", "run.sed=1", "--json")
    said = wrong.err.replace("\xa0", " ").replace("\u2019", "'")
    for words in ("ligne 2, colonne « reserve » : 'six' n'est pas un nombre", "entier de 1 à 150"):
        assert words in said
    assert wrong.code == 2
    assert all(line.startswith(("Erreur", "Avertissement")) for line in said.splitlines())
    assert "cells.not_a_number" in wrong.json()["problem_codes"]
    assert "ni un dossier" in cli("check", tmp_path / "none", "--lang", "fr").err


def test_french_csv_holds_the_same_figures(cli, cases, tmp_path):
    cli("check", cases / "small-fund", "--out", tmp_path, "--lang", "fr")
    lines = (tmp_path / "products.csv").read_bytes().decode().split("\r\n")
    assert lines[:2] == [
        "\ufeffproduct;rows;contracts;reserve;format",
        "Héritage;2;205,0;11000000,0;1",
    ]
    assert json.loads((tmp_path / "check.json").read_text())["passed"]
