"""Writing a study that was made in memory into a folder, where it stands alone."""

from __future__ import annotations

import ast
import os
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from alm.user_rules.loading import UserRules
from assumptions.support.errors import InputError
from assumptions.support.sections import Section
from assumptions.tables import SourceFolder, TableSource
from assumptions.tables.layout.keys import NO_LAYOUT
from assumptions.tables.values.names import as_key
from esg.files.file_settings import numbers_in
from euroalm.study.new_study import filled_whole
from euroalm.study.study import Study
from euroalm.study.study_file import STUDY_FILE

# Text that a spreadsheet would run, unless it is a number.
_FORMULA = r"^[=+@-]"


def write_study(study: Study, folder: str | os.PathLike[str]) -> None:
    """Write it whole or not at all, and replace nothing. It loads again with the same figures.

    Frames become CSV files, and the files that the study names are copied beside them.
    """
    _ = study.settings  # which finds the files
    document = {key: value for key, value in study.document.items() if key != "undecided"}
    with filled_whole(Path(folder)) as scratch:
        written = _Writer(study.folder, scratch).value("", document)
        text = "\n".join(_toml_lines(written, ())).strip()
        (scratch / STUDY_FILE).write_text(text + "\n", encoding="utf-8")


@dataclass
class _Writer:
    """Turns each value into one that TOML can hold, and saves the tables that it meets."""

    home: SourceFolder
    folder: Path
    copies: dict[Path, str] = field(default_factory=dict)

    def value(self, key: str, value: Any) -> Any:
        if isinstance(value, Section):
            value = {name: getattr(value, name) for name in value.model_fields_set}
        if isinstance(value, Mapping):
            inner = ((str(name), each) for name, each in value.items() if each is not None)
            return {name: self.value(f"{key}.{name}".lstrip("."), each) for name, each in inner}
        if isinstance(value, list | tuple | np.ndarray):
            return [self.value(key, each) for each in value]
        if isinstance(value, TableSource):
            return self.table(key, value)
        if isinstance(value, str):
            return self.text(value) if key != "description" else value
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, int | float | date):
            return value
        is_rule = callable(value) or isinstance(value, UserRules)
        raise InputError.of(key, "restart.rules_in_memory" if is_rule else "restart.not_writable")

    def text(self, text: str) -> str:
        """The name of a file's copy, or of the copies that fit a pattern. Other text is kept."""
        if text in self.home.found:
            return self.copy(self.home.found[text])
        if "{time}" not in text and "{maturity}" not in text:
            return text
        pattern = Path(text.replace("\\", "/"))
        fitting = [
            source.path
            for name, source in self.home.found.items()
            if source.path and Path(name).parent == pattern.parent
            if numbers_in(Path(name).name, pattern.name)
        ]
        if not fitting:
            return text
        target = self.unused("scenarios")
        target.mkdir()
        for path in fitting:
            shutil.copyfile(path, target / path.name)
        return f"{target.name}/{pattern.name}"

    def copy(self, source: TableSource) -> str:
        assert source.path is not None
        if source.has_changed:
            raise InputError.of(source.label, "formats.changed")
        if source.path not in self.copies:
            rules = self.home.programs.get(source.path)
            opened = _files_named(rules.source, source.path.parent) if rules else set()
            # In a folder of their own, the rules' files keep their names and meet none of ours.
            target = self.unused("rules") / source.path.name if opened else None
            target = target or self.unused(source.path.name)
            for name in (Path(source.path.name), *opened):
                copy = target.parent / name if opened else target
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source.path.parent / name, copy)
            self.copies[source.path] = target.relative_to(self.folder).as_posix()
        return self.copies[source.path]

    def table(self, key: str, source: TableSource) -> str:
        """A table with text that starts like a formula is Parquet, which no spreadsheet runs."""
        is_plain = not (source.changes or source.steps or source.mapping or source.decimal)
        if source.frame is None or not is_plain or source.layout != NO_LAYOUT:
            raise InputError.of(key, "restart.not_writable")
        cells, name = source.frame, key.removeprefix("portfolio.").removesuffix(".file")
        name = "".join(letter if letter.isalnum() else "_" for letter in name)
        is_text = pl.all().cast(pl.Float64, strict=False).is_null()
        runs = pl.any_horizontal(pl.all().str.contains(_FORMULA) & is_text).any()
        if cells.select(runs).item():
            target = self.unused(f"{name}.parquet")
            headers = dict(zip(cells.columns, cells.row(0), strict=True))
            cells.slice(1).rename(headers).write_parquet(target)
        else:
            target = self.unused(f"{name}.csv")
            cells.write_csv(target, include_header=False)
        return target.name

    def unused(self, name: str) -> Path:
        taken = {STUDY_FILE, *(path.name.casefold() for path in self.folder.iterdir())}
        names = (f"{number}-{name}" if number > 1 else name for number in range(1, len(taken) + 2))
        return self.folder / next(each for each in names if each.casefold() not in taken)


def _files_named(program: str, home: Path) -> set[Path]:
    """The files under `home` that a file of rules names in quotes, and so may open."""
    texts = (node.value for node in ast.walk(ast.parse(program)) if isinstance(node, ast.Constant))
    names = {Path(text) for text in texts if isinstance(text, str)}
    below = (name for name in names if not name.anchor and ".." not in name.parts)
    return {name for name in below if os.path.isfile(home / name)}  # noqa: PTH113 (any text is safe)


def _toml_lines(section: Mapping[str, Any], place: tuple[str, ...]) -> Iterator[str]:
    """Sections have headers, down to those of a segregated fund. Deeper keys are inline."""
    has_headers = not place or (place[0] == "funds" and len(place) < 3)
    inner = {k: v for k, v in section.items() if isinstance(v, Mapping) and has_headers}
    if place and (len(inner) < len(section) or not section):
        yield f"\n[{'.'.join(as_key(name, 0).removesuffix(' = 0') for name in place)}]"
    yield from (as_key(key, value) for key, value in section.items() if key not in inner)
    for name, keys in inner.items():
        yield from _toml_lines(keys, (*place, name))
