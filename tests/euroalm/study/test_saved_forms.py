"""The tables of small-fund, saved as people save them, give its best estimate to the last bit."""

import csv
import re
from datetime import date
from decimal import Decimal

import polars as pl
import pytest
import xlsxwriter

import euroalm
from assumptions.tables import TableSource
from portfolios.assets.inventory import read_holdings
from portfolios.liabilities.products import read_products

TABLES = {
    "portfolio.contracts": "contracts.csv",
    "portfolio.assets": "assets.csv",
    "curve.file": "curve.csv",
    "lapse.structural": "lapses.csv",
}
FRENCH = {
    "product": "Produit",
    "reserve": "PM",
    "count": "Nb contrats",
    "age": "Âge",
    "sex": "Sexe",
    "seniority": "Ancienneté",
    "guaranteed_rate": "TMG",
    "profit_share": "Taux de PB",
    "fee_rate": "Frais sur encours",
    "last_credited_rate": "Taux servi",
    "class": "Classe d'actif",
    "market_value": "Valeur de marché",
    "book_value": "VNC",
    "coupon_rate": "Coupon",
    "maturity": "Échéance",
    "rate": "Taux",
    "M": "H",
    "bond": "Obligation",
    "equity": "Actions",
    "property": "Immobilier",
    "cash": "Trésorerie",
    "sovereign": "État",
}
AMOUNTS = ("reserve", "market_value", "book_value", "nominal")
NUMBER = re.compile(r"-?[\d.]+")


def is_rate(name):
    return name.endswith(("rate", "share"))


def each_cell(rows, change, rename=lambda name: name):
    header, *body = rows
    cells = [[c and change(name, c) for name, c in zip(header, row, strict=True)] for row in body]
    return [list(map(rename, header)), *cells]


def commas(rows):
    return each_cell(rows, lambda _, c: c.replace(".", ",") if NUMBER.fullmatch(c) else c)


def french(rows):
    return [[FRENCH.get(cell, cell) for cell in row] for row in commas(rows)]


def units_in_cells(rows, space):
    def change(name, cell):
        if name in AMOUNTS:
            return f"{int(cell):,} €".replace(",", space)
        return f"{Decimal(cell).scaleb(2):f}{space}%".replace(".", ",") if is_rate(name) else cell

    return each_cell(rows, change)


def units_in_headers(rows):
    def unit(name):
        return (" (%)", 2) if is_rate(name) else (" (k€)", -3) if name in AMOUNTS else ("", 0)

    def change(name, cell):
        return f"{Decimal(cell).scaleb(unit(name)[1]):f}" if unit(name)[1] else cell

    return commas(each_cell(rows, change, lambda name: name + unit(name)[0]))


def dated(rows, write):
    if rows[0][0] != "id":
        return rows
    names = {"age": "Date de naissance", "seniority": "Date d'effet", "maturity": "Échéance"}

    def change(name, cell):
        sign = 1 if name == "maturity" else -1
        return write(date(2017 + sign * int(cell), 12, 31)) if name in names else cell

    return each_cell(rows, change, lambda name: names.get(name, name))


def with_total(rows):
    columns = zip(*rows, strict=True)
    sums = [
        sum(Decimal(cell or 0) for cell in cells)
        if name in (*AMOUNTS, "rate", "weight", "fee_rate")
        else ""
        for name, *cells in columns
    ]
    return [*rows, ["Total", *sums[1:]]]


def text(rows, path, separator=";", encoding="utf-8", end="\n"):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator, lineterminator=end).writerows(rows)
    return path


def workbook(rows, path, sheet=None):
    def stored(cell):
        return float(cell) if isinstance(cell, str) and NUMBER.fullmatch(cell) else cell

    path = path.with_suffix(".xlsx")
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        if sheet:
            book.add_worksheet("Notes").write("A1", "Arrêté annuel")
        page = book.add_worksheet(sheet)
        for number, row in enumerate(rows):
            page.write_row(number, 0, list(map(stored, row)))
    return {"file": path, "sheet": sheet} if sheet else path


def parquet(rows, path):
    pl.read_csv(text(rows, path, ",")).write_parquet(path.with_suffix(".parquet"))
    return path.with_suffix(".parquet")


def mapped(rows, path):
    columns = {name: f"champ {number}" for number, name in enumerate(rows[0])}
    return {"file": text([columns.values(), *rows[1:]], path), "columns": columns}


