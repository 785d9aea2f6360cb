"""Finding and reading `study.toml`."""

from __future__ import annotations

import filecmp
import os
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from assumptions.support.errors import InputError, nearest

FORMAT = 1
STUDY_FILE = "study.toml"
EXAMPLES = Path(__file__).parents[1] / "bundled"
MAX_BYTES = 1_000_000
# What a line that TOML refuses may hold, and the fix.
SLIPS = {
    "[\u201c\u201d\u2018«»]": 'Use straight quotes: "like this".',
    r'"[^"]*\\': "Write a path with / in place of backslashes, or in 'single quotes'.",
    r"= *\d\d?/\d\d?/\d": "Write a date as 2025-12-31.",
    r"\d *%": "Write a rate as a fraction: 0.035 for 3.5%.",
    r"\d[, ]\d": "Write a number with a decimal point and no spaces: 1234.5.",
    "= *$": "Give the key a value, or remove it.",
    "": "Write each key once, as key = value, with text in quotes and decimal points in numbers.",
}


def is_example_table(path: Path | None) -> bool:
    """Whether the file is a bundled example's, or an unchanged copy of one."""
    if path is None:
        return False
    twins = (folder / path.name for folder in EXAMPLES.iterdir())
    return any(twin.is_file() and filecmp.cmp(twin, path, shallow=False) for twin in twins)


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob(f"*/{STUDY_FILE}"))


def find_study(given: str | os.PathLike[str]) -> Path:
    """A file, a folder that holds `study.toml`, or else a bundled example."""
    name = os.fspath(given)
    path = Path(name).expanduser()
    for candidate in (path, path / STUDY_FILE, path / f"{STUDY_FILE}.txt"):  # as Notepad names it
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
    document = _parse(_text_of(path, label), label)
    if "format" not in document:
        raise InputError(f"{label}, format", "missing", f"Start the file with: format = {FORMAT}")
    if document["format"] != FORMAT:
        fault = f"this release reads format {FORMAT}, not {document['format']!r}"
        raise InputError(
            f"{label}, format", fault, f"Write {FORMAT} with no quotes, or upgrade euroalm."
        )
    return document


def _text_of(path: Path, label: str) -> str:
    from assumptions.tables.formats.cells import format_of, read_bytes
    from assumptions.tables.formats.decoding import as_utf8

    data = read_bytes(path, label, MAX_BYTES + 1)
    is_table = path.suffix.lower() in (".csv", ".tsv") or format_of(path, label) != "csv"
    if is_table or len(data) > MAX_BYTES:
        fault = "is a table" if is_table else f"is larger than {MAX_BYTES:,} bytes"
        raise InputError(label, f"{fault}, so not a study", f"Name a {STUDY_FILE} or its folder.")
    return as_utf8(data, label)[0].decode()


def _parse(text: str, label: str) -> dict[str, Any]:
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    try:
        # Text copied from a web page has no-break spaces, which TOML takes only inside quotes.
        return tomllib.loads(re.sub("[\xa0\u202f]", " ", text))
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1] if found else ""
        code = line.partition("#")[0].strip()
        mend = next(mend for slip, mend in SLIPS.items() if re.search(slip, code))
        shown = f" in: {code[:80]}" if code else ""
        raise InputError(label, f"is not valid TOML: {error}{shown}", mend) from None
