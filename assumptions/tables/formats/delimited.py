"""CSV and TSV text: find the separator, and split every row."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter

import numpy as np
import polars as pl

from assumptions.support.arrays import Integers
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.tables.formats.limits import check_shape
from assumptions.tables.grid import CellGrid, trimmed

SAMPLE_BYTES = 500_000
SAMPLE_LINES = 200
BLOCK_BYTES = 1_000_000
SEPARATOR_LINE = re.compile(rb'"?sep=([,;|\t])"?[,;\t ]*\n', re.IGNORECASE)


def grid_of_text(data: bytes, encoding: str, label: str) -> CellGrid:
    """Cut delimited text into cells. `data` is UTF-8 with plain line ends."""
    if not data or data.isspace():
        raise InputError.of(label, "formats.empty")
    check_shape(label, data.count(b"\n"))
    if declared := SEPARATOR_LINE.match(data):
        separator, data = declared[1].decode(), data[declared.end() - 1 :]
    else:
        separator = _separator_of(data)
    widths = _plain_widths(data, separator)
    if widths is None:
        data, widths = _rewritten(data, separator, label)
    check_shape(label, len(widths), int(widths.max()))
    names = separator.join(map(str, range(widths.max()))).encode()
    data = b"".join([names, b"\n", data, b"" if data.endswith(b"\n") else b"\n"])
    cells = pl.read_csv(data, separator=separator, infer_schema=False)
    return CellGrid(trimmed(cells), "csv", encoding, separator, widths=widths)


def _separator_of(data: bytes) -> str:
    """The mark that cuts the most lines into the same number of cells."""
    sample = re.sub(r'"[^"]*"', "x", data[:SAMPLE_BYTES].decode(errors="ignore"))
    lines = sample.split("\n")[:SAMPLE_LINES]

    def agreeing(pattern: str) -> int:
        counts = Counter(len(re.findall(pattern, line)) for line in lines)
        return max((times for count, times in counts.items() if count), default=0)

    scores = {mark: agreeing(re.escape(mark)) for mark in "\t;|"}
    best = max(scores, key=lambda mark: scores[mark])
    # A comma between two digits may be a decimal mark, so it does not count against the others.
    commas = agreeing(r"(?<!\d),|,(?!\d)")
    if scores[best] >= max(commas, 2):
        return best
    if not scores[best] and re.search(r",\d*[.,]", lines[0]):  # figures with no header
        return ","
    return "," if commas or (not scores[best] and "," not in sample) else best


def _plain_widths(data: bytes, separator: str) -> Integers | None:
    """Cells in each line, or None unless every quote opens or closes a cell on one line."""
    mark = f"\\x{ord(separator):02x}"
    cell = f'(?:"(?:[^"\n]|"")*"|[^"\n{mark}]*)'
    widths = []
    stream = io.BytesIO(data)
    while block := stream.read(BLOCK_BYTES) + stream.readline():
        block = block.removesuffix(b"\n") + b"\n"
        codes = np.frombuffer(block, dtype=np.uint8)
        separators = codes == ord(separator)
        if b'"' in block:
            lines = pl.Series([block.decode()])
            if not lines.str.contains(f"^(?:{cell}[{mark}\n])*$").all():
                return None
            separators &= ~np.logical_xor.accumulate(codes == ord('"'))
        before = np.searchsorted(np.flatnonzero(separators), np.flatnonzero(codes == ord("\n")))
        widths.append(np.diff(before, prepend=0) + 1)
    return np.concatenate(widths)


def _rewritten(data: bytes, separator: str, label: str) -> tuple[bytes, Integers]:
    """Parse slowly, to allow line breaks in cells, stray quotes and spaces before a quote."""
    lines = (line.decode() for line in io.BytesIO(data))
    clean = io.BytesIO()
    widths = []
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            widths.append(max(len(row), 1))
            cells = ('"' + cell.replace('"', '""') + '"' for cell in row)
            clean.write(separator.join(cells).encode() + b"\n")
    except csv.Error:
        place = Notice("tables.row", file=label, row=len(widths) + 1)
        raise InputError.of(place, "formats.stray_quote") from None
    return clean.getvalue(), np.array(widths)
