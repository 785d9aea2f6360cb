"""Naming a run's files so that they are found again once its folders have moved."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from assumptions.support.files import name_from


def from_home(home: Path, value: Any) -> Any:
    """`value`, in which a full path inside the study's folder starts from that folder."""
    start = f"{home}{os.sep}"
    return _with_texts(value, lambda text: text.removeprefix(start))


def as_now_placed(trail: Mapping[str, Any], home: Path, report: Path) -> dict[str, Any]:
    """The trail with each input named where it now is, and these `moves`.

    A file is looked for from the study's folder, then from the report's, then where it was.
    """
    earlier_home = Path(trail["study"]["path"]).parent
    from_report = trail["study"].get("files_from_report", {})
    moves, inputs = {}, trail["inputs"][:1]
    for each in trail["inputs"][1:]:
        name = each["file"]
        earlier = Path(os.path.normpath(earlier_home / name))
        places = [home / name]
        if name in from_report:  # it was given apart from the study, so it may have stayed behind
            places += [report / from_report[name], earlier]
        now = Path(os.path.normpath(next(filter(os.path.isfile, places), places[0])))
        moves[str(earlier)] = from_home(home, str(now))
        inputs.append({**each, "file": name_from(home, now)})

    study = {**trail["study"], "changes": after_moves(moves, trail["study"]["changes"])}
    return {**trail, "study": study, "inputs": inputs, "moves": moves}


def after_moves(moves: Mapping[str, str], value: Any) -> Any:
    """`value` with its files' new names. A table's label may go on, with the name of a sheet."""

    def moved(text: str) -> str:
        earlier = max(filter(text.startswith, moves), key=len, default=None)
        return moves[earlier] + text.removeprefix(earlier) if earlier else text

    return _with_texts(value, moved)


def _with_texts(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, Mapping):
        return {key: _with_texts(inner, change) for key, inner in value.items()}
    if isinstance(value, list):
        return [_with_texts(inner, change) for inner in value]
    return change(value) if isinstance(value, str) else value
