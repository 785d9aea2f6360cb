"""Writing files whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from assumptions.support.errors import InputError


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """A temporary path beside `path`, which replaces it only if the block ends well."""
    with written_together([path]) as (draft,):
        yield draft


@contextmanager
def written_together(paths: Iterable[Path]) -> Iterator[list[Path]]:
    """A draft for each path. If the block ends well all are replaced, and otherwise none."""
    targets = list(map(Path, paths))
    drafts, spares = ([_beside(path) for path in targets] for _ in range(2))
    place = targets[0] if len(targets) == 1 else targets[0].parent
    undo: list[tuple[Path, Path, Path]] = []
    try:
        for path in targets:
            path.parent.mkdir(parents=True, exist_ok=True)
        yield drafts
        for place, draft, spare in zip(targets, drafts, spares, strict=True):
            if len(targets) > 1:
                _keep(place, spare)
                undo.append((place, draft, spare))
            draft.replace(place)
        undo.clear()
    except OSError as error:
        raise InputError.of(str(place), "formats.unwritable", reason=error.strerror) from None
    finally:
        for path, draft, spare in undo:
            if not draft.exists():  # it has taken the old one's place
                spares.remove(spare)  # if it cannot be put back, it is at least not lost
                with suppress(OSError):
                    spare.replace(path) if os.path.lexists(spare) else path.unlink()
        for path in (*drafts, *spares):
            with suppress(OSError):
                path.unlink()


def _beside(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(4)}-{path.name}")


def _keep(path: Path, spare: Path) -> None:
    """Keep the present file under the name `spare` too, so that it can be put back."""
    if path.exists():
        try:
            spare.hardlink_to(path)
        except OSError:
            shutil.copy2(path, spare)


def refuse_inputs(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Stop before an output lands on an input, under whatever name or link."""
    sources = [source for source in inputs if source.exists()]
    for output in outputs:
        if output.exists() and any(output.samefile(source) for source in sources):
            raise InputError.of(str(output), "formats.output_is_input")
