"""Reading an audit trail back, and finding the study that it names."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from assumptions.support.documents import parse_json
from assumptions.support.errors import InputError
from assumptions.tables import SourceFolder
from euroalm.study.audit.audit_trail import FORMAT, FRAME, FUNCTION
from euroalm.study.overrides import with_keys
from euroalm.study.study import Study
from euroalm.study.study_file import EXAMPLES, STUDY_FILE, find_study, read_study_file
from reports.document.sections import SECTIONS

_PARTS = {"study": dict, "inputs": list, "sections": list} | dict.fromkeys(
    ("versions", "settings", "outputs", "figures"), dict
)


def read_trail(path: Path) -> dict[str, Any]:
    try:
        trail = parse_json(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError.of(str(path), "rerun.unreadable", reason=error.strerror) from None
    except (json.JSONDecodeError, UnicodeDecodeError):
        raise InputError.of(str(path), "rerun.not_json") from None
    if isinstance(trail, dict) and trail.get("format", FORMAT) != FORMAT:
        raise InputError.of(
            str(path), "rerun.other_format", known=str(FORMAT), found=trail["format"]
        )
    if not _is_whole(trail):
        raise InputError.of(str(path), "rerun.not_whole")
    return trail


def _is_whole(trail: Any) -> bool:
    def has(value: Any, parts: Mapping[str, type]) -> bool:
        return isinstance(value, dict) and all(isinstance(value.get(k), parts[k]) for k in parts)

    return (
        has(trail, _PARTS)
        and has(trail["study"], {"name": str, "path": str, "changes": dict})
        and all(has(each, {"file": str, "sha256": str}) for each in trail["inputs"] or [None])
        and isinstance(others := trail["study"].get("files_from_report", {}), dict)
        and has(others, dict.fromkeys(others, str))
        and isinstance(trail.get("corrections", []), list)
        and all(name in SECTIONS for name in trail["sections"])
    )


def recorded_study_file(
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
    raise InputError.of(study["path"], "rerun.study_moved")


def load_as_recorded(file: Path, study: Mapping[str, Any], trust: bool = False) -> Study:
    document = with_keys(read_study_file(file, file.name), study["changes"])
    folder = SourceFolder(file.parent, is_trusted=trust)
    return Study(study["name"], file, document, folder, (*study["changes"],))


def refuse_frames(changes: Mapping[str, Any], trail: Path) -> None:
    for key, value in changes.items():
        if f'"{FUNCTION}"' in json.dumps(value):
            raise InputError.of(str(trail), "rules.functions_not_kept", key=key)
        if f'"{FRAME}"' in json.dumps(value):
            raise InputError.of(str(trail), "rerun.frame_not_kept", key=key)
