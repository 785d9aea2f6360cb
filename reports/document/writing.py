"""The report's three files, written together."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

from assumptions.support.errors import InputError
from assumptions.support.files import name_from, refuse_inputs, written_together
from reports.document.layout.page import page
from reports.document.layout.workbook import workbook
from reports.document.output import report_figures
from reports.document.results import ReportResults
from reports.output import plain
from reports.wording.language import Language

PAGE, WORKBOOK, TRAIL = FILES = ("report.html", "report.xlsx", "run.json")


def check_folder(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse now what would be refused after a long run."""
    if folder.suffix.lower() in (".html", ".xlsx", ".json", ".csv", ".pdf") and not folder.is_dir():
        raise InputError.of(str(folder), "outputs.like_a_file")
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError.of(str(nearest), "outputs.not_a_folder")
    if not os.access(nearest, os.W_OK):
        raise InputError.of(str(nearest), "outputs.not_writable")
    refuse_inputs([folder / name for name in FILES], inputs)


def write_report(report: ReportResults, folder: Path, lang: str) -> list[Path]:
    say, record = Language(lang), report.record
    study = Path(record["study"]["path"])
    check_folder(folder, [study.parent / each["file"] for each in record["inputs"]])
    contents = {PAGE: page(report, say).encode(), WORKBOOK: workbook(report, say)}
    found_from = {**record["study"], "from_report": name_from(folder.resolve(), study)}
    names = [each["file"] for each in record["inputs"]]
    if apart := [name for name in names if name.startswith("../") or Path(name).is_absolute()]:
        ways = {name: name_from(folder.resolve(), study.parent / name) for name in apart}
        found_from["files_from_report"] = ways
    trail = {
        **record,
        "study": found_from,
        "lang": lang,
        "outputs": {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()},
        "figures": report_figures(report),
    }
    contents[TRAIL] = json.dumps(plain(trail), indent=1, default=str).encode() + b"\n"
    paths = [folder / name for name in contents]
    with written_together(paths) as drafts:
        for draft, data in zip(drafts, contents.values(), strict=True):
            draft.write_bytes(data)
    return paths
