"""A SimBEL workspace as a study."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from alm.fund.fund import Fund
from euroalm.study.new_study import filled_whole
from euroalm.study.places import named
from euroalm.study.study import load
from euroalm.study.study_file import FORMAT, STUDY_FILE
from portfolios.simbel.conversion import convert
from portfolios.simbel.imported import NOTES_FILE, SimbelImport
from reports.commands.simbel import notes_text

HEADING = f"""\
# Imported from a SimBEL workspace. {NOTES_FILE} lists what has no exact counterpart.
# Amounts are euros and rates are fractions: 0.035 is 3.5%.
format = {FORMAT}
"""


def write_imported_study(workspace: Path, target: Path) -> SimbelImport:
    draft, notes = convert(workspace)
    with filled_whole(target) as home:
        draft.write_tables(home)
        (home / STUDY_FILE).write_text(HEADING + draft.toml(), encoding="utf-8")
        result = replace(_read_back(home), folder=target, notes=tuple(notes))
        (home / NOTES_FILE).write_text(notes_text(result), encoding="utf-8")
    return result


def _read_back(home: Path) -> SimbelImport:
    """The totals come from the study as written, which shows that it can be valued."""
    with named("once imported"):
        study = load(home)
        (fund,) = study.fund.members.values()
        study.source.block(0, fund.horizon, fund.longest_tenor)
    assets = study.portfolio.assets.table
    totals = {
        "assets_market_value": float(assets["market_value"].sum()),
        "assets_book_value": float(assets["book_value"].sum()),
        **_reserves(fund),
        "ppb": float(fund.opening.ppb.sum()),
        "book_own_funds": fund.book_own_funds,
    }
    warnings = tuple(dict.fromkeys([*study.warnings, *fund.warnings]))
    return SimbelImport(home, fund.liabilities.rows, totals, (), warnings)


def _reserves(fund: Fund) -> dict[str, float]:
    savings, annuities = fund.liabilities.savings, fund.liabilities.annuities
    schedule = fund.liabilities.schedule
    return {
        "savings_reserves": float(savings.cohorts.reserve.sum()) if savings else 0.0,
        "annuity_reserves": float(annuities.cohorts.reserve.sum()) if annuities else 0.0,
        "scheduled_reserves": float(schedule.reserve[0]) if schedule else 0.0,
    }
