"""`euroalm report` and `euroalm rerun`, on a study with little in it."""

import hashlib
import json
import shutil

import numpy
import polars as pl
import pytest
from pytest import approx

import euroalm
from euroalm.api import report as reporting
from euroalm.study.study_file import EXAMPLES
from reports.document import writing
from tests.funds import fund

QUICK = ("--only", "calibration,compare")


@pytest.fixture
def home(cases, tmp_path, monkeypatch):
    shutil.copytree(cases / "guarantee", tmp_path / "2025" / "fund")
    monkeypatch.chdir(tmp_path / "2025")
    return tmp_path / "2025"


@pytest.fixture
def reported(home, cli):
    assert cli("report", "fund", "--out", "out", *QUICK, "--set", "lapse.structural=0.06").code == 0
    return home / "out"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def changed(result, kind):
    return [each["name"] for each in result.json()["changes"] if each["kind"] == kind]


def test_a_bare_study_says_what_it_leaves_out(home, cli):
    result = cli(
        "report", "fund", "--out", "out", "--skip", "sensitivities", "--lang", "fr", "--json"
    )
    document = result.json()
    assert result.code == 0
    assert set(contents(home / "out")) == {"report.html", "report.xlsx", "run.json"}
    assert (
        document["value"]["best_estimate"] == cli("value", "fund", "--json").json()["best_estimate"]
    )
    assert [*document["left_out"]] == [
        "calibration",
        "scenarios",
        "compare",
        "sensitivities",
        "convergence",
    ]
    assert "sensitivities" not in document
    text = (home / "out" / "report.html").read_text(encoding="utf-8")
    assert 'id="scr"' in text
    assert 'id="sensitivities"' not in text
    assert "en anglais" not in text


def test_the_last_line_is_the_pages_path(home, cli):
    assert cli("report", "fund", "--out", "out", *QUICK).out.splitlines()[-1] == str(
        home / "out" / "report.html"
    )


