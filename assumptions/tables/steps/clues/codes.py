"""Cells that follow a convention: the order of dates, CIC codes, a class in the file's name."""

from __future__ import annotations

import re
from pathlib import PurePath

import polars as pl

from assumptions.support.notices import Notice
from assumptions.tables.columns import Choice, Day, Years, valuation_date_of
from assumptions.tables.headers.matching import Match
from assumptions.tables.steps.draft import Draft
from assumptions.tables.values.dates import YEAR_LAST
from assumptions.tables.values.names import as_key, words_of
from assumptions.tables.values.templates import cic_facts

FILLERS = re.compile(r"\b(\d+|portefeuille|portfolio|ptf|inventaire|lignes|actifs?|assets?)\b")
MONTHS = 12
FEWEST_MONTHS = 3


def order_dates(draft: Draft) -> None:
    """Rewrite month-first dates, if the study says so or the table's dates can only be such."""
    names = [c.name for c in draft.columns if isinstance(c, Day | Years) and c.name in draft.texts]
    names = [name for name in names if draft.texts[name].str.contains(YEAR_LAST).any()]
    if not names:
        return
    order = draft.source.layout.date_order or _order_shown(draft, names)
    if order == "month-first":
        draft.effects.append(Notice("clues.dates.month_first"))
        for name in names:
            draft.texts[name] = draft.texts[name].str.replace(YEAR_LAST, "${3}-${1}-${2}")


def _order_shown(draft: Draft, names: list[str]) -> str:
    written = pl.concat([draft.texts[name].unique() for name in names])
    parts = written.str.extract_groups(YEAR_LAST).struct.unnest().drop_nulls().cast(pl.Int32)
    first, second, years = parts
    if (first > MONTHS).any():
        return "day-first"
    if (second > MONTHS).any():
        draft.warn(Notice("clues.dates.read_month_first"))
        return "month-first"
    # 01/01, 02/01, 03/01: the first of each month, or the first days of January.
    if second.n_unique() == 1 and first.n_unique() >= FEWEST_MONTHS:
        if first.n_unique() == MONTHS and years.n_unique() > 1:
            draft.warn(Notice("clues.dates.read_as_months"))
            return "month-first"
        keys = [as_key("date_order", order) for order in ("month-first", "day-first")]
        draft.refuse("clues.dates.two_orders", draft.matches[names[0]].header, keys=keys)
    elif (first != second).any() and not draft.grid.stores_numbers:
        draft.effects.append(Notice("clues.dates.day_first_assumed"))
    return "day-first"


def read_cic_codes(draft: Draft) -> None:
    """A CIC code gives a line's class, and what else it says where the table has no column."""
    classes = draft.column("class")
    if not (isinstance(classes, Choice) and "class" in draft.texts):
        return
    codes = draft.texts["class"]
    facts = {code: cic_facts(code) for code in codes.drop_nulls().unique()}
    facts = {code: said for code, said in facts.items() if said.get("class") in classes.choices}
    if not facts:
        return
    header = draft.matches["class"].header
    names = dict.fromkeys(name for said in facts.values() for name in said)
    names = {
        n: None
        for n in sorted(names)
        if n == "class" or (draft.column(n) and n not in draft.matches)
    }
    for name in names:
        said = {code: each.get(name) for code, each in facts.items()}
        others = codes if name == "class" else None
        draft.texts[name] = codes.replace_strict(said, default=others, return_dtype=pl.String)
        draft.matches.setdefault(name, Match(draft.matches["class"].position, header))
    draft.effects.append(Notice("clues.codes.cic", header=header, names=list(names)))


def class_from_name(draft: Draft) -> str | None:
    """With one file or sheet for each class, `obligations.csv` needs no column to say so."""
    column = draft.column("class")
    if not isinstance(column, Choice) or "class" in {*draft.matches, *draft.source.mapping}:
        return None
    source = draft.source
    file = PurePath(source.member or source.path or "").name.partition(".")[0]
    for name in (draft.grid.sheet or "", file):
        words = " ".join(FILLERS.sub("", words_of(name)).split())
        (meant,), (accepted,) = column.parse(pl.Series([words]))
        if accepted and valuation_date_of(draft.columns):
            draft.warn(Notice("clues.codes.class_from_name", name=name, meant=meant))
            return str(meant)
    return None


def warn_of_one_sex_code(draft: Draft) -> None:
    for name in ("sex", "spouse_sex"):
        cells = draft.texts.get(name)
        if cells is not None and cells.count() and cells.is_in(["1", "2"]).all():
            draft.effects.append(Notice("clues.codes.sexes", name=name))
            if (cells == "1").all():
                key = as_key("values", {name: {"1": "F"}})
                draft.warn(Notice("clues.codes.only_ones", key=key), draft.matches[name].header)
