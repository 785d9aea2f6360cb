"""Damage to a file, of the kinds that parsers trip on. A seed fixes what is done."""

import re

NUMBERS = [
    *("0", "-0", "-1", "1", "2", "0.5", "150", "151", "1800", "9999", "2147483648", "1e18"),
    *("1e300", "-1e300", "1e-320", "1e999", "nan", "inf", "-inf", "9" * 20, "9" * 400, "9" * 5000),
    *("1,234", "1.234,5", "1 000", "(5)", "5%", "3 bp", "2 k€", "1e", "²", "٣", "½", "0x10", "1_0"),
]
DATES = [
    *("0001-01-01", "9999-12-31", "0000-00-00", "2020-02-30", "31/12/0001", "00010101", "2020Q5"),
    *("31DEC9999", "2020-12-31T23:59:59+99:99", "0000M01", "12:00:00", "2020-W53", "déc. 0000"),
]
WORDS = [
    *(
        "",
        " ",
        "Total",
        "NA",
        "true",
        "[]",
        "{}",
        '""',
        "null",
        "(k€)",
        "en mois",
        "%",
        "10Y",
        "0M",
    ),
    *("ATM", "ATM+1e999", "\x00", "\x1b[2J", "\ufeff", "é", "İ", "😀", "\\", "{0}", "{time}", "*"),
    *("[" * 2000, "(" * 300, "[" * 100 + "]" * 100, "a." * 1500 + "a", "x" * 5000, "_9", "~x"),
]
MARKS = [*",;\t|\"'\n\r=[]{}<>/#`.-", "\xa0"]
_FIGURE = re.compile(rb"-?\d[\d.]*(?:e-?\d+)?")
_TOKEN = re.compile(rb"[\w.%+\x80-\xff-]+")
_VALUE = re.compile(rb'"[^"\n]*"|\[[^\[\]]*\]|\{[^{}]*\}|\d{4}-\d\d-\d\d')


def mutated(data, random):
    """`random` is a `random.Random`."""
    for _ in range(random.choice([1, 1, 1, 2, 4])):
        data = random.choice(_MUTATIONS)(data, random)
    return data


def _replaced(pattern, choices):
    def replace(data, random):
        found = list(pattern.finditer(data))
        if not found:
            return data
        old = random.choice(found)
        new = random.choice(choices).encode() if choices else random.choice(found)[0]
        if random.random() < 0.1 and len(new) < 30:
            return data.replace(old[0], new)
        return data[: old.start()] + new + data[old.end() :]

    return replace


def _lines_changed(data, random):
    lines = data.splitlines(keepends=True) or [b""]
    at, count = random.randrange(len(lines)), random.choice([1, 1, 2, len(lines)])
    lines[at : at + count] = random.choice([[], lines[at : at + count] * 2, [random.choice(lines)]])
    return b"".join(lines)


def _bytes_changed(data, random):
    at = random.randrange(len(data) + 1)
    new = random.choice([random.choice(MARKS).encode(), random.randbytes(1), b""])
    return data[:at] + new + data[at + random.choice([0, 1, 1, 8, len(data)]) :]


_MUTATIONS = [
    _replaced(_FIGURE, NUMBERS),
    _replaced(_FIGURE, NUMBERS),
    _replaced(_TOKEN, NUMBERS + DATES + WORDS),
    _replaced(_TOKEN, None),
    _replaced(_VALUE, NUMBERS + DATES + WORDS),
    _replaced(_VALUE, None),
    _lines_changed,
    _bytes_changed,
]
