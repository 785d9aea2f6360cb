"""What a page holds, by its columns, its words, and the readers that accept it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

from assumptions.lapse.rate_tables import read_lapses
from assumptions.mortality.layouts import read_rows
from assumptions.quotes import read_calls, read_caps, read_swaptions
from assumptions.support.errors import InputError
from assumptions.tables import Column, TableSource
from esg.credit.matrix import read_generator
from esg.credit.spreads import read_spreads
from esg.curves.tables import read_curve_table
from euroalm.study.from_files.headers import guess_columns, has_lives, is_of_units
from euroalm.study.from_files.pages import Page
from portfolios.assets import inventory
from portfolios.dated import with_dates
from portfolios.liabilities import annuities, contracts, products, schedule, unit_linked

PORTFOLIO: dict[str, Sequence[Column]] = {
    "contracts": contracts.COLUMNS,
    "unit_linked": unit_linked.COLUMNS,
    "annuities": annuities.COLUMNS,
    "products": products.COLUMNS,
    "schedule": schedule.COLUMNS,
    "assets": inventory.COLUMNS,
    "look_through": inventory.HOLDING_COLUMNS,
}
_CLASS_WORDS = {
    "bond": r"oblig\w*|bonds?",
    "equity": r"actions?|equit\w+|stocks?",
    "property": r"immo\w*|propert\w+|real estate",
    "cash": r"treso\w*|cash|monetaire",
}
_ANY_DAY = date(2000, 1, 1)
_LIFE = {"id", "product", "age", "sex", "seniority", "count", "fund"}


class Assumption(NamedTuple):
    """`words` name it in a file's name or headers. `read` raises if a page is not of its kind."""

    words: str
    read: Callable[[TableSource], object] | None = None


# Where the words of several kinds appear, the first is taken: "lapse rate by age" is no curve.
ASSUMPTIONS = {
    "scenarios": Assumption(r"deflat(or|eur)s?\b.*\b(equity|actions?)|trial|esg|gse"),
    "swaptions": Assumption(r"swaptions?", lambda source: read_swaptions(source, None)),
    "caps": Assumption(r"caps?|floors?", lambda source: read_caps(source, None, 0.5)),
    "calls": Assumption(r"calls?|smile", read_calls),
    "transitions": Assumption(r"transitions?|migrations?", read_generator),
    "spreads": Assumption(r"spreads?", read_spreads),
    "break_evens": Assumption(r"break ?evens?|inflation|points? morts?"),
    "lapses": Assumption(r"rachats?|lapses?|surrenders?|withdrawals?", read_lapses),
    "mortality": Assumption(
        r"mort\w*|deces|quotients?|[ql]x|life table|t[hfg]f?h? ?\d+\w*", read_rows
    ),
    "curve": Assumption(r"curves?|courbes?|rfr|zc|spot", lambda s: read_curve_table(s, None)),
    "history": Assumption(r"close|observation date|cloture"),
}


class Recognised(NamedTuple):
    """`doubt` is an entry of the wording, where the page's own header does not settle its kind."""

    kind: str | None
    doubt: str = ""
    rivals: tuple[str, ...] = ()


def columns_of(kind: str, day: date = _ANY_DAY) -> list[Column]:
    return with_dates(PORTFOLIO[kind], day)


def class_named(page: Page) -> str | None:
    """The class of assets that the page's name gives, as `ptf_oblig.csv` does."""
    said = [name for name, w in _CLASS_WORDS.items() if re.search(rf"\b({w})\b", page.name_words)]
    return said[0] if len(said) == 1 else None


def recognise(page: Page) -> Recognised:
    if kind := _of_portfolio(page, guessing=False):
        return Recognised(kind)
    headed, named = (
        [kind for kind, each in ASSUMPTIONS.items() if re.search(rf"\b({each.words})\b", words)]
        for words in (page.heading_words, page.name_words)
    )
    central = {name: label for name, (label, _) in page.stacked_runs.items()}
    source = TableSource.of({"file": page.source, "where": central})
    readable = [kind for kind, each in ASSUMPTIONS.items() if accepts(each, source)]
    # A reader's word counts for less than a name: any table by age passes for one of lapses.
    for kind in (*headed, *named):
        if kind in readable or (ASSUMPTIONS[kind].read is None and kind in named):
            return Recognised(kind)
    if kind := _of_portfolio(page, guessing=True):
        return Recognised(kind, "by_words")
    if said := [*named, *headed]:
        return Recognised(said[0], "by_words")
    if class_named(page):
        return Recognised("assets", "by_words")
    if _is_products(page):
        return Recognised("products")
    if len(readable) == 1:
        return Recognised(readable[0], "by_shape")
    return Recognised(None, rivals=tuple(readable))


def accepts(kind: Assumption, source: TableSource) -> bool:
    try:
        return kind.read is not None and kind.read(source) is not None
    except InputError:
        return False


def _found(page: Page, kind: str, guessing: bool) -> set[str]:
    columns = columns_of(kind)
    header = page.header(columns)
    guessed = guess_columns(page, header, columns, kind == "unit_linked") if guessing else {}
    return {*header.matches, *guessed}


def _of_portfolio(page: Page, guessing: bool) -> str | None:
    """Each table of the portfolio has an amount that the others lack."""
    found = {kind: _found(page, kind, guessing) for kind in PORTFOLIO if kind != "products"}
    if "annuity" in found["annuities"] and found["annuities"] & {"age", "birth_date"}:
        return "annuities"
    flows = found["schedule"] - {"year", "reserve"}
    if "year" in found["schedule"] and flows and not found["contracts"] & _LIFE:
        return "schedule"
    if "reserve" in found["contracts"] or "reserve" in found["unit_linked"]:
        holds_units = "equity_share" in found["unit_linked"] or is_of_units(page.name_words)
        return "unit_linked" if holds_units or "reserve" not in found["contracts"] else "contracts"
    if {"look_through", "weight"} <= found["look_through"]:
        return "look_through"
    is_of_people = has_lives(page.header(columns_of("contracts")))
    if found["assets"] & {"market_value", "book_value"} and not is_of_people:
        return "assets"
    if guessing and {"coupon_rate", "maturity"} <= found["assets"]:
        return "assets"
    return "products" if not guessing and _is_products(page, fewest_terms=2) else None


def _is_products(page: Page, fewest_terms: int = 1) -> bool:
    found = _found(page, "products", guessing=False)
    return "product" in found and len(found - _LIFE) >= fewest_terms
