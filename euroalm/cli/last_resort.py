"""Whatever stops a command becomes one line and an exit code, and leaves no draft."""

from __future__ import annotations

import errno
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, NoReturn, TextIO, cast

from assumptions.support.drafts import STOP_SIGNALS, remove_drafts
from assumptions.support.errors import InputError, Problem
from assumptions.support.files import system_error_in, writing_to
from assumptions.support.notices import Notice
from euroalm.cli.exit_codes import BAD_INPUT, BY_SIGNAL, INTERRUPTED, READER_LEFT, UNFORESEEN
from reports.terminal import print_error, print_note

TRACEBACK_VARIABLE = "EUROALM_TRACEBACK"
TIME_TO_CLEAN_UP = 1.0  # seconds, in which a second signal is ignored


@contextmanager
def faults_explained(language: str) -> Iterator[None]:
    try:
        with redirect_stdout(cast(TextIO, _NamedOutput(sys.stdout))):
            try:
                yield
            except SystemExit as stop:
                if stop.code in (None, 0, 1):
                    sys.stdout.flush()  # a full disk may show only now
                raise
    except (SystemExit, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in a Rust library is no `Exception`
        problems, code = _explained(error)
        if os.environ.get(TRACEBACK_VARIABLE, "0") != "0" and not isinstance(error, InputError):
            raise
        with suppress(OSError):  # standard error may have failed too
            for problem in problems:
                print_error(problem.in_language(language), language)
        sys.exit(code)


def _explained(error: BaseException) -> tuple[tuple[Problem, ...], int]:
    if isinstance(error, InputError):
        return error.problems, BAD_INPUT
    if isinstance(error, MemoryError):
        return (Problem.of("euroalm", "machine.out_of_memory"),), BAD_INPUT
    if (cause := system_error_in(error)) and cause.strerror:
        place = str(cause.filename or "euroalm")
        return (Problem.of(place, "machine.failed", reason=cause.strerror),), BAD_INPUT
    reason = str(error).strip().partition("\n")[0][:200]
    figures = {"kind": type(error).__name__, "reason": reason, "variable": TRACEBACK_VARIABLE}
    return (Problem.of("euroalm", "machine.unforeseen", **figures),), UNFORESEEN


class _NamedOutput:
    """Standard output, whose faults say that they are its own. It is None if it was closed."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        return self._guarded(lambda stream: stream.write(text))

    def flush(self) -> None:
        if self._stream:
            self._guarded(lambda stream: stream.flush())

    def _guarded(self, action: Callable[[TextIO], Any]) -> Any:
        with writing_to(Notice("machine.standard_output")):
            if self._stream is None:
                raise OSError(errno.EBADF, os.strerror(errno.EBADF))
            try:
                return action(self._stream)
            except BrokenPipeError:  # the reader has all that it wanted
                sys.exit(READER_LEFT)


@contextmanager
def own_process(language: str) -> Iterator[None]:
    """For a process that is ours: SIGTERM stops it as Ctrl-C does, and it ends quietly."""
    received: list[tuple[int, float]] = []

    def interrupt(number: int, _: object) -> None:
        if not received or time.monotonic() > received[-1][1] + TIME_TO_CLEAN_UP:
            received.append((number, time.monotonic()))
            raise KeyboardInterrupt

    for number in (signal.SIGINT, *STOP_SIGNALS):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, interrupt)
    try:
        yield
    except (SystemExit, KeyboardInterrupt) as stop:
        if getattr(stop, "code", INTERRUPTED) == INTERRUPTED:
            _stop_now(received[0][0] if received else signal.SIGINT, language)
        _drop_what_cannot_be_written()
        raise


def _stop_now(number: int, language: str) -> NoReturn:
    """Do not wait for a thread that is compiling."""
    try:
        remove_drafts()
        name = "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name
        print_note(Notice("machine.stopped", signal=name).in_language(language))
    finally:
        os._exit(BY_SIGNAL + number)


def _drop_what_cannot_be_written() -> None:
    """Python would try again as it ends, print an error of its own and change the exit code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
