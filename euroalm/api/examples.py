"""The bundled examples, and copies of them to edit."""

from __future__ import annotations

import os
import re
from contextlib import ExitStack
from pathlib import Path

from assumptions.support.errors import InputError, suggest
from assumptions.support.files import written_whole
from euroalm.study.study_file import EXAMPLES, STUDY_FILE, example_names, read_study_file

# Examples share files, as in "../demo/assets.csv".
_FILE_NAME = re.compile(r'"((?:\.\./[\w+-]+/)?([\w.+-]+\.\w+))"')


def examples() -> list[dict[str, str]]:
    """The name and description of each bundled example."""
    studies = {
        name: read_study_file(EXAMPLES / name / STUDY_FILE, name) for name in example_names()
    }
    return [{"name": name, "description": study["description"]} for name, study in studies.items()]


def init(folder: str | os.PathLike[str], example: str = "demo") -> list[Path]:
    """Write an example's commented study and its tables into `folder`, replacing nothing."""
    if example not in example_names():
        raise InputError("example", f"{example!r} is not known", suggest(example, example_names()))
    home, contents = EXAMPLES / example, {}
    text = (home / STUDY_FILE).read_text(encoding="utf-8")
    for given, name in _FILE_NAME.findall(text):
        if (home / given).is_file():
            contents[Path(folder, name)] = (home / given).read_bytes()
            text = text.replace(f'"{given}"', f'"{name}"')
    contents[Path(folder, STUDY_FILE)] = text.encode()
    for path in reversed(contents):
        if os.path.lexists(path):
            raise InputError(str(path), "exists already", "Choose another folder.")
    with ExitStack() as drafts:
        for path, content in contents.items():
            drafts.enter_context(written_whole(path)).write_bytes(content)
    return list(contents)
