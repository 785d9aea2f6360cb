"""A user's own modules beside their script, named like our packages."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def python(tmp_path):
    def run(files, *arguments):
        for name in files:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text("RATE = 0.03\n")
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


@pytest.mark.parametrize(
    ("file", "arguments"),
    [
        ("alm.py", ["-c", "import euroalm"]),
        ("assumptions.py", ["-c", "import assumptions, euroalm"]),
        ("esg.py", ["-c", "from euroalm.closed_forms import Cir"]),
        ("portfolios/__init__.py", ["-c", "import euroalm"]),
        ("reports/__init__.py", ["-c", "import euroalm; euroalm.figures"]),
        ("esg.py", ["-m", "euroalm", "--help"]),
        ("reports.py", ["-m", "euroalm", "--help"]),
        ("assumptions.py", ["-c", "import esg"]),
        ("assumptions/__init__.py", ["-c", "import esg"]),
    ],
)
def test_the_error_names_the_file_and_the_fix(python, file, arguments):
    result = python([file], *arguments)
    error = result.stderr.splitlines()[-1]
    assert result.returncode == 1
    assert f"{Path(file)} hides euroalm's package" in error
    assert "Rename" in error


def test_a_program_that_needs_no_report_runs_with_a_warning(python):
    result = python(["reports.py"], "-c", "import euroalm; print(euroalm.load())")
    assert result.stdout.strip() == "Study('demo')"
    assert "reports.py hides" in result.stderr


def test_folders_of_data_hide_nothing(python):
    files = ["reports/monthly.py", "assumptions/lapses.csv", "esg/paths.csv"]
    result = python(files, "-m", "euroalm", "examples")
    assert (result.returncode, result.stderr) == (0, "")
    assert "demo" in result.stdout
