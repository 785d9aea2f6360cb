import pytest

from alm.rules.compiled import sources_digest


def test_a_source_that_has_moved_cannot_drop_out_of_the_cache_key():
    assert sources_digest(["alm/rules/year.py"]) != sources_digest(["alm/rules/**/*.py"])
    with pytest.raises(FileNotFoundError, match=r"alm/state\.py"):
        sources_digest(["alm/rules/year.py", "alm/state.py"])
