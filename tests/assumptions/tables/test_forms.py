"""One small table, saved in the ways that people save it."""

import zipfile
from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from assumptions.support.errors import InputError
from assumptions.support.ranges import AGE, INTEREST_RATE, NON_NEGATIVE
from assumptions.tables import (
    Choice,
    Day,
    Number,
    TableSource,
    Text,
    Years,
    header_of,
    read_table,
)
from assumptions.tables.formats import limits
from assumptions.tables.reading import recorded_readings

COLUMNS = (
    Text("id", blank=True),
    Number("reserve", NON_NEGATIVE, required=True),
    Number("guaranteed_rate", INTEREST_RATE, default=0.0, blank=True),
    Years("age", AGE, dates=Day("birth_date"), valuation_date=date(2017, 12, 31)),
    Choice("sex", ("M", "F")),
)
CLEAN = "id,reserve,guaranteed_rate,age,sex\nÉlan,12500.5,0.035,78,F\nb,1234,-0.007,40,M\n"
FRENCH = "id;PM;TMG;Âge;Sexe\nÉlan;12500,5;0,035;78;F\nb;1234;-0,007;40;H\n"
EXPECTED = {
    "id": ["Élan", "b"],
    "reserve": [12500.5, 1234],
    "guaranteed_rate": [0.035, -0.007],
    "age": [78, 40],
    "sex": ["F", "M"],
}


@pytest.fixture
def source(tmp_path):
    def save(content, **keys):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return TableSource.of({"file": path, **keys})

    return save


def values(source, columns=COLUMNS):
    return {name: column.tolist() for name, column in read_table(source, columns).columns.items()}


def refusal(source, columns=COLUMNS):
    with pytest.raises(InputError) as caught:
        read_table(source, columns)
    return str(caught.value)


