"""The first screen claims no more of the scenarios than was tested."""

import polars as pl
import pytest

import euroalm
from reports.document.tables import calibration, validation
from reports.wording.language import Language

FRENCH = Language("fr")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    spreads = pl.DataFrame({"maturity": [1, 10], "spread_bp": [20, 70]})
    keys = {"horizon": 3, "run.scenarios": 256, "run.martingale_adjustment": True}
    keys["credit.sovereign"] = {"spreads": spreads, "loss_given_default": 0.5, "volatility": 0.4}
    folder = tmp_path_factory.mktemp("report")
    study = euroalm.load("credit-inflation", keys)
    result = euroalm.report(study, folder, "fr", only=["calibration", "validation"])
    return result, (folder / "report.html").read_text(encoding="utf-8")


def test_a_partial_pass_says_so(report):
    result, page = report
    assert result.validation.passed
    assert result.validation.not_tested
    assert ">Tests des scénarios (partiels)</li>" in page


def test_the_leak_of_adjusted_scenarios_is_no_check_passed(report):
    assert list(report[0].checks) == ["books", "scenarios"]


def test_the_limit_that_decides_stands_beside_the_tolerance():
    found = euroalm.validate(euroalm.load("simple-fund", {"horizon": 3}), leaks=False)
    assert not any(each.code == "validation.untested.noisy" for each in found.not_tested)
    row = validation.market(found, FRENCH).rows[0]
    assert [cell.value for cell in row.cells[2:4]] == [0.15, found.market_tests[0].points[0].high]


def test_the_sovereign_pool_has_its_french_name(report):
    result, page = report
    assert calibration.credit_fit(result.calibration, FRENCH).rows[-1].cells[0] == "souverain"
    assert ">sovereign<" not in page
