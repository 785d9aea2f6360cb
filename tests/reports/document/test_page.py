"""The page and the workbook: they agree with the JSON, and keep text as text."""

import html
import re
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest
from pytest import approx

import euroalm
from reports.document.layout.page import page
from reports.document.sections import chosen_sections
from reports.document.tables.cells import Form
from reports.wording.language import Language

MILLION = 1e6
both_languages = pytest.mark.parametrize("lang", ["en", "fr"])


def source(written, lang):
    return (written.folder(lang) / "report.html").read_text(encoding="utf-8")


def book(written, lang):
    return openpyxl.load_workbook(written.folder(lang) / "report.xlsx")


def number(text, lang):
    """Read as its reader would: a number of the other language does not parse."""
    pattern = {"en": r"\d{1,3}(,\d{3})*(\.\d+)?%?", "fr": r"\d{1,3}(\xa0\d{3})*(,\d+)?(\xa0%)?"}
    assert re.fullmatch(f"[+\u2212]?{pattern[lang]}", text), text
    text = text.replace("\u2212", "-").replace("\xa0", "").replace(",", "." * (lang == "fr"))
    return float(text.removesuffix("%")) / (100 if "%" in text else 1)


def table(text, key, name=""):
    found = re.search(f'<table data-table="{key}" data-name="{name}">.*?</table>', text, re.S)
    return [[cell.text for cell in row] for row in ElementTree.fromstring(found[0])[1]]


def rows(sheet):
    return list(sheet.iter_rows(min_row=2, values_only=True))


def test_every_section_has_a_figure_and_each_figure_a_sentence(written):
    text = source(written, "en")
    sections = dict(re.findall(r'<section id="([\w-]+)"(.*?)</section>', text, re.S))
    assert list(sections) == ["summary", *chosen_sections(None, None), "audit"]
    assert [name for name in sections if "<svg" not in sections[name]] == ["audit"]
    assert text.count("<svg") == len(re.findall(r"<figcaption>[^<]{20,}\.</figcaption>", text))
    assert len(text.encode()) < 1e6


def test_the_json_is_what_the_other_commands_give(written):
    alone = euroalm.value(written.study)
    assert written.json["value"]["best_estimate"] == alone.best_estimate
    assert written.json["sensitivities"]["base"] == alone.best_estimate
    assert written.json["scr"]["2015"]["best_estimate"] == approx(alone.best_estimate, rel=1e-12)
    low, high = written.json["summary"]["interval"]
    assert (high - low) / 2 == approx(1.96 * alone.standard_error, rel=1e-4)
    sheet = written.json["balance_sheet"]
    assert sum(sheet["assets"].values()) == approx(100e6)
    assert sum(sheet["liabilities"].values()) == approx(100e6)


@both_languages
def test_the_first_screen_agrees_with_the_json(written, lang):
    text, document = source(written, lang), written.json
    expected = document["value"] | document["scr"]["2015"]
    shown = dict(re.findall(r'data-figure="(\w+)">([^<]+)<', text))
    assert len(shown) == 8
    for key, figure in shown.items():
        scale, rounding = (1, 5e-4) if key == "coverage_ratio" else (MILLION, 5e-3)
        assert number(figure, lang) == approx(expected[key] / scale, abs=rounding)
    values = [row[1] for row in rows(book(written, lang).worksheets[1])]
    assert all(any(x == approx(expected[key], rel=1e-14) for x in values) for key in shown)


def test_the_first_screen_has_the_other_sections_main_results(written):
    found = re.findall(r'<li><a href="#(\w+)">[^<]+</a> <b>([^<\xa0]+)', source(written, "en"))
    loss = min(row["own_funds_change"] for row in written.json["sensitivities"]["rows"])
    expected = {"compare": written.json["compare"]["p"]["best_estimate"], "sensitivities": loss}
    shown = {name: MILLION * number(figure, "en") for name, figure in found}
    assert shown == approx(expected, abs=5e3)