SAME = {
    "clean": CLEAN,
    "french": FRENCH,
    "tabs": FRENCH.replace(";", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": FRENCH.encode("utf-16"),
    "utf-16 unmarked": FRENCH.encode("utf-16-be"),
    "windows-1252": FRENCH.replace("12500,5", "12\xa0500,5 €").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "decomposed accent": CLEAN.replace("É", "E\u0301"),
    "sep line": "sep=;\n" + FRENCH,
    "title": "Encours, au 31/12/2017\nDirection, technique\n\n" + FRENCH,
    "title with a known name": "PM;;;;\n;;;;\n" + FRENCH,
    "empty rows": FRENCH.replace("\n", "\n \n;;;;\n"),
    "totals row": FRENCH + "Total général;13734,5;;;\n",
    "short totals row": FRENCH + "TOTAL;13 735\n",
    "unnamed totals row": FRENCH + ";13734,5;;;\n",
    "totals row first": FRENCH.replace("Élan", "Total;13734,5;;;\nÉlan"),
    "subtotals": FRENCH.replace("b;", "Sous-total;12500,5;;;\nb;") + "Total;13734,5;;;\n",
    "capitals": CLEAN.replace("reserve,guaranteed_rate", " RESERVE ,Guaranteed Rate"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in the data": CLEAN.replace("F\n", "F,\n").replace("M\n", "M,\n"),
    "spaces before quotes": CLEAN.replace(",F", ', "F"'),
    "extra column": 'note,id,PM,TMG,age,sex\n"a\n""b"", c",Élan,12500.5,0.035,78,F\n'
    "a;b,b,1234,-0.007,40,M",
    "units in cells": "id;PM;TMG;age;sex\nÉlan;12\u202f500,50 €;3,5 %;78 ans;f\n"
    "b;1,234 k€;\u22120,7%;40;Homme".replace("1,234", "1,2340"),
    "units in headers": "id;PM (k€);TMG en %;age [mois];sex\nÉlan;12,5005;3,5;936;F\n"
    "b;1,234;(0,7);480;M",
    "unit in both": "id;PM;TMG (%);age;sex\nÉlan;12500,5;3,5 %;78;F\nb;1234;0,7-;40;M",
    "units row": "id;PM;TMG;age;sex\n;€;bp;ans;\nÉlan;12500,5;350;78;F\nb;1234;-70;40;M",
    "thousands points": FRENCH.replace("12500", "12.500").replace("1234", "1.234"),
    "thousands commas": CLEAN.replace("12500.5", '"12,500.5"').replace("1234", '"1,234"'),
    "quoted decimal commas": '"' + FRENCH.replace(";", '","').replace("\n", '"\n"')[:-1],
    "birth dates": FRENCH.replace("Âge", "birth date")
    .replace(";78", ";31/12/1939")
    .replace(";40", ";28490"),
    "dates under age": CLEAN.replace(",78", ",1939-12-31").replace(",40", ",31.12.1977"),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_values(source, form):
    assert values(source(SAME[form])) == EXPECTED


REFUSED = [
    ("id;PM\na;1,234\n", "row 2, column 'PM' (reserve): '1,234' may be 1234 or 1.234"),
    ("id;PM\na;1.234\n", "'1.234' may be"),
    ('id,PM\na,"1,234"\n', "'1,234' may be"),
    ("PM\n1,234\n", "'1,234' may be"),
    ("id;PM;TMG\na;1,234;0,01\nb;5;0.01\n", "'1,234' may be"),
    ("id;PM;TMG\na;1.234;0,01\nb;25000;0,01\n", "'1.234' may be"),
    (CLEAN.replace("1234", "env. 1234"), "row 3, column 'reserve': 'env. 1234' is not a number"),
    (CLEAN.replace("1234", "12 34"), "'12 34' is not a number"),
    (CLEAN.replace("1234", "12 %"), "'12 %' is not a number"),
    (CLEAN.replace("1234", "12 USD"), "'12 USD' is not a number"),
    (CLEAN.replace("1234", "10²"), "'10²' is not a number"),
    (CLEAN.replace("1234", "inf"), "'inf' is not a number"),
    (CLEAN.replace("0.035", "NaN"), "'NaN' is not a number"),
    (CLEAN.replace("0.035", "#N/A"), "spreadsheet error"),
    (CLEAN.replace("0.035", "3.5"), "write 0.035 for 3.5%"),
    (CLEAN.replace("1234", ""), "row 3, column 'reserve': the cell is empty"),
    (CLEAN.replace("12500.5", "12500,5"), "row 2: has 6 cells where the header has 5"),
    ("id,PM,\na,12,5,\nb,3,\nc,4,\n", "row 2: has 4 cells"),
    ("id;PM;TMG\na;5;0,01\nb;6", "row 3: has 2 cells"),
    (CLEAN.replace("Élan", '"Élan'), "row 2: a quote is out of place"),
    (CLEAN.replace("reserve", "reserve (USD)"), "'usd' is not a known unit"),
    (CLEAN.replace("reserve", "reserve (%)"), "'%' is not a unit of 'reserve'"),
    (CLEAN.replace("guaranteed", "guarantied"), "Rename 'guarantied_rate'"),
    ("PM;encours\n1;2\n", "appears twice, as 'PM' and 'encours'"),
    ("PM;PM (k€)\n1;2\n", "appears twice"),
    (FRENCH + "Total;20000;;;\n", "row 4: this looks like a totals row, but is not the sum"),
    (FRENCH + "Total;13734,5;0;60;F\n", "row 4: this row reads as data, yet"),
    ("id,PM\na,1\nb,2\nc,3\n,6\n", "row 5: this row reads as data, yet"),
    ("PM;birth_date\n1;12/31/1950\n2;13/01/1950\n", "'12/31/1950' is not a date"),
    ("PM;birth_date\n1;1950\n", "'1950' is not a date"),
    ("PM;birth_date\n1;31/12/2020\n", "2020-12-31 gives -3 years at 2017-12-31"),
    (CLEAN.encode() + b"\xe9,1,0,1,F\n", "line 4: mixes UTF-8 with another encoding"),
    ("PM;ancienneté\n1;2\n".encode("mac-roman"), "line 1: is in an encoding other than"),
    (b"\xd0\xcf\x11\xe0", "cannot be opened as an xls workbook"),
    (b"PK\x03\x04", "cannot be opened as an xlsx workbook"),
    (b"PAR1 and no more", "damaged Parquet"),
    ("", "is empty"),
    ("id;PM\n;\n", "has no rows"),
    ("1,2\n3,4\n", "there is no column 'reserve'"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED)
def test_what_is_wrong_or_ambiguous_is_refused_by_name(source, content, message):
    assert message in refusal(source(content))


@pytest.mark.parametrize(
    ("content", "keys", "reserve"),
    [
        ("id,PM\na,1.234\n", {}, 1.234),
        ("id;PM\na;1,234\n", {"decimal": ","}, 1.234),
        ("id;PM\na;1,234\n", {"decimal": "."}, 1234),
        ("id;PM;TMG\na;1,234;0,01\n", {}, 1.234),
        ("PM\n1,5\n", {}, 1.5),
        ("PM;PM fin (k€)\n1;2\n", {"columns": {"reserve": "pm fin"}}, 2000),
        ("id;PM (brute)\n1;2\n", {"columns": {"reserve": "PM (brute)"}}, 2),
        ("id;PM\né;2\n".encode("cp850"), {"encoding": "cp850"}, 2),
    ],
)
def test_the_file_or_the_study_settles_the_reading(source, content, keys, reserve):
    assert values(source(content, **keys))["reserve"] == [reserve]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"columns": {"reserv": "id"}}, "Did you mean 'reserve'"),
        ({"columns": {"age": "âge atteint"}}, "no column 'âge atteint', which the study maps"),
        ({"sheet": "a"}, "is not a workbook"),
        ({"shet": "a"}, "Did you mean 'sheet'"),
        ({"encoding": "klingon"}, "is not an encoding"),
    ],
)
def test_wrong_keys_are_refused(source, keys, message):
    with pytest.raises(InputError, match=message):
        read_table(source(CLEAN, **keys), COLUMNS)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("PM;TMG (%)\n1;0,035\n", "look like fractions"),
        ("PM;TMG\n1.234;0,035\n", "read as thousands"),
        ("PM;agence\n1;Lille\n", "columns not used: agence"),
    ],
)
def test_a_reading_that_may_surprise_is_announced(source, content, warning):
    assert warning in " ".join(read_table(source(content), COLUMNS).warnings)


