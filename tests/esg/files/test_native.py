import json

import numpy as np
import polars as pl
import pytest

import esg
from esg.files.native import MARK, read_scenarios, write_scenarios
from esg.files.stored import gather
from esg.generator.provenance import describe
from esg.scenario_source import ScenarioSettings, open_source

CURVE = esg.TableCurve([1, 12], [0.02, 0.02])  # it ends early, so late prices are NaN
RATES = esg.HullWhite(curve=CURVE, mean_reversion=0.05, volatility=0.008)
ECONOMY = esg.Economy(RATES, {"equity": esg.BlackScholes(volatility=0.2)})
SOURCE = esg.Simulation(ECONOMY, 150, 7, "Q", "sobol")


def written(path, source=SOURCE):
    write_scenarios(path, gather(source, 5, 10), describe(source, 5))
    return path


def opened(path, **keys):
    curve = {"file": pl.DataFrame({"maturity": [1, 12], "rate": [0.02, 0.02]})}
    study = {"valuation_date": "2025-12-31", "horizon": 5, "curve": curve}
    return open_source(ScenarioSettings.parse(study | {"scenarios": {"file": path}} | keys), None)


@pytest.mark.parametrize("name", ["s.parquet", "s [é].CSV"])
def test_a_file_gives_back_every_bit_and_its_claims(tmp_path, name):
    source, warnings = opened(written(tmp_path / name))
    assert warnings == []
    assert (source.count, source.group_size, source.is_martingale) == (150, 8, False)
    assert source.provenance.models == {"rates": "hull-white", "equity": "black-scholes"}
    assert source.provenance.smile == describe(SOURCE, 5).smile
    for number in (0, 1):
        np.testing.assert_equal(
            vars(source.block(number, 5, 10)), vars(SOURCE.block(number, 5, 10))
        )


def test_other_tools_read_the_table_and_its_header(tmp_path):
    frame = pl.read_csv(written(tmp_path / "s.csv"), comment_prefix="#")
    assert frame.equals(pl.read_parquet(written(tmp_path / "s.parquet")))
    assert frame.columns[:5] == ["scenario", "year", "deflator", "equity", "property"]
    header = json.loads(pl.read_parquet_metadata(tmp_path / "s.parquet")[MARK])
    assert (header["format"], header["seed"], header["measure"]) == (1, 7, "Q")


def test_controls_are_used_only_when_asked_for(tmp_path):
    keys = {"file": written(tmp_path / "s.parquet"), "control_variates": True}
    assert opened(None, scenarios=keys)[0].is_martingale


@pytest.mark.parametrize(("asked", "used"), [(40, 40), (500, 150)])
def test_another_count_warns(tmp_path, asked, used):
    source, warnings = opened(written(tmp_path / "s.parquet"), run={"scenarios": asked})
    assert source.count == used
    assert "150 were read" in warnings[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"horizon": 6}, "end at year 5"),
        ({"curve": {"flat_rate": 0.02}}, "year 3: the 10-year price is missing"),
        ({"curve": {"flat_rate": 0.021}, "horizon": 2}, r"2.0000% in the scenarios and 2.1000%"),
        ({"run": {"measure": "P"}}, "drawn under Q"),
        ({"run": {"scenarios": 8}}, "no error bar"),
    ],
)
def test_a_study_that_the_file_cannot_serve_is_refused(tmp_path, keys, message):
    with pytest.raises(esg.InputError, match=message):
        opened(written(tmp_path / "s.parquet"), **keys)


def test_a_longer_bond_than_the_files_is_refused(tmp_path):
    with pytest.raises(esg.InputError, match="--tenor 11"):
        opened(written(tmp_path / "s.parquet"))[0].block(0, 5, 11)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace('"format": 1', '"format": 2'), "format 2"),
        (lambda text: text.replace('"horizon": 5', '"horizon": '), "header is damaged"),
        (lambda text: text.replace('"group_size": 8', '"group_size": 0'), "header is damaged"),
        (lambda text: text[: text.rindex("150,5,")], "899 rows where its header promises 900"),
        (lambda text: text[:-3], "cut short"),
        (lambda text: text.replace("\n2,1,", "\n2,2,"), "scenario 2, year 1, column 'year'"),
        (lambda text: text.replace("\n2,1,", "\n2,1,-"), "column 'deflator'.*negative"),
        (lambda text: text.replace("\n2,1,", "\n2,1,x"), "cannot be read"),
        (lambda text: text.replace(",equity,", ",stocks,"), "no column 'equity'"),
        (lambda text: text.partition("\n")[2], "scenarios.layout"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, message):
    path = written(tmp_path / "s.csv")
    path.write_text(damage(path.read_text()))
    with pytest.raises(esg.InputError, match=message):
        read_scenarios(path, "s.csv")


def test_a_cut_parquet_file_is_refused(tmp_path):
    path = written(tmp_path / "s.parquet")
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(esg.InputError, match="cannot be read"):
        read_scenarios(path, "s.parquet")


def test_too_much_is_refused_before_any_is_drawn():
    with pytest.raises(esg.InputError, match="a file may hold"):
        gather(esg.Simulation(ECONOMY, 10_000_000), 5, 10)