@both_languages
def test_tables_agree_on_the_page_in_the_workbook_and_in_the_json(written, lang):
    text, sheets, document, say = (
        source(written, lang),
        book(written, lang),
        written.json,
        Language(lang),
    )
    modules = document["scr"]["2027"]["modules"]
    expected = {
        ("sensitivities", "", 2): [row["change"] for row in document["sensitivities"]["rows"]],
        ("products", "", 3): [row["best_estimate"] for row in document["value"]["by_product"]],
        ("modules", "2027", 3): [modules[name]["net"] for name in ("market", "interest_up")],
        ("measures", "", 3): [document["compare"]["gap"]],
        ("capital", "", 3): [document["scr"]["2027"][key] for key in ("bscr", "net_bscr")],
    }
    for (key, name, column), figures in expected.items():
        shown = [number(row[column], lang) for row in table(text, key, name)[: len(figures)]]
        assert shown == approx([each / MILLION for each in figures], abs=5e-3)
        stored = [row[column] for row in rows(sheets[say(f"table.{key}", name=name)])]
        assert stored[: len(figures)] == approx(figures, rel=1e-14)
    flows = [list(row.values()) for row in document["value"]["cash_flows"]]
    assert rows(sheets[say("table.cash_flows")]) == [approx(tuple(row)) for row in flows]
    template = {row[0]: row[4] for row in rows(sheets["S.25.01 (2015)"])}  # column C0100
    assert template["R0220"] == approx(document["scr"]["2015"]["scr"], rel=1e-14)


def test_every_sheet_is_laid_out_for_a_reader(written):
    sheets = book(written, "fr")
    templates = ("S.12.01", "S.13.01", "S.25.01", "S.26.01", "S.26.03")
    assert {f"{t} ({rules})" for t in templates for rules in (2015, 2027)} < {*sheets.sheetnames}
    links = [row[1].hyperlink.location for row in sheets.worksheets[0].rows if row[1].hyperlink]
    assert links == [f"'{name}'!A1" for name in sheets.sheetnames[1:]]
    for sheet in sheets:
        assert sheet.freeze_panes in ("A2", "B2")
        spans = sheet.column_dimensions.values()
        widths = {n: span.width for span in spans for n in range(span.min, span.max + 1)}
        for cell in (cell for row in sheet.rows for cell in row):
            assert cell.data_type != "f"
            if isinstance(cell.value, float | int) and abs(cell.value) > 1e4:
                assert "#,##0" in cell.number_format or sheet.title == "Paramètres de l\u2019étude"
                assert widths[cell.column] > len(f"{cell.value:,.0f}")


@both_languages
def test_names_stay_text(written, lang):
    text, sheets = source(written, lang), book(written, lang)
    assert not re.search("<(script|img|b>&|i>|r>)", text)
    assert [row[0] for row in table(text, "products")[:3]] == [*written.names]
    charts = map(ElementTree.fromstring, re.findall("<svg.*?</svg>", text, re.S))
    drawn = {each for chart in charts for each in chart.itertext()}
    assert {*written.names, "$\\bad{$ <b>&"} < drawn
    cells = {c.value for sheet in sheets for row in sheet.rows for c in row if c.data_type == "s"}
    assert {*written.names, "$\\bad{$ <b>&", "@axis", "<r>level</r>", "+1"} < cells


def test_the_french_page_and_workbook_have_no_english(written):
    def english(lang):
        text = re.sub("<style.*?</style>|<[^>]+>", " ", source(written, lang), flags=re.S)
        sheets = book(written, lang).worksheets[:-2]  # less the settings and the versions
        cells = (c for sheet in sheets for row in sheet.values for c in row)
        text = " ".join([html.unescape(text), *(c for c in cells if isinstance(c, str))])
        text = re.sub(r"\S*\w[._-]\w\S*", "", text)  # keys, files and plus-value
        words = "the|and|of|is|by|at|to|year|rates?|values?|error|equity|expenses|anglais"
        return re.findall(rf".{{0,30}}\b(?:{words})\b.{{0,30}}", text, re.I)

    assert len(english("en")) > 100
    assert english("fr") == []


def test_a_failed_check_and_an_unknown_warning_are_on_the_first_screen(written):
    report = written.report
    first, *others = report.validation.tests
    wrong = replace(first, points=(first.points[0]._replace(measured=1.5), *first.points[1:]))
    validation = replace(report.validation, tests=[wrong, *others])
    warnings = [*report.warnings, "Something <new>."]
    failed = replace(report, validation=validation, warnings=warnings, sections=[])
    screen = html.unescape(page(failed, Language()).partition("<nav")[0])
    assert "The scenarios fail their tests.</b> Outside the band: deflator." in screen
    assert "The scenarios fail" not in source(written, "en")
    assert f"Warnings ({len(warnings)})" in screen
    assert '<a href="#audit">Something <new>.</a>' in screen
    assert "(en anglais) Something &lt;new&gt;." in page(failed, Language("fr"))


@pytest.mark.parametrize("form", list(Form))
def test_the_workbook_shows_a_percentage_where_the_page_does(form):
    on_page, in_workbook = form.value
    assert on_page.endswith("%") == in_workbook.endswith("%")
    if on_page.endswith(("%", "f")):
        decimals = len(in_workbook.split(";")[0].partition(".")[2].rstrip("%"))
        assert on_page[-2] == str(decimals)
