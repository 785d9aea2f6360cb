"""What the workbook library hides: errors, formulas never calculated, merges and number formats."""

from __future__ import annotations

import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree import ElementTree

from assumptions.tables.formats.far_cells import CELL, FILLED, column_index
from assumptions.tables.grid import UNCALCULATED, Merge
from assumptions.tables.values.units import SHOWN_IN, unit_named

BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
ERROR = re.compile(
    CELL + rb'(?=[^>]*?\bt="e")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?(?:<v>([^<]*))?'
)
FORMULA = re.compile(CELL + rb"[^>]*><f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v>([^<]*)</v>)?</c>")
MERGE = re.compile(rb'mergeCell ref="(([A-Z]+)(\d+):([A-Z]+)(\d+))"')
LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|[_*].|\[[^\]]*\]')
BARE_SCALES = {"k": "k€", "m": "M€"}


class Shown(NamedTuple):
    """A number format shows the stored number times 10 ** `shift`, followed by `unit`."""

    shift: int
    unit: str


BUILT_IN_PERCENT = Shown(2, "%")


@dataclass(frozen=True)
class SheetMarks:
    """The cells that Excel shows otherwise than it stores them: rows by column, counted from 0."""

    shown: dict[int, dict[int, Shown]]
    errors: dict[int, dict[int, str]]
    merges: list[Merge]


def read_marks(archive: zipfile.ZipFile, content: bytes) -> SheetMarks:
    marks = SheetMarks(defaultdict(dict), defaultdict(dict), [])
    if b't="e"' in content:
        for letters, row, error in ERROR.findall(content):
            marks.errors[column_index(letters)][int(row) - 1] = error.decode() or "#ERROR"
    if b"<f" in content:
        _mark_uncalculated(archive, content, marks)
    if styles := _styles_with_units(archive):
        styled = CELL + rb'[^>]*?\bs="(%b)"' % "|".join(styles).encode()
        for letters, row, style in re.findall(styled, content):
            marks.shown[column_index(letters)][int(row) - 1] = styles[style.decode()]
    for name, left, top, right, bottom in MERGE.findall(content):
        columns = range(column_index(left), column_index(right) + 1)
        marks.merges.append(Merge(name.decode(), range(int(top) - 1, int(bottom)), columns))
    return marks


def _mark_uncalculated(archive: zipfile.ZipFile, content: bytes, marks: SheetMarks) -> None:
    """A program that writes formulas stores nothing or 0, and asks Excel to calculate them."""
    is_pending = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    results: dict[int, dict[int, bytes]] = defaultdict(dict)
    for cell in FORMULA.finditer(content):
        if b't="str"' not in cell[0]:  # which is a formula that gave text, or ""
            results[column_index(cell[1])][int(cell[2]) - 1] = cell[3] or b""
    for column, stored in results.items():
        all_zero = is_pending and set(stored.values()) <= {b"0", b""}
        marks.errors[column] |= {r: UNCALCULATED for r, v in stored.items() if all_zero or not v}


def filled_sheets(archive: zipfile.ZipFile) -> list[str]:
    """The sheets that are visible and have a cell."""
    sheets = _elements(archive, "xl/workbook.xml", ".//{*}sheet")
    visible = [sheet["name"] for sheet in sheets if sheet.get("state", "visible") == "visible"]
    return [name for name in visible if FILLED.search(archive.read(part_of(archive, name)))]


def _elements(archive: zipfile.ZipFile, part: str, path: str) -> list[dict[str, str]]:
    """The attributes of the elements at `path`, without their namespaces."""
    found = ElementTree.fromstring(archive.read(part)).iterfind(path)
    return [{key.rpartition("}")[2]: value for key, value in e.attrib.items()} for e in found]


def part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = {s["name"]: s["id"] for s in _elements(archive, "xl/workbook.xml", ".//{*}sheet")}
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "{*}Relationship")
    target = {link["Id"]: link["Target"] for link in links}[sheets[sheet]]
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _styles_with_units(archive: zipfile.ZipFile) -> dict[str, Shown]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    customs = _elements(archive, "xl/styles.xml", "{*}numFmts/{*}numFmt")
    codes = BUILT_IN_FORMATS | {custom["numFmtId"]: custom["formatCode"] for custom in customs}
    styles = _elements(archive, "xl/styles.xml", "{*}cellXfs/{*}xf")
    shown = (_shown_by(codes.get(style.get("numFmtId", ""), "")) for style in styles)
    return {str(index): each for index, each in enumerate(shown) if each}


def _shown_by(code: str) -> Shown | None:
    """What a number format does to the meaning of a figure; None if it only dresses it."""
    positive = code.split(";")[0]
    digits = LITERAL.sub("", positive)
    if "%" in digits:
        return BUILT_IN_PERCENT
    words = LITERAL.sub(lambda found: "".join(filter(None, found.groups())), positive)
    word = re.sub(r"General|[#0?][#0?,. ]*", " ", words).strip(" -()")
    word = BARE_SCALES.get(word.lower(), word)
    unit = unit_named(word)
    # Each comma after the last digit divides what is shown by a thousand.
    commas = re.search(r"[#0?](,{1,3})(?:\.[#0]+)?[^#0?]*$", digits)
    power = 3 * len(commas[1]) if commas else 0
    if unit and unit.is_scaled:
        return Shown(-power, f" {word}")
    scales = {each: name for name, each in SHOWN_IN.items()}
    return Shown(-power, f" {scales[power]}") if power else None
