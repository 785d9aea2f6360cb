"""Finding and reading `study.toml`."""

from __future__ import annotations

import os
import tomllib
from pathlib import Path
from typing import Any

from assumptions.errors import InputError, nearest

FORMAT = 1
STUDY_FILE = "study.toml"
EXAMPLES = Path(__file__).parent / "bundled"


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob(f"*/{STUDY_FILE}"))


def find_study(given: str | os.PathLike[str]) -> Path:
    """A file, a folder that holds `study.toml`, or else a bundled example."""
    name = os.fspath(given)
    path = Path(name).expanduser()
    for candidate in (path, path / STUDY_FILE):
        if candidate.is_file():
            return candidate
    if name in example_names():
        return EXAMPLES / name / STUDY_FILE
    if path.is_dir():
        raise InputError(name, f"has no {STUDY_FILE}", f"Write one with: euroalm init {name}")
    near = nearest(name, example_names())
    mend = f"Did you mean '{near}'?" if near else "Check the path, or see: euroalm examples"
    raise InputError(name, "is no folder, file or bundled example", mend)


def read_study_file(path: Path, label: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(path.read_bytes().decode("utf-8-sig"))
    except OSError as error:
        raise InputError(label, f"cannot be read ({error.strerror})", "Check its rights.") from None
    except UnicodeDecodeError:
        raise InputError(label, "is not UTF-8 text", "Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        mend = "Put text in quotes, and write numbers with a decimal point."
        raise InputError(label, f"is not valid TOML: {error}", mend) from None
    if "format" not in document:
        raise InputError(f"{label}, format", "missing", f"Start the file with: format = {FORMAT}")
    if document["format"] != FORMAT:
        fault = f"this release reads format {FORMAT}, not {document['format']!r}"
        raise InputError(f"{label}, format", fault, "Upgrade euroalm, or mend the number.")
    return document
