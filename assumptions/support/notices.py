"""What the engine tells its users: a code and its figures, worded once in each language.

The words are in `wording/TOPIC.toml`, and the code is `TOPIC.entry`. In an entry:

- `{leak:.1%}` formats a number as Python does, with the marks of the language;
- `{name}` is the user's own text, kept as it is, or another notice, which is translated;
- `{tests:;}` lists several, with `,` or `;` or `and` or `or` between them, or with a space for `_`;
- `{count:row|rows}` chooses the singular or the plural, and prints no number.

An entry with a `{message}` is a frame, such as "Under P: {message}". It keeps the code of the
notice inside it, so a program finds a warning by one code wherever it appears.
"""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from functools import cache
from numbers import Real
from pathlib import Path
from string import Formatter
from typing import Any

LANGUAGES = ("en", "fr")
WORDING = Path(__file__).with_name("wording")
MINUS, NO_BREAK = "\u2212", "\xa0"
_FRENCH_MARKS = str.maketrans({",": NO_BREAK, ".": ",", "%": f"{NO_BREAK}%", "-": MINUS})
_BEFORE_PUNCTUATION = re.compile(r" (?=[:;?!»%])|(?<=«) ")
_SEPARATORS = {
    ",": {"en": ", ", "fr": ", "},
    ";": {"en": "; ", "fr": f"{NO_BREAK}; "},
    "and": {"en": " and ", "fr": " et "},
    "or": {"en": " or ", "fr": " ou "},
    "_": {"en": " ", "fr": " "},
}


class Notice(str):
    """A warning, a note or a name. It is its English text, so users can treat it as a string.

    Put it in another notice to add words around it: an f-string would keep only the English.

    >>> year = Notice("common.year", year=12)
    >>> year, year.code, year.figures, year.in_language("fr")
    ('year 12', 'common.year', {'year': 12}, 'année 12')
    """

    entry: str
    figures: Mapping[str, Any]

    def __new__(cls, entry: str, /, **figures: Any) -> Notice:
        notice = super().__new__(cls, _filled(entry, figures, "en"))
        notice.entry, notice.figures = entry, figures
        return notice

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.entry,), dict(self.figures)

    @property
    def core(self) -> Notice:
        """The notice inside any frames."""
        message = self.figures.get("message")
        return message.core if isinstance(message, Notice) else self

    @property
    def code(self) -> str:
        return self.core.entry

    def in_language(self, language: str) -> str:
        return _filled(self.entry, self.figures, language)


def in_language(text: str, language: str) -> str:
    """A notice is translated; any other text is the user's own, and is kept."""
    return text.in_language(language) if isinstance(text, Notice) else text


def typeset(text: str, language: str) -> str:
    """Curly apostrophes, and the spaces that French does not break."""
    text = text.replace("'", "\u2019")
    return _BEFORE_PUNCTUATION.sub(NO_BREAK, text) if language == "fr" else text


def local_digits(number: str, language: str) -> str:
    """A number that is written the English way, with the marks of `language`."""
    return number.translate(_FRENCH_MARKS) if language == "fr" else number


@cache
def topic(name: str) -> dict[str, Any]:
    return tomllib.loads((WORDING / f"{name}.toml").read_text(encoding="utf-8"))


def wording(entry: str) -> dict[str, Any]:
    """An entry's template in each language."""
    name, *keys = entry.split(".")
    found = topic(name)
    for key in keys:
        found = found[key]
    return found


def _filled(entry: str, figures: Mapping[str, Any], language: str) -> str:
    parts = []
    for words, name, form, conversion in Formatter().parse(wording(entry)[language]):
        # English goes to terminals and JSON too, so it stays in plain characters.
        parts.append(words if language == "en" else typeset(words, language))
        if name:
            figure = figures[name]
            parts.append(repr(figure) if conversion else _written(figure, form or "", language))
    return "".join(parts)


def _written(figure: Any, form: str, language: str) -> str:
    if "|" in form:
        singular = figure == 1 or (language == "fr" and abs(figure) < 2)
        return form.split("|")[0 if singular else 1]
    if isinstance(figure, list | tuple):
        return _SEPARATORS[form][language].join(_written(each, "", language) for each in figure)
    if isinstance(figure, Real):
        return local_digits(format(figure, form), language)
    return in_language(figure, language) if isinstance(figure, str) else format(figure, form)
