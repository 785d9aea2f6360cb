"""The with-profit cells of the reporting templates, by EIOPA's row and column codes."""

from __future__ import annotations

from alm.solvency.record import SolvencyRecord
from alm.solvency.templates.provisions import cash_flows, technical_provisions
from alm.solvency.templates.requirements import life_risk, market_risk, requirement


def template_rows(result: SolvencyRecord) -> dict[str, list[dict[str, str | float | None]]]:
    """Each template's rows, with every column of that template; None where one does not apply."""
    templates = {
        "S.12.01": technical_provisions(result),
        "S.13.01": cash_flows(result),
        "S.25.01": requirement(result),
        "S.26.01": market_risk(result),
        "S.26.03": life_risk(result),
    }
    found = {}
    for name, rows in templates.items():
        columns = sorted({column for _, cells in rows.values() for column in cells})
        found[name] = [
            {"row": code, "label": label, **{column: cells.get(column) for column in columns}}
            for code, (label, cells) in rows.items()
        ]
    return found
