"""Invented histories in the shape of each provider's download, against the same in a clean file."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from assumptions.support.errors import InputError
from euroalm import estimate

DRAWS = np.random.default_rng(0).normal(size=30).cumsum()
LEVELS, RATES = (3000 * np.exp(0.01 * DRAWS)).round(2), (3.8 + 0.013 * DRAWS).round(3)
DAYS = pd.bdate_range("2024-01-02", periods=30)
MONTHS, QUARTERS = (pd.date_range("2016-01-01", periods=30, freq=f) for f in ("ME", "QE"))
HOLIDAY = 14


@pytest.fixture
def file(tmp_path):
    def save(header, line, dates, values, holiday=None):
        rows = [
            (holiday if holiday and n == HOLIDAY else line).format(
                d=day, v=value, fr=str(value).replace(".", ","), q=day.quarter
            )
            for n, (day, value) in enumerate(zip(dates, values, strict=True))
        ]
        (tmp_path / "history.csv").write_text("\n".join([header, *rows[::-1]]), encoding="utf-8")
        return str(tmp_path / "history.csv")

    return save


def volatility(values, dates):
    """Of the logarithm, by hand."""
    years = (dates[-1] - dates[0]).days / 365.25
    return np.diff(np.log(values)).std(ddof=1) * np.sqrt((len(values) - 1) / years)


YAHOO = "Date,Open,High,Low,Close,Adj Close,Volume"
INDICES = {
    "yahoo": (YAHOO, "{d:%F},1,2,3,4,{v},0", DAYS, "{d:%F},null,null,null,null,null,null"),
    "time zones": ("Date,Open,Close", "{d:%F} 00:00:00+01:00,1,{v}", DAYS),
    "yfinance": ("Price,Close,High\nTicker,^X,^X\nDate,,", "{d:%F},{v},9", DAYS),
    "ecb": (
        '"DATE","TIME PERIOD","Level"',
        '"{d:%F}","{d:%d %b %Y}","{v}"',
        DAYS,
        '"{d:%F}","{d:%d %b %Y}"',
    ),
    "investing": (
        "Date,Price,Open,Vol.,Change %",
        '"{d:%m/%d/%Y}","{v:,}","1","1.2M","0.5%"',
        DAYS,
    ),
    "investing in words": ("Date,Price", '"{d:%b %d, %Y}","{v:,}"', DAYS),
    "month first, monthly": (
        "Date,Price",
        '"{d:%m/01/%Y}","{v:,}"',
        MONTHS - pd.offsets.MonthBegin(),
    ),
    "month first, quarterly": (
        "Date,Price",
        "{d:%m/01/%Y},{v}",
        QUARTERS - pd.offsets.MonthBegin(),
    ),
    "day first, monthly": ("Jour;Cours", "{d:01/%m/%Y};{fr}", MONTHS - pd.offsets.MonthBegin()),
    "insee": (
        "Libellé;Indice;Codes\nidBank;001;\nDernière mise à jour;28/02/2024 08:45;\nPériode;;",
        "{d:%Y}-T{q};{v};A",
        QUARTERS,
    ),
    "months in words": ("Yield 3%\nDate,Price,Change %", "{d:%b %y},{v},0.5%", MONTHS),
    "sdmx": ("KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS", "X.M,M,{d:%Y-%m},{v},2", MONTHS),
}


@pytest.mark.parametrize("name", INDICES)
def test_an_index_is_read_with_no_option(file, name):
    header, line, dates, *holiday = INDICES[name]
    found = estimate(equity=file(header, line, dates, LEVELS, *holiday)).parameters
    kept = np.arange(30) != (HOLIDAY if holiday else -1)
    assert found["equity.volatility"].value == approx(volatility(LEVELS[kept], dates[kept]))
    assert found["equity.volatility"].changes == kept.sum() - 1


WEBSTAT = "Titre :;Taux à 3 mois\nCode série :;FM.D.X\nUnité :;Pourcentage (PC)\nSource :;BdF"
RATE_FILES = {
    "fred": ("observation_date,RATE3M", "{d:%F},{v}", DAYS, "{d:%F},"),
    "old fred": ("DATE,RATE3M", "{d:%F},{v}", DAYS, "{d:%F},."),
    "webstat": (
        "series_key;time_period;time_period_end;obs_value",
        "X;{d:%Y-%m};{d:%F};{v}",
        MONTHS,
    ),
    "old webstat": (WEBSTAT, "{d:%d/%m/%Y};{fr}", DAYS, "{d:%d/%m/%Y};-"),
    "units row": ("date,Euribor 3 mois\n,%", "{d:%F},{v}", DAYS),
    "tenor in the header": ("date,Euribor 3 mois", "{d:%F},{v}", DAYS),
    "french investing": ("Date,Dernier,Ouv.", '"{d:%d/%m/%Y}","{fr}","1,0"', DAYS),
}


@pytest.mark.parametrize("name", RATE_FILES)
def test_a_rate_in_per_cent_is_read_with_no_option(file, name):
    header, line, dates, *holiday = RATE_FILES[name]
    found = estimate(short_rate=file(header, line, dates, RATES, *holiday))
    clean = pd.DataFrame({"date": dates, "rate": RATES / 100}).drop([HOLIDAY] * len(holiday))
    expected = estimate(short_rate=clean).parameters["vasicek.volatility"]
    assert found.parameters["vasicek.volatility"].value == approx(expected.value)
    codes = [warning.code for warning in found.warnings]
    assert ("history.read_in_percent" in codes) == (name not in ("old webstat", "units row"))


def test_a_decimal_comma_that_splits_a_cell_is_refused(file):
    with pytest.raises(InputError, match="3 cells where the header has 2"):
        estimate(equity=file("date,close", "{d:%F},{fr}", DAYS, LEVELS))


def test_insee_in_its_zip_file(file, tmp_path):
    values = file(*INDICES["insee"], LEVELS)
    with zipfile.ZipFile(tmp_path / "serie.zip", "w") as archive:
        archive.writestr("caractéristiques.csv", "Libellé;Mise à jour\nIndice;28/02/2024 08:45\n")
        archive.write(values, "valeurs_trimestrielles.csv")
    assert estimate(equity=tmp_path / "serie.zip").parameters == estimate(equity=values).parameters


def test_a_series_code_names_its_column(file):
    path = file("Titre :;Un;Deux\nCode série :;A.1;A.2", "{d:%F};1;{fr}", DAYS, LEVELS)
    with pytest.raises(InputError, match=r"FILE:COLUMN \(Un, Deux\)"):
        estimate(equity=path)
    assert estimate(equity=f"{path}:A.2").parameters == estimate(equity=f"{path}:Deux").parameters


def test_a_slip_of_unit_is_refused_and_low_rates_are_questioned(file):
    slipped = np.where(np.arange(30) > 20, RATES, RATES / 100)
    with pytest.raises(InputError, match="is not a number from"):
        estimate(short_rate=file("date,X", "{d:%F},{v}", DAYS, slipped))
    path = file("date,X", "{d:%F},{v}", DAYS, RATES / 20)
    unsure, told = estimate(short_rate=path), estimate(short_rate=path, rate_unit="percent")
    assert unsure.warnings[0].code == "history.may_be_percent"
    ratio = (
        unsure.parameters["vasicek.volatility"].value / told.parameters["vasicek.volatility"].value
    )
    assert ratio == approx(100, rel=0.06)


def test_dates_that_read_both_ways(file):
    years = pd.date_range("1990-01-01", periods=30, freq="YS-JUN")
    path = file("date,X", "{d:%m/%d/%Y},{v}", years, LEVELS)
    assert estimate(equity=path).warnings[0].code == "history.day_first"
    told = estimate(equity=path, date_order="month-first")
    assert "history.day_first" not in [warning.code for warning in told.warnings]
    assert str(told.parameters["equity.drift"].start) == "1990-06-01"
    with pytest.raises(InputError, match="is not a date"):
        estimate(equity=file("date,X", "{d:%m/%d/%Y},{v}", DAYS, LEVELS), date_order="day-first")


def test_a_tables_keys_work_from_the_command_line(cli, file):
    path = file(
        "key,published,day,a,b", "A,2025-01-01,{d:%F},{v},2\nB,2025-01-01,{d:%F},1,1", DAYS, LEVELS
    )
    keys = f'{{ file = "{path}", where = {{ key = "A" }}, computed = {{ value = "a * b" }} }}'
    found = cli("estimate", "--equity", keys, "--date-column", "day", "--json").json()
    assert found["parameters"][1]["value"] == approx(volatility(LEVELS, DAYS))


def test_a_list_of_files_and_a_pandas_series(tmp_path):
    series = pd.Series(LEVELS, DAYS)
    files = [tmp_path / "old.csv", tmp_path / "new.csv"]
    for path, part in zip(files, (series[:15], series[15:]), strict=True):
        part.rename("close").to_csv(path)
    found = estimate(equity=files)
    assert found.files == files
    assert found.parameters == estimate(equity=series).parameters
    assert found.parameters["equity.volatility"].value == approx(volatility(LEVELS, DAYS))


@pytest.mark.parametrize(("step", "digits"), [(0.002, 3), (0.01, 5)])
def test_rates_in_per_cent_that_stay_near_zero_are_questioned(file, step, digits):
    rates = (0.05 + step * DRAWS / 1.5).round(digits).clip(-0.02, 0.12)
    path = file("date,X", "{d:%F},{v}", DAYS, rates)
    assert estimate(short_rate=path).warnings[0].code == "history.like_percent"
    usual = file("date,X", "{d:%F},{v}", DAYS, (RATES / 100).round(5))
    assert "history.like_percent" not in [each.code for each in estimate(short_rate=usual).warnings]
