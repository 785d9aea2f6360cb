"""Lapse tables whose headers could mean two things."""

import numpy as np
import polars as pl
import pytest

from assumptions.lapse.laws import read_lapses
from assumptions.tables import TableSource, Text, read_table
from tests.saved_tables import advice, saved

LIFE = {"product": np.array(["A"], dtype=object), "seniority": np.array([7]), "age": np.array([58])}


@pytest.fixture
def read(tmp_path):
    def lapses(text, key="structural", **keys):
        return read_lapses(saved(tmp_path, text, key=f"lapse.{key}", **keys))

    return lapses


def path(lapses):
    return lapses.paths({key: LIFE[key] for key in lapses.keys}, 2)[0].tolist()


def codes(lapses):
    return [warning.code for warning in lapses.table.warnings]


@pytest.mark.parametrize(
    "text",
    [
        "Ancienneté;Taux de rachat;Taux de rachat partiel\n0;0,06;0,01\n8;0,08;0,015\n",
        "Ancienneté;Rachats totaux (%);Rachats partiels (%)\n0;6;1\n8;8;1,5\n",
        "Ancienneté;Rachat structurel;Rachat partiel\n< 8 ans;0,06;0,01\n>= 8 ans;0,08;0,015\n",
        "seniority,surrender rate,withdrawal rate\n0,0.06,0.01\n8,0.08,0.015\n",
        "duration,partial,total\n0,0.01,0.06\n8,0.015,0.08\n",
        "seniority,lapse_rate,wd_rate\n0,0.06,0.01\n8,0.08,0.015\n",
        "type,seniority,rate\nTotal,0,0.06\nTotal,8,0.08\nPartiel,0,0.01\nPartiel,8,0.015\n",
    ],
)
def test_each_key_takes_its_own_surrenders(read, text):
    total, partial = read(text), read(text, "partial")
    assert (path(total), path(partial)) == ([0.06, 0.08], [0.01, 0.015])
    assert codes(total) == codes(partial) == []


def test_the_other_kind_alone_is_refused_and_the_advice_works(read):
    text = "seniority,Taux de rachat total\n0,0.06\n"
    keys = advice(lambda: read(text, "partial"), "lapses.which_partial")
    assert path(read(text, "partial", **keys)) == [0.06, 0.06]
    advice(lambda: read(text.replace("total", "partiel")), "lapses.which_total")


PEAK_IN_YEAR_8 = "1,0.03\n8,0.12\n9,0.05\n"


@pytest.mark.parametrize("header", ["policy_year", "Année de police"])
def test_policy_years_count_from_one(read, header):
    text = f"{header},rate\n{PEAK_IN_YEAR_8}"
    for keys in ({}, {"columns": {"seniority": header}}):
        assert (path(read(text, **keys)), codes(read(text, **keys))) == (
            [0.12, 0.05],
            ["lapses.read_from_one"],
        )
    assert codes(read(text, first_policy_year=1)) == []
    assert path(read(text, first_policy_year=0)) == [0.03, 0.12]


def test_years_from_one_under_another_header(read):
    text = "duration,lapse_rate_base,note\n" + PEAK_IN_YEAR_8.replace("\n", ",[a] note\n")
    assert path(read(text, **advice(lambda: read(text), "lapses.unclear_origin"))) == [0.12, 0.05]
    completed = read(f"seniority,rate\n{PEAK_IN_YEAR_8}")
    assert (path(completed), codes(completed)) == ([0.03, 0.12], ["lapses.starts_at_one"])
    assert "first_policy_year = 1" in completed.uncovered[1]


@pytest.mark.parametrize(
    "text",
    [
        "Âge \\ Ancienneté,0,8\n0,0.03,0.1\n60,0.5,0.5\n",
        "Ancienneté \\ Âge,0,60\n0,0.03,0.5\n8,0.1,0.5\n",
        "Age / Policy year,1,9\n0,0.03,0.1\n",
        "Produit / Ancienneté,0,8\nA,0.03,0.1\n",
    ],
)
def test_the_first_cell_gives_the_axes(read, text):
    assert path(read(text)) == [0.03, 0.1]


def test_unknown_headers_are_not_taken_for_products(read):
    advice(lambda: read("dur,age,tx\n0,20,0.01\n2,20,0.02\n"), "lapses.no_rate")
    contracts = read_table(TableSource.of(pl.DataFrame({"product": ["A"]})), [Text("product")])
    text = "seniority,loi 1,loi 2\n0,0.01,0.02\n"
    keys = advice(lambda: read(text).require_columns(contracts), "lapses.no_rate")
    assert path(read(text, **keys)) == [0.02, 0.02]
