"""Workbooks as people lay them out, archives, and other programs' formats."""

import gzip
import io
import struct
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from assumptions.support.ranges import SHARE
from assumptions.tables import Number
from assumptions.tables.formats import archives

TEXT = b"id;PM\na;5\n"
PROPHET = (
    "OUTPUT_FORMAT, mp\nNUMLINES,2\nVARIABLE_TYPES,T1,I,T1,N\n!,SPCODE,SEX,reserve\n"
    '&,SPCODE,SEX,reserve\n*,1,"M",600.5\n*,1,"F",400\n##END##\n'
)


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_a_merged_cell_reaches_each_of_its_rows(files):
    rows = [["produit", "PM", "pénalité de rachat"], ["A", 1, 0.02], [None, 2], ["B", 3]]
    name = files.workbook(["A2:A3", "C2:C4"], Passif=rows)
    assert files.read(name, "product", "surrender_penalty") == [["A", "A", "B"], [0.02] * 3]


def test_a_merged_amount_is_not_counted_twice(files):
    name = files.workbook(["B2:B3"], Passif=[["id", "PM"], ["a", 5], ["b"]])
    assert "merged cells B2:B3" in str(files.problem(name))


@pytest.mark.parametrize(
    ("merges", "upper", "lower"),
    [
        (["A1:A2", "B1:C1"], ["PM", "Taux"], [None, "garanti", "servi"]),
        ([], ["PM", "Taux"], [None, "garanti", "servi"]),
        (["A1:A2", "B1:C1"], ["PM", "Taux"], [None, "TMG", "taux servi"]),
        (["A1:A2", "B1:B2", "C1:C2"], ["PM", "TMG", "taux servi"], []),
        ([], ["Provision", "Taux", "Taux"], ["mathématique", "garanti", "servi"]),
    ],
)
def test_a_header_may_take_two_rows(files, merges, upper, lower):
    name = files.workbook(merges, Passif=[upper, lower, [5, 0.01, 0.02]])
    read = files.read(name, "reserve", "guaranteed_rate", "last_credited_rate")
    assert read == [[5], [0.01], [0.02]]


def test_formulas_stored_as_zero_are_refused_until_they_are_calculated(files):
    def saved(*results):
        with xlsxwriter.Workbook(files.folder / "f.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["PM", "TMG"])
            for row, result in enumerate(results, 1):
                sheet.write(row, 0, 5)
                sheet.write_formula(row, 1, "=Z1/100", None, result)
        return "f.xlsx"

    assert files.problem(saved(0, 0)).code == "cells.uncalculated"
    assert files.read(saved(0, 0.02), "guaranteed_rate") == [0, 0.02]


@pytest.mark.parametrize(
    ("cell", "text"), [("BI1048576", " "), ("XFD900000", "x"), ("B1048576", 7)]
)
def test_a_stray_cell_is_named_and_left_out(files, cell, text):
    with xlsxwriter.Workbook(files.folder / "s.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("B1", ["PM", 5])
        sheet.write_column("A1", ["id", "a"])
        sheet.write(cell, text)
    assert files.read("s.xlsx", "reserve") == [5]
    assert cell in files.warning("s.xlsx", "formats.strays")


def test_each_table_finds_its_sheet_and_errors_name_it(files):
    liabilities, assets = (
        [["id", "PM"], ["a", 5]],
        [["id", "classe", "VM", "VNC"], ["b", "cash", "?", 1]],
    )
    name = files.workbook(Passif=liabilities, Actif=assets)
    assert files.read(name, "reserve") == [5]
    assert files.problem(name, files.assets).place.startswith("t.xlsx, sheet 'Actif', row 2,")


def test_a_known_word_among_notes_does_not_choose_the_sheet(files):
    notes = [["Note", "Topic"], ["Hedges are left out", "Currency"]]
    problem = files.problem(files.workbook(Lines=[["a", "b"], [1, 2]], Notes=notes), files.assets)
    assert "several sheets (Lines, Notes)" in str(problem)
    assert files.advised(problem) == [{"sheet": "Lines"}]


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT),
        zipped(**{"d/t.csv": TEXT, "notice.pdf": "%PDF", "__MACOSX/._t.csv": "x"}),
        zipped(**{"t.csv.gz": gzip.compress(TEXT)}),
        zipped(**{"actif.csv": "classe;VM\ncash;1\n", "passif.csv": TEXT}),
    ],
)
def test_archives_are_opened(files, content):
    assert files.read(content, "reserve") == [5]


