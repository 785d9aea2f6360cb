"""The compile cache, and what we ask of Numba's internals. Run these before raising its bound."""

import errno
import os
import shutil

import numba
import numpy as np
import pytest
from numba.core.errors import NumbaError

from alm.rules import compiled as engine
from assumptions.support import jit

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A cache of the test's own. Numba reads its environment again before it compiles."""
    with monkeypatch.context() as patch:
        patch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
        patch.delenv("NUMBA_CACHE_LOCATOR_CLASSES", raising=False)
        numba.core.config.reload_config()
        jit._say_there_is_no_cache.cache_clear()
        yield tmp_path
    numba.core.config.reload_config()


def fresh(compile=jit.compiled):
    """The same function as a new process would find it."""

    def twice(x):
        return 2 * x

    return compile(twice)


def hits(value=21, compile=jit.compiled):
    function = fresh(compile)
    assert function(value) == 2 * value
    return len(function.stats.cache_hits)


def flipped(content):
    at = content.index(b"\x7fELF") + 70 if b"\x7fELF" in content else len(content) // 2
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


@pytest.mark.parametrize("suffix", ["nbc", "nbi"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:99], flipped])
def test_a_damaged_cache_is_compiled_again_and_replaced(folder, capsys, suffix, damage):
    assert hits() == 0
    (path,) = folder.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [hits(), hits()] == [0, 1]
    assert capsys.readouterr().err == ""


def test_code_for_other_types_is_never_run(folder):
    assert [hits(21), hits(0.25)] == [0, 0]
    shutil.copyfile(*sorted(folder.rglob("*.nbc")))
    assert [hits(21), hits(0.25)] == [1, 0]


def test_a_run_goes_on_when_its_code_cannot_be_saved(folder, monkeypatch, capsys):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "replace", full)
    assert [hits(), hits()] == [0, 0]
    assert capsys.readouterr().err.count("NUMBA_CACHE_DIR") == 1
    assert not [path for path in folder.rglob("*") if path.is_file()]


def test_the_key_of_the_rules_names_the_cache(folder, monkeypatch):
    """Were Numba to name its files otherwise, an edited rule would run as it was before."""
    found = []
    for key in ("before", "before", "after"):
        monkeypatch.setattr(engine, "cache_key", lambda key=key: key)
        found.append(hits(compile=engine.entry_point))
    assert found == [0, 1, 0]
    assert len(list(folder.rglob("*twice_after*.nbc"))) == 1


def test_without_the_memory_runtime_nothing_is_counted_or_allocated():
    def rest(values):
        return values[1:].size

    def allocating(size):
        return np.empty(size).size

    def counts_references(function):
        function(np.ones(3))
        return "NRT_MemInfo_call_dtor" in function.inspect_llvm(function.signatures[0])

    assert counts_references(numba.njit(rest))
    assert not counts_references(jit.array_loop(rest))
    assert numba.njit(allocating)(3) == 3
    with pytest.raises(NumbaError, match="empty"):
        jit.array_loop(allocating)(3)
