"""Columns that are not read: harmless ones are listed, and each that matters has its warning."""

from __future__ import annotations

import re

import polars as pl

from assumptions.support.notices import Notice
from assumptions.tables.columns import valuation_date_of
from assumptions.tables.steps.draft import Draft
from assumptions.tables.values.names import as_key, listed, words_of

MOST_VALUES = 12
SAMPLE_ROWS = 2000
CURRENCIES = r"eur|usd|gbp|chf|jpy|cad|aud|sek|nok|dkk"
IN_EUROS = r"eur|euros?|e|978|fonds (en )?euros?|fe|fg|"
USUAL = (
    f"{IN_EUROS}|base|baseline|central|en cours|en vigueur|actif|active|in force|brut|gross|epargne"
)
UNITS = r"uc|u c|ul|unites? de compte|unit linked"
# What a column may split the rows by: told by its header, or else by one of its values.
KINDS = {
    "support": (r"\b(supports?|unit linked|c0090|(top|flag|is|ind\w*) u[cl]|u[cl] flag)\b", UNITS),
    "currency": (r"\b(devise|currency|ccy|monnaie)\b", CURRENCIES),
    "run": (
        r"\b(run|scenario|choc|shock|stress|sensi\w*|arrete|closing|exercice)\b"
        r"|^(version|date|as of)$"
        r"|\b(valuation|reporting|inventaire|situation) date|date (d |de )?(inventaire|situation)",
        r"base|central|baseline|hausse|baisse|up|down|cedee?s?|ceded",
    ),
    "fund": (r"\b(canton|fonds|fund|portefeuille|portfolio|entite|entity|societe|c0060)\b", ""),
    "status": (
        r"(?<!marital )\b(statut|status|etat|in force|en vigueur)\b(?! (civil|marital|matrim))",
        r"(rachete|decede|resilie|sorti|echu|annule|cloture)e?s?|clos|sans effet|rente"
        r"|lapsed|surrendered|terminated|matured|dead|closed",
    ),
}
# Words in an unused header that suggest a column which is absent, and so taken as 0.
LIKELY = {
    "guaranteed_rate": r"\b(tmg\w*|garanti|guar\w*|gar|gtee)\b",
    "profit_share": r"\b(pb|participation|profit shar\w*)\b",
    "fee_rate": r"\b(frais|chargements?|chgt|fees?|amc)\b",
    "premium": r"\b(primes?|prem|premiums?|cotisations?|versements?)\b",
    "count": r"\b(nb|nbre|nombre|pols|policies)\b",
    "term": r"\b(terme?|echeance)\b",
}
# Unused headers that say that only some rows, or a share of each, belong in the fund.
EXITS = r"\b((date|dt) (de |of )?(sortie|deces|resiliation|exit|death)|(exit|death|lapse) date)\b"
SHARES = (
    r"^((part|taux|tx|pct|share|poids|ratio) (d |en |of )?u[cl]|u[cl] (share|pct|ratio))$"
    r"|\b(quote part|coassurance|coinsurance)\b"
)


def report_unused(draft: Draft) -> tuple[list[str], dict[str, list[str]]]:
    """The unused columns' names, and the values of those that split the rows, likeliest first."""
    names, likely, others = [], {}, {}
    for position in draft.header.unused:
        name, cells = draft.header.names[position], draft.cells.to_series(position)
        if name or cells.count():
            names.append(name or Notice("tables.unnamed_column", number=position + 1))
        if name and cells.count():
            values = _few_values(cells)
            if _matters(draft, name, values):
                likely[name] = values
            elif len(values) > 1 and len(cells) >= 2 * len(values):
                others[name] = values
            _warn_if_likely(draft, name, cells)
    if names:
        draft.warn(Notice("tables.unused_columns", columns=listed(names)))
    return names, {name: values for name, values in (likely | others).items() if len(values) > 1}


def _few_values(cells: pl.Series) -> list[str]:
    if cells.head(SAMPLE_ROWS).n_unique() > MOST_VALUES + 1:
        return []
    values = cells.drop_nulls().unique(maintain_order=True)
    return values.to_list() if len(values) <= MOST_VALUES else []


def _matters(draft: Draft, name: str, values: list[str]) -> bool:
    words = [words_of(value) for value in values]
    by_header = (kind for kind, (form, _) in KINDS.items() if re.search(form, words_of(name)))
    by_value = (
        kind
        for kind, (_, form) in KINDS.items()
        if form and any(re.fullmatch(form, word) for word in words)
    )
    kind = next(by_header, None) or next(by_value, None)
    is_portfolio = valuation_date_of(draft.columns) is not None
    if kind is None or not values:
        return False
    if kind in ("support", "currency") and all(re.fullmatch(IN_EUROS, word) for word in words):
        return False
    if len(values) == 1:
        is_foreign = kind == "currency" and not re.fullmatch(IN_EUROS, words[0])
        is_units = re.fullmatch(UNITS, words[0]) and draft.column("guaranteed_rate")
        if not (is_portfolio and (is_foreign or is_units)):
            return False
    if kind == "support" and not is_portfolio:
        kind = "run"
    form = f"{USUAL}|0|n|non?|false|faux" if kind == "support" else USUAL
    usual = [v for v, w in zip(values, words, strict=True) if re.fullmatch(form, w)]
    message = Notice(
        f"clues.unused.{kind}",
        values=values,
        key=as_key("where", {name: (usual or values)[0]}),
        ignore=as_key("ignore", [name]),
    )
    draft.warn(message, name)
    return True


def _warn_if_likely(draft: Draft, header: str, cells: pl.Series) -> None:
    first = cells.drop_nulls().head(100)
    if not (valuation_date_of(draft.columns) and first.str.contains(r"^[-0-9]").any()):
        return
    words, ignore = words_of(header.replace("%", "pct ")), as_key("ignore", [header])
    if re.search(EXITS, words) and cells.null_count():
        key = as_key("where", {header: ""})
        draft.warn(
            Notice("clues.unused.exits", count=cells.count(), key=key, ignore=ignore), header
        )
        return
    if re.search(SHARES, words) and draft.column("guaranteed_rate"):
        draft.warn(Notice("clues.unused.share", ignore=ignore), header)
        return
    is_amount = re.search(r"\b(pm|encours|provision|reserve|av)\b", words)
    if is_amount and re.search(rf"\b({UNITS})\b", words) and draft.column("guaranteed_rate"):
        keys = {"key": as_key("columns", {"reserve": header}), "ignore": as_key("ignore", [header])}
        draft.warn(Notice("clues.unused.unit_linked", **keys), header)
        return
    if re.search(r"\b(frais|charge\w*|chgt)\b.*\b(prime|vers|rach|entree|arbitr)", words):
        return  # a charge on flows, which is no fee on reserves and no premium
    for name, form in LIKELY.items():
        if draft.column(name) and name not in draft.matches and re.search(form, words):
            keys = {"key": as_key("columns", {name: header}), "ignore": as_key("ignore", [header])}
            draft.warn(Notice("clues.unused.may_be", name=name, **keys), header)
            return
