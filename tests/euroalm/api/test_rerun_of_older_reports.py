"""An older report is imitated by editing today's audit trail, and the corrections are invented."""

import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import euroalm
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from euroalm.corrections import registry
from euroalm.study.audit import recorded_run

RERUN = import_module("euroalm.api.rerun")
SUMMARY = "Taxes were counted twice."


@pytest.fixture(scope="module")
def written(cases, tmp_path_factory):
    home = tmp_path_factory.mktemp("written")
    shutil.copytree(cases / "guarantee", home / "fund")
    euroalm.report(home / "fund", home / "out", only=[])
    return home


@pytest.fixture(autouse=True)
def home(written, tmp_path, monkeypatch):
    shutil.copytree(written, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "FOLDER", tmp_path)


def correct(name="tax", moves=("value.tax",), when=""):
    keys = f'version = "0.2.0"\nsummary = "{SUMMARY}"\nmoves = {json.dumps(moves)}\n{when}'
    Path(f"{name}.toml").write_text(f"[{name}]\n{keys}")


def record(changes):
    """Set dotted keys of the trail; None removes one. A setting's own dots are part of its key."""
    path = Path("out", "run.json")
    trail = json.loads(path.read_text())
    for name, value in changes.items():
        *steps, last = name.split(".", 1 if name.startswith("settings.") else -1)
        table = trail
        for step in steps:
            table = table[step]
        table[last] = value
        if value is None:
            del table[last]
    path.write_text(json.dumps(trail))


def names(changes):
    return [each.name for each in changes]


def test_a_corrected_figure_is_told_from_others(cli):
    correct()
    record({"figures.value.tax": 5.0, "corrections": None})
    shown = cli("rerun", "out")
    assert shown.code == 1
    assert f"Corrected in 0.2.0 (tax): {SUMMARY}" in shown.out
    assert "every difference is covered" in shown.out

    record({"figures.value.assets": 5.0})
    assert "no listed correction covers: 1." in cli("rerun", "out").out
    document = cli("rerun", "out", "--json").json()
    assert document["corrections"] == [
        {"id": "tax", "version": "0.2.0", "summary": SUMMARY, "names": ["value.tax"]}
    ]
    assert {each["name"] for each in document["changes"]} == {"value.tax", "value.assets"}
    assert [each["name"] for each in document["unexplained"]] == ["value.assets"]


def test_a_correction_that_the_report_had_excuses_nothing_within_the_same_version():
    correct()
    euroalm.report("fund", "out", only=[])
    correct("later", ["value.assets"])
    record({"figures.value.tax": 5.0, "figures.value.assets": 5.0})
    result = euroalm.rerun("out")
    assert [each.id for each in result.corrections] == ["later"]
    assert names(result.unexplained) == ["value.tax"]


def test_a_correction_of_other_studies_excuses_nothing():
    correct(when='when = [{ "credit.model" = "*" }]')
    record({"figures.value.tax": 5.0})
    assert names(euroalm.rerun("out").unexplained) == ["value.tax"]


def test_nothing_is_put_down_to_a_correction_once_the_user_changed_the_study():
    correct(moves=["value.*", "settings.*"])
    changed = euroalm.load("fund", {"expenses.per_contract": 21.0})
    assert euroalm.rerun("out", changed).corrections == []
    record({"figures.value.tax": 5.0})
    with Path("fund", "assets.csv").open("a") as file:
        file.write("\n")
    assert euroalm.rerun("out").corrections == []


def test_a_corrected_default_is_named():
    correct(moves=["settings.lapse.penalty_years"])
    record({"settings.lapse.penalty_years": 5})
    result = euroalm.rerun("out")
    assert (names(result.changes), result.unexplained) == (["lapse.penalty_years"], [])


def test_an_input_that_is_now_refused_is_put_down_to_its_correction(monkeypatch, cli):
    def refuse(*_, **__):
        raise InputError("assets.csv", Notice("common.year", year=1), "Fix it.")

    correct(moves=["problems.common.year"])
    monkeypatch.setattr(RERUN, "report", refuse)
    shown = cli("rerun", "out").out
    assert SUMMARY in shown
    assert "The study no longer runs" in shown


def test_figures_and_defaults_that_a_release_adds_are_no_change():
    record({"figures.value.leakage": None, "settings.lapse.penalty_years": None})
    assert euroalm.rerun("out").reproduced
    given = euroalm.load("fund", {"lapse.penalty_years": 5})
    assert "lapse.penalty_years" in names(euroalm.rerun("out", given).changes)


def test_a_bundled_example_that_changed_is_given_as_the_reason(tmp_path, monkeypatch, cli):
    shutil.copytree("fund", "bundled/fund")
    for module in (RERUN, recorded_run):
        monkeypatch.setattr(module, "EXAMPLES", tmp_path.resolve() / "bundled")
    record({"study.example": "fund", "versions.euroalm": "0.1.0"})
    assert euroalm.rerun("out").notes == []
    study = Path("bundled/fund/study.toml")
    study.write_text(study.read_text().replace("per_contract = 20.0", "per_contract = 21.0"))
    assert "'fund' is no longer what it was in euroalm 0.1.0" in cli("rerun", "out").out
    assert cli("rerun", "out", "--study", "fund").code == 0
