"""A workspace's tables, and the list of what the study cannot hold of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags
from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from assumptions.support.ranges import ANY, Range
from assumptions.tables import Choice, Column, InputTable, Number, TableSource, Text, read_table

Kind = Literal["left out", "approximated", "assumed"]
Columns = dict[str, Any]
WHOLE = Range(0, whole=True)


class Note(NamedTuple):
    """Something in the workspace that has no exact counterpart in the study.

    Attributes:
        kind: "left out", "approximated" or "assumed".
        place: The workspace's file, row or column, or the study's key.
        text: What was done with it.
    """

    kind: Kind
    place: str
    text: Notice


def numbers(names: str, limits: Range = ANY) -> list[Column]:
    return [Number(name, limits, required=True) for name in names.split()]


def texts(names: str) -> list[Column]:
    return [Text(name, required=True) for name in names.split()]


def flags(names: str) -> list[Column]:
    synonyms = {"T": ("TRUE", "VRAI"), "F": ("FALSE", "FAUX")}
    return [Choice(name, ("T", "F"), required=True, synonyms=synonyms) for name in names.split()]


def idle(names: str) -> list[Column]:
    """Columns that SimBEL loads, and that move none of its results."""
    return [Text(name, blank=True) for name in names.split()]


def mean(values: Any, weights: Any) -> float:
    """The weighted mean, which is exact where the values agree."""
    values, weights = np.asarray(values, dtype=float), np.asarray(weights, dtype=float)
    if not np.ptp(values):
        return float(values[0])
    return float(np.average(values, weights=weights if weights.any() else None))


def by_weight(points: pl.DataFrame, column: str) -> list[Any]:
    """The values of a column, the one with the largest reserve first."""
    totals = points.group_by(column).agg(pl.sum("pm"))
    return totals.sort(["pm", column], descending=[True, False])[column].to_list()


class Workspace:
    """A SimBEL folder, with paths from `input/`. It remembers what was read, to list the rest."""

    def __init__(self, folder: Path) -> None:
        homes = [home for home in (folder / "input", folder) if (home / "donnees").is_dir()]
        if not homes:
            entry = "workspace.not_one" if folder.is_dir() else "workspace.no_folder"
            raise InputError.of(str(folder), entry)
        self.root = homes[0]
        self.notes: list[Note] = []
        self._read: set[Path] = set()

    def note(self, kind: Kind, place: str, text: Notice) -> None:
        if (note := Note(kind, place, text)) not in self.notes:
            self.notes.append(note)

    def note_rows(
        self, kind: Kind, table: InputTable, rows: Flags, column: str, text: Notice
    ) -> None:
        for remark in table.remark(rows, column, text):
            self._note_remark(kind, remark)

    def _note_remark(self, kind: Kind, remark: Notice) -> None:
        """A table's remark holds a place and a message, which a note keeps apart."""
        place = remark.figures["place"]
        if others := remark.figures.get("others"):
            place = Notice("simbel.several_rows", place=place, others=others)
        self.note(kind, place, remark.core)

    def find(self, name: str) -> Path | None:
        """Find a file in any letter case, as Windows does, where most workspaces are made."""
        path = self.root
        for part in name.replace("\\", "/").split("/"):
            others = (other for other in path.glob("*") if other.name.lower() == part.lower())
            path = path / part if (path / part).exists() else next(others, path / part)
        return path if path.is_file() else None

    def source(self, name: str) -> TableSource:
        if (path := self.find(name)) is None:
            raise InputError.of(name, "workspace.no_file", root=str(self.root))
        self._read.add(path)
        return TableSource(name, path, decimal=",")

    def table(self, name: str, *groups: Sequence[Column], may_be_empty: bool = False) -> InputTable:
        source, columns = self.source(name), [column for group in groups for column in group]
        filled = source.grid.cells.filter(pl.any_horizontal(pl.all().is_not_null()))
        if may_be_empty and len(filled) == 1:
            values = {
                c.name: np.zeros(0, float if isinstance(c, Number) else object) for c in columns
            }
            return InputTable(name, np.zeros(0, dtype=int), values, frozenset(values))
        table = read_table(source, columns)
        for warning in table.warnings:
            unused = warning.code == "tables.unused_columns"
            self._note_remark("left out" if unused else "assumed", warning)
        return table

    def row(self, name: str, *groups: Sequence[Column]) -> Columns:
        table = self.table(name, *groups)
        if len(table) > 1:
            raise InputError.of(name, "workspace.several_rows", count=len(table))
        return {column: values.tolist()[0] for column, values in table.columns.items()}

    def links(self, name: str, *others: Column, may_be_empty: bool = False) -> dict[str, Columns]:
        """A list of tables by name. `file` is each one's path."""
        columns = texts("nom_table_R nom_table_csv")
        table = self.table(name, columns, others, may_be_empty=may_be_empty)
        if len(table):
            table.refuse_repeats("nom_table_R")
        folder = name.rpartition("/")[0]
        return {
            key: {column: values[row] for column, values in table.columns.items()}
            | {"file": f"{folder}/{table['nom_table_csv'][row]}"}
            for row, key in enumerate(table["nom_table_R"])
        }

    def note_unread(self, reasons: dict[str, Notice]) -> None:
        """Note each file that was not read. A folder in `reasons` gets one note in all."""
        unread = defaultdict(list)
        for path in sorted(set(self.root.rglob("*")) - self._read):
            name = path.relative_to(self.root).as_posix()
            if path.is_file() and not path.name.startswith("."):
                unread[next((key for key in reasons if name.startswith(key)), name)].append(name)
        for place, names in unread.items():
            reason = reasons.get(place, Notice("simbel.unused_file"))
            several = Notice("simbel.several_files", folder=place, count=len(names))
            self.note("left out", several if len(names) > 1 else place, reason)


def require_listed(names: Any, listed: Any, place: str, what: str) -> None:
    for name in sorted(set(names) - set(listed))[:1]:
        others = [suggest(str(name), map(str, listed))] if len(listed) else []
        fault = Notice(f"workspace.unlisted.{what}", name=name)
        advice = [Notice("workspace.unlisted.add"), *others]
        raise InputError(place, fault, Notice("workspace.unlisted.fix", advice=advice))
