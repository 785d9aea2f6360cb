"""Read tables as a user does, by row label and column header, from a screen or from a sheet."""

import io
import re
from itertools import combinations, takewhile

import numpy as np
from pytest import approx
from rich.console import Console


def screen_of(output):
    screen = Console(file=io.StringIO(), width=400, markup=False)
    output.show(screen)
    return screen.file.getvalue()


def printed_table(text, marker):
    """The rows, headers first, of the first table whose title or header line holds `marker`."""
    lines = text.splitlines()
    rules = [n for n, line in enumerate(lines) if line.startswith("─")]
    rule = next(n for n in rules if marker in "\n".join(lines[max(n - 2, 0) : n]))
    block = [lines[rule - 1], *takewhile(str.strip, lines[rule + 1 :])]
    columns = zip(*(line.ljust(max(map(len, block))) for line in block), strict=True)
    ink = "".join("x" if "".join(column).strip() else " " for column in columns)
    spans = [found.span() for found in re.finditer("x+( {1,2}x+)*", ink)]
    return [[line[start:end].strip() for start, end in spans] for line in block]


def _number(cell):
    """A cell's value, and how far rounding may have moved it."""
    if not isinstance(cell, str):
        return cell, 1e-12 * abs(cell)
    digits, _, exponent = cell.removesuffix("%").replace(",", "").partition("e")
    scale = 10.0 ** int(exponent or 0) / (100 if cell.endswith("%") else 1)
    return float(digits) * scale, 0.5001 * scale / 10 ** len(digits.partition(".")[2])


def assert_table(table, headers, expected):
    """Each row of `expected`, by its label, has these figures under these `headers`.

    A label may span several text cells, joined by spaces. None is an empty cell. A header that is
    given twice is looked for further right. The figures must differ enough for a swap to show.
    """
    places = []
    for header in headers:
        places.append(table[0].index(header, places[-1] + 1 if places else 1))
    seen = []
    for label, figures in expected.items():
        names = ([str(cell) for cell in row if cell not in ("", None)] for row in table)
        starts = [[" ".join(words[:n]) for n in (1, 2)] for words in names]
        row = next((row for row, own in zip(table, starts, strict=True) if str(label) in own), None)
        assert row is not None, f"there is no row {label!r}"
        seen.append([row[place] for place in places])
        for header, cell, figure in zip(headers, seen[-1], figures, strict=True):
            if figure is None or np.isnan(figure):
                assert cell in ("", None), (label, header)
            else:
                value, rounding = _number(cell)
                assert value == approx(figure, abs=rounding), (label, header)
    for lines in (seen, list(zip(*seen, strict=True))):
        assert all(a != b for a, b in combinations(lines, 2)), "a swap would not show"
