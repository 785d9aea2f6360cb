"""Small invented files that each parser accepts, from which fuzzing starts."""

import gzip
import io
import zipfile
from datetime import date
from pathlib import Path

import polars as pl
import xlsxwriter

TESTS = Path(__file__).parents[1]
STORED = TESTS / "released" / "726cd5c" / "stored"

STUDY = """format = 1
valuation_date = 2025-12-31
horizon = 10
run = { scenarios = 32, seed = 1, sampling = "antithetic" }
curve = { flat_rate = 0.02 }
rates = { model = "hull-white", mean_reversion = 0.05, volatility = 0.008 }
equity = { model = "black-scholes", volatility = 0.2 }
correlation.rates_equity = -0.1
balance_sheet.ppb = [4e5, 3e5]
lapse = { structural = 0.04, dynamic = "onc-mid" }
investment.allocation = { bond = 0.8, equity = 0.2 }
[real_world.overrides]
"expenses.inflation" = 0.02
"""
TABLE = """id;PM (k€);TMG;date;age;sexe
a;1 200,5;1,5 %;31/12/2019;61;H
b;(300);25 bp;2020-01-31;58;F
Total;900,5;;;;
"""
TEXTS = {
    "french.csv": "Encours (en k€)\n" + TABLE,
    "plain.csv": 'id,pm,tmg,date\n"a, b",1.5e3,0.01,31DEC2019\n"c\nd",2,0,43830\n',
    "declared.csv": "sep=|\nid|pm|tmg\n|k€|%\na|1|2\nSource : invented\n",
    "prophet.rpt": "Output_format,x\nNUMLINES,2\n!,id,pm,tmg\n*,a,1,0.01\n*,b,2,0.02\n##END##\n",
    "aligned.txt": "  Id   PM   TMG\n   1   10.0   0.01\n   2   20.0   0.02\n   3   5.0   0\n",
}
CELLS = {
    "numbers": "1 234,5\n(12)\n1e3\n5 k€\n2,5 %\n12 bp\n1'000",
    "dates": "2020-12-31\n31/12/2019\n20191231\n43830\n31DEC2019\n2020Q1\n2020-03\n1 mars 2020",
    "units": "PM (k€)\nen mois\nMio €\n€000\nTaux en %\nin thousands\npoints de base",
}
FORMULA = "max(pm * 1000, `age` - 2) / sqrt([pm]) + 1e3 ^ -2"
XTBML = """<?xml version="1.0"?>
<XTbML><ContentClassification><ContentType>Mortality</ContentType>
<TableName>Invented</TableName></ContentClassification>
<Table><MetaData><ScalingFactor>0</ScalingFactor>
<AxisDef><AxisName>Age</AxisName></AxisDef>
<AxisDef><AxisName>Duration</AxisName></AxisDef></MetaData><Values>
<Axis t="60"><Axis><Y t="1">0.01</Y><Y t="2">0.02</Y></Axis></Axis>
<Axis t="61"><Axis><Y t="1">0.02</Y><Y t="2">0.03</Y></Axis></Axis>
</Values></Table>
<Table><MetaData><AxisDef><AxisName>Age</AxisName></AxisDef></MetaData><Values>
<Axis><Y t="62">0.04</Y><Y t="63">0.5</Y><Y t="64">1</Y></Axis>
</Values></Table></XTbML>
"""
LAWS = {
    "deaths.xml": XTBML,
    "deaths.csv": "age,lx\n60,1000\n61,900\n62,500\n63,0\n",
    "deaths-by-generation.csv": "age,1950,1951\n60,0.01,0.01\n61,0.5,0.4\n62,1,1\n",
    "lapses.csv": "seniority,rate\n0,0.03\n1,0.04\n8,0.06\n",
    "lapses-grid.csv": "age/seniority,0,1,2\n40,0.03,0.04,0.05\n60,0.02,0.03,0.04\n",
}
QUOTES = {
    "swaptions.csv": "expiry,tenor,normal_volatility\n1Y,5Y,60 bp\n6M,10,0.007\n",
    "swaptions-grid.csv": "Normal volatility (bp)\nexpiry/tenor,1Y,5Y\n6M,60,65\n5Y,70,72\n",
    "swaptions-cube.csv": "Normal (bp)\nexpiry,tenor,-50bp,ATM,+50bp\n1Y,5Y,62,60,63\n",
    "caps.csv": "maturity,strike,normal_volatility\n5,0.02,0.006\n10,0.03,0.007\n",
    "calls.csv": "maturity,volatility\n1,0.2\n5,0.22\n",
}
FOREIGN = "scenario,time,deflator,equity,property,ZC_1,ZC_2\n" + "".join(
    f"{scenario},{year},{1.02**-year},{1.03**year},{1.01**year},0.02,0.02\n"
    for scenario in (1, 2)
    for year in range(3)
)


def history(header, day, first, step):
    months = [date(2018 + month // 12, month % 12 + 1, 1) for month in range(40)]
    rows = [f"{at:{day}},{first + step * (n * n % 7):.4f}\n" for n, at in enumerate(months)]
    return f"{header}\n{''.join(rows)}"


HISTORIES = {
    "equity.csv": history("Date,Close", "%Y-%m-%d", 100, 2),
    "property.csv": history("Title,Invented\nPeriod,Index", "%Y-%m", 100, 1),
    "short_rate.csv": history("observation_date,Rate (%)", "%d %b %Y", 2, 0.1),
}


def files_of(folder):
    found = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def packed_tables():
    parquet = io.BytesIO()
    pl.DataFrame({"id": ["a"], "pm": [1.5], "date": [date(2020, 1, 1)]}).write_parquet(parquet)
    return {
        "table.gz": gzip.compress(TABLE.encode(), mtime=0),
        "table.zip": zipped({"table.csv": TABLE, "notes.md": "invented"}),
        "table.xlsx": zipped(marked_workbook()),
        "table.parquet": parquet.getvalue(),
        "utf-16.csv": TABLE.encode("utf-16"),
    }


def _workbook(name, fill):
    """The parts that are read, an element to a line so that a line can be lost or doubled."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        fill(book, book.add_worksheet(name))
    archive = zipfile.ZipFile(content)
    names = [name for name in archive.namelist() if "theme" not in name and "docProps" not in name]
    return {name: archive.read(name).replace(b"</c>", b"</c>\n") for name in names}


def marked_workbook():
    def fill(book, sheet):
        sheet.write_row(0, 0, ["id", "pm", "tmg", "note"])
        sheet.merge_range("A2:A3", "a")
        sheet.write_column(1, 1, [1500, 2500], book.add_format({"num_format": '#,##0," k€"'}))
        sheet.write(1, 2, 0.015, book.add_format({"num_format": 10}))
        sheet.write_formula(2, 2, "=C2", None, 0.015)
        sheet.write_formula(2, 3, "=1/0", None, "#DIV/0!")
        sheet.write("BI90000", " ")

    return _workbook("Passif", fill)


def eiopa_workbook():
    rows = [("", "Euro"), ("", "EUR_31_12_2025_SWP"), ("Coupon_freq", 1), ("LLP", 2)]
    rows += [("Convergence", 40), ("UFR", 3.3), ("alpha", 0.1), ("VA", 10), (1, 0.02), (2, 0.021)]
    return _workbook(
        "RFR_spot_no_VA",
        lambda _, sheet: [sheet.write_row(number, 0, row) for number, row in enumerate(rows)],
    )
