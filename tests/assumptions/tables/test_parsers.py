"""Whatever is written is read back exactly, or refused: never as another value."""

from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assumptions.support.errors import InputError
from assumptions.tables import Day, Number, TableSource, read_table
from assumptions.tables.values.dates import years_between

seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)
decimals = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places),
    st.integers(-(10**15), 10**15) | st.integers(-999_999, 999_999),
    st.integers(0, 7),
)
styles = st.sampled_from(
    [
        (mark, group)
        for mark in ".,"
        for group in ("", " ", "\xa0", "\u202f", "'", *".,")
        if group != mark
    ]
)
signs = st.sampled_from(["-{}", "\u2212{}", "({})"])
days = st.dates(date(1909, 1, 1), date(2150, 1, 1))


def written(number, style, negative="-{}"):
    text = f"{abs(number):,f}".translate({ord("."): style[0], ord(","): style[1]})
    return negative.format(text) if number < 0 else text


def read(cells, column, decimal=None):
    frame = pl.DataFrame({"0": ["x", *cells]})
    return read_table(TableSource("t", frame=frame, decimal=decimal), [column])["x"].tolist()


@seeded
@given(
    st.lists(decimals, min_size=1, max_size=8), styles, signs, st.sampled_from(["", " €", "EUR"])
)
def test_amounts_are_exact_once_the_mark_is_stated(numbers, style, sign, unit):
    cells = [written(number, style, sign) + unit for number in numbers]
    assert read(cells, Number("x"), style[0]) == [float(number) for number in numbers]


@seeded
@given(numbers=st.lists(decimals, min_size=1, max_size=3), style=styles)
def test_with_no_stated_mark_a_file_is_exact_or_refused(tmp_path_factory, numbers, style):
    path = tmp_path_factory.getbasetemp() / "numbers.csv"
    path.write_text("id;x\n" + "".join(f"a;{written(n, style)}\n" for n in numbers), "utf-8")
    try:
        outcome = read_table(TableSource("t", path), [Number("x")])["x"].tolist()
    except InputError as error:
        outcome = str(error)
    assert outcome == [float(number) for number in numbers] or "does not settle" in outcome


@seeded
@given(decimals, st.sampled_from(".,"), st.sampled_from([("%", 2), (" %", 2), (" ‰", 3)]))
def test_a_percentage_is_the_same_double_as_its_fraction(number, mark, unit):
    cell = written(number.scaleb(unit[1]), (mark, "")) + unit[0]
    assert read([cell], Number("x", quantity="rate")) == [float(number)]


@seeded
@given(st.text("0123456789.,- e%€()x'", min_size=1, max_size=8).filter(str.strip))
def test_any_text_is_a_finite_number_or_an_input_error(text):
    try:
        (value,) = read([text], Number("x"))
    except InputError:
        return
    assert np.isfinite(value)
    assert not set(text) & set("x%")


@seeded
@given(days)
def test_every_form_of_a_date_is_that_date(day):
    forms = ["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%Y%m%d", "%d/%m/%Y 00:00"]
    cells = [day.strftime(form) for form in forms]
    cells += [f"{day.day}/{day.month}/{day.year}", str((day - date(1899, 12, 30)).days)]
    assert read(cells, Day("x")) == [day] * len(cells)


@pytest.mark.parametrize(
    "cell", ["31/02/2020", "13/31/2020", "01/02/24", "1956", "65", "2020-13-01"]
)
def test_a_doubtful_date_is_refused(cell):
    with pytest.raises(InputError, match="is not a date"):
        read([cell], Day("x"))


def years(start, end):
    return years_between(*(np.array([day], dtype="datetime64[D]") for day in (start, end)))[0]


@seeded
@given(days, days)
def test_whole_years_are_the_age_last_birthday(born, today):
    if (born.month, born.day) != (2, 29):
        age = today.year - born.year - ((today.month, today.day) < (born.month, born.day))
        assert np.floor(years(born, today)) == age
        assert years(born, born.replace(year=today.year)) == today.year - born.year
    assert 1 / 367 < years(born, today + timedelta(1)) - years(born, today) < 1 / 364


def test_a_leap_day_and_a_missing_date():
    assert years(date(2000, 2, 29), date(2001, 2, 28)) == 1
    assert years(date(2017, 12, 31), date(2020, 7, 1)) == 2 + 183 / 366
    assert np.isnan(years(None, date(2020, 1, 1)))
