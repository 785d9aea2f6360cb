"""A file of rules runs only when it is trusted, and then in every command."""

import hashlib
import json
import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

import euroalm
from alm.user_rules.inputs import DECISIONS

ROOT = Path(__file__).parents[3]
SMALL = ("--scenarios", 16, "--set", "horizon=3")
RULES = """\
from pathlib import Path

Path(__file__).with_name("ran").touch()


def target_rate(year):  # <b>ours</b>
    return 0.001 * year
"""


@pytest.fixture
def home(tmp_path, cases):
    folder = shutil.copytree(cases / "small-fund", tmp_path / "fund")
    (folder / "rules.py").write_text(RULES)
    return folder


def add(home, text):
    with (home / "study.toml").open("a") as file:
        file.write(f"\n{text}\n")


def assert_refused(result, home):
    assert result.code == 2
    assert "--trust" in result.err
    assert not (home / "ran").exists()


def test_no_command_runs_a_file_that_is_not_trusted(cli, home, cases):
    add(home, '[management]\nrules = "rules.py"')
    names = "value trace check scr sensitivities compare validate calibrate capital allocate orsa"
    for command in names.split():
        assert_refused(cli(command, home), home)
    assert_refused(cli("report", home, "--json"), home)
    assert_refused(cli("movement", home, cases / "small-fund"), home)
    assert_refused(cli("movement", cases / "small-fund", home), home)
    assert_refused(
        cli("value", "simple-fund", "--set", f"management.rules={home / 'rules.py'}"), home
    )
    with pytest.raises(euroalm.InputError, match="trust=True"):
        euroalm.value(str(home))
    assert cli("check", home, "--trust").code == 0
    assert (home / "ran").exists()


@pytest.mark.parametrize(
    ("keys", "commands"),
    [
        ('[funds.A.management]\nrules = "rules.py"', ["value", "check"]),
        ('[real_world.overrides]\n"management.rules" = "rules.py"', ["compare", "check"]),
        (
            '[[sensitivities.cases]]\nname = "other"\nset = { "management.rules" = "rules.py" }',
            ["sensitivities", "check"],
        ),
    ],
)
def test_nor_one_that_is_named_elsewhere_in_the_study(cli, home, keys, commands):
    add(home, keys)
    for command in commands:
        assert_refused(cli(command, home, *SMALL), home)


def test_the_report_prints_and_hashes_the_source_and_rerun_needs_trust(cli, home, tmp_path):
    add(home, '[management]\nrules = "rules.py"')
    out = tmp_path / "report"
    assert cli("report", home, *SMALL, "--trust", "--only", "portfolio", "--out", out).code == 0
    page, trail = (out / "report.html").read_text(), json.loads((out / "run.json").read_text())
    assert "def target_rate(year):  # &lt;b&gt;ours&lt;/b&gt;\n    return 0.001 * year" in page
    digest = hashlib.sha256((home / "rules.py").read_bytes()).hexdigest()
    assert {"file": "rules.py", "sha256": digest} in trail["inputs"]
    assert trail["rules"] == [{"name": "rules.py", "sha256": digest, "source": RULES}]

    assert cli("rerun", out, "--trust").code == 0
    (home / "ran").unlink()
    (home / "rules.py").write_text(RULES.replace("0.001", "0.02"))
    assert_refused(cli("rerun", out), home)
    changed = cli("rerun", out, "--trust")
    assert (changed.code, "rules.py" in changed.out) == (1, True)


def test_functions_given_in_python_are_printed_and_hashed_too(cases, tmp_path):
    def study(level):
        def target_rate():
            return level

        keys = {"run.scenarios": 16, "horizon": 3, "management.rules": [target_rate]}
        return euroalm.load(cases / "small-fund", keys)

    (rules,) = euroalm.report(study(0.02), tmp_path, only=[]).record["rules"]
    assert rules["source"] == "level = 0.02\n\ndef target_rate():\n    return level\n"
    assert euroalm.rerun(tmp_path, study(0.02)).reproduced
    assert not euroalm.rerun(tmp_path, study(0.03)).reproduced
    with pytest.raises(euroalm.InputError, match="functions given in Python"):
        euroalm.rerun(tmp_path)


def test_a_change_of_rules_is_a_step_of_management_in_a_movement(home):
    old = euroalm.load(home, {"run.scenarios": 16}, trust=True)
    new = old.with_values({"management.rules": "rules.py"})
    moved = [step for step in euroalm.movement(old, new).steps if step.change]
    assert [(step.name, step.keys) for step in moved] == [("management", ("management.rules",))]


def test_the_manual_shows_the_example_and_its_rules_do_what_it_says():
    page = (ROOT / "docs" / "how-to/own-rules.md").read_text(encoding="utf-8")
    source = (ROOT / "euroalm" / "bundled" / "own-rules" / "rules.py").read_text(encoding="utf-8")
    shown = [
        code for code in re.findall(r"```python\n(.*?)```", page, re.S) if code.startswith("def")
    ]
    assert [code in source for code in shown] == [True] * 3
    for decision in DECISIONS.values():
        for name in (*decision.settled, *decision.standing, *decision.extras):
            assert f"`{name}`" in page

    study = euroalm.load("own-rules", {"run.scenarios": 32, "horizon": 12}, trust=True)
    now = euroalm.trace(study, 7).accounts
    assert now.target_rate[1:].diff().min() >= -0.005 - 1e-15
    assert 0 < now.dynamic_lapse_rate.max() < 0.3

    def equity_weight(thin_buffer):
        keys = {"management.constants.thin_buffer": thin_buffer, "investment.corridor": 0.0}
        year = euroalm.trace(study.with_values(keys), 7).accounts.iloc[1]
        return year.equity / (year.bonds + year.equity + year.property)

    assert (equity_weight(-1), equity_weight(1)) == approx((0.12 / 0.96, 0.06 / 0.96))


def test_the_manuals_python_runs():
    page = (ROOT / "docs" / "how-to/own-rules.md").read_text(encoding="utf-8")
    (code,), names = re.findall(r"```python\n(import euroalm.*?)```", page, re.S), {}
    exec(code, names)
    assert names["result"].books_balance


def test_a_node_takes_the_rules_their_memory_and_the_files_that_they_open(home, tmp_path):
    add(home, '[management]\nrules = "rules.py"')
    (home / "steps.txt").write_text("0.01")
    (home / "rules.py").write_text(
        "from pathlib import Path\n"
        "STEP = float(Path(__file__).with_name('steps.txt').read_text())\n"
        "def target_rate(memory):\n    memory[0] += STEP\n    return memory[0]\n"
    )
    study = euroalm.load(home, {"run.scenarios": 16, "horizon": 3, "orsa.years": 1}, trust=True)
    node = euroalm.orsa(study, only=[], threads=1).write_node(tmp_path / "node", 1)
    shutil.rmtree(home)
    with pytest.raises(euroalm.InputError, match="trust=True"):
        euroalm.value(str(node))
    targets = euroalm.trace(euroalm.load(node, trust=True), 1).accounts.target_rate
    assert list(targets[1:]) == approx([0.02, 0.03])
