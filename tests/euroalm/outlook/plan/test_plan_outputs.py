"""The plan in the terminal, in files, in figures and in the report."""

import csv
import json

import pytest

import euroalm

KEYS = {
    "horizon": 4,
    "mortality": {"male": "none", "female": "none"},
    "orsa": {"years": 1, "bundled": ["rate-spike"], "stresses": {"_mine": {"rates": [-0.04]}}},
}
SET = ["--set=horizon=4", "--set=mortality.male=none", "--set=mortality.female=none"]


@pytest.fixture(scope="module")
def report(cases):
    return euroalm.report(euroalm.load(cases / "guarantee", KEYS), only=[], also="orsa")


def test_the_command_gives_json_csv_and_nodes(cli, cases, tmp_path):
    options = [*SET, "--years", 1, "--only", "rate-spike", "--nodes", tmp_path / "nodes"]
    run = cli("orsa", cases / "guarantee", *options, "--out", tmp_path / "out")
    assert (run.code, "Stress: rate-spike" in run.out) == (0, True)
    document = json.loads((tmp_path / "out" / "orsa.json").read_bytes())
    assert [year["year"] for year in document["years"]] == [0, 1]
    assert {"plan.forward_path", "plan.run_off", "plan.dividends"} <= {*document["note_codes"]}
    last = document["stresses"]["rate-spike"]["years"][1]
    assert last["coverage_ratio"] == last["own_funds"] / last["scr"]
    with (tmp_path / "out" / "years.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["path"] for row in rows] == ["central"] * 2 + ["rate-spike"] * 2
    assert (float(rows[3]["scr"]), rows[0]["result"]) == (last["scr"], "")
    again = cli("scr", tmp_path / "nodes" / "rate-spike" / "year-1", "--json").json()
    assert (again["scr"], again["own_funds"]) == (last["scr"], last["own_funds"])
    refused = cli("orsa", cases / "guarantee", *options)
    assert (refused.code, "exists already" in refused.err, refused.out) == (2, True, "")


def test_a_file_in_place_of_the_nodes_folder_is_refused_before_the_run(cli, cases, tmp_path):
    (tmp_path / "mine").write_text("kept")
    refused = cli("orsa", cases / "guarantee", "--nodes", tmp_path / "mine" / "nodes")
    assert (refused.code, refused.out, (tmp_path / "mine").read_text()) == (2, "", "kept")


def test_an_unknown_stress_or_year_is_named(cli, cases, report):
    assert "Did you mean 'crash'" in cli("orsa", cases / "guarantee", "--only", "crush").err
    with pytest.raises(euroalm.InputError, match="from 0 to 1"):
        report.plan.node(2)


def test_a_figure_draws_each_path(report):
    lines = euroalm.figures.plan_paths(report.plan, "own_funds", "fr").axes[0].lines
    assert [line.get_label() for line in lines] == ["Centrale", "Hausse brutale des taux", "mine"]
    assert list(lines[2].get_ydata()) == [y.own_funds for y in report.plan.stresses["_mine"].years]


@pytest.mark.parametrize(
    ("lang", "words"), [("en", "Capital falls short"), ("fr", "Couverture au fil du plan")]
)
def test_the_report_has_the_section_on_request(report, tmp_path, lang, words):
    page = report.write(tmp_path, lang)[0].read_text(encoding="utf-8")
    assert (report.sections, words in page) == (["orsa"], True)
    assert page.count('data-table="plan_years"') == 3


def test_the_report_is_run_again_to_the_same_figures(report, tmp_path):
    report.write(tmp_path)
    assert euroalm.rerun(tmp_path).reproduced
