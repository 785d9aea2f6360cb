"""What the workbook library hides: it gives error cells as empty, and drops number formats."""

from __future__ import annotations

import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from xml.etree import ElementTree

from assumptions.tables.formats.limits import check_shape

BUILT_IN_PERCENTAGES = {"9", "10"}
CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")'
ERROR = re.compile(
    CELL + rb'(?=[^>]*?\bt="e")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?(?:<v>([^<]*))?'
)
UNCALCULATED = re.compile(CELL + rb"[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>")
FILLED = re.compile(CELL + rb"[^>]*[^/]>")
EXTENT = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
SMALL_SHEET = 20_000_000


@dataclass(frozen=True)
class SheetMarks:
    """The cells that Excel shows otherwise than it stores them: rows by column, counted from 0."""

    percentages: dict[int, list[int]]
    errors: dict[int, dict[int, str]]


def read_marks(archive: zipfile.ZipFile, sheet: str, label: str) -> SheetMarks:
    content = archive.read(_part_of(archive, sheet))
    _check_extent(content, label)
    marks = SheetMarks(defaultdict(list), defaultdict(dict))
    if b't="e"' in content:
        for letters, row, error in ERROR.findall(content):
            marks.errors[_index(letters)][int(row) - 1] = error.decode() or "#ERROR"
    if b"<f" in content:
        for cell in UNCALCULATED.finditer(content):
            if b't="str"' not in cell[0]:  # which is a formula that gave ""
                marks.errors[_index(cell[1])][int(cell[2]) - 1] = "#formula never calculated"
    if styles := _percentage_styles(archive):
        styled = CELL + rb'[^>]*?\bs="(?:%b)"' % "|".join(styles).encode()
        for cell in re.finditer(styled, content):
            marks.percentages[_index(cell[1])].append(int(cell[2]) - 1)
    return marks


def filled_sheets(archive: zipfile.ZipFile) -> list[str]:
    """The sheets that are visible and have a cell."""
    sheets = _elements(archive, "xl/workbook.xml", ".//{*}sheet")
    visible = [sheet["name"] for sheet in sheets if sheet.get("state", "visible") == "visible"]
    return [name for name in visible if FILLED.search(archive.read(_part_of(archive, name)))]


def _check_extent(content: bytes, label: str) -> None:
    """Refuse a sheet with a stray cell far away: the library would fill the whole rectangle."""
    declared = EXTENT.search(content[:4000])
    if declared and (_index(declared[1]) + 1) * int(declared[2]) > SMALL_SHEET:
        rows = columns = 0
        for cell in FILLED.finditer(content):
            rows, columns = max(rows, int(cell[2])), max(columns, _index(cell[1]) + 1)
        check_shape(label, rows, columns)


@cache
def _index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _elements(archive: zipfile.ZipFile, part: str, path: str) -> list[dict[str, str]]:
    """The attributes of the elements at `path`, without their namespaces."""
    found = ElementTree.fromstring(archive.read(part)).iterfind(path)
    return [{key.rpartition("}")[2]: value for key, value in e.attrib.items()} for e in found]


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = {s["name"]: s["id"] for s in _elements(archive, "xl/workbook.xml", ".//{*}sheet")}
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "{*}Relationship")
    target = {link["Id"]: link["Target"] for link in links}[sheets[sheet]]
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _percentage_styles(archive: zipfile.ZipFile) -> list[str]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    formats = BUILT_IN_PERCENTAGES | {
        custom["numFmtId"]
        for custom in _elements(archive, "xl/styles.xml", "{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", custom["formatCode"])
    }
    styles = _elements(archive, "xl/styles.xml", "{*}cellXfs/{*}xf")
    return [str(index) for index, style in enumerate(styles) if style.get("numFmtId") in formats]
