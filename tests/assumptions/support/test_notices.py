import ast
import copy
import json
import pickle
import re
from fnmatch import fnmatchcase
from pathlib import Path
from string import Formatter

import numpy as np
import pytest

from assumptions.support import notices
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import LANGUAGES, WORDING, Notice, topic
from euroalm.study.audit.audit_trail import PACKAGES

ROOT = Path(__file__).parents[3]


def entries(code, table):
    """Each code with its templates."""
    if any(isinstance(value, str) for value in table.values()):
        return {code: table}
    return {k: v for key in table for k, v in entries(f"{code}.{key}", table[key]).items()}


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def shown(template):
    """The figures that a reader sees. One language may need a plural where another does not."""
    return {name for _, name, form, _ in Formatter().parse(template) if name and "|" not in form}


def faults_of(catalogue):
    found = []
    for code, templates in catalogue.items():
        if set(templates) != set(LANGUAGES) or not all(templates.values()):
            found.append(f"{code} needs each of {LANGUAGES}, and nothing else")
        elif len({frozenset(shown(template)) for template in templates.values()}) > 1:
            found.append(f"{code} shows other figures in one language")
    return found


def pattern_of(node):
    """The code that a literal stands for; an f-string may stand for several."""
    if isinstance(node, ast.JoinedStr):
        return "".join(
            getattr(p, "value", "") if isinstance(p, ast.Constant) else "*" for p in node.values
        )
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def calls(tree):
    """The code and the figures' names of each `Notice(...)`, `Problem.of` and `InputError.of`."""
    for node in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        name, figures = ast.unparse(node.func), {keyword.arg for keyword in node.keywords}
        if name == "Notice" and (code := pattern_of(node.args[0])):
            yield code, figures
        elif name in ("Problem.of", "InputError.of") and (code := pattern_of(node.args[1])):
            yield from ((f"{code}.{part}", figures) for part in ("fault", "fix"))


def faults_of_calls(tree, catalogue):
    found = []
    for pattern, figures in calls(tree):
        codes = [code for code in catalogue if fnmatchcase(code, pattern)]
        if not codes and not pattern.startswith("*"):
            found.append(f"{pattern} has no wording")
        elif "*" not in pattern and None not in figures:
            needed = set().union(*map(placeholders, catalogue[pattern].values()))
            found += [f"{pattern} lacks {name}" for name in sorted(needed - figures)]
    return found


@pytest.fixture(scope="module")
def catalogue():
    names = sorted(path.stem for path in WORDING.glob("*.toml"))
    return {k: v for name in names for k, v in entries(name, topic(name)).items()}


@pytest.fixture(scope="module")
def sources():
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    return [ast.parse(path.read_text(encoding="utf-8")) for path in paths]


def test_every_code_is_worded_in_every_language(catalogue):
    assert faults_of(catalogue) == []


def test_every_notice_in_the_source_has_its_wording_and_its_figures(catalogue, sources):
    assert [fault for tree in sources for fault in faults_of_calls(tree, catalogue)] == []


def test_no_wording_is_left_unused(catalogue, sources):
    literals = {pattern_of(node) for tree in sources for node in ast.walk(tree)}
    used = [text for text in literals if text and re.fullmatch(r"[a-z_]+\.[\w.*]+", text)]
    used += [f"{code}.{part}" for code in used for part in ("fault", "fix")]
    exact, patterns = set(used), [text for text in used if "*" in text]
    unused = [code for code in catalogue if code not in exact]
    assert [code for code in unused if not any(fnmatchcase(code, p) for p in patterns)] == []


def test_these_checks_can_fail():
    catalogue = {"a.b": {"en": "{x}"}, "a.c": {"en": "{x}", "fr": "{y}"}}
    assert [fault.split()[0] for fault in faults_of(catalogue)] == ["a.b", "a.c"]
    tree = ast.parse('Notice("a.b", y=1); Notice("a.d"); Notice(f"a.{name}")')
    assert faults_of_calls(tree, catalogue) == ["a.b lacks x", "a.d has no wording"]


@pytest.fixture
def invented(monkeypatch):
    words = {
        "leak": {
            "en": "Leak of {share:.2%}: {euros:,.0f}.",
            "fr": "Fuite de {share:.2%} : {euros:,.0f}.",
        },
        "rows": {"en": "{n} {n:row|rows}: {names:;}", "fr": "{n} {n:ligne|lignes} : {names:;}"},
        "empty": {
            "fault": {"en": "it has {n} rows", "fr": "il a {n} lignes"},
            "fix": {"en": "Add some.", "fr": "Ajoutez-en."},
        },
    }
    monkeypatch.setattr(notices, "topic", lambda name: words if name == "test" else topic(name))


def french(text):
    return text.in_language("fr").replace("\xa0", "_")


def test_numbers_take_the_marks_of_the_language(invented):
    leak = Notice("test.leak", share=-0.0125, euros=np.float64(1234567))
    assert leak == "Leak of -1.25%: 1,234,567."
    assert french(leak) == "Fuite de \u22121,25_%_: 1_234_567."


def test_the_users_words_are_kept_and_notices_among_them_are_translated(invented):
    rows = Notice("test.rows", n=2, names=["l'an {0} : 1.5", Notice("common.name.equity")])
    assert rows == "2 rows: l'an {0} : 1.5; equity"
    assert french(rows) == "2 lignes_: l'an {0} : 1.5_; actions"
    none = Notice("test.rows", n=0, names=["a"])
    assert (none, french(none)) == ("0 rows: a", "0 ligne_: a")


def test_a_frame_keeps_the_code_of_what_it_holds(invented):
    framed = Notice("common.at", place="a.csv", message=Notice("test.leak", share=0, euros=0))
    assert framed.code == "test.leak"
    assert french(framed) == "a.csv_: Fuite de 0,00_%_: 0."


def test_a_notice_survives_a_copy_and_a_trip_to_a_worker(invented):
    leak = Notice("test.leak", share=0.5, euros=3)
    for twin in (copy.deepcopy(leak), pickle.loads(pickle.dumps(leak))):
        assert (twin, twin.code, french(twin)) == (leak, "test.leak", french(leak))
    assert json.dumps([leak]) == '["Leak of 50.00%: 3."]'


def test_an_input_error_is_worded_by_the_same_means(invented):
    error = pickle.loads(pickle.dumps(InputError.of("a.csv", "test.empty", n=0)))
    assert str(error) == "a.csv: it has 0 rows. Add some."
    assert error.problems[0].code == "test.empty"
    assert french(error.problems[0]) == "a.csv_: il a 0 lignes. Ajoutez-en."
    assert Problem("a", "b", "c").code is None
