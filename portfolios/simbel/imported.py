"""What an import hands back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from assumptions.support.notices import Notice
from portfolios.simbel.workspace import Note

NOTES_FILE = "import-notes.txt"


@dataclass(frozen=True)
class SimbelImport:
    """The study that was written from a SimBEL workspace, and how it differs from the workspace.

    Attributes:
        folder: Where the study is.
        model_points: The number of rows of savings and annuities.
        totals: The opening balance sheet, in euros, as read back from the study.
        notes: What was left out, approximated or assumed. `import-notes.txt` lists the same.
        warnings: What is doubtful in the new study, as `check` would report it.

    Example:
        `euroalm.import_simbel` returns one. No workspace is bundled, so this one is invented:

        >>> totals = {"assets_market_value": 110.0, "assets_book_value": 100.0}
        >>> result = SimbelImport(Path("fund"), 2, totals, notes=(), warnings=())
        >>> result.totals["assets_market_value"] - result.totals["assets_book_value"]
        10.0
    """

    folder: Path
    model_points: int
    totals: Mapping[str, float]
    notes: tuple[Note, ...]
    warnings: tuple[Notice, ...]
