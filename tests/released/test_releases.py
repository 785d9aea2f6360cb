"""Today's code against every frozen release: anything may be added, and nothing taken away."""

import json
import shutil
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

import euroalm
from euroalm.corrections import listed_corrections, registry
from euroalm.study.audit.audit_trail import corrections_since
from tests.released import interface
from tests.released.calls import CALLS, seeded_scenarios
from tests.released.facts import broken, figures, read_facts
from tests.released.runs import EXACT, FITTED, SCENARIO_FILES, Run, lay_out_inputs, observe

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/release.json"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def description(release):
    return json.loads((release / "release.json").read_bytes())


def every(names_in):
    cases = [pytest.param(r, n, id=f"{r.name}-{n}") for r in RELEASES for n in names_in(r)]
    return pytest.mark.parametrize(("release", "name"), cases)


def every_file_of(part):
    return every(lambda release: sorted(path.stem for path in (release / part).glob("*.json")))


@pytest.fixture(autouse=True)
def in_a_copy_of_the_stored_files(release, tmp_path, monkeypatch):
    shutil.copytree(release / "stored", tmp_path, dirs_exist_ok=True)
    lay_out_inputs(tmp_path)
    monkeypatch.chdir(tmp_path)


def assert_none(faults):
    lines = [f"{name}: {fault}" for name, fault in faults.items()]
    assert not lines, "\n".join([f"{len(lines)} facts of the release no longer hold", *lines[:30]])


def uncorrected(faults, study):
    """Less the figures that a correction made since the release may move in this study."""
    trail = json.loads(Path("report", "run.json").read_bytes())
    later = corrections_since(trail, study)
    return {k: v for k, v in faults.items() if not any(each.may_move(k) for each in later)}


def moved_figures(release, name, run, found):
    moved = broken(read_facts(release / "figures" / f"{name}.json"), found, run.tolerance)
    studies = [word for word in run.words if word.startswith("studies/")]
    values = (run.values or {}) | ({"run.measure": "P"} if "--measure P" in run.arguments else {})
    for study in [euroalm.load(each, values) for each in studies] or [None]:
        moved = uncorrected(moved, study)
    return moved


@every_file_of("interface")
def test_names_signatures_keys_and_flags_are_kept(release, name):
    frozen = read_facts(release / "interface" / f"{name}.json")
    now = dict(getattr(interface, name)())
    defaults = {move for each in listed_corrections() for move in each.moves}
    corrected = {key for key in defaults & now.keys() if key.startswith("settings.")}
    assert_none({key: fault for key, fault in broken(frozen, now).items() if key not in corrected})


@every_file_of("results")
def test_results_keep_their_attributes(release, name):
    frozen = read_facts(release / "results" / f"{name}.json")
    assert_none(broken(frozen, dict(interface.attributes(CALLS[name](), name))))


@every(lambda release: description(release)["runs"])
def test_commands_keep_their_keys_files_and_figures(release, name):
    run = Run(*description(release)["runs"][name])
    keys, found = observe(run)
    if run.keys:
        assert_none(broken(read_facts(release / "keys" / f"{name}.json"), keys))
    if run.tolerance:
        assert_none(moved_figures(release, name, run, found))


@every_release
def test_one_seed_gives_the_same_scenarios_with_every_model(release):
    frozen = read_facts(release / "seeded.json")
    assert_none(broken(frozen, dict(seeded_scenarios()), EXACT))


@every_release
def test_another_seed_would_be_noticed(release):
    frozen = read_facts(release / "seeded.json")
    moved = broken(frozen, dict(seeded_scenarios(seed=8)), EXACT)
    assert all(name in moved for name in frozen if name.endswith("equity"))


def scenario_file(name):
    """Its table and its header's figures, read as the manual says."""
    if name.endswith(".parquet"):
        table = pd.DataFrame(pl.read_parquet(name).to_dict(as_series=False), dtype=float)
        header = pl.read_parquet_metadata(name)["euroalm-scenarios"]
    else:
        table = pd.read_csv(name, comment="#", dtype=float)
        header = Path(name).read_text("utf-8").partition("\n")[0]
    return table, dict(figures(json.loads(header[header.index("{") :]), "header"))


@every(lambda release: SCENARIO_FILES)
@pytest.mark.parametrize("from_the_file", [True, False], ids=["opens-whole", "is-drawn-again"])
def test_a_stored_scenario_file(release, name, from_the_file):
    run = Run(*description(release)["runs"][f"value-on-{name}"])
    values = run.values | ({} if from_the_file else {"scenarios.file": None})
    copy = f"copy{Path(name).suffix}"
    euroalm.write_scenarios(euroalm.load(f"studies/{run.study}", values), copy)
    (table, header), (table_now, header_now) = scenario_file(name), scenario_file(copy)
    tolerance = 1e-13 if from_the_file else FITTED
    pd.testing.assert_frame_equal(table_now[table.columns], table, rtol=tolerance, atol=1e-12)
    assert_none(broken(header, header_now, tolerance))


@every_release
def test_a_stored_report_reruns(release):
    result = euroalm.rerun("report")
    assert (result.unexplained, result.problems) == ([], [])
    assert result.figures > 100


@every_release
def test_a_report_of_the_bundled_demo_reruns_on_the_fund_that_it_was(release):
    result = euroalm.rerun("example-report")
    assert "rerun.example_changed" not in [note.code for note in result.notes]
    assert (result.unexplained, result.problems) == ([], [])


@every_release
def test_a_correction_frees_only_its_own_figures_in_its_own_studies(release, monkeypatch):
    Path("invented.toml").write_text(
        '[margin]\nversion = "9"\nsummary = "."\nmoves = ["scr.*.risk_margin"]\n'
        'when = [{ "portfolio.unit_linked" = "*" }]'
    )
    monkeypatch.setattr(registry, "FOLDER", Path.cwd())
    for name, is_concerned in (("scr-market-2017", True), ("scr-demo", False)):
        found = read_facts(release / "figures" / f"{name}.json")
        found |= {"scr.2015.risk_margin": 1.0, "scr.2015.scr": 1.0}
        moved = moved_figures(release, name, Run(*description(release)["runs"][name]), found)
        assert "scr.2015.scr" in moved
        assert ("scr.2015.risk_margin" not in moved) == is_concerned


@every_release
def test_a_changed_input_would_be_noticed(release):
    lapses = Path("studies/demo/lapses.csv")
    lapses.write_text("seniority,rate\n0,0.2\n")
    assert {"input", "figure"} <= {change.kind for change in euroalm.rerun("report").changes}
    run = Run(*description(release)["runs"]["value-held"])
    frozen = read_facts(release / "figures" / "value-held.json")
    assert "value.best_estimate" in broken(frozen, observe(run)[1], run.tolerance)