def test_scenarios_from_a_file_that_fail_are_reported_with_exit_code_1(cases, tmp_path, cli):
    study, file = cases / "cliquet", tmp_path / "s.parquet"
    assert cli("scenarios", study, "--scenarios", 256, "--out", file).code == 0
    table, keys = pl.read_parquet(file), pl.read_parquet_metadata(file)
    keys.pop("ARROW:schema", None)
    drifted = table.with_columns(pl.col("equity") * 1.3 ** pl.col("year"))
    drifted.write_parquet(file, metadata=keys)
    options = (
        "--set",
        f"scenarios.file={file.as_posix()}",
        "--skip",
        "sensitivities,scr,portfolio",
    )
    result = cli("report", study, "--out", tmp_path / "out", *options, "--json")
    assert result.code == 1
    assert result.json()["checks"]["scenarios"] is False
    assert result.json()["left_out"]["compare"] == "the scenarios come from a file"
    assert "The scenarios fail their tests." in (tmp_path / "out" / "report.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "--out: missing"),
        (("--out", "out", "--skip", "scrr"), "Did you mean 'scr'?"),
        (("--out", "report.html"), "is named like a file"),
        (("--out", "fund/assets.csv/out"), "is not a folder"),
        (("--out", "out", "--set", "solvency.deferred_tax_adjustment=1e9"), "--skip scr"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(home, cli, options, message):
    result = cli("report", "fund", *options)
    assert (result.code, [path.name for path in home.iterdir()]) == (2, ["fund"])
    assert message in result.err


def test_rules_that_are_not_in_force_cannot_stop_the_report(home):
    swaps = pl.DataFrame({"maturity": [1, 30], "rate": [0.03, 0.03]})  # they need a UFR
    result = euroalm.report(euroalm.load("fund", {"solvency.curve_2027.swaps": swaps}), only="scr")
    assert list(result.solvency) == ["2015"]
    first, reason = (each for each in result.warnings if each.code.startswith("report."))
    assert "ultimate_forward_rate: missing" in reason
    assert first.code == "report.one_set_of_rules"
    assert reason.code.startswith("report.refusal")


def test_quotes_with_no_model_are_not_called_absent():
    quotes = {"calibration.swaptions": str(EXAMPLES / "simple-fund" / "swaptions.csv")}
    result = euroalm.report(fund(**quotes), only="calibration")
    assert result.left_out["calibration"] == "the study has no [rates] to fit to its quotes"


def test_an_input_is_never_overwritten(home, cli):
    (home / "fund" / "assets.csv").rename(home / "fund" / "report.xlsx")
    result = cli("report", "fund", "--out", "fund", "--set", "portfolio.assets=report.xlsx")
    assert result.code == 2
    assert "is an input of the study" in result.err


@pytest.mark.parametrize("fault", [KeyboardInterrupt, MemoryError])
def test_a_run_that_stops_leaves_the_earlier_report(reported, monkeypatch, fault):
    def stop(*_):
        raise fault

    before = contents(reported)
    monkeypatch.setattr(writing, "workbook", stop)
    with pytest.raises(fault):
        euroalm.report("fund", reported, "fr", only=[])
    assert contents(reported) == before


def test_an_input_that_changes_under_the_run_is_refused(home, monkeypatch):
    study = euroalm.load("fund")
    edit(home / "fund" / "study.toml", "0.05", "0.06")
    with pytest.raises(euroalm.InputError, match="changed since it was loaded"):
        euroalm.report(study, only=[])
    ledger_of = reporting.ledger_of

    def meanwhile(*given):
        edit(home / "fund" / "assets.csv", "cash", "Cash")
        return ledger_of(*given)

    monkeypatch.setattr(reporting, "ledger_of", meanwhile)
    with pytest.raises(euroalm.InputError, match=r"assets\.csv: changed during the run"):
        euroalm.report("fund", only=[])


def test_the_trail_has_versions_settings_and_hashes(reported, home):
    trail = json.loads((reported / "run.json").read_text())
    assert (trail["format"], trail["seed"]) == (1, 1)
    assert trail["versions"]["numpy"] == numpy.__version__
    assert trail["versions"]["euroalm"] == euroalm.__version__
    assert trail["settings"]["lapse.structural"] == 0.06
    assert trail["settings"]["investment.bond_maturity"] == 10  # a default
    hashes = {
        name: hashlib.sha256(data).hexdigest() for name, data in contents(home / "fund").items()
    }
    assert {each["file"]: each["sha256"] for each in trail["inputs"]} == hashes


def test_a_rerun_reproduces_a_report_that_moved_with_its_study(reported, home, cli, monkeypatch):
    before = contents(reported)
    monkeypatch.chdir(home.parent)
    archive = home.rename(home.with_name("archive"))
    result = cli("rerun", "archive/out")
    assert result.code == 0
    assert "Reproduced: 4 inputs are unchanged" in result.out
    assert contents(archive / "out") == before
    (archive / "fund").rename("elsewhere")
    assert "Say where with --study" in cli("rerun", "archive/out").err
    assert cli("rerun", "archive/out", "--study", "elsewhere").code == 0


def test_a_rerun_says_what_changed(reported, home, cli):
    edit(reported / "report.html", "Valuation report", "Another title")
    result = cli("rerun", "out", "--json")
    assert (result.code, changed(result, "output"), changed(result, "figure")) == (
        1,
        ["report.html"],
        [],
    )

    edit(home / "fund" / "study.toml", "per_contract = 20.0", "per_contract = 21.0")
    result = cli("rerun", "out", "--json")
    assert changed(result, "input") == ["study.toml"]
    assert changed(result, "setting") == ["expenses.per_contract"]
    assert "summary.best_estimate" in changed(result, "figure")
    assert "summary.assets" not in changed(result, "figure")

    (home / "fund" / "assets.csv").unlink()
    result = cli("rerun", "out")
    assert result.code == 1
    assert "there is no file 'assets.csv'" in result.out


def test_another_version_is_listed_and_is_no_failure(reported):
    edit(reported / "run.json", f'"numpy": "{numpy.__version__}"', '"numpy": "1.0"')
    result = euroalm.rerun(reported)
    assert result.reproduced
    assert ("version", "numpy", "1.0", numpy.__version__) in result.software


@pytest.mark.parametrize(
    ("text", "message"),
    [("{", "is not JSON"), ("[]", "not a whole"), ('{"format": 2}', "reads format 1, not 2")],
)
def test_a_damaged_trail_is_refused(tmp_path, cli, text, message):
    (tmp_path / "run.json").write_text(text)
    result = cli("rerun", tmp_path)
    assert result.code == 2
    assert message in result.err


def test_a_frame_is_hashed_and_must_be_given_again(home):
    def study(cash):
        lines = {"class": ["cash"], "market_value": [cash], "book_value": [cash]}
        return euroalm.load("fund", {"portfolio.assets": pl.DataFrame(lines)})

    assert euroalm.report(study(2e6), "out", only=[]).key_figures["assets"] == approx(2e6)
    with pytest.raises(euroalm.InputError, match="was a frame given in Python"):
        euroalm.rerun("out")
    assert euroalm.rerun("out", study(2e6)).reproduced
    assert euroalm.rerun("out", study(3e6)).changes[0].name == "portfolio.assets.frame_sha256"


@pytest.mark.parametrize(
    ("file", "moved"),
    [("fund/c2.csv", ""), ("c2.csv", ""), ("../c2.csv", ""), ("c2.csv", "fund")],
    ids=["in the study", "beside it", "stays behind", "stays with the report"],
)
def test_a_rerun_finds_a_file_that_was_given_by_set(home, cli, monkeypatch, file, moved):
    shutil.copyfile("fund/contracts.csv", file)
    given = f"portfolio.contracts={file}"
    assert cli("report", "fund", "--out", "out", *QUICK, "--set", given).code == 0
    if file.startswith("fund"):
        recorded = json.loads((home / "out/run.json").read_text())["study"]["changes"]
        assert recorded == {"portfolio.contracts": "c2.csv"}
    monkeypatch.chdir(home.parent)
    (home.parent / "archive").mkdir()
    there = (home / moved).rename("archive/old")
    report, study = (home / "out", there) if moved else (there / "out", there / "fund")
    result = euroalm.rerun(report, study)
    assert (result.reproduced, result.figures > 0) == (True, True)
    next(home.parent.rglob("c2.csv")).write_text("reserve\n1\n")
    assert euroalm.rerun(report, study).changes[0].name.endswith("c2.csv")
