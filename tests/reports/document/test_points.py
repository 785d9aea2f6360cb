"""No chart of the page is a single point."""

import re

import pytest
from matplotlib.figure import Figure

import euroalm
from reports.document.figures.points import is_single_point
from reports.document.layout.page import page
from reports.wording.language import Language
from tests.funds import fund, line


@pytest.mark.parametrize(
    ("draw", "is_single"),
    [
        (lambda axes: None, True),
        (lambda axes: (axes.plot([1], [2]), axes.plot([1], [3]), axes.axhline(0)), True),
        (lambda axes: axes.plot([1, 2], [2, float("nan")]), True),
        (lambda axes: (axes.barh([-0.2], [5], 0.3), axes.barh([0.2], [4], 0.3)), True),
        (lambda axes: (axes.bar([0, 1], [0, 4]), axes.bar([0, 1], [0, 2], bottom=4)), True),
        (lambda axes: (axes.errorbar([3], [0], xerr=1, capsize=4), axes.invert_yaxis()), True),
        (lambda axes: (axes.fill_between([0.8, 1.2], 1, 3), axes.scatter([1], [2])), True),
        (lambda axes: axes.plot([1, 2], [2, 2]), False),
        (lambda axes: axes.scatter([1, 2], [2, 2]), False),
        (lambda axes: axes.stairs([1, 2], [0.1, 0.2, 0.3], fill=True), False),
        (lambda axes: axes.hist([0.1, 0.2, 0.3]), False),
        (lambda axes: axes.fill_between([1, 2, 3], [1, 2, 1]), False),
        (lambda axes: (axes.plot([1], [2]), axes.plot([2], [3])), False),
        (lambda axes: axes.barh([0, 1], [5, 5]), False),
    ],
)
def test_points_are_counted_on_any_kind_of_chart(draw, is_single):
    figure = Figure()
    draw(figure.subplots())
    assert is_single_point(figure) == is_single


def test_one_contract_over_one_year_keeps_only_the_charts_with_more_to_show():
    study = fund([{}], [line("cash", 1100.0)], horizon=1)
    report = euroalm.report(study, only=["portfolio", "cash-flows", "crediting"])
    text = page(report, Language())
    titles = re.findall(r"<figure>\s*<h3>([^<(]*)", text)
    assert titles == ["Economic balance sheet ", "Run-off of reserves "]
    assert 'data-table="crediting"' in text
