"""The engine's warnings, notes and names in French, matched by their English wording."""

from __future__ import annotations

import re
from functools import cache

from assumptions.support.notices import MINUS, Notice, typeset
from reports.wording.language import Language, read_wording

# What each kind of placeholder in `messages.toml` stands for.
_KINDS = {
    "n": r"[-+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?%?",  # a number
    "w": r"[^\s,;]+",  # one word, such as a key, which is kept
    "x": r".+?",  # the user's text, which is kept
    "t": r".+?",  # a phrase, which is translated
    "s": r".+?",  # phrases between semicolons
    "c": r".+?",  # phrases between commas
}
_SEPARATORS = {"s": ("; ", "\xa0; "), "c": (", ", ", ")}
_PLACEHOLDER = re.compile(r"\{([nwxtsc]\d?)\}")
_LONGEST = 2000  # characters: matching slows down on more


def translated(text: str, say: Language) -> str | None:
    """None where there is no wording for the whole of it."""
    if say.code == "en":
        return text
    if isinstance(text, Notice):
        return text.in_language(say.code)
    return _french(text) if len(text) <= _LONGEST else None


def worded(text: str, say: Language) -> str:
    """In English rather than not at all."""
    return translated(text, say) or text


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """Those that say most come first, so that a general one does not take their place."""
    pairs = read_wording("messages").items()
    found = []
    for english, french in sorted(pairs, key=lambda pair: -len(_PLACEHOLDER.sub("", pair[0]))):
        parts = _PLACEHOLDER.split(english)
        parts[::2] = map(re.escape, parts[::2])
        parts[1::2] = (f"(?P<{name}>{_KINDS[name[0]]})" for name in parts[1::2])
        found.append((re.compile("".join(parts)), typeset(french, "fr")))
    return found


@cache
def _french(text: str) -> str | None:
    for pattern, french in _patterns():
        if match := pattern.fullmatch(text):
            values = {name: _filled(name[0], part) for name, part in match.groupdict().items()}
            if None not in values.values():
                return french.format(**values)
    for stop in re.finditer(r"(?<=\.) ", text):
        if (start := _french(text[: stop.start()])) and (end := _french(text[stop.end() :])):
            return f"{start} {end}"
    return None


def _filled(kind: str, part: str) -> str | None:
    if kind == "n":
        return Language("fr").digits(part)
    if kind in "wx":
        return part
    if (whole := _french(part)) or kind == "t":
        return whole
    english, french = _SEPARATORS[kind]
    for cut in re.finditer(english, part):  # a phrase may hold the separator too
        if (first := _french(part[: cut.start()])) and (rest := _filled(kind, part[cut.end() :])):
            return french.join([first, rest])
    return None


def flagged(text: str, say: Language) -> str:
    """A sentence that stays in English says so."""
    return translated(text, say) or say("in_english", text=text)


def product_name(name: str, say: Language) -> str:
    """The user's own, unless the engine gave it."""
    return say(f"product.{name}") if say.knows(f"product.{name}") else name


def case_name(name: str, group: str, say: Language) -> str:
    """A sensitivity of the user's own is its own group, and keeps its name."""
    return name if name == group else worded(name, say).replace(" -", f" {MINUS}")
