"""XTbML, the XML in which the Society of Actuaries publishes life and lapse tables.

It becomes a long table of `age` (reached), `seniority` (completed years), `generation` or `year`,
and `qx`, `lx` or `rate`. Unrelated tables in one file are numbered in a column `table`.
"""

from __future__ import annotations

import re
from itertools import pairwise
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import polars as pl

from assumptions.support.errors import InputError
from assumptions.tables.grid import CellGrid, trimmed

Row = dict[str, int | str]
_DEATHS = re.compile(r"mortality|life|cso|^$", re.IGNORECASE)
_LAPSES = re.compile(r"termination voluntary", re.IGNORECASE)
_FIRST_YEAR = 1800


def is_xtbml(data: bytes) -> bool:
    return re.search(rb"<(?:\w+:)?XTbML[\s>]", data[:2000]) is not None


def grid_of_xtbml(data: bytes, label: str) -> CellGrid:
    """`data` is UTF-8."""
    root = _parsed(data, label)
    content = (root.findtext(".//{*}ContentType") or "").strip()
    if not (_DEATHS.search(content) or _LAPSES.search(content)):
        raise InputError.of(label, "xtbml.other_content", content=content)
    try:
        tables = [_rows(table, label) for table in root.iterfind("{*}Table")]
        tables = _joined([rows for rows in tables if rows])
        if not tables:
            raise InputError.of(label, "xtbml.no_values")
        value = "rate" if _LAPSES.search(content) else "lx" if _falls(tables[0]) else "qx"
    except (KeyError, ValueError) as error:
        raise error if isinstance(error, InputError) else _unreadable(label) from None
    numbered = [
        row | ({"table": number} if len(tables) > 1 else {})
        for number, rows in enumerate(tables, start=1)
        for row in rows
    ]
    # The format has one axis for calendar years and for years of birth: only the name tells.
    name = root.findtext(".//{*}TableName") or ""
    born = re.search(r"g[eé]n[eé]ration|cohort|birth", name, re.IGNORECASE)
    headers = {"value": value, "year": "generation" if born else "year"}
    keys = dict.fromkeys(key for row in numbered for key in row)
    columns = {
        str(position): [headers.get(key, key), *(str(row.get(key, "")) for row in numbered)]
        for position, key in enumerate(keys)
    }
    return CellGrid(trimmed(pl.DataFrame(columns)), "xtbml")


def _unreadable(label: str) -> InputError:
    return InputError.of(label, "xtbml.unreadable")


def _parsed(data: bytes, label: str) -> Element:
    # Only a document type can declare the entities that swell a file or fetch another.
    if b"<!DOCTYPE" in data or b"\x00" in data:
        raise InputError.of(label, "xtbml.document_type")
    try:
        return ElementTree.fromstring(data.decode().lstrip())
    except ElementTree.ParseError as error:
        raise InputError.of(label, "xtbml.malformed", line=error.position[0]) from None


def _rows(table: Element, label: str) -> list[Row]:
    """One table's values. A second axis is an `Axis` within an `Axis`."""
    if float(table.findtext(".//{*}ScalingFactor") or 0) != 0:
        raise InputError.of(label, "xtbml.scaled")
    points = [
        ([int(t) for t in (axis.get("t"), cell.attrib["t"]) if t is not None], cell.text.strip())
        for axis in table.iterfind("{*}Values/{*}Axis")
        for cell in axis.iterfind(".//{*}Y")
        if cell.text and cell.text.strip()
    ]
    if not points:
        return []
    declared = [name.text or "" for name in table.iterfind(".//{*}AxisName")]
    if len(declared) > 2:
        raise _unreadable(label)
    starts = [min(axis) for axis in zip(*(place for place, _ in points), strict=True)]
    axes = [
        _axis(*pair, label) for pair in zip(declared or ["age", "duration"], starts, strict=False)
    ]
    if len(set(axes)) < len(axes):  # one of them is misnamed
        raise _unreadable(label)
    rows: list[Row] = []
    for place, text in points:
        at = dict(zip(axes, place, strict=True))
        if "seniority" in at:  # durations count from 0 or from 1, and ages are those at issue
            start = starts[axes.index("seniority")]
            at["seniority"] -= min(start, 1)
            if "age" in at and start <= 1:
                at["age"] += at["seniority"]
        rows.append({**at, "value": f"{float(text):.17e}"})
    return rows


def _axis(name: str, start: int, label: str) -> str:
    if start >= _FIRST_YEAR:
        return "year"
    if re.match("age|year", name, re.IGNORECASE):
        return "age"
    if re.match("du", name, re.IGNORECASE):
        return "seniority"
    raise InputError.of(label, "xtbml.other_axis", axis=name)


def _joined(tables: list[list[Row]]) -> list[list[Row]]:
    """A select table and the ultimate table that follows it are one."""
    if len(tables) != 2 or not {"age", "seniority"} <= tables[0][0].keys():
        return tables
    select, ultimate = tables
    if len({row.get("seniority") for row in ultimate}) > 1:
        return tables
    period = max(int(row["seniority"]) for row in select) + 1
    return [select + [row | {"seniority": period} for row in ultimate]]


def _falls(rows: list[Row]) -> bool:
    """Whether the values are survivors, which fall with age as death rates do not."""
    if "seniority" in rows[0]:
        return False
    one = [float(row["value"]) for row in rows if row.get("year") == rows[0].get("year")]
    return one[0] > max(one[-1], 0.5) and all(a >= b for a, b in pairwise(one))
