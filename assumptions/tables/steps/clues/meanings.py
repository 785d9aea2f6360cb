"""Headers that say more than their column's name: an age at issue, a monthly premium, a price.

Each is read as its header says if the table has what that takes, and is refused otherwise.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.tables.columns import valuation_date_of
from assumptions.tables.steps.clues.captions import texts_around
from assumptions.tables.steps.draft import Draft
from assumptions.tables.steps.parsing import changed
from assumptions.tables.values.dates import LOOKS_LIKE_A_DATE
from assumptions.tables.values.names import as_key, unaccented, words_of
from assumptions.tables.values.periods import falls_on
from assumptions.tables.values.templates import template_field

AT_ISSUE = (
    r"\b(entry|issue|iss|inception|sous|souscr\w*|adh|adhesion|entree|effet"
    r"|origine|initiale?|original)\b"
)
WHOLE_TERM = rf"{AT_ISSUE}|\b(pol(icy)? term|duree (du )?contrat|duree totale)\b"
REMAINING = r"\b(remaining|outstanding|residu\w*|rest\w*)\b"
PER_POLICY = (
    r"\b(pp|unitaire|per (policy|contract|pol)|par (contrat|police|tete|assure))\b"
    r"|/ ?(contra\w+|police|tete|assure|policy|pol)\b"
)
# Abbreviations with two readings: à l'entrée or entier, unitaire or unit-linked.
MAYBE_AT_ISSUE = r"\b(ent|entr|sousc|sscr|subscr\w*|deb|debut|init|orig|emis\w*|start)\b"
MAYBE_PER_POLICY = r"\w (u|un|uni|unit|unitr|indiv\w*)$"
AVERAGE = r"\b(moy|moyen|moyenne|average|avg|mean)\b"
PERIODS = {
    52: r"\b(hebdo\w*|weekly)\b",
    12: r"\b(mens|mensu\w*|monthly|mthly|mois|month|mth)\b",
    4: r"\b(trim|trimestr\w*|quarterly|qtrly)\b",
    2: r"\b(semestr\w*|half yearly|semi annual\w*)\b",
}
YEARLY = r"\b(annuel\w*|annual\w*|ann|yearly|par an|pa)\b"
PAST_PREMIUM = r"\b(uniques?|single|initiale?|cumul\w*|versees|paid)\b"
FREQUENCY = r"\b(periodicite|fractionnement|freq|frequence|frequency|(prem\w*|pay\w*) mode)\b"
A_FREQUENCY = r"(?i)^((mensu|trimestri|semestri)el(le)?|monthly|quarterly)$"
# What a title or a note may say of a column that has a plain header.
TITLED = {
    "age": (
        r"\bages? (a la souscription|a l (adhesion|entree)|at (issue|entry))\b",
        "at_issue",
        "+ seniority",
    ),
    "premium": (r"\bprimes? mensuelles?\b|\bmonthly premiums?\b", "per_period", "* 12"),
}
ONCE_A_YEAR = r"1|a|an|y|annuel\w*|annual\w*|yearly|"
PRICE = r"\b(prix|price|cours|unitaire|vl)\b"
WITH_ACCRUED = r"\b(dirty|plein coupon|(cc|courus?) (inclus|compris)|incl\w* accrued)\b"
POLICY_YEAR = (
    r"\b((pol|policy|contract) ?(years?|yr)|annees? (\w+ )?(police|contrat|assurance)|^py$)\b"
)
# As in DURATIONIF_M, beside POL_TERM_Y.
IN_MONTHS = r"\w m$"
# A premium over this share of the reserve, after so many years, was not paid every year.
LARGE_PREMIUM, SETTLED_YEARS = 0.5, 3


def read_as_headed(draft: Draft) -> None:
    _count_policy_years(draft)
    if not (day := valuation_date_of(draft.columns)):
        return
    _take_out_accrued_interest(draft)
    for column, match in draft.numbers():
        name, header = column.name, match.header
        if match.as_at and not falls_on(match.as_at, day):
            draft.warn(Notice("clues.meanings.other_date", day=str(day)), header)
        if match.dated or name not in draft.parsed:
            continue
        _refuse_if_titled_otherwise(draft, name)
        if header == name:
            if name == "premium":
                _question_period(draft, header)
            continue
        words = words_of(header)
        if (
            draft.texts[name].head(100).str.contains(LOOKS_LIKE_A_DATE).all()
            and not column.is_money
        ):
            continue
        if name in ("seniority", "term") and not match.unit and re.search(IN_MONTHS, words):
            keys = [as_key("units", {name: unit}) for unit in ("months", "years")]
            draft.refuse("units.unclear", text=header, names=[name], keys=keys)
        elif name.endswith("age") and re.search(AT_ISSUE, words):
            _combine(draft, name, "+", "seniority", "at_issue")
        elif name.endswith("age") and re.search(MAYBE_AT_ISSUE, words):
            _refuse(draft, name, "maybe_at_issue", f"`{header}` + seniority")
        elif name in ("term", "maturity") and re.search(WHOLE_TERM, words):
            if not re.search(REMAINING, words):
                _combine(draft, name, "-", "seniority", "whole_term")
        elif name == "seniority" and re.search(POLICY_YEAR, words):
            if draft.source.layout.first_policy_year is None:
                keys = [as_key("first_policy_year", year) for year in (1, 0)]
                draft.refuse("clues.meanings.policy_year", header, keys=keys)
        elif name in ("market_value", "book_value"):
            is_cost = re.search(r"\b(revient|achat|acquisition|cost)\b", words)
            if re.search(PRICE, words) and (not is_cost or "unitaire" in words):
                _refuse(draft, name, "price", f"`{header}` * ...")
        elif column.is_money:
            _read_amount(draft, name, words)
        elif column.range.fraction and (times := times_a_year(words)):
            _refuse(draft, name, "rate_per_period", f"`{header}` * {times}")


def _refuse_if_titled_otherwise(draft: Draft, name: str) -> None:
    if name not in TITLED:
        return
    (form, kind, step), header = TITLED[name], draft.matches[name].header
    is_plain = len(words_of(header).split()) == 1
    if is_plain and not any(re.search(form, words_of(each or "")) for each in draft.header.names):
        for text in [t for t in texts_around(draft) if re.search(form, words_of(t))][:1]:
            keys = [as_key("computed", {name: f"`{header}` {end}".strip()}) for end in (step, "")]
            said = Notice(f"clues.meanings.kind.{kind}")
            draft.refuse("clues.meanings.titled", header, text=text[:80], kind=said, keys=keys)


def times_a_year(words: str) -> int | None:
    """How often a year a header says that something is paid, if not once."""
    if re.search(r"\bannuali[sz]", words):
        return None
    said = re.sub(r"(\d+|fin d[eu]|end of) (mois|month|mth)", "", words)  # "sur 12 mois" is a year
    return next((times for times, form in PERIODS.items() if re.search(form, said)), None)


def _take_out_accrued_interest(draft: Draft) -> None:
    """A table's accrued interest is added to its values, and the regulator's already hold it."""
    accrued = draft.parsed.get("accrued_interest")
    for name in ("market_value", "book_value") if accrued else ():
        header = draft.matches[name].header if name in draft.parsed else ""
        is_whole = template_field(header) == "market_value"
        if accrued and (is_whole or re.search(WITH_ACCRUED, words_of(header))):
            read = draft.parsed[name]
            draft.parsed[name] = replace(read, values=read.values - np.nan_to_num(accrued.values))
            draft.effects.append(Notice("clues.meanings.holds_accrued", header=header, name=name))


def _count_policy_years(draft: Draft) -> None:
    """In its first policy year, a contract has no completed year."""
    read, match = draft.parsed.get("seniority"), draft.matches.get("seniority")
    if draft.source.layout.first_policy_year and read and match and not match.dated:
        values = np.where(read.empty, read.values, read.values - 1)
        moved = changed(read, values, "clues.meanings.before_first_year")
        draft.parsed["seniority"] = replace(moved, empty=read.empty)
        draft.effects.append(Notice("clues.meanings.policy_years"))


def _read_amount(draft: Draft, name: str, words: str) -> None:
    header, counts = draft.matches[name].header, draft.parsed.get("count")
    is_grouped = counts is not None and bool((counts.values != 1).any())
    if name == "premium" and re.search(PAST_PREMIUM, words):
        _refuse(draft, name, "past_premium", None)
        return
    if is_grouped and any(re.search(PER_POLICY, text) for text in (words, unaccented(header))):
        _combine(draft, name, "*", "count", "per_policy")
    elif is_grouped and re.search(MAYBE_PER_POLICY, words):
        _refuse(draft, name, "maybe_per_policy", f"`{header}` * count")
    elif is_grouped and re.search(AVERAGE, words):
        _refuse(draft, name, "average", f"`{header}` * count")
    if name in ("premium", "annuity"):
        times = times_a_year(words)
        if times:
            _set(
                draft,
                name,
                draft.parsed[name].values * times,
                "per_period",
                f"`{header}` * {times}",
            )
        elif name == "premium" and not re.search(YEARLY, words):
            _question_period(draft, header)


def _question_period(draft: Draft, header: str) -> None:
    """A premium with no period is yearly, unless another column or its own size says otherwise."""
    premiums = np.nan_to_num(draft.parsed["premium"].values)
    if not (paying := premiums > 0).any():
        return
    for position in draft.header.unused:
        name = draft.header.names[position] or ""
        first = draft.cells.to_series(position).head(100).drop_nulls()
        if re.search(FREQUENCY, words_of(name)) or first.str.contains(A_FREQUENCY).any():
            values = draft.cells.to_series(position).filter(paying).drop_nulls().unique().sort()
            if not all(re.fullmatch(ONCE_A_YEAR, words_of(value)) for value in values):
                draft.refuse(
                    "clues.meanings.frequency",
                    header,
                    other=name,
                    values=values.head(8).to_list(),
                    key=as_key("computed", {"premium": f"`{header}` * `{name}`"}),
                    ignore=as_key("ignore", [name]),
                )
            return
    if "premium" in (*draft.source.mapping, header):
        return
    reserves, years = (draft.parsed.get(name) for name in ("reserve", "seniority"))
    settled = paying & (years.values >= SETTLED_YEARS) if years else paying
    key = as_key("columns", {"premium": header})
    if reserves and premiums[settled].sum() > LARGE_PREMIUM * np.nansum(reserves.values[settled]):
        draft.refuse(
            "clues.meanings.large_premium", header, key=key, ignore=as_key("ignore", [header])
        )
    elif words_of(header) in ("prime", "primes"):
        draft.warn(Notice("clues.meanings.taken_as_yearly", key=key), header)


def _combine(draft: Draft, name: str, sign: str, other: str, kind: str) -> None:
    header = draft.matches[name].header
    if other not in draft.parsed:
        _refuse(draft, name, kind, f"`{header}` {sign} ...")
        return
    operator = {"+": np.add, "-": np.subtract, "*": np.multiply}[sign]
    values = operator(draft.parsed[name].values, draft.parsed[other].values)
    _set(draft, name, values, kind, f"`{header}` {sign} {other}")


def _set(draft: Draft, name: str, values: Floats, kind: str, formula: str) -> None:
    read, header = draft.parsed[name], draft.matches[name].header
    moved = changed(read, np.where(read.empty, read.values, values), "clues.meanings.out_of_range")
    draft.parsed[name] = replace(moved, empty=read.empty)
    said = Notice(
        "clues.meanings.read_as",
        kind=Notice(f"clues.meanings.kind.{kind}"),
        name=name,
        formula=formula,
        key=as_key("computed", {name: f"`{header}`"}),
    )
    draft.warn(said, header)
    draft.effects.append(Notice("layout.supplied", key=f"{name} = {formula}"))


def _refuse(draft: Draft, name: str, kind: str, formula: str | None) -> None:
    header = draft.matches[name].header
    key = as_key("computed", {name: formula}) if formula else as_key("ignore", [header])
    draft.refuse(
        "clues.meanings.another_thing",
        header,
        kind=Notice(f"clues.meanings.kind.{kind}"),
        name=name,
        key=key,
        as_it_is=as_key("computed", {name: f"`{header}`"}),
    )
