"""Drafts: hidden files and folders that become outputs, and that must not outlive their run.

A draft's name says which process made it. So the next writer in a folder can remove what a process
left there when it was killed, and spare the drafts of one that still runs.
"""

from __future__ import annotations

import atexit
import os
import platform
import re
import shutil
import signal
import threading
import time
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

# A draft whose process cannot be asked, as on another machine, is given up after this long.
LONGEST_PAUSE = 3600  # seconds
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_OWNER = re.compile(r"\.euroalm-([0-9a-f]{8})-(\d{1,9})-[0-9a-f]{8}-")
_OWNERLESS = re.compile(r"\.[0-9a-f]{8}-(.+)")  # as earlier releases named theirs
_LONGEST_NAME = 50  # characters, which leaves room for the prefix in any encoding
_in_use: set[Path] = set()


@contextmanager
def drafts_beside(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """A new name beside each path. Whatever still has such a name afterwards is removed."""
    for folder in {path.parent for path in paths}:
        _sweep(folder, {path.name for path in paths})
    prefix = f".euroalm-{_machine()}-{os.getpid()}-{os.urandom(4).hex()}"
    drafts = [
        path.with_name(f"{prefix}-{number}-{path.name[-_LONGEST_NAME:]}")
        for number, path in enumerate(paths)
    ]
    _in_use.update(drafts)
    try:
        with _removed_if_stopped():
            yield drafts
    finally:
        for draft in drafts:
            _remove(draft)
        _in_use.difference_update(drafts)


def final_name(path: Path) -> Path:
    """Where a path inside a folder's draft would end up, which is the name that its user knows."""
    return Path(*(part for part in path.parts if not _OWNER.match(part)))


@atexit.register
def remove_drafts() -> None:
    """Remove this process's drafts: a second Ctrl-C can cut short a writer's own clean-up."""
    for draft in list(_in_use):
        if draft.name.startswith(f".euroalm-{_machine()}-{os.getpid()}-"):  # not a parent's
            _remove(draft)


@contextmanager
def _removed_if_stopped() -> Iterator[None]:
    """SIGTERM ends Python with no clean-up. Unless the program handles it, clean up first."""
    received: list[int] = []

    def unwind(number: int, _: object) -> None:
        received.append(number)
        raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    ours = [each for each in STOP_SIGNALS if is_main and signal.getsignal(each) == signal.SIG_DFL]
    try:
        for number in ours:
            signal.signal(number, unwind)
        yield
    finally:
        if received:
            remove_drafts()
        for number in ours:
            signal.signal(number, signal.SIG_DFL)
        for number in received:
            signal.raise_signal(number)


def _sweep(folder: Path, names: set[str]) -> None:
    with suppress(OSError):
        for name in os.listdir(folder):  # noqa: PTH208 (a folder may hold thousands)
            with suppress(OSError):
                if name.startswith(".") and _is_abandoned(folder / name, names):
                    _remove(folder / name)


def _is_abandoned(path: Path, names: set[str]) -> bool:
    owner, earlier = _OWNER.match(path.name), _OWNERLESS.fullmatch(path.name)
    if owner and owner[1] == _machine() and os.name == "posix":
        try:
            os.kill(int(owner[2]), 0)  # this sends nothing
        except ProcessLookupError:
            return True
        return False
    is_draft = bool(owner or (earlier and earlier[1] in names and path.is_file()))
    return is_draft and time.time() - path.lstat().st_mtime > LONGEST_PAUSE


def _machine() -> str:
    """Containers may share a host's name, though each numbers its own processes."""
    name = platform.node()
    with suppress(OSError):
        name += str(Path("/proc/self/ns/pid").readlink())
    return f"{zlib.crc32(name.encode(errors='replace')):08x}"


def _remove(path: Path) -> None:
    with suppress(OSError):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
