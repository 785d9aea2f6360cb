"""Headers that the reader does not know, but whose words and cells suggest one of its columns."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import polars as pl

from assumptions.support.errors import InputError
from assumptions.tables import Column, Number, TableSource, Years, read_table
from assumptions.tables.headers.header import TableHeader
from assumptions.tables.values.names import words_of
from euroalm.study.from_files.pages import Page

UNIT_LINKED = r"uc|ul|unites? de compte|unit linked"
# Words that may stand anywhere in a header, as in `mt_pm_eu`. Dates go before the ages that they
# replace. A wrong guess does no silent harm: each is marked in the study.
CLUES = {
    "market_value": r"vm|mv|val\w* (de )?marche|(market|mkt|fair) val\w*|montant s2",
    "book_value": r"vnc|vc|bv|val\w* (nc|nette|compta\w*)|book",
    "reserve": r"pm|av|reserves?|math res|account val\w*|fund val\w*|^(mt |montant )?encours",
    "annuity": r"rentes?|annuity|arrerages?",
    "technical_rate": r"(tx|taux) tech\w*",
    "class": r"class\w*|cic|type|nature|categorie",
    "coupon_rate": r"coupon|cpn",
    "issuer_type": r"type|emetteur",
    "count": r"nb|nbr|nbre|nombre|pols|policies|count",
    "birth_date": r"naiss\w*|birth\w*|dob",
    "age": r"age",
    "sex": r"sexe?|gender",
    "issue_date": r"effet|souscr\w*|issue|inception|adhesion",
    "seniority": r"anc|anciennete|duration|durationif",
    "maturity_date": r"^(dt|date) (de )?(mat\w*|ech\w*)",
    "maturity": r"mat|maturit\w*|ttm",
    "guarantee_basis": r"tmg|guarantee",
    "guaranteed_rate": r"tmg|(tx|taux) (tech\w*|garanti)|(guar\w*|gtee) rate",
    "profit_share": r"pb|taf|profit shar\w*",
    "fee_rate": r"tfgse|(chgt|chargements?|frais) (sur )?(enc\w*|gest\w*)|fees?|amc",
    "last_credited_rate": r"servi|revalo\w*|credited",
    "product": r"prod|produit|product",
}
_MONTHS = r"\b(mths?|months?|mois|m)\b"


class Guess(NamedTuple):
    """`unit` is one that the cells need. `rivals` are other headers that would have done."""

    header: str
    unit: str = ""
    rivals: tuple[str, ...] = ()


def guess_columns(
    page: Page, header: TableHeader, columns: Sequence[Column], of_units: bool = False
) -> dict[str, Guess]:
    """A header for each column that has none. Those of units serve only where `of_units`."""
    open_columns = _open_columns(header, columns)
    free = {p: words_of(name) for p in header.unused if (name := header.names[p])}
    found: dict[str, Guess] = {}
    for name in (each for each in CLUES if each in open_columns):
        owner, column = open_columns[name]
        if any(open_columns[other][0] == owner for other in found):
            continue
        clue = CLUES[name]
        if name == "reserve" and has_lives(header):  # what a policy is worth is its reserve
            clue += f"|{CLUES['market_value']}"
        named = [p for p, words in free.items() if re.search(rf"\b({clue})\b", words)]
        named = [p for p in named if of_units or not is_of_units(free[p])]
        units = {p: unit_needed(column, page.sample(header, p)) for p in named}
        if fitting := [p for p in named if units[p] is not None]:
            best, *others = sorted(fitting, key=lambda p: not is_of_units(free[p]))
            words = free.pop(best)
            in_months = name in ("seniority", "maturity") and re.search(_MONTHS, words)
            rivals = tuple(header.names[p] or "" for p in others if not of_units)
            unit = "months" if in_months else units[best] or ""
            found[name] = Guess(header.names[best] or "", unit, rivals)
    return found


def headers_of_units(page: Page, header: TableHeader, columns: Sequence[Column]) -> dict[str, str]:
    """The reserve and the fee of units, where a table of euro contracts has them beside its own."""
    wanted = [column for column in columns if column.name in ("reserve", "fee_rate")]
    unmatched = replace(header, matches={}, spent=frozenset())
    guesses = guess_columns(page, unmatched, wanted, of_units=True)
    return {name: g.header for name, g in guesses.items() if is_of_units(words_of(g.header))}


def has_lives(header: TableHeader) -> bool:
    return bool(header.matches.keys() & {"age", "sex"})


def is_of_units(words: str) -> bool:
    return bool(re.search(rf"\b({UNIT_LINKED})\b", words))


def _open_columns(header: TableHeader, columns: Sequence[Column]) -> dict[str, tuple[str, Column]]:
    """The columns that have no header, and the dates that may replace them, each with its owner."""
    found: dict[str, tuple[str, Column]] = {}
    for column in (each for each in columns if each.name not in header.matches):
        found[column.name] = column.name, column
        if isinstance(column, Years):
            found[column.dates.name] = column.name, column.dates
    return found


def unit_needed(column: Column, cells: pl.Series) -> str | None:
    """The unit in which the cells can be this column: none (""), or "%". None if they cannot."""
    if isinstance(column, Years):  # a term may be in months, or a date
        column = Number(column.name, column.range) if column.name == "age" else Number(column.name)
    source = {"file": TableSource.of(cells.to_frame(column.name))}
    is_rate = isinstance(column, Number) and column.range.fraction
    for unit in ("", "%") if is_rate else ("",):
        if reads(source | ({"units": {column.name: unit}} if unit else {}), [column]):
            return unit
    return None


def reads(keys: Mapping[str, object], columns: Sequence[Column]) -> bool:
    try:
        read_table(TableSource.of(keys), columns)
    except InputError:
        return False
    return True


def day_in(text: str) -> date | None:
    """A whole date inside a name or a cell, such as 20251231, 2025-12-31 or 31/12/2025."""
    forms = (
        r"(?P<year>20\d\d)[-_.]?(?P<month>\d\d)[-_.]?(?P<day>\d\d)",
        r"(?P<day>\d\d)[-_./]?(?P<month>\d\d)[-_./]?(?P<year>20\d\d)",
    )
    for match in filter(None, (re.search(rf"(?<!\d){form}(?!\d)", text) for form in forms)):
        try:
            return date(**{part: int(digits) for part, digits in match.groupdict().items()})
        except ValueError:
            continue
    return None
