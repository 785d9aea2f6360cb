"""The page of `euroalm reproduce --out`: one file, with no script and no link to another."""

from __future__ import annotations

from itertools import count
from pathlib import Path

from jinja2 import Template

from reports.figure_style import inline_svg
from reports.papers.charts import drawn
from reports.papers.layout import grid_of, list_of
from reports.papers.results import PaperChart, Reproduction
from reports.papers.rows import Verdict


def page(result: Reproduction) -> str:
    numbers = count(1)

    def svg(chart: PaperChart) -> str:
        with drawn(chart) as figure:
            return inline_svg(figure, chart.caption, f"chart{next(numbers)}")

    source = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    template = Template(source, autoescape=True, trim_blocks=True)
    return template.render(
        papers=result.papers, verdicts=list(Verdict), svg=svg, grid_of=grid_of, list_of=list_of
    )
