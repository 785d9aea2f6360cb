import errno
import os
import signal
import subprocess
import sys
from pathlib import Path
from threading import Thread

import pytest

from assumptions.support.errors import InputError
from assumptions.support.files import written_together

posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals and locks")


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write_all(folder, text="new"):
    with written_together(folder / name for name in "abc") as drafts:
        for draft in drafts:
            draft.write_text(text)


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(PermissionError(13, "in use"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_if_the_last_file_cannot_be_replaced_none_is(tmp_path, monkeypatch, fault, raised):
    for name in "ac":
        (tmp_path / name).write_text("old")
    replace = Path.replace

    def as_if_open_in_excel(self, target):
        if target.name == "c":
            raise fault
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_if_open_in_excel)
        with pytest.raises(raised):
            write_all(tmp_path)
    assert contents(tmp_path) == {"a": "old", "c": "old"}
    write_all(tmp_path)
    assert contents(tmp_path) == dict.fromkeys("abc", "new")


@posix
def test_a_second_writer_waits_until_the_first_has_replaced_every_file(tmp_path, monkeypatch):
    replace, second = Path.replace, Thread(target=write_all, args=(tmp_path, "second"))

    def overtaken_halfway(self, target):
        if target.name == "b" and second.ident is None:
            second.start()
            second.join(0.3)
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", overtaken_halfway)
    write_all(tmp_path, "first")
    second.join()
    assert contents(tmp_path) == dict.fromkeys("abc", "second")


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), "machine.no_space"),
        (OSError(errno.EDQUOT, "Disk quota exceeded"), "machine.no_space"),
        (OSError(f"File too large (os error {errno.EFBIG})"), "machine.size_limit"),
        (RuntimeError(f"parquet: IO error (os error {errno.ENOSPC})"), "machine.no_space"),
        (RuntimeError(OSError(errno.EACCES, "Permission denied")), "formats.unwritable"),
    ],
)
def test_a_refused_write_names_its_cause_and_leaves_no_folder(tmp_path, fault, code):
    with pytest.raises(InputError) as refusal, written_together([tmp_path / "new/deep/a"]):
        raise fault
    assert refusal.value.problems[0].code == code
    assert "None" not in str(refusal.value)
    assert not list(tmp_path.iterdir())


def test_the_longest_name_has_a_draft(tmp_path):
    with written_together([tmp_path / ("é" * 125 + ".csv")]) as (draft,):
        draft.write_text("new")
    assert list(contents(tmp_path).values()) == ["new"]


STOPS_ITSELF = """
import os, sys, time
from assumptions.support.files import written_whole
with written_whole(sys.argv[1]) as draft:
    draft.write_text("half")
    os.kill(os.getpid(), int(sys.argv[2]))
    time.sleep(60)
"""


def stopped_by(name, path):
    number = getattr(signal, name)
    done = subprocess.run([sys.executable, "-c", STOPS_ITSELF, path, str(number.value)])
    assert done.returncode == -number


@posix
def test_sigterm_still_ends_a_users_program_but_takes_the_draft_along(tmp_path):
    stopped_by("SIGTERM", tmp_path / "a")
    assert not contents(tmp_path)


@posix
def test_the_next_writer_sweeps_the_drafts_of_the_dead_and_nothing_else(tmp_path):
    stopped_by("SIGKILL", tmp_path / "other")
    assert list(contents(tmp_path).values()) == ["half"]
    elsewhere = ".euroalm-00000000-1-0123abcd-0-"
    swept, spared = [".0123abcd-a", f"{elsewhere}old"], [".0123abcd-mine", ".hidden"]
    for name in swept + spared:
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (0, 0))
    (tmp_path / f"{elsewhere}recent").touch()
    with written_together([tmp_path / "slow"]) as (running,):
        running.touch()
        write_all(tmp_path)
    assert set(contents(tmp_path)) == {*"abc", "slow", f"{elsewhere}recent", *spared}
