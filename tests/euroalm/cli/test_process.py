"""What only a whole process shows: start-up, Ctrl-C and a read-only install."""

import os
import signal
import subprocess
import sys

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals and folders")


def python(code, **options):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def test_help_loads_no_numerical_library():
    done = python(
        "import atexit, sys; atexit.register(lambda: print(*sys.modules));"
        "from euroalm.cli import main; main(['--help'])"
    )
    loaded = set(done.stdout.split())
    assert {"typer", "value"} <= loaded
    assert not loaded & {"numpy", "numba", "polars", "pandas", "scipy", "matplotlib"}


def test_value_loads_only_what_it_needs_and_fits_once(tmp_path):
    code = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        "from euroalm.cli import main; main(['value', 'simple-fund', '--scenarios=32', '--json'])"
    )
    environment = os.environ | {"EUROALM_CACHE_DIR": str(tmp_path)}
    first, second = (python(code, env=environment) for _ in range(2))
    assert "best_estimate" in first.stdout
    assert second.stdout == first.stdout
    assert "scipy.optimize" in first.stderr.split()
    unused = {"pandas", "matplotlib", "jinja2", "xlsxwriter", "fastexcel", "distributed"}
    unused |= {"scipy.optimize", "scipy.stats", "scipy.sparse", "euroalm.reproduction"}
    unused |= {"scipy.special", "alm.user_rules.compiling", "esg.rates.square_root"}
    assert not unused & set(second.stderr.split())


SAYS_WHEN_BUSY = """
import signal
from esg.generator.simulation import Simulation
from euroalm.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
block = Simulation.block
def announced(self, number, *rest, **named):
    if number == 2:
        print("busy", flush=True)
    return block(self, number, *rest, **named)
Simulation.block = announced
main()
"""


@posix
@pytest.mark.parametrize(("command", "out"), [("value", "be.json"), ("scenarios", "all.parquet")])
def test_ctrl_c_stops_a_run_and_leaves_an_earlier_file_alone(tmp_path, command, out):
    (tmp_path / out).write_text("earlier")
    arguments = [command, "simple-fund", "--scenarios", "200000", "--out", tmp_path / out]
    run = subprocess.Popen(
        [sys.executable, "-c", SAYS_WHEN_BUSY, *arguments], stdout=subprocess.PIPE, text=True
    )
    with run:
        try:
            assert run.stdout.readline() == "busy\n"
            run.send_signal(signal.SIGINT)
            assert run.wait(timeout=30) == 130
        finally:
            run.kill()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(out, "earlier")]


@posix
@pytest.mark.parametrize("has_home", [True, False])
def test_code_compiles_where_the_install_cannot_be_written(tmp_path, has_home):
    # A file in a folder's place refuses root too.
    (tmp_path / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if has_home else home.touch()
    (tmp_path / "rule.py").write_text(
        "from assumptions.support.jit import compiled\n@compiled\ndef twice(x):\n    return 2 * x\n"
    )
    environment = os.environ | {"HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache")}
    for variable in ("NUMBA_CACHE_DIR", "NUMBA_CACHE_LOCATOR_CLASSES"):
        environment.pop(variable, None)
    code = "from rule import twice; print(twice(21), len(twice.stats.cache_hits))"
    first, second = (python(code, cwd=tmp_path, env=environment) for _ in range(2))
    assert (first.stdout, second.stdout) == ("42 0\n", f"42 {int(has_home)}\n")
    assert ("Set NUMBA_CACHE_DIR" in second.stderr) is not has_home
