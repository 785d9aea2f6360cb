import json
import os
from pathlib import Path
from types import SimpleNamespace

import pytest

TESTS = Path(__file__).parent
os.environ["EUROALM_CACHE_DIR"] = "none"  # tests fit afresh, and leave no fit behind
os.environ["EUROALM_TRACEBACK"] = "1"  # a crash must not pass for a refusal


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
