"""A command's output in each of its forms: terminal, JSON and CSV."""

from __future__ import annotations

import csv
import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rich.console import Console

from assumptions.support.errors import InputError
from assumptions.support.files import written_together
from assumptions.support.notices import Notice

FORMAT = 1
_CODES = {"warnings": "warning_codes", "notes": "note_codes"}
_NOT_FOLDERS = (".html", ".parquet", ".pdf", ".toml", ".tsv", ".txt", ".xls", ".xlsx")

Rows = Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class Output:
    """What a command delivers: a JSON `document`, CSV `tables`, and a function to `show` it.

    Each table is a function, called only if it is written. `--out FILE.csv` gets the first.
    """

    command: str
    document: Mapping[str, Any]
    tables: Mapping[str, Callable[[], Rows]]
    show: Callable[[Console], None]
    warnings: Sequence[str] = ()


def plain(value: Any) -> Any:
    """A value as JSON holds it: named tuples as objects, arrays as lists, and NaN as null.

    Each list of `warnings` or `notes`, however deep, is followed by the list of their codes.
    """
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: plain(inner) for key, inner in _with_codes(value).items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _with_codes(document: Mapping[Any, Any]) -> dict[Any, Any]:
    found = {}
    for key, value in document.items():
        found[key] = value
        is_list = key in _CODES and isinstance(value, list | tuple)
        if is_list and all(isinstance(each, str) for each in value):  # a paper's notes are records
            found[_CODES[key]] = [each.code if isinstance(each, Notice) else None for each in value]
    return found


def json_text(output: Output) -> str:
    document = {"format": FORMAT, "command": output.command, **output.document}
    return json.dumps(plain(document), indent=2, default=str) + "\n"


def numbered_rows(index: str, columns: Sequence[str], rows: Iterable[Any], first: int = 0) -> Rows:
    """The rows of an array, each under its number."""
    for number, row in enumerate(rows, first):
        yield {index: number, **dict(zip(columns, row, strict=True))}


def planned_files(output: Output, target: Path) -> dict[Path, str | None]:
    """Each file that `target` stands for, and its table; None is the JSON document."""
    suffix = "" if target.is_dir() else target.suffix.lower()
    if suffix == ".json":
        return {target: None}
    if suffix == ".csv" and output.tables:
        return {target: next(iter(output.tables))}
    if suffix in (".csv", *_NOT_FOLDERS) or target.is_file():
        raise InputError.of(str(target), "outputs.other_kind", command=output.command)
    tables = {target / f"{name}.csv": name for name in output.tables}
    return {target / f"{output.command}.json": None, **tables}


def write_output(output: Output, target: Path, language: str = "en") -> None:
    """Write a JSON file, a CSV file or a folder. No file is replaced until all are written."""
    planned = planned_files(output, target)
    with written_together(planned) as drafts:
        for draft, table in zip(drafts, planned.values(), strict=True):
            if table is None:
                draft.write_text(json_text(output), encoding="utf-8")
            else:
                _write_csv(output.tables[table](), draft, language)


def _write_csv(rows: Rows, path: Path, language: str) -> None:
    """A French Excel expects semicolons and decimal commas, and needs a BOM to see the accents."""
    is_french = language == "fr"
    written = _french if is_french else _inert
    with path.open("w", encoding="utf-8-sig" if is_french else "utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=";" if is_french else ",")
        for number, row in enumerate(rows):
            if not number:
                writer.writerow(map(_inert, [*row, "format"]))
            writer.writerow([*map(written, plain(list(row.values()))), FORMAT])


def _french(cell: Any) -> Any:
    return repr(cell).replace(".", ",") if isinstance(cell, float) else _inert(cell)


def _inert(cell: Any) -> Any:
    """Put a quote before text that starts like a formula, so that no spreadsheet runs it."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell
