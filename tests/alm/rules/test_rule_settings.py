"""A setting is written in two places, and the compiled engine's cache knows of it."""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from alm.rules.compiled import cache_key
from tests.funds import fund

ROOT = Path(__file__).parents[3]


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_a_new_setting_needs_only_its_key_and_its_rule(tmp_path):
    def printed(code):
        env = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_DISABLE_JIT": "1"}
        command = [sys.executable, "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).strip()

    for package in ("alm", "assumptions", "esg", "euroalm", "portfolios", "reports", "tests"):
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, tmp_path / package, ignore=skipped)

    # Put first, the key moves the position of the others: the old compiled code would misread them.
    key = "    credit: float = 0.0\n    social_levy:"
    edit(tmp_path / "assumptions/expenses.py", "    social_levy:", key)
    assert printed("from alm.rules.compiled import cache_key; print(cache_key())") != cache_key()

    edit(tmp_path / "alm/rules/result.py", "now.tax = ", "now.tax = -rules.tax.credit + ")
    tax = "years(curve__flat_rate=0.04, tax={'corporate': 0.25, 'credit': 3}).tax[1]"
    found = float(printed(f"from tests.funds import years; print({tax})"))
    assert found == pytest.approx(0.25 * 40 - 3)


def test_every_study_gives_the_types_that_the_engine_was_compiled_for():
    keys = {"investment__allocation": {"cash": 1}, "accounting__pdd_threshold": 0}
    blank, other = fund().fund.rules, fund(tax__corporate=1, **keys).fund.rules
    assert numba.typeof(other) == numba.typeof(blank)
    assert numba.typeof(pickle.loads(pickle.dumps(other))) == numba.typeof(blank)
