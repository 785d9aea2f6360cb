from datetime import date

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from assumptions.support.errors import InputError
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.curves.eiopa import read_eiopa


@pytest.fixture
def official(public_data):
    return lambda year: public_data / f"eiopa/official/EIOPA_RFR_{year}1231_Term_Structures.xlsx"


@pytest.mark.parametrize("year", [2017, 2025])
@pytest.mark.parametrize("kind", ["no_va", "with_va"])
def test_the_euro_curve_is_the_published_one(public_data, official, year, kind):
    read = read_eiopa(official(year), volatility_adjustment=kind == "with_va")
    rates = pl.read_csv(public_data / f"eiopa/eur_{year}1231.csv")[f"rate_{kind}"]
    month = pl.read_csv(public_data / "eiopa/parameters.csv").filter(date=f"{year}-12-31")
    assert (read.date, read.last_liquid_point) == (date(year, 12, 31), 20)
    assert read.maturities.tolist() == list(range(1, 151))
    assert read.rates == pytest.approx(rates.to_numpy(), abs=1e-15)
    assert read.ultimate_forward_rate == pytest.approx(month["ufr_pct"][0] / 100)
    assert read.convergence_speed == pytest.approx(month[f"alpha_{kind}"][0])
    assert read.volatility_adjustment * 1e4 == pytest.approx(
        month["va_bp"][0] * (kind == "with_va")
    )


# Read from the workbooks with openpyxl: LLP, UFR, alpha, VA, then the rates at 1, 10 and 150 years.
@pytest.mark.parametrize(
    ("year", "country", "adjusted", "expected"),
    [
        (2017, "United States", False, [50, 0.042, 0.120655, 0, 0.01808, 0.02325, 0.03517]),
        (2017, "switzerland", True, [25, 0.032, 0.128346, -0.0003, -0.00752, 0.00154, 0.02664]),
        (2017, "UK", True, [50, 0.042, 0.133473, 0.0018, 0.00735, 0.01368, 0.03123]),
        (2017, "Brazil", True, [10, 0.052, 0.134137, 0, 0.06754, 0.10204, 0.05862]),
        (2025, "GB", False, [50, 0.033, 0.05, 0, 0.0354, 0.04045, 0.03605]),
        (2025, "US", True, [30, 0.033, 0.111244, 0.0037, 0.038, 0.04208, 0.0361]),
    ],
)
def test_other_currencies(official, year, country, adjusted, expected):
    read = read_eiopa(official(year), country, adjusted)
    found = [read.last_liquid_point, read.ultimate_forward_rate, read.convergence_speed]
    found += [read.volatility_adjustment, *read.rates[[0, 9, 149]]]
    assert found == pytest.approx(expected, abs=1e-12)


def test_a_rate_added_to_the_base_curve_gives_the_adjusted_one(official):
    keys = {"file": official(2025), "volatility_adjustment": 0.0014, "convergence_speed": 0.0873}
    curve, warnings = build_curve(CurveSettings.parse(keys), date(2025, 12, 31))
    adjusted = read_eiopa(official(2025), volatility_adjustment=True)
    assert curve.zero_rate(adjusted.maturities) == pytest.approx(adjusted.rates, abs=0.6e-4)
    assert "where the workbook has 0.073632" in warnings[0]


@pytest.fixture
def imitation(tmp_path):
    """Invented rates with the published traps: stale shocked sheets first, and a stale title."""
    sheets = {"Spot_NO_VA_shock_UP": 0.01, "RFR spot no VA": 0.02, "RFR_spot_with_VA": 0.021}
    labels = ["Coupon_freq", "LLP", "Convergence", "UFR", "alpha", "CRA", "VA", 1, 2]
    with xlsxwriter.Workbook(tmp_path / "rfr.xlsx") as book:
        book.add_worksheet("Main_Menu").write("B2", "2021-11-15")
        for name, rate in sheets.items():
            sheet, adjustment = book.add_worksheet(name), 10 if "with" in name else None
            sheet.write_column("B4", labels)
            for cell, country, code in (("C2", "Czechia", "CZ"), ("D2", "Euro", "EUR")):
                heading = [country, f"{code}_28_2_2017_SWP", 1, 20, 40, 4.2, rate * 5, 10]
                sheet.write_column(cell, [*heading, adjustment, rate, rate + (code == "CZ") / 100])
    return tmp_path / "rfr.xlsx"


def test_sheets_and_countries_are_found_by_name_and_the_date_in_the_identifier(imitation):
    base, adjusted = read_eiopa(imitation), read_eiopa(imitation, volatility_adjustment=True)
    assert (base.date, base.rates.tolist()) == (date(2017, 2, 28), [0.02, 0.02])
    assert (base.volatility_adjustment, adjusted.volatility_adjustment) == (0, 0.001)
    assert (base.convergence_speed, adjusted.convergence_speed) == pytest.approx((0.1, 0.105))
    assert read_eiopa(imitation, "Czech Republic").rates[1] == 0.03


def test_a_study_takes_the_published_curve_and_warns_of_another_date(imitation):
    curve, warnings = build_curve(CurveSettings.parse({"file": imitation}), date(2017, 12, 31))
    assert curve.discount([1, 2]) == pytest.approx(1.02 ** -np.array([1, 2]))
    assert warnings == ["The workbook's curve is dated 2017-02-28, and the study 2017-12-31."]


def test_a_shocked_sheet_or_an_unknown_country_is_refused(imitation):
    with pytest.raises(InputError, match="takes no sheet"):
        CurveSettings.parse({"file": {"file": imitation, "sheet": "Spot_NO_VA_shock_UP"}})
    with pytest.raises(InputError, match="Did you mean 'Euro'"):
        read_eiopa(imitation, "Euros")