def test_an_issuer_called_total_is_data(source):
    assert values(source(FRENCH + "Total;500;0;60;F\n"))["reserve"] == [12500.5, 1234, 500]


def test_header_and_cell_problems_come_together_with_the_rows_of_the_file(source):
    message = refusal(source("Titre\n\nid;TMG;sexe\na;x;F\n\nb;0;Z\n"))
    for part in ("no column 'reserve'", "row 4, column 'TMG'", "row 6, column 'sexe'"):
        assert part in message


def test_the_reading_is_recorded(source):
    with recorded_readings() as readings:
        read_table(source(("Titre\n" + SAME["totals row"]).encode("cp1252")), COLUMNS)
    (read,) = readings
    assert (read.encoding, read.separator, read.decimal) == ("windows-1252", ";", ",")
    assert (read.header_row, read.rows, read.totals_rows) == (2, 2, (5,))
    assert (read.columns["reserve"], read.totals) == ("PM", {"reserve": 13734.5})


def test_a_grid_is_read_through_its_own_header(source):
    grid = source("Volatilités\n\nexpiry;0,5;5;-5;1Y\n1;1;2;3;4\n")
    assert header_of(grid) == ["expiry", "0,5", "5", "-5", "1Y"]
    read = values(grid, [Number(name) for name in header_of(grid)[1:]])
    assert read == {"0,5": [1], "5": [2], "-5": [3], "1Y": [4]}


def test_a_change_applies_to_cells_and_defaults_then_meets_the_range(source):
    base = source("PM;TMG\n10;1 %\n20;\n")
    shifted = base.with_change("guaranteed_rate", lambda rate: rate + 0.01)
    assert values(shifted.with_change("reserve", lambda r: 2 * r))["reserve"] == [20, 40]
    assert values(shifted)["guaranteed_rate"] == [0.02, 0.01]
    assert values(base)["guaranteed_rate"] == [0.01, 0]
    absent = source("PM\n10\n").with_change("guaranteed_rate", lambda rate: rate + 0.01)
    assert values(absent)["guaranteed_rate"] == [0.01]
    assert "10 is changed to -10" in refusal(base.with_change("reserve", np.negative))
    assert "Did you mean 'reserve'" in refusal(base.with_change("reserv", np.negative))


