"""Scenario sets with no deflator, no header, or a series named by two columns."""

import re
import tomllib

import pytest
from pytest import approx

from esg.curves.curve import FlatCurve
from esg.files.file_settings import FileSettings
from esg.files.foreign import read_foreign
from tests.saved_tables import advice, saved

SERIES = ["VALN,DEF,0,1,0.98,0.96", "EQUITY,RET_IDX,0,1,1.1,1.2", "EQUITY,RNY_PC,0,2.5,2.5,2.5"]
SERIES += [f"ZCB,PRICE,1,{1 / 1.03},{1 / 1.05},{1 / 1.04}"]
TABLE = "!6,SIMULATION,ECONOMY,CLASS,MEASURE,TERM,2025,2026,2027\n" + "".join(
    f"*,{number},EUR,{series}\n" for number in (1, 2) for series in SERIES
)


@pytest.fixture
def read(tmp_path):
    def scenarios(measure="Q", **keys):
        settings = {
            "layout": "grid",
            "file": saved(tmp_path, TABLE, "table.fac"),
            "first_time": 2025,
            "columns": {"scenario": "SIMULATION", "variable": "CLASS", "maturity": "TERM"},
            "rates": {"name": "ZCB", "kind": "price"},
        }
        return read_foreign(FileSettings.parse(settings | keys), FlatCurve(0.03), 2, measure)

    return scenarios


def test_a_series_named_by_two_columns(read):
    fix = advice(lambda: read(equity={"name": "EQUITY"}), "foreign.two_series")
    where = tomllib.loads(re.search(r"where = \{.*\}", fix)[0])
    assert where == {"where": {"MEASURE": "RET_IDX"}}
    for equity in ({"name": "EQUITY", **where}, where):
        assert read(equity=equity)[0].indices["equity"][1] == approx([1, 1.1, 1.2])


def test_with_no_deflator_the_one_year_rate_is_rolled_under_q_alone(read):
    paths, warnings = read()
    assert paths.deflator[0] == approx([1, 1 / 1.03, 1 / 1.03 / 1.05])
    assert "foreign.deflator_rolled" in [warning.code for warning in warnings]
    advice(lambda: read("P"), "foreign.deflator_under_p")


@pytest.mark.parametrize(
    "text",
    [
        "1,0.98,0.958\n1,0.97,0.96\n",
        "1;1;0,98;0,958\n2;1;0,97;0,96\n",
        "V1,V2,V3\n1,0.98,0.958\n1,0.97,0.96\n",
        ",V1,V2,V3\n1,1,0.98,0.958\n2,1,0.97,0.96\n",
    ],
)
def test_columns_with_no_header_count_from_the_valuation_date(read, tmp_path, text):
    paths, warnings = read(deflator={"file": saved(tmp_path, text)})
    assert paths.deflator.tolist() == [[1, 0.98, 0.958], [1, 0.97, 0.96]]
    assert warnings[0].code == "foreign.dates_from_start"


def test_a_rising_first_scenario_is_no_header_and_errors_keep_their_row(read, tmp_path):
    rising = saved(tmp_path, "100,103,107\n100,98,95\n")
    assert read(equity={"file": rising})[0].indices["equity"][:, 2] == approx([1.07, 0.95])
    with pytest.raises(ValueError, match=r"wrong\.csv, row 2, column '2026'"):
        read(deflator={"file": saved(tmp_path, "1,0.98,0.958\n1,x,0.96\n", "wrong.csv")})
