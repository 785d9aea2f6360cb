"""A study being put together, and its files."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl

FORMULA = r"^[=+@-]"
_COLUMNS_OF_TEXT = pl.col(pl.String)


@dataclass
class Draft:
    """A study before it is written: its sections and tables. `sections[""]` has the top keys."""

    sections: dict[str, dict[str, Any]] = field(default_factory=dict)
    tables: dict[str, pl.DataFrame] = field(default_factory=dict)

    def section(self, name: str, **keys: Any) -> dict[str, Any]:
        self.sections.setdefault(name, {}).update(keys)
        return self.sections[name]

    def table(self, name: str, frame: pl.DataFrame) -> str:
        self.tables[name] = frame
        return name

    def toml(self) -> str:
        lines = []
        for name, keys in self.sections.items():
            lines += ["", f"[{name}]"] if name else []
            lines += [f"{key} = {_toml(value)}" for key, value in keys.items()]
        return "\n".join(lines) + "\n"

    def write_tables(self, folder: Path) -> None:
        """Write each table as a CSV file.

        An apostrophe keeps a spreadsheet from running a name that starts like a formula.
        """
        for name, frame in self.tables.items():
            (folder / name).parent.mkdir(exist_ok=True)
            inert = frame.with_columns(_COLUMNS_OF_TEXT.str.replace(FORMULA, "'$0"))
            text = inert.with_columns(pl.col(pl.Float64).map_batches(_short, pl.String)).write_csv()
            (folder / name).write_text(text, encoding="utf-8", newline="")


def _short(values: pl.Series) -> pl.Series:
    """Round to fifteen digits: that keeps all that a workspace holds, and drops rounding noise."""
    return pl.Series([None if v is None else f"{v:.15g}" for v in values], dtype=pl.String)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(inner)}" for key, inner in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, date):
        return value.isoformat()
    return f"{value:.15g}" if isinstance(value, float) else json.dumps(value)
