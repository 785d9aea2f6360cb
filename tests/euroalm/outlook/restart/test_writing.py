"""A node that is written out stands alone, and gives the same figures."""

import shutil

import polars as pl
import pytest

import euroalm
from alm.outlook.restart.events import YearEvents
from assumptions.support.errors import InputError
from assumptions.tables.grid import number_texts
from euroalm.api.scenarios import write_scenarios
from euroalm.outlook.plan.market import forward_year
from euroalm.outlook.restart.rolling import roll_one_year
from euroalm.outlook.restart.writing import write_study
from tests.alm.outlook.restart.cases import every_feature
from tests.euroalm.outlook.restart.test_rolling import SALES
from tests.funds import fund
from tests.segregated_cases import CONTRACTS, together

FEW = {"run.scenarios": 16}


def node(study, **events):
    market = forward_year(study)
    return roll_one_year(study, market.path, market.keys, YearEvents(**events)).study


def assert_same_values(study, folder):
    written, kept = (euroalm.value(s, threads=1) for s in (euroalm.load(folder), study))
    assert written.best_estimate == kept.best_estimate
    assert written.accounts.equals(kept.accounts)


def test_a_node_loads_passes_check_and_gives_the_same_bits(tmp_path):
    study = node(node(every_feature().with_values(FEW), new_business=SALES), year=2)
    write_study(study, tmp_path / "node")
    assert euroalm.check(tmp_path / "node").problems == []
    assert_same_values(study, tmp_path / "node")
    assert euroalm.scr(tmp_path / "node", threads=1).scr == euroalm.scr(study, threads=1).scr > 0


def test_it_needs_none_of_the_old_studys_files(cases, tmp_path):
    old = shutil.copytree(cases / "small-fund", tmp_path / "old")
    study = node(euroalm.load(old, FEW | {"horizon": 5}))
    expected = euroalm.value(study, threads=1).best_estimate
    write_study(study, tmp_path / "node")
    shutil.rmtree(old)
    assert euroalm.value(tmp_path / "node", threads=1).best_estimate == expected


def test_a_file_of_rules_is_copied_and_still_needs_trust(tmp_path):
    write_study(euroalm.load("own-rules", trust=True), tmp_path)
    assert euroalm.load(tmp_path, trust=True).settings.management.rules.file == "rules.py"
    with pytest.raises(InputError, match="trust"):
        euroalm.load(tmp_path)


def test_names_stay_text(tmp_path):
    rows = {**CONTRACTS, "A": [CONTRACTS["A"][0] | {"product": '=1+1, "é"'}]}
    study = node(together(rows, run={"scenarios": 16}))
    write_study(study, tmp_path)
    assert {path.name for path in tmp_path.iterdir()} >= {"contracts.parquet", "assets.csv"}
    assert "[funds.A.balance_sheet]" in (tmp_path / "study.toml").read_text(encoding="utf-8")
    assert_same_values(study, tmp_path)


def test_nothing_is_replaced_and_nothing_is_left_of_a_failure(tmp_path):
    def target_rate():
        return 0.02

    (tmp_path / "assets.csv").write_text("mine")
    with pytest.raises(InputError, match=r"assets\.csv"):
        write_study(fund(), tmp_path)
    with pytest.raises(InputError, match="Put them in a file"):
        write_study(fund(management__rules=[target_rate]), tmp_path / "node")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_file_of_scenarios_goes_with_its_node(tmp_path):
    study = together(run={"scenarios": 16})
    write_scenarios(study, tmp_path / "scenarios.parquet")
    later = node(study.with_values({"scenarios.file": tmp_path / "scenarios.parquet"}))
    write_study(later, tmp_path / "node")
    expected = euroalm.value(later, threads=1).best_estimate
    (tmp_path / "scenarios.parquet").unlink()
    assert euroalm.value(tmp_path / "node", threads=1).best_estimate == expected


def test_a_long_column_of_few_values_is_written_as_a_short_one_is():
    values = [1.234, None, float("nan"), 60.0, 0.1 + 0.2]
    expected = ["1.2340", None, None, "60", "0.30000000000000004"]
    assert number_texts(pl.Series(values * 3000)).to_list() == expected * 3000


def test_files_named_by_a_pattern_are_all_copied(tmp_path):
    for maturity in (1, 2):
        (tmp_path / f"zc_{maturity}.csv").write_text(f"prices of {maturity}")
    keys = {
        "scenarios.rates.file": str(tmp_path / "zc_{maturity}.csv"),
        "scenarios.rates.kind": "price",
    }
    keys |= {"scenarios.layout": "grid", "scenarios.deflator.file": tmp_path / "zc_1.csv"}
    write_study(fund(**keys), tmp_path / "node")
    found = euroalm.load(tmp_path / "node").settings.scenarios.rates.file.found
    assert [each.source.path.read_text() for each in found] == ["prices of 1", "prices of 2"]
    assert all((tmp_path / "node").resolve() in each.source.path.parents for each in found)
