"""Writing files whole or not at all."""

from __future__ import annotations

import errno
import os
import re
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from assumptions.support.drafts import drafts_beside, final_name
from assumptions.support.errors import InputError

LONGEST_WAIT = 10  # seconds. A writer holds a folder for a moment: a longer lock is not ours.
_CAUSES = {
    errno.ENOSPC: "machine.no_space",
    errno.EDQUOT: "machine.no_space",
    errno.EFBIG: "machine.size_limit",
}


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """A temporary path beside `path`, which replaces it only if the block ends well."""
    with written_together([path]) as (draft,):
        yield draft


@contextmanager
def written_together(paths: Iterable[Path]) -> Iterator[list[Path]]:
    """A draft for each path. If the block ends well all are replaced, and otherwise none.

    Of two threads or processes that write the same files, the later one replaces them all.
    """
    targets = list(map(Path, paths))
    place = targets[0] if len(targets) == 1 else targets[0].parent
    with drafted(targets, place) as drafts:
        yield drafts
        if len(targets) == 1:
            drafts[0].replace(place)
        else:
            with locked(place):
                _replace_all(targets, drafts)


@contextmanager
def drafted(targets: Sequence[Path], place: Path) -> Iterator[list[Path]]:
    """A name for each target's draft. A block that fails leaves nothing, and is told of `place`."""
    folders = [path.parent for path in targets]
    with writing_to(place), _folders_made(folders), drafts_beside(targets) as drafts:
        try:
            yield drafts
        except Exception as error:
            if not isinstance(error, InputError | OSError):
                _write_more(drafts)
            raise


@contextmanager
def writing_to(place: str | Path) -> Iterator[None]:
    """Say why the system refused a write, in whatever error a library wrapped its answer."""
    try:
        yield
    except Exception as error:
        if isinstance(error, InputError) or not (cause := system_error_in(error)):
            raise
        entry = _CAUSES.get(cause.errno or 0, "formats.unwritable")
        name = place if isinstance(place, str) else str(final_name(place))
        raise InputError.of(name, entry, reason=cause.strerror or str(cause)) from None


def system_error_in(error: BaseException) -> OSError | None:
    """Polars gives the system's error only in its text, and XlsxWriter as an argument."""
    if found := re.search(r"\(os error (\d+)\)", str(error)):
        return OSError(int(found[1]), os.strerror(int(found[1])), None, int(found[1]))
    wrapped = (error, error.__cause__, *error.args)
    return next((each for each in wrapped if isinstance(each, OSError)), None)


@contextmanager
def _folders_made(folders: Iterable[Path]) -> Iterator[None]:
    """Make the folders that are missing, and remove those again if the block fails."""

    def remove(folder: Path) -> None:
        with suppress(OSError):  # another writer has filled it
            folder.rmdir()

    with ExitStack() as undo:
        for folder in dict.fromkeys(folders):
            for path in (*reversed(folder.parents), folder):
                if not path.is_dir():
                    path.mkdir(exist_ok=True)
                    undo.callback(remove, path)
        yield
        undo.pop_all()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other writers out of the folder. The system frees it if the process is killed."""
    handle, deadline = None, time.monotonic() + LONGEST_WAIT
    while handle is None and time.monotonic() < deadline:
        try:
            handle = _lock(folder)
        except (BlockingIOError, FileExistsError):
            time.sleep(0.01)
        except OSError:  # some network disks have no locks
            break
    try:
        yield
    finally:
        if handle is not None:
            os.close(handle)


def _lock(folder: Path) -> int:
    if sys.platform == "win32":  # the file goes when it is closed
        return os.open(folder / ".euroalm-lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(handle)
        raise
    return handle


def _write_more(drafts: Iterable[Path]) -> None:
    """A library may hide that the disk refused it. If so, this is refused too, with the reason."""
    paths = [path for draft in drafts for path in (draft, *draft.rglob("*"))]
    for path in filter(Path.is_file, paths):
        with path.open("ab") as file:
            file.write(bytes(2**16))


def _replace_all(targets: Sequence[Path], drafts: Sequence[Path]) -> None:
    """If one cannot be replaced, put the others back."""
    spares = [draft.with_name(f".earlier{draft.name}") for draft in drafts]  # these are never swept
    undo: list[tuple[Path, Path, Path]] = []
    try:
        for path, draft, spare in zip(targets, drafts, list(spares), strict=True):
            with writing_to(path):
                _keep(path, spare)
                undo.append((path, draft, spare))
                draft.replace(path)
        undo.clear()
    finally:
        for path, draft, spare in undo:
            if not draft.exists():  # it has taken the old one's place
                spares.remove(spare)  # if it cannot be put back, it is at least not lost
                with suppress(OSError):
                    spare.replace(path) if os.path.lexists(spare) else path.unlink()
        for spare in spares:
            with suppress(OSError):
                spare.unlink()


def _keep(path: Path, spare: Path) -> None:
    """Keep the present file under the name `spare` too, so that it can be put back."""
    if path.exists():
        try:
            spare.hardlink_to(path)
        except OSError:
            shutil.copy2(path, spare)


def name_from(home: Path, path: Path) -> str:
    """The way from a folder to a file, which holds as long as they move together."""
    with suppress(ValueError):  # on Windows, no path leads from one drive to another
        path = Path(os.path.relpath(path, home))
    return path.as_posix()


def refuse_inputs(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Stop before an output lands on an input, under whatever name or link."""
    sources = [source for source in inputs if source.exists()]
    for output in outputs:
        if output.exists() and any(output.samefile(source) for source in sources):
            raise InputError.of(str(output), "formats.output_is_input")
