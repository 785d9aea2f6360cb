import gc
import json
import os
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

TESTS = Path(__file__).parent
os.environ["EUROALM_TRACEBACK"] = "1"  # a crash must not pass for a refusal
# A worker has one core, where BLAS's other threads would only spin.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

# Workers take whole files, and the long ones go first so that none is left to run alone at the end.
# The first compiles the engine. Meanwhile the next two do without it, so it is compiled only once.
FIRST = [
    "alm/solvency/test_run_off.py",
    "esg/rates/test_contract.py",
    "esg/calibration/test_fit.py",
    "reports/document/test_page.py",  # it writes the pages that other files then read
    "test_docstrings.py",
    "released/",
    "portfolios/",
    "reports/",
    "alm/",
    "euroalm/",
    "fuzz/",
    "manual/",
]


def pytest_configure(config):
    """A run's processes share their fits, in a folder that starts empty and is then removed."""
    config.option.loadscopereorder = False  # xdist would sort the files by their number of tests
    if not hasattr(config, "workerinput"):  # a worker inherits the variable
        folder = tempfile.TemporaryDirectory(prefix="euroalm-fits-")
        config.add_cleanup(folder.cleanup)
        os.environ["EUROALM_CACHE_DIR"] = folder.name


def pytest_collection_modifyitems(items):
    def rank(path):
        ranks = (n for n, start in enumerate(FIRST) if path.is_relative_to(TESTS / start))
        return next(ranks, len(FIRST))

    ranks = {path: rank(path) for path in {item.path for item in items}}
    items.sort(key=lambda item: ranks[item.path])


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What collection loads stays to the end, so the garbage collector need never search it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.collect()
        gc.freeze()
        gc.enable()


def pytest_make_parametrize_id(val, argname):
    """An archive's bytes hold the time, and parallel workers must agree on the tests' names."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def public_data():
    """Public files that the project does not carry: EIOPA's curves, quotes, mortality tables."""
    default = TESTS.parent.parent / "shared" / "data"
    folder = Path(os.environ.get("EUROALM_PUBLIC_DATA", default))
    if not folder.is_dir():
        pytest.skip("the public data folder is absent: set EUROALM_PUBLIC_DATA")
    return folder.resolve()


@pytest.fixture(scope="session")
def cases():
    return TESTS / "cases"


@pytest.fixture
def cli(capsys):
    """The command line, in this process: `cli("value", study)` has code, out, err and json()."""
    from euroalm.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err, json=lambda: json.loads(out))

    return run
