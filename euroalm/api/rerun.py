"""Running a report again from its audit trail."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from assumptions.support.errors import InputError
from assumptions.tables import SourceFolder
from euroalm.api.report import report
from euroalm.study.audit_trail import FORMAT, FRAME, resolved_settings, sha256_of, versions
from euroalm.study.overrides import with_keys
from euroalm.study.study import Study
from euroalm.study.study_file import EXAMPLES, STUDY_FILE, find_study, read_study_file
from reports.document.output import report_figures
from reports.document.rerun import Change, Rerun, changes_between, figure_changes
from reports.document.sections import SECTIONS
from reports.document.writing import PAGE, TRAIL, WORKBOOK
from reports.output import plain

_PARTS = {"study": dict, "inputs": list, "sections": list} | dict.fromkeys(
    ("versions", "settings", "outputs", "figures"), dict
)


def rerun(
    folder: str | os.PathLike[str],
    study: Study | str | os.PathLike[str] | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Rerun:
    """Check the report in `folder` against its inputs, and compute its figures again.

    It writes nothing. `study` says where the study is, if it has moved. A `Study` is taken as it
    is, without the changes that the report recorded.
    """
    path = Path(folder) if Path(folder).is_file() else Path(folder, TRAIL)
    trail = _read_trail(path)
    file = study.path if isinstance(study, Study) else _study_file(trail["study"], path, study)
    hashes = {each["file"]: each["sha256"] for each in trail["inputs"]}
    found = {name: sha256_of(file.parent.resolve() / name) for name in hashes}
    found[next(iter(hashes))] = sha256_of(file)  # the study comes first, under any name
    written = {name: sha256_of(path.with_name(name)) for name in (PAGE, WORKBOOK)}
    changes = changes_between("input", hashes, found)
    changes += [each for each in changes_between("output", trail["outputs"], written) if each.now]
    drift = changes_between("version", trail["versions"], versions())
    if not isinstance(study, Study):
        _refuse_frames(trail["study"]["changes"], path)
    try:
        if not isinstance(study, Study):
            study = _loaded(file, trail["study"])
        changes += changes_between("setting", trail["settings"], resolved_settings(study))
        again = report(study, only=trail["sections"], threads=threads, progress=progress)
    except InputError as error:
        return Rerun(len(hashes), 0, changes, drift, list(map(str, error.problems)))
    changes += [
        Change("input", each["file"], None, each["sha256"])
        for each in again.record["inputs"][1:]
        if each["file"] not in hashes and each["sha256"] not in hashes.values()
    ]
    figures = json.loads(json.dumps(plain(report_figures(again)), default=str))
    compared, moved = figure_changes(trail["figures"], figures)
    return Rerun(len(hashes), compared, changes + moved, drift, [])


def _read_trail(path: Path) -> dict[str, Any]:
    mend = "Name a folder that euroalm report wrote."
    try:
        trail = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(str(path), f"cannot be read ({error.strerror})", mend) from None
    except ValueError:
        raise InputError(str(path), "is not JSON", mend) from None
    if isinstance(trail, dict) and trail.get("format", FORMAT) != FORMAT:
        fault = f"this release reads format {FORMAT}, not {trail['format']!r}"
        raise InputError(str(path), fault, "Upgrade euroalm.")
    if not _is_whole(trail):
        raise InputError(str(path), "is not a whole audit trail", mend)
    return trail


def _is_whole(trail: Any) -> bool:
    def has(value: Any, parts: Mapping[str, type]) -> bool:
        return isinstance(value, dict) and all(isinstance(value.get(k), parts[k]) for k in parts)

    return (
        has(trail, _PARTS)
        and has(trail["study"], {"name": str, "path": str, "changes": dict})
        and all(has(each, {"file": str, "sha256": str}) for each in trail["inputs"] or [None])
        and all(name in SECTIONS for name in trail["sections"])
    )


def _study_file(
    study: Mapping[str, Any], trail: Path, moved: str | os.PathLike[str] | None
) -> Path:
    """A study that was copied along with its report comes before the first one."""
    if moved is not None:
        return find_study(moved).absolute()
    places = [trail.resolve().parent / str(study.get("from_report")), Path(study["path"])]
    if study.get("example"):
        places.insert(0, EXAMPLES / str(study["example"]) / STUDY_FILE)
    for place in places:
        if place.is_file():
            return place.parent.resolve() / place.name
    raise InputError(study["path"], "the study is no longer there", "Say where with --study.")


def _loaded(file: Path, study: Mapping[str, Any]) -> Study:
    document = with_keys(read_study_file(file, file.name), study["changes"])
    return Study(study["name"], file, document, SourceFolder(file.parent), (*study["changes"],))


def _refuse_frames(changes: Mapping[str, Any], trail: Path) -> None:
    for key, value in changes.items():
        if f'"{FRAME}"' in json.dumps(value):
            fault = f"{key} was a frame given in Python, which is not kept"
            mend = "Build the study again, and call euroalm.rerun(folder, study)."
            raise InputError(str(trail), fault, mend)
