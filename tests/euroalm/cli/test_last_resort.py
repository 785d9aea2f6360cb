"""Whatever stops a command gives one line that names the cause, and leaves nothing behind."""

import errno
import io
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, redirect_stdout
from importlib import import_module

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals and limits")
SHORT = ["--scenarios", "16", "--set", "horizon=3", "--threads", "1"]


def the_line(run, code=2):
    errors = [line for line in run.err.splitlines() if not line.startswith("Warning")]
    assert (run.code, len(errors)) == (code, 1), run.err
    return errors[0]


@contextmanager
def files_up_to(size):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@posix
@pytest.mark.parametrize(
    "words",
    [
        "scenarios s.parquet",
        "scenarios s.csv",
        "value v.json",
        "value v.csv",
        "value folder",
        "report folder --only portfolio",
        "init folder",
    ],
)
def test_every_writer_names_a_disk_that_takes_no_more(cli, cases, tmp_path, words):
    command, name, *rest = words.split()
    given = [] if command == "init" else [cases / "guarantee", *SHORT, *rest, "--out"]
    assert cli(command, *given, tmp_path / "roomy" / name).code == 0
    largest = max(path.stat().st_size for path in tmp_path.rglob("*") if path.is_file())
    with files_up_to(largest * 3 // 4):
        run = cli(command, *given, tmp_path / "full" / name)
    assert os.strerror(errno.EFBIG) in the_line(run)
    assert [path.name for path in tmp_path.iterdir()] == ["roomy"]


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def flush(self):
        raise OSError(self.number, os.strerror(self.number))


@pytest.mark.parametrize("words", ["examples", "examples --json", "--version", "value --help"])
def test_a_failed_standard_output_is_named(cli, words):
    with redirect_stdout(Failing(errno.ENOSPC)):
        assert "standard output: cannot be written: the disk is full" in the_line(
            cli(*words.split())
        )
    with redirect_stdout(None):
        assert "standard output" in the_line(cli(*words.split()))
    with redirect_stdout(Failing(errno.EPIPE)):
        run = cli(*words.split())
    assert (run.code, run.err) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no full device")  # noqa: PTH110
def test_python_adds_nothing_of_its_own_as_it_ends():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        command = [sys.executable, "-m", "euroalm", "--version"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


class Panic(BaseException):
    pass


@pytest.mark.parametrize(
    ("fault", "code", "said"),
    [
        (KeyError("x"), 70, "(KeyError: 'x'). Run it again with EUROALM_TRACEBACK=1"),
        (Panic("first\nsecond"), 70, "(Panic: first)"),
        (MemoryError(), 2, "the memory ran out"),
        (OSError(errno.EIO, "Input/output error", "a.csv"), 2, "a.csv: the system refused"),
    ],
)
def test_a_traceback_shows_only_on_request(cli, monkeypatch, fault, code, said):
    def failing(*_, **__):
        raise fault

    monkeypatch.setattr(import_module("euroalm.study.study"), "load", failing)
    with pytest.raises(type(fault)):
        cli("value")
    monkeypatch.delenv("EUROALM_TRACEBACK")
    assert said in the_line(cli("value"), code)
    assert the_line(cli("value", "--lang", "fr"), code).startswith("Erreur")


SIGNALLED_WHILE_WRITING = """
import os, signal, sys
from assumptions.support.files import written_whole
from euroalm.cli import app
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
def command(*_, **__):
    writing = written_whole(sys.argv[1])  # as if a second Ctrl-C had skipped its clean-up
    writing.__enter__().write_text("half")
    signal.raise_signal(int(sys.argv[2]))
app.build_app = lambda: command
app.main()
"""


@posix
@pytest.mark.parametrize(("name", "said"), [("SIGINT", "Ctrl-C"), ("SIGTERM", "SIGTERM")])
def test_a_signal_is_named_and_leaves_no_draft(tmp_path, name, said):
    number = getattr(signal, name).value
    command = [sys.executable, "-c", SIGNALLED_WHILE_WRITING, tmp_path / "s.csv", str(number)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (128 + number, f"Stopped by {said}.\n")
    assert not list(tmp_path.iterdir())
