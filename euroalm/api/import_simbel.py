"""A SimBEL workspace as a study."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from alm.fund.fund import Fund
from assumptions.support.errors import InputError, raise_if_any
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


def import_simbel(
    workspace: str | os.PathLike[str], folder: str | os.PathLike[str]
) -> SimbelImport:
    """Write the study of `workspace` into `folder`, whole or not at all, replacing nothing."""
    draft, notes = convert(Path(workspace).expanduser())
    target = Path(folder).expanduser()
    with _filled_whole(target) as home:
        draft.write_tables(home)
        (home / STUDY_FILE).write_text(HEADING + draft.toml(), encoding="utf-8")
        result = replace(_read_back(home), folder=target, notes=tuple(notes))
        (home / NOTES_FILE).write_text(notes_text(result), encoding="utf-8")
    return result


def _read_back(home: Path) -> SimbelImport:
    """The totals come from the study as written, which shows that it can be valued."""
    try:
        study = load(home)
        fund = study.fund
        study.source.block(0, fund.horizon, fund.longest_tenor)
    except InputError as error:
        problems = [p._replace(place=f"once imported, {p.place}") for p in error.problems]
        raise_if_any(problems)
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


@contextmanager
def _filled_whole(folder: Path) -> Iterator[Path]:
    """A scratch folder whose contents move into `folder` only if the block ends well."""
    try:
        with ExitStack() as undo:
            for missing in [path for path in (folder, *folder.parents) if not path.exists()][::-1]:
                if not missing.is_dir():
                    missing.mkdir()
                    undo.callback(missing.rmdir)
            with TemporaryDirectory(prefix=".import-", dir=folder) as scratch:
                yield Path(scratch)
                # The study comes last: until it is there, nothing can be valued by mistake.
                entries = sorted(Path(scratch).iterdir(), key=lambda path: path.name == STUDY_FILE)
                for entry in reversed(entries):
                    if os.path.lexists(taken := folder / entry.name):
                        raise InputError(str(taken), "exists already", "Choose another folder.")
                for entry in entries:
                    moved = entry.rename(folder / entry.name)
                    undo.callback(shutil.rmtree if moved.is_dir() else os.unlink, moved)
            undo.pop_all()
    except OSError as error:
        fault = f"cannot be written ({error.strerror})"
        raise InputError(str(folder), fault, "Choose another folder.") from None
