"""What a lapse table's headers say: total or partial surrenders, and where its years start."""

from __future__ import annotations

import re

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.tables import InputTable, TableSource
from assumptions.tables.preview import Preview, as_toml, mapped, with_layout
from assumptions.tables.steps.clues.meanings import POLICY_YEAR, times_a_year
from assumptions.tables.values.names import as_key, words_of

_LAPSE = r"rachats?|lapses?|surrenders?|taux|tx|rates?|withdrawals?"
_SURRENDERS = r"\b(rachats? (tota|partiel)|(total|full|partial) (lapse|surrender|withdrawal))"
_KINDS = {
    "partial": r"partiel\w*|partial\w*|rp|wd|pw|part$",
    "total": r"tota(l|le|les|ux)|tot|full|rt|structur(al|el|els)",
}
# Some count these from 0, and others from 1.
DURATIONS = ("duration", "policy duration", "year", "année", "durée écoulée")
_COMPLETED = re.compile(r"\b(seniority|anciennete|anc|completed|revolues?)\b")


def _kind(text: str) -> str | None:
    words = words_of(text)
    return next((kind for kind, said in _KINDS.items() if re.search(rf"\b({said})\b", words)), None)


def years_header(seen: Preview) -> str | None:
    """The column of years, in a table that has none headed seniority."""
    counted = [name for name in seen.others if re.match(POLICY_YEAR, words_of(name))]
    return next(iter(counted or seen.named(("anc", *DURATIONS))), None)


def refuse_other_rates(source: TableSource, seen: Preview, is_chosen: bool) -> None:
    """Refuse monthly rates, and those that a title gives as the other kind of surrender.

    `is_chosen` tells that the study itself names the column.
    """
    header = seen.found.get("rate")
    if "rate" in source.layout.supplied or not header:
        return
    for text in (header, *seen.titles):
        words = words_of(text)
        said = re.search(rf"\b({_LAPSE})( \w+){{1,3}}|\w+ ({_LAPSE})\b", words)
        if said and (times := times_a_year(said[0])) and not re.search(r"\ben mois\b", words):
            formulas = (f"1 - (1 - `{header}`)^{times}", f"`{header}`")
            yearly, as_it_is = (as_key("computed", {"rate": each}) for each in formulas)
            raise InputError.of(
                source.label, "lapses.not_yearly", text=text, key=yearly, as_it_is=as_it_is
            )
    own = "partial" if source.key == "lapse.partial" else "total"
    titles = [title for title in seen.titles if re.search(_SURRENDERS, words_of(title))]
    words = words_of(" ".join(titles))
    kinds = {kind for kind, said in _KINDS.items() if re.search(rf"\b({said})\b", words)}
    if kinds and own not in kinds and not is_chosen and not _kind(header):
        key = as_key("columns", {"rate": header})
        raise InputError.of(source.label, "lapses.other_kind", text=titles[0], key=key)


def with_own_rates(source: TableSource, seen: Preview) -> TableSource:
    """Keep the column or the rows of the key's own kind of surrender, where a file has both."""
    own = "partial" if source.key == "lapse.partial" else "total"
    for name in seen.others:
        kinds = {label: _kind(label) for label in seen.labels(name)}
        if set(kinds.values()) == {"total", "partial"}:
            kept = [label for label, kind in kinds.items() if kind == own]
            source = with_layout(source, where={**source.layout.where, name: kept})
    if "rate" in source.mapping:
        return source
    columns = {
        name: kind for name in seen.others if (kind := _kind(name)) and not seen.labels(name)
    }
    # "Withdrawal" is any lapse to some, and a partial one beside another rate.
    if "partial" not in columns.values() and (columns or "rate" in seen.found):
        withdrawals = (n for n in seen.others if re.search("withdrawal|retrait", words_of(n)))
        columns = dict.fromkeys(withdrawals, "partial") | columns
    # Beside products, a bare "Total" is their sum.
    if "partial" not in columns.values():
        columns = {n: k for n, k in columns.items() if re.search(rf"\b({_LAPSE})\b", words_of(n))}
    if not columns:
        figures = [name for name in seen.others if not seen.labels(name)]
        alone = len(figures) == 1 and re.search(r"rachat|lapse|surrender", words_of(figures[0]))
        return mapped(source, rate=figures[0]) if alone and "rate" not in seen.found else source
    plain = [seen.found["rate"]] if "rate" in seen.found else []
    ours = [name for name, kind in columns.items() if kind == own]
    # A plain "lapse rate" is the total one beside a partial one; beside a total one, it is unclear.
    candidates = ours + plain if own == "total" or not ours else ours
    if len(candidates) != 1 or (own == "partial" and not ours):
        names = [*plain, *(name for name in seen.others if not seen.labels(name))]
        example = as_toml((ours or [name for name in names if name not in columns] or names)[0])
        raise InputError.of(source.label, f"lapses.which_{own}", names=names, example=example)
    rest = [name for name in (*plain, *columns) if name != candidates[0]]
    return with_layout(mapped(source, rate=candidates[0]), ignore=(*source.layout.ignore, *rest))


def counts_from_one(table: InputTable, header: str) -> tuple[bool, Notice | None]:
    """Whether the table's year 1 is a contract's first, and a warning if it may be."""
    if "seniority" not in table.given or table["seniority"].min() == 0:
        return False, None
    words = words_of(header)
    if re.search(POLICY_YEAR, words):
        return True, Notice("lapses.read_from_one", header=header)
    if table["seniority"].min() > 1:
        return False, None
    if _COMPLETED.search(words):
        return False, Notice("lapses.starts_at_one")
    raise InputError.of(table.label, "lapses.unclear_origin")
