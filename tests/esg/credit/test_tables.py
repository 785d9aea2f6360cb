"""Transition matrices and spreads, as users have them."""

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy.linalg import expm

from assumptions.ratings import letter_grade
from assumptions.support.errors import InputError
from assumptions.tables import TableSource
from esg.credit.matrix import read_generator
from esg.credit.spreads import read_spreads
from tests.credit_cases import MATRIX, matrix, spreads

# Jarrow, Lando and Turnbull (1997), table 3, from Standard and Poor's.
PUBLISHED = {
    "AAA": [0.8910, 0.0963, 0.0078, 0.0019, 0.0030, 0.0, 0.0, 0.0],
    "AA": [0.0086, 0.9010, 0.0747, 0.0099, 0.0029, 0.0029, 0.0, 0.0],
    "A": [0.0009, 0.0291, 0.8894, 0.0649, 0.0101, 0.0045, 0.0, 0.0009],
    "BBB": [0.0006, 0.0043, 0.0656, 0.8427, 0.0644, 0.0160, 0.0018, 0.0045],
    "BB": [0.0004, 0.0022, 0.0079, 0.0719, 0.7764, 0.1043, 0.0127, 0.0241],
    "B": [0.0, 0.0019, 0.0031, 0.0066, 0.0517, 0.8246, 0.0435, 0.0685],
    "CCC": [0.0, 0.0, 0.0116, 0.0116, 0.0203, 0.0754, 0.6493, 0.2319],
    "D": [0.0] * 7 + [1.0],
}


def generator(*args):
    return read_generator(TableSource.of(matrix(*args)))


def test_a_matrix_with_a_generator_gives_it_back_unrepaired():
    rates = np.array([[-0.1, 0.09, 0.01], [0.05, -0.2, 0.15], [0, 0, 0]])
    found = generator(dict(zip(["A", "BB"], expm(rates).tolist(), strict=False)))
    assert found.rates == approx(rates[:2], abs=1e-12)
    assert (found.ratings, found.repairs) == (("A", "BB"), [])


def test_a_published_matrix_is_repaired_and_the_repair_is_reported():
    found = generator(PUBLISHED)
    # The logarithm's first row in Israel, Rosenthal and Wei (2001), section 4, ends in three
    # negative rates, -0.000409, -0.000014 and -0.000025, which the diagonal's -0.115931 takes up.
    first = [-0.116379, 0.107466, 0.004208, 0.001334, 0.003372, 0, 0, 0]
    assert found.rates[0] == approx(first, abs=5e-6)
    assert found.rates[~np.eye(7, 8, dtype=bool)].min() == 0
    assert expm(np.vstack([found.rates, np.zeros(8)])) == approx(
        np.array([*PUBLISHED.values()]), abs=5e-4
    )
    assert "scaled to sum to 1" in found.repairs[0]
    assert "no exact generator, and is repaired: 9 negative rates" in found.repairs[1]


@pytest.mark.parametrize(
    ("rows", "columns", "message"),
    [
        (
            MATRIX | {"BBB": [0.04, 0.85, 0.07, 0.01]},
            None,
            r"row 3 \(BBB\): it sums to 0.97, not 1",
        ),
        (MATRIX | {"A": [0.95, 0.06, -0.015, 0.005]}, None, "row 2, column 'BB'"),
        (MATRIX | {"D": [0.1, 0.0, 0.0, 0.9]}, None, "row 5.*a default cannot be left"),
        (MATRIX, ["A", "BBB", "B", "D"], "no column BB"),
        ({"A": [0.3, 0.7, 0.0], "BB": [0.7, 0.3, 0.0]}, None, "eigenvalue is not positive"),
    ],
)
def test_a_wrong_matrix_names_its_place(rows, columns, message):
    with pytest.raises(InputError, match=message):
        generator(rows, columns)


def test_an_agency_table_in_percent_with_withdrawn_ratings(tmp_path):
    rows = ["Ba;0,9;8,1;77,4;3,6;10", "A;82,8;5,4;1,35;0,45;10", "Baa;3,6;79,2;6,3;0,9;10"]
    (tmp_path / "matrix.csv").write_text("\n".join([";A;Baa;Ba;Default;WR", *rows]))
    found = read_generator(TableSource.of(tmp_path / "matrix.csv"))
    assert found.rates == approx(generator().rates, abs=1e-12)
    assert "withdrawn ratings are shared out" in found.repairs[-1]


@pytest.mark.parametrize(
    ("text", "default"),
    [
        (
            "From/To,B,Caa,Ca-C,WR,Default\nB,90,-,-,10,-\nCaa,0,70,2,20,8\nCa-C,0,10,25,50,15\n",
            0.2,
        ),
        (
            "At start,B,CCC+,CCC,CCC-,D\nB,1,0,0,0,0\nCCC+,0,.8,.1,0,.1\nCCC-,0,0,.1,.6,.3\n",
            0.2,
        ),
        ("from,B,Caa1,Caa2,D,issuers\nB,1,0,0,0,9\nCaa1,0,.8,.1,.1,30\nCaa2,0,.1,.6,.3,10\n", 0.15),
        ("To \\ From,B,CCC\nB,100,0\nCCC,0,80\nD,0,20\n", 0.2),
    ],
)
def test_notches_fold_and_a_matrix_may_be_transposed(tmp_path, text, default):
    (tmp_path / "matrix.csv").write_text(text)
    found = read_generator(TableSource.of(tmp_path / "matrix.csv"))
    assert found.ratings == ("B", "CCC")
    assert found.rates == approx(np.log(1 - default) * np.array([[0, 0, 0], [0, 1, -1]]))


def test_spreads_may_be_a_grid_in_basis_points():
    grid = pl.DataFrame({"maturity": ["1Y", "5Y"], "A (bp)": [60, 90], "Baa (bp)": [120, 160]})
    found = read_spreads(TableSource.of(grid))
    assert found.ratings == ("A", "BBB")
    assert list(found.table["spread"]) == approx([0.006, 0.012, 0.009, 0.016])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ({"A": [0.01, 0.02, 0.005]}, "row 4, column 'spread'.*defaults would be negative"),
        ({"B": [0.1, 0.1, 0.1]}, "row 4, column 'spread'.*even a certain default"),
        ({"A": [60.0, 90.0, 110.0]}, "row 2, column 'spread'"),
        ({"good": [0.01, 0.01, 0.01]}, "'good' is not a rating"),
    ],
)
def test_impossible_spreads_name_their_row(rows, message):
    with pytest.raises(InputError, match=message):
        read_spreads(TableSource.of(spreads(rows))).hazards(0.6)


def test_scales_and_notches_fold_into_letter_grades():
    written = ["aa-", "Baa3", "Ba1", "CQS 2", "3.0", "Ca", "", "AAAA"]
    assert list(map(letter_grade, written)) == ["AA", "BBB", "BB", "A", "BBB", "CCC", "NR", None]
    assert set(map(letter_grade, ["Ca-C", "CCC/C", "Caa \u2013 C", "CCC to C"])) == {"CCC"}
    assert set(map(letter_grade, ["9", "NC", "N/A", "n.r.", "-", "Non noté", "WR"])) == {"NR"}
