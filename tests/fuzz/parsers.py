"""Each parser as a target: its sample files, and a function that reads one of them.

Whatever a file holds, reading it either succeeds or raises `InputError`.
"""

import math
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

import esg
import euroalm
from assumptions.lapse.rate_tables import read_lapses
from assumptions.mortality.life_tables import read_mortality
from assumptions.quotes.options import read_calls, read_caps, read_swaptions
from assumptions.support.errors import InputError
from assumptions.tables import (
    Choice,
    Day,
    Number,
    SourceFolder,
    TableSource,
    Text,
    Years,
    read_table,
)
from assumptions.tables.values import periods, units
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.files.file_settings import FileSettings
from esg.files.native import read_scenarios
from esg.files.opening import open_file
from euroalm.study.audit import recorded_run
from euroalm.study.audit.audit_trail import resolved_settings
from euroalm.study.overrides import parse_assignment
from portfolios.simbel.conversion import convert
from tests.fuzz import samples
from tests.portfolios.simbel.conftest import Invented

COLUMNS = [
    Text("id"),
    Number("pm"),
    Number("tmg", quantity="rate"),
    Day("date"),
    Years("age", dates=Day("born"), valuation_date=date(2020, 12, 31)),
    Choice("sexe", choices=("M", "F")),
]
SMALL_FUND = samples.TESTS / "cases" / "small-fund"


def text_of(path):
    return path.read_text("utf-8", errors="replace")


def study(path):
    return euroalm.load(path.parent).fund


def keys(path):
    resolved_settings(euroalm.load(path))


def valuation(path):
    """An input that is accepted gives a figure."""
    result = euroalm.value(
        euroalm.load(path.parent, {"run.scenarios": 32, "horizon": 3}), threads=1
    )
    assert math.isfinite(result.best_estimate + result.estimate("best_estimate").standard_error)


def assignments(path):
    resolved_settings(
        euroalm.load(SMALL_FUND, dict(map(parse_assignment, text_of(path).split("\n"))))
    )


def table(path, **keys):
    source = TableSource.of({"file": path.name, **keys}, SourceFolder(path.parent))
    return read_table(source, COLUMNS)


def cells(path):
    lines = text_of(path).split("\n")
    for line in lines:
        periods.day_of(line), periods.falls_on(line, date(2020, 12, 31))
        units.unit_named(line), units.split_unit(line), units.units_within(line)
    for column in COLUMNS[1:5]:
        with suppress(InputError):
            frame = pl.DataFrame({"0": [column.name, *lines]})
            read_table(TableSource("cells", frame=frame), [column])


def formula(path):
    path.with_name("table.csv").write_text("id,pm,age\na,1,60\nb,4,70\n")
    table(path.with_name("table.csv"), computed={"pm": text_of(path)})


def _packed(path):
    """The folder that holds a workbook's parts, as a workbook."""
    folder = next(parent for parent in path.parents if parent.name == "parts")
    folder.with_name("book.xlsx").write_bytes(samples.zipped(samples.files_of(folder)))
    return folder.with_name("book.xlsx")


def eiopa(path):
    book = _packed(path)
    keys = CurveSettings.parse({"file": book.name}, context=SourceFolder(book.parent))
    build_curve(keys, date(2025, 12, 31))


def law(path):
    (read_mortality if "deaths" in path.name else read_lapses)(TableSource.of(path))


def quotes(path):
    source = TableSource.of(path)
    if "swaptions" in path.name:
        return read_swaptions(source, None)
    return read_caps(source, None, 1) if "caps" in path.name else read_calls(source)


def scenarios(path):
    if path.name != "foreign.csv":
        return read_scenarios(path, path.name)
    keys = {name: {"name": name} for name in ("deflator", "equity", "property")}
    keys |= {"rates": {"name": "ZC_{maturity}", "compounding": "annual"}}
    keys |= {"file": path.name, "layout": "wide"}
    curve = esg.TableCurve([1, 50], [0.02, 0.02])
    return open_file(FileSettings.parse(keys, "scenarios", SourceFolder(path.parent)), curve, 2)


def trail(path):
    """All that `rerun` does with a trail, short of valuing the fund."""
    recorded = recorded_run.read_trail(path)["study"]
    with suppress(InputError):
        recorded_run.recorded_study_file(recorded, path, None)
    euroalm.rerun(path, samples.TESTS / "cases" / "blank")


def simbel(path):
    convert(next(parent for parent in path.parents if parent.name == "input").parent)


def _simbel_files():
    with TemporaryDirectory() as folder:
        return samples.files_of(Invented(Path(folder)).write())


def _in_parts(parts):
    return {f"parts/{name}": content for name, content in parts.items()}


ASSIGNMENTS = """horizon=10
valuation_date=2017-12-31
rates={model="hull-white",mean_reversion=0.05,volatility=0.008}
balance_sheet.ppb=[1e5, 2e5]
lapse.dynamic=onc-max
portfolio.contracts={file="contracts.csv",units={reserve="k€"},where={sex="F"},ignore=["id"]}
portfolio.assets.values={class={bond="bond"}}
real_world.overrides={"expenses.inflation"=0.02}
tax.corporate="""
# By name: the function that reads, and what makes its files.
PARSERS = {
    "study": (keys, lambda: {"study.toml": samples.STUDY}),
    "fund": (valuation, lambda: samples.files_of(SMALL_FUND)),
    "credit": (study, lambda: samples.files_of(samples.STORED / "studies" / "credit-inflation")),
    "set": (assignments, lambda: {"set.txt": ASSIGNMENTS}),
    "text": (table, lambda: samples.TEXTS),
    "cells": (cells, lambda: samples.CELLS),
    "formula": (formula, lambda: {"formula.txt": samples.FORMULA}),
    "laws": (law, lambda: samples.LAWS),
    "archives": (table, samples.packed_tables),
    "workbook": (lambda path: table(_packed(path)), lambda: _in_parts(samples.marked_workbook())),
    "eiopa": (eiopa, lambda: _in_parts(samples.eiopa_workbook())),
    "quotes": (quotes, lambda: samples.QUOTES),
    "scenarios": (
        scenarios,
        lambda: {
            "foreign.csv": samples.FOREIGN,
            **{path.name: path.read_bytes() for path in sorted(samples.STORED.glob("scenarios.*"))},
        },
    ),
    "history": (lambda path: euroalm.estimate(**{path.stem: path}), lambda: samples.HISTORIES),
    "trail": (trail, lambda: samples.files_of(samples.STORED / "example-report")),
    "simbel": (simbel, _simbel_files),
}


@cache
def files(parser):
    made = PARSERS[parser][1]()
    return {name: text.encode() if isinstance(text, str) else text for name, text in made.items()}


def lay_out(parser, folder):
    for name, content in files(parser).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def read(parser, folder, name, content):
    """Read the files that are laid out in `folder`, with `content` in place of one of them."""
    (folder / name).write_bytes(content)
    try:
        PARSERS[parser][0](folder / name)
    finally:
        (folder / name).write_bytes(files(parser)[name])
