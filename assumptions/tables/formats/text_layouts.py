"""Text that is not plain CSV, rewritten as such line for line: Prophet's, and aligned columns."""

from __future__ import annotations

import re
from collections import Counter

from assumptions.support.errors import InputError

SAMPLE_BYTES = 100_000
PROPHET_HEADER = re.compile(rb'(?m)^"?(?:!\d*|&)"?([,;\t])')
NUMBER = re.compile(rb"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?[+%]?|\.")


def from_prophet(data: bytes, label: str) -> bytes | None:
    """A .rpt or .fac file has its names on a line that starts with `!`, and its rows after `*`."""
    start = data[:SAMPLE_BYTES]
    header = PROPHET_HEADER.search(start)
    if not (header and re.search(rb'(?m)^"?\*"?[,;\t]', start)):
        return None
    lines, first = data.split(b"\n"), start.count(b"\n", 0, header.start())
    is_row = [line.startswith((b"*", b'"*"')) for line in lines]
    for number in range(first + 1, len(lines)):
        line = lines[number]
        if not is_row[number] and header[1] in line and not re.match(rb'"?(&|##|VARIABLE_)', line):
            raise InputError.of(label, "formats.prophet_line", row=number + 1)
    stated = re.search(rb"(?mi)^NUMLINES[, ;\t]+(\d{1,18})", start)
    if stated and int(stated[1]) != sum(is_row):
        raise InputError.of(label, "formats.prophet_count", stated=int(stated[1]), rows=sum(is_row))
    is_row[first] = True
    rows = zip(lines, is_row, strict=True)
    return b"\n".join(line.partition(header[1])[2] if kept else b"" for line, kept in rows)


def from_aligned(data: bytes) -> bytes | None:
    """Columns set apart by spaces alone, with tabs in their place. Titles stay whole."""
    sample = [line.split() for line in data[:SAMPLE_BYTES].split(b"\n")[:200] if line.strip()]
    width, times = Counter(map(len, sample)).most_common(1)[0] if sample else (0, 0)
    rows = [cells for cells in sample if len(cells) == width]
    figures = sum(bool(NUMBER.fullmatch(cell)) for cells in rows for cell in cells)
    separated = sum(bool(re.search(rb"[;|]|,(?!\d)|,\d+[.,]", b" ".join(row))) for row in rows)
    is_aligned = width > 1 and times > max(2, len(sample) * 0.7) and 2 * figures >= times * width
    # One column of figures such as 1 234 has a header of another width.
    has_header = is_aligned and not all(NUMBER.fullmatch(cell) for cell in rows[0])
    if not has_header or separated > 1 or len(re.findall(rb"\t.*", data[:SAMPLE_BYTES])) > 2:
        return None
    cut = (line.split() for line in data.split(b"\n"))
    return b"\n".join((b"\t" if len(cells) == width else b" ").join(cells) for cells in cut)
