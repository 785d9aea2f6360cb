"""The cells of the reporting templates that a savings fund fills, by EIOPA's codes."""

from __future__ import annotations

from alm.solvency.record import SolvencyRecord
from alm.solvency.templates.balance_sheet import balance_sheet
from alm.solvency.templates.modules import default_risk, life_risk, market_risk
from alm.solvency.templates.own_funds import own_funds, volatility_adjustment_impact
from alm.solvency.templates.provisions import cash_flows, technical_provisions
from alm.solvency.templates.requirements import minimum_requirement, requirement

TEMPLATES = {
    "S.02.01": balance_sheet,
    "S.12.01": technical_provisions,
    "S.13.01": cash_flows,
    "S.22.01": volatility_adjustment_impact,
    "S.23.01": own_funds,
    "S.25.01": requirement,
    "S.26.01": market_risk,
    "S.26.02": default_risk,
    "S.26.03": life_risk,
    "S.28.01": minimum_requirement,
}


def template_rows(result: SolvencyRecord) -> dict[str, list[dict[str, str | float | None]]]:
    """Each template's rows, with every column of that template; None where one does not apply."""
    found = {}
    for name, fill in TEMPLATES.items():
        rows = fill(result)
        columns = sorted({column for _, cells in rows.values() for column in cells})
        found[name] = [
            {"row": code, "label": label, **{column: cells.get(column) for column in columns}}
            for code, (label, cells) in sorted(rows.items())
        ]
    return found
