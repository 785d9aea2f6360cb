"""One language: its words, by key, and how it writes numbers and dates."""

from __future__ import annotations

import math
import re
import tomllib
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import (
    LANGUAGES,
    MINUS,
    NO_BREAK,
    Notice,
    in_language,
    local_digits,
    typeset,
)

FILES = ("labels", "page", "plan", "one_year")


class AmountUnit(NamedTuple):
    """The unit in which amounts are shown."""

    symbol: str
    euros: float
    digits: int

    @staticmethod
    def of(size: float) -> AmountUnit:
        """The unit that shows an amount of this size with about six digits."""
        if abs(size) >= 1e8:
            return AmountUnit("M€", 1e6, 2)
        return AmountUnit("k€", 1e3, 1) if abs(size) >= 1e5 else AmountUnit("€", 1.0, 2)


@dataclass(frozen=True)
class Language:
    """The report's words and number formats in one language.

    Call it with a key of one of the `FILES`, and the values of its placeholders.
    """

    code: str = "en"

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise InputError.of(
                "lang",
                "outputs.no_such_language",
                name=self.code,
                suggestion=suggest(self.code, LANGUAGES),
            )

    def __call__(self, key: str, **values: Any) -> str:
        return _words(self.code)[key].format(**values)

    def name(self, key: str) -> str:
        """The wording of a key, else of its last part, else the key itself as plain words."""
        words, last = _words(self.code), key.rpartition(".")[2]
        return words.get(key) or words.get(last) or last.replace("_", " ").capitalize()

    def text(self, text: str) -> str:
        """A notice in this language. Any other text is the user's own, and is kept."""
        return in_language(text, self.code)

    def sentence(self, text: str) -> str:
        """A warning, a note or a reason. One that has only its English is marked as such."""
        return self.text(text) if isinstance(text, Notice) else self("in_english", text=text)

    def knows(self, key: str) -> bool:
        return key in _words(self.code)

    def number(self, value: float, form: str = ",.0f") -> str:
        """Write a number in a Python format. Zero has no sign, and NaN shows as a dash."""
        if not math.isfinite(value):
            return "\u2013"
        text = format(value, form)
        is_zero = not re.search("[1-9]", text)
        return self.digits(text.lstrip("+-") if is_zero else text)

    def digits(self, text: str) -> str:
        """Give a number that is written the English way the marks of this language."""
        return local_digits(text.replace("-", MINUS), self.code)

    def amount(self, euros: float, unit: AmountUnit, sign: str = "") -> str:
        return self.number(euros / unit.euros, f"{sign},.{unit.digits}f")

    def money(self, euros: float, unit: AmountUnit, sign: str = "") -> str:
        return f"{self.amount(euros, unit, sign)}{NO_BREAK}{unit.symbol}"

    def day(self, day: date) -> str:
        number = "1er" if (day.day, self.code) == (1, "fr") else day.day
        return f"{number} {self('months').split()[day.month - 1]} {day.year}"


def read_wording(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


@cache
def _words(code: str) -> dict[str, str]:
    found = {}
    pending = [item for name in FILES for item in read_wording(name).items()]
    for key, value in pending:
        if isinstance(value, dict):
            pending += [(f"{key}.{inner}", each) for inner, each in value.items()]
        else:
            found[key] = typeset(value[LANGUAGES.index(code)], code)
    return found
