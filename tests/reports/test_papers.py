"""Verdicts, layouts and the page of `euroalm reproduce`, on invented figures."""

import pytest
from pytest import approx

from esg.sampling.estimator import Estimate
from reports.papers.layout import grid_of, list_of
from reports.papers.page import page
from reports.papers.results import ChartSeries, Panel, Paper, PaperChart, PaperTable, Reproduction
from reports.papers.rows import PaperUnit, Verdict, alone, beside, checked, read_printed, stated


@pytest.mark.parametrize(
    ("printed", "value"),
    [("0.2801%", 0.002801), ("78.77 M", 78.77e6), ("161,968", 161_968), ("34.0 bp", 0.0034)],
)
def test_a_printed_figure_is_read_and_shown_as_printed(printed, value):
    found, unit = read_printed(printed)
    assert found == approx(value)
    assert unit.show(found) == printed


@pytest.mark.parametrize(
    ("printed", "computed", "theirs", "matches"),
    [
        ("4.54", 4.536, 0, True),  # rounded
        ("4.54", 4.549, 0, True),  # truncated
        ("4.54", 4.534, 0, False),
        ("4.54", 4.55, 0, False),
        ("-0.70%", -0.00709, 0, True),
        ("-0.70%", -0.00694, 0, False),
        ("1,000", Estimate(1029, 10), 0, True),
        ("1,000", Estimate(1031, 10), 0, False),
        ("1,000", Estimate(1149, 30), 40, True),
        ("1,000", Estimate(1151, 30), 40, False),
        ("1,000", float("nan"), 40, False),
    ],
)
def test_a_figure_matches_to_its_digits_or_within_three_errors(printed, computed, theirs, matches):
    row = checked("", printed, computed, theirs, Verdict.WITH_ERROR)
    assert row.verdict is (Verdict.WITH_ERROR if matches else Verdict.NOT_REPRODUCED)


def test_a_small_error_is_not_shown_as_zero():
    assert beside("", "8.2", Estimate(10.161, 0.0031)).cells() == ["8.2", "10.16", "0.003"]


def test_a_list_leaves_out_its_empty_columns():
    listed = list_of([checked("a", "2.27", 2.2727)])
    assert listed.columns == ["Published", "Computed"]
    assert listed.lines[0][1] == ["2.27", "2.273"]


def test_a_grid_keeps_every_figure_and_names_every_verdict():
    rows = [
        beside("caps: k", "2.0%", Estimate(0.021, 0.001)),
        alone("caps: gap", 0.5, PaperUnit(1)),
        beside("floors: k", "3.0%", 0.031),
        beside("swaps: k", "4.0%", 0.041),
        stated("bonds: k", 0.7, PaperUnit(1), holds=False),
    ]
    grid = grid_of(rows)
    assert grid.columns == ["k", "gap"]
    assert grid.lines[:4] == [
        ("caps", "published", ["2.0%", ""]),
        ("", "computed", ["2.10%", "0.5"]),
        ("", "± error", ["0.10%", ""]),
        ("floors", "published", ["3.0%", ""]),
    ]
    assert grid.verdicts == (
        "Verdict: same layout on other data; no published figure for gap; "
        "not reproduced for bonds: k."
    )


def test_the_page_draws_every_kind_of_series_and_keeps_text_as_text():
    lines = [
        ChartSeries("mean", [0, 1], [0.01, 0.02], band=([0, 0], [0.03, 0.04])),
        ChartSeries("forward", [0, 1], [0.01, 0.01], "reference"),
        ChartSeries("quoted", [1], [0.02], "reference points"),
    ]
    dots = [ChartSeries("<i>", [1, 2], ["base", "other"], "points", ([0, 1], [2, 3]))]
    charts = [
        PaperChart("Small", [Panel(name, "Year", "", lines, "y") for name in "abcdef"], True),
        PaperChart("Dots", [Panel("", "Euros", "", dots)]),
    ]
    tables = [
        PaperTable("<b>", [checked("x < y", "1.0", 2.0)], "", charts),
        PaperTable("Grid", [beside("caps: k", "2.0%", 0.021)], grid=True),
    ]
    text = page(Reproduction([Paper("paper", "A & B", tables)]))
    assert text.count("<svg") == 2
    for escaped in ("&lt;b&gt;", "x &lt; y", "A &amp; B", ">2%<", ">2.10%<", ">not reproduced<"):
        assert escaped in text
    assert "<script" not in text
