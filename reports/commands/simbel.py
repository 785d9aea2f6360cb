"""The account of a SimBEL import: the same text on the screen and beside the study."""

from __future__ import annotations

from collections.abc import Iterator

from portfolios.simbel.imported import SimbelImport
from reports.terminal import printable

TOTALS = {
    "assets_market_value": "Assets at market value",
    "assets_book_value": "Assets at book value",
    "savings_reserves": "Savings reserves",
    "annuity_reserves": "Annuity reserves, recomputed",
    "scheduled_reserves": "Reserves not modelled",
    "ppb": "PPB",
    "book_own_funds": "Book own funds",
}
HEADINGS = {
    "left out": "Left out: the study has no counterpart",
    "approximated": "Approximated: the study has the closest figure",
    "assumed": "Assumed: check these",
}


def import_lines(result: SimbelImport) -> Iterator[str]:
    yield f"Imported {result.model_points:,} model points. The opening balance sheet, in euros:"
    for key, label in TOTALS.items():
        yield f"  {label:<30}{result.totals[key]:>z20,.2f}"
    for kind, heading in HEADINGS.items():
        if notes := [note for note in result.notes if note.kind == kind]:
            yield from ("", heading)
            yield from (printable(f"  - {note.place}: {note.text}").plain for note in notes)


def notes_text(result: SimbelImport) -> str:
    warnings = [printable(f"  - {warning}").plain for warning in result.warnings]
    heading = ["", "Warnings of the study"] if warnings else []
    return "\n".join([*import_lines(result), *heading, *warnings]) + "\n"
