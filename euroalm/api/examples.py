"""The bundled examples, and copies of them to edit."""

from __future__ import annotations

import os
from pathlib import Path

from euroalm.study.new_study import copy_example
from euroalm.study.study_file import EXAMPLES, STUDY_FILE, example_names, read_study_file


def examples() -> list[dict[str, str]]:
    """List the bundled examples. Any function that takes a study takes one of their names.

    Returns:
        For each example, in alphabetical order, a dict with its `name` and its `description`.

    Example:
        >>> import euroalm
        >>> "demo" in [example["name"] for example in euroalm.examples()]
        True
    """
    studies = {
        name: read_study_file(EXAMPLES / name / STUDY_FILE, name) for name in example_names()
    }
    return [{"name": name, "description": study["description"]} for name, study in studies.items()]


def init(folder: str | os.PathLike[str], example: str = "demo") -> list[Path]:
    """Copy an example's commented study and its tables into a folder, to edit into your own.

    The copy of `demo` gains the recommended settings, so its figures differ a little from `demo`'s.

    Args:
        folder: Where to write. It is made if it is missing, and no file in it is replaced.
        example: One of the names that `examples` lists.

    Returns:
        The files written, with `study.toml` last.

    Example:
        >>> import euroalm
        >>> euroalm.init("my-fund")[-1].as_posix()
        'my-fund/study.toml'
    """
    return copy_example(example, Path(folder))
