"""The report's sections on the one-year capital and on the allocation."""

import pytest

import euroalm
from tests.capital_cases import cliquet


@pytest.fixture(scope="module")
def report():
    keys = {"weights": [{"cash": 1}, {"equity": 0.5, "cash": 0.5}], "ruin_limit": 0.1}
    study = cliquet(run__scenarios=16, capital__outer=8192, allocate=keys)
    return euroalm.report(study, only=["capital", "allocate"], threads=1)


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", ["Capital over one year", "equity loses 35.", "Past the limit", "is cash 100.0%"]),
        ("fr", ["Capital à un an", "les actions perdent 35,", "Hors limite", "monétaire 100,0"]),
    ],
)
def test_the_page_has_both_sections(report, lang, words, tmp_path):
    page = report.write(tmp_path, lang)[0].read_text(encoding="utf-8")
    assert [each for each in words if each not in page] == []
    assert "(en anglais)" not in page


def test_they_are_on_request():
    usual = euroalm.report(cliquet(run__scenarios=16), only=[], threads=1)
    assert (usual.one_year, usual.allocations) == (None, None)
    assert not {"capital", "allocate"} & usual.left_out.keys()


def test_the_figures_draw_the_results(report):
    today, quantile = euroalm.figures.own_funds_distribution(report.one_year).axes[0].lines
    assert today.get_xdata()[0] == report.one_year.own_funds
    assert quantile.get_xdata()[0] == report.one_year.quantile
    best = euroalm.figures.efficient_set(report.allocations).axes[0].lines[-1]
    assert best.get_xydata().tolist() == [
        [report.allocations.best.capital, report.allocations.best.expected_own_funds]
    ]