def test_an_archive_of_like_files_asks_which_and_may_hold_a_workbook(files):
    book = (files.folder / files.workbook(Passif=[["PM"], [7]])).read_bytes()
    content = zipped(**{"a.xlsx": book, "b.csv": TEXT})
    (key,) = files.advised(files.problem(content))
    assert files.read(content, "reserve", **key) == [7]


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped(a=data)])
def test_an_archive_that_swells_is_refused(files, monkeypatch, pack):
    monkeypatch.setattr(archives, "ALWAYS_ALLOWED", 1000)
    assert files.problem(pack(b"0" * 3_000_000)).code == "formats.unpacks_too_large"


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (gzip.compress(TEXT)[:-9], "damaged_archive"),
        (gzip.compress(gzip.compress(gzip.compress(TEXT))), "other.packed"),
        (bytes(12) + bytes.fromhex("c2ea8160") + bytes(99), "other.sas"),
        (b"<html><body><table><tr><td>PM</td></tr>", "other.html"),
        (b'<?xml version="1.0"?><Workbook/>', "other.xml"),
        (PROPHET.replace("LINES,2", "LINES,3").encode(), "prophet_count"),
        (PROPHET.replace("##END##", "1,F,3").encode(), "prophet_line"),
    ],
)
def test_what_is_not_read_is_named(files, content, code):
    assert files.problem(content).code == f"formats.{code}"


def test_prophets_files_keep_their_line_numbers(files):
    table = files.table(PROPHET)
    assert (table["reserve"].tolist(), table.rows.tolist()) == ([600.5, 400], [6, 7])
    factors = "3\n!2,AGE,qx\n*,60,0.01\n*,61,0.02\n"
    assert files.read(factors, "qx", kind=[Number("qx", SHARE)]) == [0.01, 0.02]


def test_columns_aligned_with_spaces_are_split(files):
    title = (
        "Ruritania, Life tables (period 1x1), Males\tLast modified: 1 Jan 2025;  Protocol: v6\n\n"
    )
    rows = "".join(f"  2020   {age}   0.00{age}\n" for age in range(1, 5))
    text = f"{title}  Year  Age      qx\n{rows}"
    assert files.read(text, "qx", kind=[Number("qx", SHARE)]) == [0.001, 0.002, 0.003, 0.004]
    assert files.read("PM\n" + "1 234\n" * 5, "reserve") == [1234] * 5


def test_excel_97(files):
    content = (Path(__file__).parent / "data" / "contracts.xls").read_bytes()
    table = files.table(content)
    read = [table[name].tolist() for name in ("id", "reserve", "guaranteed_rate", "age")]
    assert read == [["Élan", "b"], [12500.5, 1234], [0.035, -0.007], [86, 48]]
    assert table.rows.tolist() == [3, 4]


def open_document(rows, after=""):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    table = f'<table:table table:name="Passif">{body}{after}</table:table>'
    content = f"<office:document-content><office:body><office:spreadsheet>{table}"
    content += "</office:spreadsheet></office:body></office:document-content>"
    parts = {"content.xml": content, "META-INF/manifest.xml": "<manifest:manifest/>"}
    return zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet", **parts)


def test_open_document(files):
    content = open_document([["PM", "TMG"], [1.234, 0.1 + 0.02]])
    assert files.read(content, "reserve", "guaranteed_rate") == [[1.234], [0.1 + 0.02]]


def test_a_workbook_that_hides_its_formats_does_not_guess_per_cents(files):
    content = open_document([["PM", "TMG (%)"], [1, 0.02]])
    keys = files.advised(files.problem(content))
    assert [files.read(content, "guaranteed_rate", **key) for key in keys] == [[0.0002], [0.02]]


def test_a_workbook_that_hides_its_merges_says_so(files):
    content = open_document([["PM", "surrender_penalty"], [1, 0.02], [2]])
    assert files.warning(content, "rows.unseen_merges")


def test_an_open_document_is_measured_before_it_is_loaded(files):
    far = '<table:table-row table:number-rows-repeated="1000000"/><table:table-row>'
    far += '<table:table-cell table:number-columns-repeated="900"/>'
    far += '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    assert files.problem(open_document([["PM"], [1]], far)).code == "formats.far_cells"


def test_binary_workbook(files):
    """The records are those of Microsoft's MS-XLSB: a type, a length and the fields."""

    def record(kind, data=b""):
        code = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return code + bytes([len(data)]) + data

    def text(word):
        return struct.pack("<I", len(word)) + word.encode("utf-16-le")

    def row(number):
        return record(0, struct.pack("<I", number) + bytes(21))

    book = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Passif"))
    sheet = record(148, struct.pack("<4I", 0, 1, 0, 0)) + record(145)
    sheet += row(0) + record(6, bytes(8) + text("PM"))
    sheet += row(1) + record(5, bytes(8) + struct.pack("<d", 1.234)) + record(146)
    link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    parts = {
        "xl/workbook.bin": book + record(144) + record(132),
        "xl/_rels/workbook.bin.rels": link,
        "xl/worksheets/sheet1.bin": sheet,
    }
    assert files.read(zipped(**parts), "reserve") == [1.234]
