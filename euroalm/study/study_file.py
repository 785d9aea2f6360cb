"""Finding and reading `study.toml`."""

from __future__ import annotations

import os
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from assumptions.support.documents import parse_toml
from assumptions.support.errors import InputError, nearest
from assumptions.support.notices import Notice

UNDECIDED = "# TODO(init):"  # marks what a drafted study leaves to its user
FORMAT = 1
STUDY_FILE = "study.toml"
EXAMPLES = Path(__file__).parents[1] / "bundled"
MAX_BYTES = 1_000_000
# What a line that TOML refuses may hold, and the entry of its fix.
SLIPS = {
    "[\u201c\u201d\u2018«»]": "quotes",
    r'"[^"]*\\': "backslash",
    r"= *\d\d?/\d\d?/\d": "date",
    r"\d *%(?!\")": "rate",
    r"\d[, ]\d": "number",
    "= *$": "no_value",
    "": "other",
}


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
        raise InputError.of(name, "keys.no_study_file", file=STUDY_FILE, name=name)
    near = nearest(name, example_names())
    raise InputError.of(name, "keys.near_study" if near else "keys.no_study", near=near)


def read_study_file(path: Path, label: str) -> dict[str, Any]:
    document = _parse(text := _text_of(path, label), label)
    if marks := text.count(UNDECIDED):
        document["undecided"] = marks
    place = f"{label}, format"
    if "format" not in document:
        raise InputError.of(place, "keys.no_format", format=FORMAT)
    if document["format"] != FORMAT:
        raise InputError.of(place, "keys.other_format", format=FORMAT, given=document["format"])
    return document


def _text_of(path: Path, label: str) -> str:
    from assumptions.tables.formats.cells import format_of, read_bytes
    from assumptions.tables.formats.decoding import as_utf8

    data = read_bytes(path, label, MAX_BYTES + 1)
    is_table = path.suffix.lower() in (".csv", ".tsv") or format_of(path, label) != "csv"
    if is_table or len(data) > MAX_BYTES:
        entry = "keys.table_as_study" if is_table else "keys.study_too_large"
        raise InputError.of(label, entry, file=STUDY_FILE, limit=MAX_BYTES)
    return as_utf8(data, label)[0].decode()


def _parse(text: str, label: str) -> dict[str, Any]:
    with suppress(tomllib.TOMLDecodeError):
        return parse_toml(text, label)
    try:
        # Text copied from a web page has no-break spaces, which TOML takes only inside quotes.
        return parse_toml(re.sub("[\xa0\u202f]", " ", text), label)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1] if found else ""
        code = line.partition("#")[0].strip()
        advice = Notice(f"keys.slip.{next(SLIPS[slip] for slip in SLIPS if re.search(slip, code))}")
        shown = Notice("keys.in_line", code=code[:80]) if code else ""
        figures = {"reason": str(error), "shown": shown, "advice": advice}
        raise InputError.of(label, "keys.not_toml", **figures) from None
