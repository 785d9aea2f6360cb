"""The thesis against its printed figures, and against a script apart from the product."""

import math

import pytest
from pytest import approx

from euroalm.reproduction.thesis import examples as thesis
from reports.papers.rows import Verdict

# That script's means and standard errors on 120,000 paths: as listed, then corrected.
RECOMPUTED = {
    "base": ((161_335, 232), (113_987, 150)),
    "lambda 0.2": ((147_663, 171), (113_927, 112)),
    "lambda 0.4": ((184_771, 329), (114_047, 203)),
    "rho 0": ((171_916, 268), (114_002, 180)),
    "rho -0.5": ((196_054, 288), (114_046, 275)),
    "guarantee 1%": ((163_342, 230), (112_237, 145)),
    "guarantee 5%": ((168_438, 251), (121_919, 167)),
    "equity 15%": ((138_014, 213), (102_555, 145)),
    "equity 60%": ((228_514, 393), (150_712, 243)),
    "penalty 20%": ((157_551, 229), (110_990, 148)),
    "stochastic lambda, a 0.35, vol 0.4": ((210_641, 4_394), (114_148, 226)),
    "stochastic lambda, a 1, vol 0.4": ((171_518, 287), (114_279, 177)),
    "stochastic lambda, a 1, vol 0.2": ((164_057, 243), (114_291, 157)),
}


def agrees(row, value, error):
    return abs(row.computed - value) < 3 * math.hypot(row.standard_error, error)


@pytest.fixture(scope="module")
def eight_years(tables_of):
    return tables_of(thesis.eight_year_contract, share=0.15)


@pytest.mark.parametrize("part", [thesis.state_prices, thesis.one_year_contract])
def test_the_worked_examples_reproduce(tables_of, part):
    (rows,) = tables_of(part)
    assert {row.verdict for row in rows.values()} == {Verdict.REPRODUCED}


def test_the_quantiles_reproduce_only_as_listed(tables_of):
    stated, listed = tables_of(thesis.two_assets, share=0.25)
    assert {row.verdict for row in stated.values()} == {Verdict.NOT_REPRODUCED}
    # Half of it is a bond that earns about 0.6% a year, and the median equity is exp(-2.45).
    assert stated["Quantile at 50.0%"].computed == approx(0.5 * 1.03 + 0.5 * 0.086, abs=0.004)
    missed = {label for label, row in listed.items() if row.verdict is not Verdict.WITH_ERROR}
    assert missed <= {"Quantile at 3.0%", "Quantile at 4.0%"}


@pytest.mark.parametrize("case", RECOMPUTED)
def test_both_columns_of_the_eight_year_contract(eight_years, case):
    (listed, corrected), (as_listed, as_corrected) = eight_years, RECOMPUTED[case]
    assert agrees(listed[case], *as_listed)
    assert agrees(corrected[case], *as_corrected)
    assert not agrees(corrected[case], *as_listed)
    assert corrected[case].verdict is Verdict.NOT_REPRODUCED
    assert listed[case].verdict is Verdict.WITH_ERROR or case == "guarantee 1%"


def test_only_the_corrected_deflator_prices_a_bond(eight_years):
    label = "Mean deflator at 8 years over the bond's price"
    assert [agrees(rows[label], 1, 0) for rows in eight_years] == [False, True]


@pytest.mark.parametrize("measure", ["P", "Q"])
def test_the_products_scenarios_give_the_corrected_value(eight_years, measure):
    row = eight_years[1][f"base, on euroalm's scenarios under {measure}"]
    assert agrees(row, *RECOMPUTED["base"][1])
