"""What an import hands back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from portfolios.simbel.workspace import Note

NOTES_FILE = "import-notes.txt"


@dataclass(frozen=True)
class SimbelImport:
    """`totals` is the opening balance sheet, in euros. `warnings` are the new study's own."""

    folder: Path
    model_points: int
    totals: Mapping[str, float]
    notes: tuple[Note, ...]
    warnings: tuple[str, ...]
