"""What a run rested on: versions, settings, the seed, and a hash of each input."""

from __future__ import annotations

import hashlib
import json
import math
import platform
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from alm.user_rules.functions import UserRule
from alm.user_rules.loading import UserRules
from assumptions.support.errors import InputError
from assumptions.support.files import name_from
from assumptions.support.sections import Section
from assumptions.tables import TableSource
from esg.files.file_settings import Files
from euroalm.corrections import Correction, listed_corrections
from euroalm.study.audit.moved_files import from_home
from euroalm.study.overrides import with_keys
from euroalm.study.study import Study
from euroalm.study.study_file import EXAMPLES, read_study_file

FORMAT = 1
FRAME = "frame_sha256"
FUNCTION = "function_sha256"
PACKAGES = ("alm", "assumptions", "esg", "euroalm", "portfolios", "reports")
LIBRARIES = (
    *("fastexcel", "jinja2", "llvmlite", "matplotlib", "numba", "numpy", "pandas", "polars"),
    *("pydantic", "scipy", "xlsxwriter"),
)


def freshly_read(study: Study) -> Study:
    """A copy that has read no table yet, so that what is hashed is what it will read."""
    _refuse_edited(study)
    for source in study.folder.changed:
        raise InputError.of(source.label, "formats.changed")
    return replace(study, folder=replace(study.folder, found={}, programs={}))


def record_of(study: Study, sections: list[str]) -> dict[str, Any]:
    """Call it after the run, which may have opened more files."""
    _refuse_edited(study)
    inputs = inputs_of(study)
    for source in study.folder.changed:
        raise InputError.of(str(source.path), "rerun.changed_during_run")
    is_example = EXAMPLES in study.path.parents
    return {
        "format": FORMAT,
        "made_at": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": versions(),
        "corrections": [each.id for each in listed_corrections()],
        "study": {
            "name": study.name,
            "path": str(_home(study) / study.path.name),
            "example": study.path.parent.name if is_example else None,
            "changes": from_home(_home(study), _stored(_changes(study))),
        },
        "sections": sections,
        "seed": study.settings.run.seed,
        "settings": resolved_settings(study),
        "inputs": inputs,
        **({"rules": rules} if (rules := rules_of(study)) else {}),
    }


def rules_of(study: Study) -> list[dict[str, str]]:
    """The source of the user's own rules: the study's, its funds', and any that a variation ran."""
    found = [study.settings.management.rules]
    found += [own.management.rules for own in study.settings.funds.values()]
    every = dict.fromkeys([*filter(None, found), *study.folder.programs.values()])
    return [listing for rules in every for listing in rules.listings()]


def versions() -> dict[str, str]:
    """`source` is a hash of the product's code and bundled tables, which a number may not show."""
    root, digest = Path(__file__).parents[3], hashlib.sha256()
    for name in sorted(
        path.relative_to(root).as_posix()
        for package in PACKAGES
        for path in (root / package).rglob("*")
        if path.suffix in (".py", ".toml", ".txt") and EXAMPLES not in path.parents
    ):
        digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    found = {"python": platform.python_version(), "system": platform.system()}
    found |= {"machine": platform.machine(), "source": digest.hexdigest()}
    for name in ("euroalm", *LIBRARIES):
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def inputs_of(study: Study) -> list[dict[str, Any]]:
    """A file goes by its path from the study's folder."""
    home = _home(study)
    paths = dict.fromkeys([home / study.path.name, *study.folder.files])
    return [{"file": name_from(home, path), "sha256": sha256_of(path)} for path in paths]


def sha256_of(path: Path) -> str | None:
    """None for a file that cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def resolved_settings(study: Study) -> dict[str, Any]:
    """Every key with a value, defaults included, by its dotted name."""
    return dict(_flat("", from_home(_home(study), _stored(study.settings))))


def corrections_since(trail: Mapping[str, Any], study: Study | None) -> list[Correction]:
    """Those that concern `study`, and that the release which wrote `trail` did not have.

    They go by id, since one version number may gain corrections. A study that no longer loads is
    None, and meets no condition.
    """
    later = [each for each in listed_corrections() if each.id not in trail.get("corrections", [])]
    if study is None:
        return [each for each in later if each.when is None]
    settings = resolved_settings(study)
    facts = settings, lambda: study.portfolio, lambda: _market_warnings(study)
    return [each for each in later if each.concerns(*facts)]


def _market_warnings(study: Study) -> list[str]:
    with suppress(InputError):  # a market that is refused meets no condition
        _ = study.source
    return [warning.code for warning in study.warnings]


def written_keys(study: Study) -> set[str]:
    """The dotted keys that the study gives itself, as against defaults."""
    return {key for key, _ in _flat("", _stored(study.document))}


def _home(study: Study) -> Path:
    return study.path.parent.resolve()


def _changes(study: Study) -> dict[str, Any]:
    found = {}
    for key in study.changed_keys:
        value: Any = study.document
        for step in key.split("."):
            value = value.get(step) if isinstance(value, Mapping) else None
        found[key] = value
    return found


def _refuse_edited(study: Study) -> None:
    now = with_keys(read_study_file(study.path, study.path.name), _changes(study))
    if dict(_flat("", _stored(now))) != dict(_flat("", _stored(study.document))):
        raise InputError.of(str(study.path), "rerun.changed_since_loaded")


def _stored(value: Any) -> Any:
    """As JSON gives it back."""
    if isinstance(value, UserRules):
        return {"file": value.file, **value.hashes}
    if callable(value):
        return {FUNCTION: UserRule.of("", value).fingerprint}
    if isinstance(value, Files):
        files = [_stored(each.source) for each in value.found]
        return files[0] if len(files) == 1 else files
    if isinstance(value, TableSource):
        return _stored_table(value)
    if isinstance(value, Section | Mapping):
        pairs = value.items() if isinstance(value, Mapping) else value
        return {str(key): _stored(inner) for key, inner in pairs}
    if hasattr(value, "tolist"):
        return _stored(value.tolist())
    if isinstance(value, list | tuple):
        return [_stored(inner) for inner in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return json.loads(json.dumps(value, default=str))


def _stored_table(table: TableSource) -> Any:
    if table.parts:
        return [_stored_table(file) for file in table.each()]
    if table.frame is not None:
        return {FRAME: hashlib.sha256(table.frame.write_csv().encode()).hexdigest()}
    keys = {"columns": dict(table.mapping), "decimal": table.decimal, "encoding": table.encoding}
    given = {key: value for key, value in keys.items() if value} | _stored(table.layout.stated())
    return {"file": table.label, **given} if given else table.label


def _flat(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flat(f"{key}.{name}" if key else name, inner)
    elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
        for number, inner in enumerate(value, 1):
            yield from _flat(f"{key}[{number}]", inner)
    elif value is not None:
        yield key, value
