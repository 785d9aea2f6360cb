"""Units written in a header or beside a number."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from assumptions.tables.values.names import unaccented

Quantity = Literal["rate", "amount", "time"]


class WrittenUnit(NamedTuple):
    """A unit such as k€ or bp: 10 ** power / divisor fractions, euros or years.

    A `quantity` of None suits any column.
    """

    quantity: Quantity | None
    power: int = 0
    divisor: int = 1

    def suits(self, own: WrittenUnit) -> bool:
        return self.quantity in (None, own.quantity)


SPELLINGS = {
    WrittenUnit(None): "-|nb|nombre|number|unite|unites|unit|units|decimal|fraction|date",
    WrittenUnit("rate", -2): "%|pct|percent|pourcent|pourcentage|% par an|%/an|% p.a.",
    WrittenUnit("rate", -3): "‰|pour mille|per mille",
    WrittenUnit("rate", -4): "bp|bps|points de base|basis points",
    WrittenUnit("amount"): "€|eur|euro|euros",
    WrittenUnit(
        "amount", 3
    ): "k€|k €|keur|k eur|keuros|k euros|milliers|milliers d'euros|thousands",
    WrittenUnit("amount", 6): "m€|m €|meur|m eur|meuros|m euros|millions|millions d'euros",
    WrittenUnit("amount", 9): "md€|mds€|milliards d'euros",
    WrittenUnit("time"): "an|ans|annee|annees|year|years|yrs",
    WrittenUnit("time", divisor=12): "mois|month|months",
}
UNITS = {word: unit for unit, words in SPELLINGS.items() for word in words.split("|")}
_WORDS = "|".join(re.escape(word) for word, unit in UNITS.items() if unit.quantity)
BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
TRAILING = re.compile(rf"(.*?[a-z].*?)(?:[\s_,]+(?:(?:en|in)[\s_]+)?|(?=[%‰€]))({_WORDS})")


def _tidy(text: str) -> str:
    return " ".join(unaccented(text).replace("\u2019", "'").split())


def unit_named(text: str) -> WrittenUnit | None:
    return UNITS.get(re.sub(r"^(en|in) ", "", _tidy(text).strip("()[] ")))


def split_unit(header: str) -> tuple[str, str]:
    """`PM (k€)` and `PM en k€` give `pm` and `k€`. What stands in brackets may be no unit."""
    text = _tidy(header)
    found = BRACKETED.fullmatch(text) or TRAILING.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")
