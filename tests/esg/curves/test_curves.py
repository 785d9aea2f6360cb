from datetime import date

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from assumptions.support.errors import InputError
from esg.curves.curve import FlatCurve, TableCurve
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.curves.smith_wilson import SmithWilsonCurve

BP = 1e-4
# The liquid rates are published to 0.1 bp, and the last forward rate magnifies that.
TOLERANCE = 0.6 * BP


def curve_of(**keys):
    return build_curve(CurveSettings.parse(keys, "curve"), date(2017, 12, 31))[0]


def published(public_data):
    """Every month-end, with and without the volatility adjustment."""
    for month in pl.read_csv(public_data / "eiopa" / "parameters.csv").iter_rows(named=True):
        rates = pl.read_csv(public_data / "eiopa" / f"eur_{month['date'].replace('-', '')}.csv")
        for kind in ("no_va", "with_va"):
            yield rates[f"rate_{kind}"].to_numpy(), month["ufr_pct"] / 100, month[f"alpha_{kind}"]


def tail_error(rates, ultimate, speed):
    curve = SmithWilsonCurve(np.arange(1, 21), rates[:20], ultimate, speed)
    assert curve.zero_rate(np.arange(1, 21)) == pytest.approx(rates[:20], abs=1e-12)
    return np.abs(curve.zero_rate(np.arange(21, 151)) - rates[20:]).max()


def test_smith_wilson_gives_back_eiopas_curves(public_data):
    errors = [tail_error(*curve) for curve in published(public_data)]
    assert len(errors) >= 26
    assert max(errors) < TOLERANCE


def test_the_comparison_sees_a_wrong_parameter(public_data):
    rates, ultimate, speed = next(published(public_data))
    assert tail_error(rates, ultimate + 5 * BP, speed) > TOLERANCE
    assert tail_error(rates, ultimate, speed * 1.1) > TOLERANCE


def test_the_speed_that_is_found_is_eiopas(public_data):
    for rates, ultimate, speed in published(public_data):
        found = SmithWilsonCurve(np.arange(1, 21), rates[:20], ultimate).convergence_speed
        assert found == pytest.approx(speed, abs=0.002)


def test_the_forward_rate_is_one_point_from_the_ultimate_one_at_sixty_years(cases):
    curve = curve_of(file=cases / "small-fund" / "curve.csv", ultimate_forward_rate=0.042)
    before, after = np.log(curve.discount([59.999, 60.001]))
    assert np.log(1.042) - (before - after) / 0.002 == pytest.approx(BP, rel=1e-4)


def test_rates_at_the_ultimate_rate_extend_flat():
    curve = SmithWilsonCurve([1, 5, 20], [0.03] * 3, 0.03)
    assert curve.zero_rate([0.5, 7, 150]) == pytest.approx(0.03, abs=1e-12)


def test_plain_curves():
    assert FlatCurve(0.02).discount(10) == pytest.approx(1.02**-10)
    assert FlatCurve(0.02, "continuous").discount(10) == pytest.approx(np.exp(-0.2))
    table = TableCurve([3, 1], [0.03, 0.01])
    assert table.discount([0, 2]) == pytest.approx([1, (1.01 * 1.03**3) ** -0.5])
    with pytest.raises(InputError, match="4 is needed"):
        table.discount(4)


def test_a_plain_table_may_be_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "courbe.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([["Maturité", "Taux ZC (%)"], ["6M", 1.5], ["10 ans", 2.5]]):
            sheet.write_row(row, 0, cells)
    rates = curve_of(file=tmp_path / "courbe.xlsx").zero_rate([0.5, 10])
    assert rates == pytest.approx([0.015, 0.025], abs=1e-14)


def test_a_column_is_chosen_and_an_adjustment_added():
    table = pl.DataFrame({"maturity": [1, 2], "rate": [0.01, 0.02], "Avec VA": [0.03, 0.04]})
    assert curve_of(file=table, column="avec va").zero_rate(2) == pytest.approx(0.04)
    assert curve_of(file=table, volatility_adjustment=0.001).zero_rate(2) == pytest.approx(0.021)
    assert curve_of(file=table, compounding="continuous").discount(2) == pytest.approx(
        np.exp(-0.04)
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"flat_rate": 0.02}, "either flat_rate or file"),
        ({"volatility_adjustment": True}, "true needs EIOPA's workbook"),
        ({"country": "France"}, "needs EIOPA's workbook"),
        ({"convergence_speed": 0.1}, "ultimate_forward_rate: missing"),
        ({"column": "taux"}, "no column 'taux'"),
    ],
)
def test_keys_that_do_not_fit_a_table_are_refused(cases, keys, message):
    with pytest.raises(InputError, match=message):
        curve_of(file=cases / "small-fund" / "curve.csv", **keys)