def test_frames_and_parquet_keep_every_bit(tmp_path):
    table = {"id": [1, 2], "PM": [1.234, 0.1 + 0.2], "birth_date": [date(1939, 12, 31)] * 2}
    pl.DataFrame(table | {"tags": [[1], [2]]}).write_parquet(tmp_path / "t[1].parquet")
    for given in (
        pl.DataFrame(table),
        pd.DataFrame(table).set_index("id"),
        tmp_path / "t[1].parquet",
    ):
        read = values(TableSource.of(given))
        assert (read["id"], read["reserve"], read["age"]) == (["1", "2"], table["PM"], [78, 78])


@pytest.fixture
def workbook(tmp_path):
    def save(rows, other_sheet="", **keys):
        with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
            if other_sheet:
                book.add_worksheet("Notes").write(0, 0, other_sheet)
            sheet = book.add_worksheet("Passif")
            book.add_worksheet("Vide")
            for row, cells in enumerate(rows, start=2):
                for column, cell in enumerate(cells, start=1):
                    value, shown, *result = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(row, column, value, book.add_format({"num_format": shown}), *result)
        return TableSource.of({"file": tmp_path / "t.xlsx", **keys})

    return save


def test_a_sheet_mixes_stored_numbers_with_typed_ones(workbook):
    rows = [
        ["PM", "TMG (%)", "birth_date"],
        [1.234, (0.035, "0.00%"), (date(1939, 12, 31), "dd/mm/yyyy")],
        [0.123456789012345, 3.5, 14610],
        ["12 500,5 €", "3,5 %", "31/12/1939"],
        [1e-11, (3.5, '0.0" %"'), "1939-12-31"],
    ]
    read = values(workbook(rows, other_sheet="PM", sheet="passif"))
    assert read["reserve"] == [1.234, 0.123456789012345, 12500.5, 1e-11]
    assert (read["guaranteed_rate"], read["age"]) == ([0.035] * 4, [78] * 4)


@pytest.mark.parametrize(
    ("row", "keys", "message"),
    [
        ([1, ("=1/0", "General", "#DIV/0!")], {}, "row 4, column 'TMG' .*#DIV/0!"),
        ([1, ("=1/100", "General", "")], {}, "never calculated"),
        (["1,234", 0.035], {}, "'1,234' may be"),
        ([True, 0], {}, "'true' is not a number"),
        ([1, 0], {"other_sheet": "PM"}, r"several sheets \(Notes, Passif\)"),
        ([1, 0], {"sheet": "Pasif"}, "Did you mean 'Passif'"),
        ([1, 0], {"sheet": "Vide"}, "is empty"),
    ],
)
def test_a_sheet_hides_no_fault(workbook, row, keys, message):
    with pytest.raises(InputError, match=message):
        read_table(workbook([["PM", "TMG"], row], **keys), COLUMNS)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"])
def test_a_table_past_a_limit_is_refused(source, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert "the limit is 2" in refusal(source(CLEAN))


def test_the_only_sheet_with_a_known_column_needs_no_name(workbook):
    assert values(workbook([["PM"], [5]], other_sheet="Lisez-moi"))["reserve"] == [5]


def test_a_workbook_is_measured_before_it_is_loaded(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "PM")
        sheet.write_row("XFC1048576", ["far", "row"])
        book.add_worksheet()
    assert "far from its table, as far as XFD1048576" in refusal(
        TableSource.of(tmp_path / "t.xlsx")
    )
    with zipfile.ZipFile(tmp_path / "t.xlsx") as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
    monkeypatch.setattr(limits, "MAX_BYTES", unpacked - 1)
    assert "bytes unpacked" in refusal(TableSource.of(tmp_path / "t.xlsx"))
