"""The curve, and the fans of the scenarios."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from alm.analysis.comparison_outlook import LEVELS
from reports.commands.comparison import PERCENTILES
from reports.document.figures.market import fan_name
from reports.document.series import CurvePoints, Fan
from reports.document.tables.cells import Form, ReportRow, ReportTable, from_records
from reports.output import numbered_rows
from reports.wording.language import Language

FACTOR, FINE = Form.FACTOR, Form.FINE_PERCENT
SHOWN_YEAR = 10


def curve(points: CurvePoints, say: Language, maturities: Collection[int] = ()) -> ReportTable:
    forms = dict(zip(points._fields, (Form.YEAR, FINE, FINE, FACTOR), strict=True))
    records = (dict(zip(forms, row, strict=True)) for row in zip(*points, strict=True))
    kept = [each for each in records if not maturities or each["maturity"] in maturities]
    return from_records("curve", kept, forms, say)


def fan(name: str, found: Fan, say: Language) -> ReportTable:
    columns = [*PERCENTILES, "mean", "forward_path"]
    values = np.column_stack([found.percentiles, found.mean, found.forward])
    forms = {"year": Form.YEAR} | dict.fromkeys(columns, FINE if found.tenor else FACTOR)
    rows = numbered_rows("year", columns, values)
    return from_records("fan", rows, forms, say, fan_name(name, found, say))


def spreads(fans: Mapping[str, Fan], say: Language) -> ReportTable:
    """The percentiles of every fan, in one year."""
    year, rows = min(SHOWN_YEAR, len(fans["deflator"].mean) - 1), []
    for name, found in fans.items():
        values = [*found.percentiles[year, ::2], found.mean[year]]
        form = Form.PERCENT if found.tenor else FACTOR
        rows.append(ReportRow([fan_name(name, found, say), *map(form, values)]))
    levels = [say.number(level, ".0%") for level in LEVELS[::2]]
    return ReportTable("spreads", [say("figure"), *levels, say("mean")], rows, str(year))
