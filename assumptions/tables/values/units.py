"""Units written in a header, in a title or beside a number."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from assumptions.tables.values.names import unaccented

Quantity = Literal["rate", "amount", "time"]


class WrittenUnit(NamedTuple):
    """A unit such as k€ or bp: 10 ** power / divisor fractions, euros or years.

    A `quantity` of None suits any column.
    """

    quantity: Quantity | None
    power: int = 0
    divisor: float = 1

    def suits(self, own: WrittenUnit) -> bool:
        return own.quantity is None or self.quantity in (None, own.quantity)

    @property
    def is_scaled(self) -> bool:
        return bool(self.power) or self.divisor != 1


SPELLINGS = {
    WrittenUnit(None): "-|nb|nombre|number|unite|unites|unit|units|decimal|fraction|date",
    WrittenUnit(
        "rate", -2
    ): "%|pct|percent|per cent|pourcent|pour cent|pourcentage|percentage|% par an|%/an|% p.a.",
    WrittenUnit("rate", -3): "‰|pour mille|per mille|per thousand",
    WrittenUnit("rate", -4): "bp|bps|pdb|points de base|basis points",
    WrittenUnit("amount", -2): "centimes|cents",
    WrittenUnit("amount"): "€|eur|euro|euros",
    WrittenUnit("amount", 3): "milliers|thousands|'000|'000s|000s",
    WrittenUnit("amount", 6): "millions|mio",
    WrittenUnit("amount", 9): "milliards|billions",
    WrittenUnit("time"): "an|ans|annee|annees|year|years|yrs",
    WrittenUnit("time", divisor=4): "trimestres|quarters",
    WrittenUnit("time", divisor=12): "mois|month|months|mth|mths",
    WrittenUnit("time", divisor=365.25): "jours|days",
}
UNITS = {word: unit for unit, words in SPELLINGS.items() for word in words.split("|")}
_EURO = r"(?:€|eur(?:os?)?)"
_SCALES = {
    3: r"k|kilo-?|t(?=eur|€)|tsd|milliers?|mille|thousands?|'?000s?|(?:x ?)?1[ ,.]?000",
    6: r"m|mm|mn|mios?|mln|millions?",
    9: r"mds?|mrds?|bn|milliards?|billions?",
    -2: r"centimes|cents",
}
_MONEY = {
    power: rf"(?:{scale})\.?[ _]?(?:d'|de |of )?{_EURO}|{_EURO}[ _,]{{0,2}}(?:{scale})"
    for power, scale in _SCALES.items()
}
_PER = r"(?:pour|per|p\.|1? ?/)[ _]?1(?:[ ,.]?0){2,6}"
_WORDS = sorted((word for word, unit in UNITS.items() if unit.quantity), key=len, reverse=True)
_ANY = "|".join([*_MONEY.values(), _PER, *map(re.escape, _WORDS)])
BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
TRAILING = re.compile(rf"([^a-z]*[a-z].*?)(?:[\s_,]+(?:(?:en|in)[\s_]+)?|(?=[%‰€]))({_ANY})")
ANYWHERE = re.compile(rf"(?:\b(en|in) |(?<![a-z0-9])|(?=[%‰€]))({_ANY})(?![a-z0-9])")
_ENDS_IN_A_DATE = r"\b(20[1-9]\d|\d\d?[/.-]\d\d?[/.-]\d\d|[qt][1-4]|(fy|ye) ?\d\d)$"
# A unit that the study gives as a number, such as 1000, is kept as this text.
FACTOR = re.compile(r"times 1e(-?\d+)")
# What a cell carries when Excel's format shows it divided by a thousand, a million or a billion.
SHOWN_IN = {"shown in thousands": 3, "shown in millions": 6, "shown in billions": 9}


def tidy(text: str) -> str:
    return " ".join(unaccented(text).replace("\u2019", "'").split())


@lru_cache(maxsize=50_000)
def unit_named(text: str) -> WrittenUnit | None:
    word = re.sub(r"^(en|in) ", "", tidy(text).strip("()[] "))
    if word in UNITS:
        return UNITS[word]
    if factor := FACTOR.fullmatch(word):
        return WrittenUnit(None, int(factor[1]))
    if re.fullmatch(_PER, word):
        return WrittenUnit("rate", -word.count("0"))
    powers = (power for power, form in _MONEY.items() if re.fullmatch(form, word))
    return next((WrittenUnit("amount", power) for power in powers), None)


@lru_cache(maxsize=50_000)
def split_unit(header: str) -> tuple[str, str]:
    """`PM (k€)` and `PM en k€` give `pm` and `k€`. What stands in brackets may be no unit."""
    text = tidy(header)
    found = BRACKETED.fullmatch(text) or TRAILING.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


class Mention(NamedTuple):
    """A unit within a text. It is `announced` if "en", "in", a colon or a bracket leads to it."""

    word: str
    unit: WrittenUnit
    rest: str
    announced: bool


@lru_cache(maxsize=50_000)
def units_within(written: str) -> tuple[Mention, ...]:
    """The units anywhere in a text, but for those of a figure: `150 k€`, `3 mois`, `99,5 %`."""
    text, found = tidy(written).replace("_", " "), []
    for match in ANYWHERE.finditer(text):
        before = text[: match.start()].rstrip()
        announced = bool(match[1]) or before.endswith(("(", "[", ":"))
        after_figure = re.search(r"\d$", before) and not re.search(_ENDS_IN_A_DATE, before)
        is_figure = not announced and (after_figure or match[2][0].isdigit())
        is_radix = re.match(r" (naissances|births|nes)\b", text[match.end() :])
        if not (is_figure or is_radix) and (unit := unit_named(match[2])):
            found.append(Mention(match[2], unit, f"{before} {text[match.end() :]}", announced))
    return tuple(found)
