"""report.html: one file, with no script and no link to another."""

from __future__ import annotations

import re
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from assumptions.support.notices import Notice
from reports.document.figures.portfolio import balance_sheet
from reports.document.layout.contents import ReportChart, blocks_of
from reports.document.results import ReportResults, standard_errors
from reports.document.tables import summary
from reports.document.tables.cells import Cell, Form, NumberCell, ReportTable
from reports.figure_style import inline_svg
from reports.terminal import spelt_out
from reports.wording.language import AmountUnit, Language
from reports.wording.names import description

# The tables that take the page's whole width.
_WIDE = (
    *("products", "assumptions", "tests", "measures", "sensitivities", "effective_durations"),
    *("grid", "skipped", "capital", "notes", "checks", "left_out", "inputs"),
)
# Matplotlib names every group of an SVG. Nothing refers to those names, so they are dropped.
_UNUSED = re.compile(r'<g id="[^"]*"')


class Tile(NamedTuple):
    """One headline figure of the first screen. `key` is its name under `summary` in the JSON."""

    key: str
    figure: str
    unit: str
    note: str


def page(report: ReportResults, say: Language) -> str:
    unit, numbers = AmountUnit.of(report.valuation.assets), count(1)

    def drawn(chart: ReportChart) -> dict[str, Any]:
        figure = chart.draw(lang=say.code)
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
        wide=_WIDE,
        description=description(about, report.record["study"]["example"], say),
        facts=_facts(report, say),
        tiles=_tiles(report, say, unit),
        sheet=ReportChart("balance_sheet", lambda lang: balance_sheet(report, lang)),
        basis=_basis(report, say),
        left_out=say("separator").join(say(f"section.{name}.title") for name in report.left_out),
        checks=summary.checks(report, say),
        warnings=list(map(say.sentence, report.warnings)),
        sections={name: blocks_of(name, report, say, on_page=True) for name in report.sections},
        audit=[make(report, say) for make in (summary.left_out, summary.inputs)],
        made=f"{say.day(made)}, {made:%H:%M} UTC",
    )


def _facts(report: ReportResults, say: Language) -> list[str]:
    result, settings = report.valuation, report.record["settings"]
    horizon = settings["horizon"]
    run = [say("fact.scenarios", count=say.number(result.scenarios)), say(f"fact.{result.measure}")]
    return [
        say("fact.date", day=say.day(report.valuation_date)),
        *(run if report.is_random else [say("fact.deterministic")]),
        say("fact.one_year") if horizon == 1 else say("fact.horizon", years=horizon),
    ]


def _basis(report: ReportResults, say: Language) -> str:
    """A remark for when the balance sheet rests on another best estimate than the headline's."""
    capital, result = report.capital, report.valuation
    if capital is None or abs(capital.best_estimate - result.best_estimate) <= 1e-9 * abs(
        result.assets
    ):
        return ""
    amount = say.money(capital.best_estimate, AmountUnit.of(result.assets))
    return say("other_basis", rules=capital.rules, amount=amount)


def _tiles(report: ReportResults, say: Language, unit: AmountUnit) -> list[Tile]:
    capital, figures, errors = report.capital, report.key_figures, standard_errors(report)

    def spread(key: str) -> str:
        if not report.is_random:
            return ""
        error, is_ratio = errors[key], "coverage" in key
        text = say.number(100 * error, ".1f") if is_ratio else say.amount(error, unit)
        return say("tile.error_points" if is_ratio else "tile.error", error=text)

    low, high = (say.amount(end, unit) for end in report.interval)
    interval = say("tile.interval", low=low, high=high)
    notes = {"best_estimate": interval if report.is_random else say("tile.exact")}
    notes |= {key: spread(key) for key in ("guaranteed", "discretionary", "time_value_of_options")}
    if capital:
        notes |= {key: spread(key) for key in ("own_funds", "scr")}
        notes["mcr"] = say("tile.covered", ratio=say.number(capital.mcr_coverage, ".0%"))
    tiles = [
        Tile(key, say.amount(figures[key], unit), unit.symbol, note) for key, note in notes.items()
    ]
    if capital:
        ratios = [
            say("tile.other_rules", rules=rules, ratio=say.number(each.coverage_ratio, ".1%"))
            for rules, each in report.solvency.items()
            if each is not capital
        ]
        note = " · ".join(filter(None, [spread("coverage_ratio"), *ratios]))
        ratio = say.number(capital.coverage_ratio, Form.RATIO.value[0])
        tiles.insert(4, Tile("coverage_ratio", ratio, "", note))
    return tiles
