"""Writing a new study into a folder: whole or not at all, and replacing nothing."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from assumptions.support.errors import InputError, suggest
from assumptions.support.files import drafted, locked
from euroalm.study.study_file import EXAMPLES, STUDY_FILE, example_names

SHORT_STUDY = "short.toml"
# Examples share files, as in "../simple-fund/assets.csv".
_FILE_NAME = re.compile(r'"((?:\.\./[\w+-]+/)?([\w.+-]+\.\w+))"')


def copy_example(example: str, folder: Path, whole: bool = False) -> list[Path]:
    """The copy stands alone: tables that it borrows from other examples are copied beside it.

    An example may have a shorter study to start from, which is copied unless `whole` is true.
    """
    if example not in example_names():
        suggestion = suggest(example, example_names())
        raise InputError.of("example", "cases.unknown", name=example, suggestion=suggestion)
    home, contents = EXAMPLES / example, {}
    is_short = not whole and (home / SHORT_STUDY).is_file()
    text = (home / (SHORT_STUDY if is_short else STUDY_FILE)).read_text(encoding="utf-8")
    for given, name in _FILE_NAME.findall(text):
        if (home / given).is_file():
            contents[name] = (home / given).read_bytes()
            text = text.replace(f'"{given}"', f'"{name}"')
    contents[STUDY_FILE] = text.encode()
    with filled_whole(folder) as scratch:
        for name, content in contents.items():
            (scratch / name).write_bytes(content)
    return [folder / name for name in contents]


@contextmanager
def filled_whole(folder: Path) -> Iterator[Path]:
    """A scratch folder whose contents move into `folder` only if the block ends well."""
    with drafted([folder / "study"], folder) as (scratch,):
        scratch.mkdir()
        yield scratch
        # The study comes last: until it is there, nothing can be valued by mistake.
        entries = sorted(scratch.iterdir(), key=lambda path: path.name == STUDY_FILE)
        with locked(folder), ExitStack() as undo:
            for entry in reversed(entries):
                if os.path.lexists(taken := folder / entry.name):
                    raise InputError.of(str(taken), "init.exists")
            for entry in entries:
                moved = entry.rename(folder / entry.name)
                undo.callback(shutil.rmtree if moved.is_dir() else os.unlink, moved)
            undo.pop_all()
