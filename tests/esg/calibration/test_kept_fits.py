"""A fit kept on disk is used only for the same inputs and code, and never stops a run."""

import json

import numpy as np
import pytest

from esg.calibration import kept_fits

POINT = [0.1 + 0.2, 1 / 3]


@pytest.fixture
def searches(tmp_path, monkeypatch):
    """`searches(inputs)` says whether the fit had to be searched for."""
    monkeypatch.setenv("EUROALM_CACHE_DIR", str(tmp_path / "cache"))

    def run(inputs=("hull-white", 0.02)):
        calls = []
        point = kept_fits.kept(inputs, lambda: calls.append(1) or np.array(POINT))
        assert point.tolist() == POINT
        return bool(calls)

    return run


def test_a_fit_is_searched_again_only_for_other_inputs_or_code(searches, monkeypatch):
    assert [searches(), searches(), searches(("hull-white", 0.02 + 1e-17))] == [True, False, True]
    monkeypatch.setattr(kept_fits, "_code", lambda: ("edited",))
    assert searches()


@pytest.mark.parametrize("damage", ["", "[[0.3", "null", "\0\xff", "one digit"])
def test_a_damaged_file_is_replaced(searches, tmp_path, damage):
    searches()
    (path,) = tmp_path.rglob("*.json")
    point, seal = json.loads(path.read_text())
    text = json.dumps([[0.4, point[1]], seal]) if damage == "one digit" else damage
    path.write_bytes(text.encode("latin-1"))
    assert [searches(), searches()] == [True, False]


def test_without_a_folder_every_run_searches(searches, tmp_path, monkeypatch):
    (tmp_path / "cache").touch()  # a file in the folder's place refuses root too
    assert [searches(), searches()] == [True, True]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EUROALM_CACHE_DIR", "none")
    assert [searches(), searches()] == [True, True]
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]
