"""The bundled examples, and new studies: copies of them, or drafts from the user's files."""

from __future__ import annotations

import os
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from assumptions.support.errors import InputError
from euroalm.study.new_study import copy_example
from euroalm.study.study_file import EXAMPLES, STUDY_FILE, example_names, read_study_file

if TYPE_CHECKING:
    from euroalm.study.from_files.draft import Drafted

File = str | os.PathLike[str]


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


def init(
    folder: str | os.PathLike[str],
    example: str = "demo",
    *,
    from_files: File | Iterable[File] | None = None,
    valuation_date: date | str | None = None,
    lang: str = "en",
    whole: bool = False,
) -> list[Path]:
    """Write a commented study to edit: a copy of an example, or a draft from your own files.

    A draft says what each file or sheet was taken for, and how its columns are read. Whatever was
    guessed or is missing is marked `# TODO(init):`, and every run warns until the marks are gone.

    Args:
        folder: Where to write. It is made if it is missing, and no file in it is replaced.
        example: One of the names that `examples` lists.
        from_files: Your tables, or folders of them, in place of an example. They are copied into
            `folder` unchanged, unless they lie in it.
        valuation_date: That of a draft. By default it is looked for in the files, and marked.
        lang: "en" or "fr", for a draft's comments.
        whole: Whether to copy all of `demo`. By default only its fund in euros is copied, as a
            short study whose two tables you can replace. Other examples are always copied whole.

    Returns:
        The files written, with `study.toml` last.

    Example:
        >>> import euroalm
        >>> euroalm.init("my-fund")[-1].as_posix()
        'my-fund/study.toml'
        >>> tables = ["my-fund/contracts.csv", "my-fund/assets.csv"]
        >>> _ = euroalm.init("draft", from_files=tables, valuation_date="2025-12-31")
        >>> found = euroalm.check("draft")
        >>> found.passed, found.warnings[0].code
        (True, 'init.undecided')
    """
    if from_files is not None:
        return draft(Path(folder), example, from_files, valuation_date, lang).files
    if valuation_date is not None:
        raise InputError.of("valuation_date", "init.needs_files")
    return copy_example(example, Path(folder), whole)


def draft(
    folder: Path, example: str, files: File | Iterable[File], day: date | str | None, lang: str
) -> Drafted:
    """`init` from files, with all that the command shows."""
    # Copying an example needs none of the readers, which take a second to load.
    from euroalm.study.from_files.draft import write_drafted_study
    from reports.wording.language import Language

    if example != "demo":
        raise InputError.of("example", "init.example_and_files")
    given = [files] if isinstance(files, str | os.PathLike) else list(files)
    if not given:
        raise InputError.of("from_files", "init.needs_files")
    try:
        known_day = None if day is None else date.fromisoformat(str(day).partition(" ")[0])
    except ValueError:
        raise InputError.of("valuation_date", "init.not_a_date", given=str(day)) from None
    return write_drafted_study(folder, given, known_day, Language(lang).code)
