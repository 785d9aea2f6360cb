import os
from pathlib import Path

import pytest

TESTS = Path(__file__).parent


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
