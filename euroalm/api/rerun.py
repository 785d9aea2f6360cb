"""Running a report again from its audit trail."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from alm.user_rules.loading import UNTRUSTED
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from euroalm.api.report import report
from euroalm.study.audit.audit_trail import (
    corrections_since,
    resolved_settings,
    sha256_of,
    versions,
    written_keys,
)
from euroalm.study.audit.former_examples import as_named_today
from euroalm.study.audit.moved_files import after_moves, as_now_placed
from euroalm.study.audit.recorded_run import (
    load_as_recorded,
    read_trail,
    recorded_study_file,
    refuse_frames,
)
from euroalm.study.study import Study
from euroalm.study.study_file import EXAMPLES
from reports.document.output import report_figures
from reports.document.rerun import (
    Change,
    CorrectionFound,
    Rerun,
    changes_between,
    figure_changes,
    name_for_corrections,
)
from reports.document.writing import PAGE, TRAIL, WORKBOOK
from reports.output import plain


def rerun(
    folder: str | os.PathLike[str],
    study: Study | str | os.PathLike[str] | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    trust: bool = False,
) -> Rerun:
    """Check a report against its inputs, and compute its figures again. It writes nothing.

    Args:
        folder: Where `report` wrote, or its run.json.
        study: Where the study is, if it has moved. A `Study` is taken as it is, without the
            changes that the report recorded.
        threads: How many to use; all cores by default.
        progress: Called with the work done and its total.
        trust: Whether to run the file of rules that the study names, as in `euroalm.load`.

    Returns:
        A `Rerun`: whether the report is `reproduced`, what changed, and which of the differences
        come under `corrections` made since the report.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 3})
        >>> _ = euroalm.report(study, "closing", only=[])
        >>> euroalm.rerun("closing").reproduced
        True
    """
    path = Path(folder) if Path(folder).is_file() else Path(folder, TRAIL)
    trail, renamed = read_trail(path), list[Notice]()
    if study is None:
        trail, renamed = as_named_today(trail)
    file = (
        study.path if isinstance(study, Study) else recorded_study_file(trail["study"], path, study)
    )
    trail = as_now_placed(trail, file.parent.resolve(), path.resolve().parent)
    hashes = {each["file"]: each["sha256"] for each in trail["inputs"]}
    changes = _file_changes(trail, hashes, file, path)
    if not isinstance(study, Study):
        refuse_frames(trail["study"]["changes"], path)
    loaded, compared, problems = None, 0, tuple[Problem, ...]()
    try:
        given = study if isinstance(study, Study) else load_as_recorded(file, trail["study"], trust)
        changes += _setting_changes(trail, given)
        loaded = given
        again = report(given, only=trail["sections"], threads=threads, progress=progress)
    except InputError as error:
        problems = error.problems
        if any(each.code == UNTRUSTED for each in problems):
            raise  # nothing was compared, so this is no finding on the report
    else:
        changes += [
            Change("input", each["file"], None, each["sha256"])
            for each in again.record["inputs"][1:]
            if each["file"] not in hashes and each["sha256"] not in hashes.values()
        ]
        figures = json.loads(json.dumps(plain(report_figures(again)), default=str))
        compared, moved = figure_changes(trail["figures"], figures)
        changes += moved
    return Rerun(
        inputs=len(hashes),
        figures=compared,
        changes=changes,
        software=changes_between("version", trail["versions"], versions()),
        problems=list(map(str, problems)),
        corrections=_corrections_found(trail, loaded, changes, problems),
        notes=renamed + _example_notes(trail, file, changes),
    )


def _file_changes(
    trail: Mapping[str, Any], hashes: Mapping[str, str], study: Path, path: Path
) -> list[Change]:
    found = {name: sha256_of(study.parent.resolve() / name) for name in hashes}
    found[next(iter(hashes))] = sha256_of(study)  # the study comes first, under any name
    written = {name: sha256_of(path.with_name(name)) for name in (PAGE, WORKBOOK)}
    outputs = [each for each in changes_between("output", trail["outputs"], written) if each.now]
    return changes_between("input", hashes, found) + outputs


def _setting_changes(trail: Mapping[str, Any], study: Study) -> list[Change]:
    """A key that a later release adds, and that the study leaves at its default, is no change."""
    recorded, now = after_moves(trail["moves"], [trail["settings"], resolved_settings(study)])
    changes = changes_between("setting", recorded, now)
    compared = {*recorded, *written_keys(study)}
    return [each for each in changes if each.name in compared]


def _corrections_found(
    trail: Mapping[str, Any],
    study: Study | None,
    changes: Sequence[Change],
    problems: Sequence[Problem],
) -> list[CorrectionFound]:
    """None where the user's own inputs changed, since those could cause any difference."""
    own = {*study.changed_keys, *written_keys(study)} if study else set()
    if any(c.kind == "input" or (c.kind == "setting" and c.name in own) for c in changes):
        return []
    names = [name for name in map(name_for_corrections, changes) if name]
    names += dict.fromkeys(f"problems.{each.code}" for each in problems if each.code)
    found = [
        CorrectionFound(each.id, each.version, each.summary, list(filter(each.may_move, names)))
        for each in corrections_since(trail, study)
    ]
    return [each for each in found if each.names]


def _example_notes(trail: Mapping[str, Any], file: Path, changes: Sequence[Change]) -> list[Notice]:
    example, version = trail["study"].get("example"), str(trail["versions"].get("euroalm"))
    if example and EXAMPLES in file.parents and any(each.kind == "input" for each in changes):
        return [Notice("rerun.example_changed", example=str(example), version=version)]
    return []
