"""Fits kept on disk, so that the next process need not search again.

A fit is found by a hash of all that it depends on, the code included. A file that is missing,
damaged or cannot be written only means that the search runs.
"""

from __future__ import annotations

import hashlib
import io
import json
import os
import pickle
import platform
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import numpy as np
import scipy

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.files import written_whole
from esg.calibration.solver import remembered

FOLDER_VARIABLE, NO_FOLDER = "EUROALM_CACHE_DIR", "none"
_NAME_DIGITS = 3  # so there are never more than 4,096 files: a later fit replaces an earlier one


def fitted(inputs: Hashable, search: Callable[[], Floats], *models: type) -> Floats:
    """What `search` finds, from memory or from the disk where it was found before.

    With a user's own class among `models` it is not kept on disk, as an edit would go unseen.
    """
    are_ours = all(model.__module__.startswith("esg.") for model in models)
    return remembered(inputs, partial(kept, inputs, search) if are_ours else search).copy()


def kept(inputs: object, search: Callable[[], Floats]) -> Floats:
    """The numbers that `search` finds. `inputs` must hold all that it depends on, but the code."""
    if (folder := _folder()) is None:
        return search()
    key = _key(inputs)
    path = folder / "fits" / f"{key[:_NAME_DIGITS]}.json"
    with suppress(OSError, ValueError, TypeError):
        point, seal = json.loads(path.read_bytes())
        if seal == _seal(key, point):
            return np.array(point, dtype=float)
    found = search()
    with suppress(InputError), written_whole(path) as draft:
        draft.write_text(json.dumps([found.tolist(), _seal(key, found.tolist())]), "utf-8")
    return found


def _folder() -> Path | None:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return None if chosen == NO_FOLDER else Path(chosen)
    caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    try:
        return Path(caches or Path.home() / ".cache", "euroalm")
    except RuntimeError:  # there is no home folder
        return None


def _key(inputs: object) -> str:
    content = io.BytesIO()
    writer = pickle.Pickler(content, protocol=4)
    writer.fast = True  # equal values give equal bytes, whether or not they are one object
    writer.dump((inputs, _code()))
    return hashlib.sha256(content.getvalue()).hexdigest()


def _seal(key: str, point: list[float]) -> str:
    return hashlib.sha256(f"{key}{point}".encode()).hexdigest()


@cache
def _code() -> tuple[str, ...]:
    """The models' sources, and what else may move a fit's last bits."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest(), np.__version__, scipy.__version__, platform.node()
