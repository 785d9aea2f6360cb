"""What a table says of itself has a code, and is French from its first word to its last."""

import numpy as np
import polars as pl
import pytest

from assumptions.lapse.laws import LapseSettings
from assumptions.mortality.life_tables import MortalitySettings
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.tables import Number, TableSource, read_table


@pytest.fixture
def table():
    frame = pl.DataFrame({"reserve": [1.0, 2.0, 3.0], "colour": ["red"] * 3})
    return read_table(TableSource.of(frame, key="contracts"), [Number("reserve"), Number("age")])


def french(text):
    return text.in_language("fr").replace("\xa0", " ")


def test_an_unused_column(table):
    (warning,) = table.warnings
    assert warning.code == "tables.unused_columns"
    assert warning == "the frame given for contracts: columns not used: colour."
    assert french(warning) == "la table fournie pour contracts : colonnes non utilisées : colour."


def test_a_remark_names_the_first_row_and_keeps_the_code_of_its_message(table):
    odd, message = np.array([False, True, True]), Notice("portfolio.cash_at_market_value")
    (remark,) = table.remark(odd, "reserve", message)
    assert remark.code == "portfolio.cash_at_market_value"
    assert "ligne 3, colonne « reserve » (et 1 de plus) : le monétaire" in french(remark)


def test_a_missing_column(table):
    (problem,) = table.missing("age", Notice("portfolio.a_lapse_table"))
    assert problem.code == "tables.missing_column"
    assert problem.fault == "there is no column 'age', which a lapse table needs"


@pytest.mark.parametrize(
    ("section", "keys"),
    [(LapseSettings, {"structurel": 0.1}), (MortalitySettings, {"factor": {"mael": 0.9}})],
)
def test_an_unknown_key(section, keys):
    with pytest.raises(InputError, match="Did you mean") as refused:
        section.parse(keys)
    assert "tables.unknown_key" in [problem.code for problem in refused.value.problems]
