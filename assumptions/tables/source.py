"""Where a table comes from: a file named in the study, or a frame given in Python."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl
from pydantic_core import core_schema

from assumptions.errors import InputError
from assumptions.tables.cells import cells_of_file, cells_of_frame


@dataclass(frozen=True, eq=False)
class TableSource:
    """A table not yet interpreted. As the type of a key, it takes a file name or a frame."""

    label: str
    path: Path | None = None
    frame: pl.DataFrame | None = None

    @cached_property
    def cells(self) -> pl.DataFrame:
        """Every cell as text, the header in the first row."""
        if self.frame is not None:
            return self.frame
        assert self.path is not None
        return cells_of_file(self.path, self.label)

    @staticmethod
    def of(given: object, folder: SourceFolder | None = None, key: str = "table") -> TableSource:
        if isinstance(given, TableSource):
            return given
        if isinstance(given, str | os.PathLike):
            return (folder or SourceFolder(Path.cwd())).find(os.fspath(given))
        if hasattr(given, "columns"):
            return TableSource(f"the frame given for {key}", frame=cells_of_frame(given))
        raise InputError("", f"{given!r} is not a table", "Write a file name in quotes.")

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda given, info: cls.of(given, info.context, info.field_name or "table")
        )


@dataclass(frozen=True)
class SourceFolder:
    """Finds a study's files, and remembers them so that changed copies read each one once."""

    path: Path
    found: dict[tuple[Path, int], TableSource] = field(default_factory=dict)

    def find(self, name: str) -> TableSource:
        path = (self.path / os.path.expanduser(name)).resolve()  # noqa: PTH111 (never raises)
        if not path.is_file():
            mend = f"Give a path from {self.path}, or a full path."
            raise InputError("", f"there is no file '{name}'", mend)
        return self.found.setdefault((path, path.stat().st_mtime_ns), TableSource(name, path))

    @property
    def files(self) -> list[Path]:
        return [path for path, _ in self.found]
