"""report.html: one file, with no script and no link to another."""

from __future__ import annotations

import re
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from assumptions.support.notices import Notice
from reports.document.figures.points import is_single_point
from reports.document.figures.portfolio import balance_sheet
from reports.document.layout import first_screen
from reports.document.layout.blocks import ReportChart
from reports.document.layout.contents import blocks_of
from reports.document.ranking import alerts
from reports.document.results import ReportResults
from reports.document.tables import summary
from reports.document.tables.cells import Cell, NumberCell, ReportTable
from reports.figure_style import inline_svg
from reports.terminal import spelt_out
from reports.wording.language import AmountUnit, Language
from reports.wording.names import description

# The tables that take the page's whole width, beside any with more columns than half of it holds.
_MOST_NARROW_COLUMNS = 5
_WIDE = (
    *("products", "assumptions", "tests", "measures", "sensitivities", "effective_durations"),
    *("grid", "skipped", "capital", "notes", "checks", "left_out", "inputs"),
    *("one_year_scenario", "one_year_factors", "one_year_notes"),
    *("allocations", "allocation_choice", "allocation_notes"),
    *("plan_coverage", "plan_stresses", "plan_years", "plan_notes"),
    *("against_market", "implied_vols", "uncovered"),
)
# Matplotlib names every group of an SVG. Nothing refers to those names, so they are dropped.
_UNUSED = re.compile(r'<g id="[^"]*"')


def page(report: ReportResults, say: Language) -> str:
    unit, numbers = AmountUnit.of(report.valuation.assets), count(1)

    def drawn(chart: ReportChart) -> dict[str, Any] | None:
        if is_single_point(figure := chart.draw(lang=say.code)):
            return None
        title, reading = figure.get_suptitle(), say(f"chart.{chart.key}.reading")
        figure.texts[0].set(visible=False, in_layout=False)  # the page sets it as a heading
        svg = _UNUSED.sub("<g", inline_svg(figure, title, f"f{next(numbers)}"))
        return {"title": title, "reading": reading, "svg": Markup(svg)}

    def written(cell: Cell) -> str:
        if isinstance(cell, NumberCell):
            return cell.text(say, unit)
        return say.day(cell) if isinstance(cell, date) else cell or ""

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=StrictUndefined,
        finalize=lambda value: spelt_out(value) if type(value) in (str, Notice) else value,
    )
    environment.tests |= {"table": lambda block: isinstance(block, ReportTable)}
    about = report.record["settings"]["description"]
    made = datetime.fromisoformat(report.record["made_at"])
    return environment.get_template("page.html").render(
        report=report,
        say=say,
        unit=unit,
        written=written,
        drawn=drawn,
        is_wide=lambda table: table.key in _WIDE or len(table.headers) > _MOST_NARROW_COLUMNS,
        description=description(about, report.record["study"]["example"], say),
        facts=first_screen.facts(report, say),
        tiles=first_screen.tiles(report, say, unit),
        sheet=ReportChart("balance_sheet", lambda lang: balance_sheet(report, lang)),
        basis=first_screen.basis(report, say),
        left_out=say("separator").join(say(f"section.{name}.title") for name in report.left_out),
        checks=summary.checks(report, say),
        alerts=alerts(report.warnings, report.sections, say),
        findings=list(first_screen.findings(report, say, unit)),
        sections={name: blocks_of(name, report, say, on_page=True) for name in report.sections},
        audit=[make(report, say) for make in (summary.left_out, summary.inputs)],
        made=f"{say.day(made)}, {made:%H:%M} UTC",
    )
