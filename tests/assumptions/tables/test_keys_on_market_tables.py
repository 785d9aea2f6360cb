"""The study's keys reach the tables whose readers look at a file before they read it."""

import numpy as np
import pytest
from pytest import approx

from assumptions.lapse.laws import read_lapses
from assumptions.mortality.life_tables import read_mortality
from assumptions.quotes import read_swaptions
from assumptions.tables import TableSource
from esg.credit.matrix import read_generator
from esg.curves.tables import read_curve_table

# Each has a key, a column of values, and how to get the values back: 1% and 2%.
TABLES = {
    "curve": ("maturity", "rate", lambda s: read_curve_table(s, None)[0]["rate"]),
    "lapses": ("age", "rate", lambda s: read_lapses(s).table["rate"]),
    "deaths": ("age", "qx", lambda s: read_mortality(s).rates[0, 2:4]),
    "quotes": ("expiry", "normal_vol", lambda s: read_swaptions(s, None).values),
}


@pytest.fixture
def files(tmp_path):
    def save(*texts, **keys):
        for number, text in enumerate(texts):
            (tmp_path / f"{number}.csv").write_text(text)
        paths = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        return TableSource.of({"file": paths, **keys})

    return save


@pytest.mark.parametrize("name", TABLES)
def test_a_long_table(files, name):
    key, value, read = TABLES[name]
    shared = {"constants": {"tenor": 10}} if name == "quotes" else {}
    stacked = f"run,{key},{value}\nA,two,1\nB,3,9\nA,3,2\n"
    keys = {"where": {"run": "A"}, "values": {key: {"two": 2}}, "units": {value: "%"}}
    assert read(files(stacked, **keys, **shared)) == approx([0.01, 0.02])
    parts = (f"k,u,v,{value}\n{k},{u},100,9\n" for k, u in ((2, 1), (3, 2)))
    keys = {"columns": {key: "k"}, "computed": {value: "u / v"}, "ignore": [value]}
    assert read(files(*parts, **keys, **shared)) == approx([0.01, 0.02])


def test_grids(files):
    keys = {"where": {"run": "A"}, "ignore": ["note"]}
    matrix = files(
        "run,from,A,D,note\nA,Good,90,10,x\nB,A,1,0,y\n", values={"from": {"Good": "A"}}, **keys
    )
    assert read_generator(matrix).rates[0, 0] == approx(np.log(0.9))
    grids = (f"run,normal_vol_bp,2Y,note\nA,{n}Y,{n}0,x\nB,1Y,99,y\n" for n in (5, 6))
    assert read_swaptions(files(*grids, **keys), None).values == approx([0.005, 0.006])
    select = files("run,Age,0,1,note\nA,60,1,2,x\nB,60,9,9,y\n", units={"qx": "‰"}, **keys)
    assert read_mortality(select).every_rate[:, 60] == approx([0.001, 0.002])