TITLE = [["Fonds en euros, arrêté au 31/12/2017"], []]
FORMS = {
    "tsv": lambda r, p: text(r, p.with_suffix(".tsv"), "\t"),
    "xlsx": workbook,
    "named sheet": lambda r, p: workbook([*TITLE, *with_total(r)], p, "Données"),
    "parquet": parquet,
    "decimal commas": lambda r, p: text(commas(r), p),
    "spaces and units": lambda r, p: text(units_in_cells(r, " "), p),
    "no-break spaces": lambda r, p: text(units_in_cells(r, "\u202f"), p),
    "typed in a workbook": lambda r, p: workbook(units_in_cells(r, "\xa0"), p),
    "bom": lambda r, p: text(r, p, ",", "utf-8-sig", "\r\n"),
    "utf-16": lambda r, p: text(french(r), p, "\t", "utf-16", "\r\n"),
    "windows-1252": lambda r, p: text(french(units_in_cells(r, "\xa0")), p, encoding="cp1252"),
    "old line ends": lambda r, p: text(r, p, ",", end="\r"),
    "title": lambda r, p: text([*TITLE, *commas(r)], p),
    "empty rows": lambda r, p: text([x for row in r for x in (row, [], [""] * len(row))], p),
    "totals row": lambda r, p: text(with_total(r), p, ","),
    "capitals": lambda r, p: text([[cell.upper() for cell in row] for row in r], p),
    "units in headers": lambda r, p: text(units_in_headers(r), p),
    "extra column": lambda r, p: text([["commentaire", *row[::-1]] for row in r], p),
    "sep line": lambda r, p: text([["sep=", ""], *commas(r)], p),
    "french": lambda r, p: text(french(r), p),
    "one product in capitals": lambda r, p: text([*r[:-1], [c.upper() for c in r[-1]]], p),
    "mapping": mapped,
    "day-first dates": lambda r, p: text(dated(r, lambda day: f"{day:%d/%m/%Y}"), p),
    "serial dates": lambda r, p: text(dated(r, lambda day: (day - date(1899, 12, 30)).days), p),
    "workbook dates": lambda r, p: workbook(dated(r, lambda day: day), p),
}


@pytest.fixture(scope="module")
def study(cases):
    return euroalm.load(cases / "small-fund", {"run.scenarios": 128})


@pytest.fixture(scope="module")
def clean(study):
    return euroalm.value(study).best_estimate


def saved(cases, folder, form):
    def rows(name):
        return list(csv.reader((cases / "small-fund" / name).read_text("utf-8").splitlines()))

    return {key: form(rows(name), folder / name) for key, name in TABLES.items()}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_best_estimate(cases, study, clean, tmp_path, form):
    changed = study.with_values(saved(cases, tmp_path, FORMS[form]))
    assert euroalm.value(changed).best_estimate == clean


@pytest.mark.parametrize("key", TABLES)
def test_the_comparison_sees_each_table(cases, study, clean, tmp_path, key):
    def nudged(rows, path):
        return text(each_cell(rows, lambda n, c: c + "001" if is_rate(n) and "." in c else c), path)

    changed = study.with_values({key: saved(cases, tmp_path, nudged)[key]})
    assert euroalm.value(changed).best_estimate != clean


PRODUCTS = [
    ["product", "guaranteed_rate", "profit_share", "fee_rate"],
    ["Héritage", "0.035", "0.9", "0.005"],
    ["Horizon", "0", "0.85", "0.007"],
]
HOLDINGS = [
    ["id", "look_through", "class", "weight", "coupon_rate", "maturity"],
    ["a", "Fonds", "bond", "0.75", "0.025", "6"],
    ["b", "Fonds", "equity", "0.25", "", ""],
]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("rows", [PRODUCTS, HOLDINGS], ids=["products", "look-through"])
def test_products_and_holdings_take_every_form(tmp_path, rows, form):
    def columns(saved):
        source, day = TableSource.of(saved), date(2017, 12, 31)
        table = read_products(source, day).table if rows is PRODUCTS else read_holdings(source, day)
        return [[str(cell).lower() for cell in table[name]] for name in rows[0]]

    clean = columns(text(rows, tmp_path / "clean.csv", ","))
    assert columns(FORMS[form](rows, tmp_path / "saved.csv")) == clean
