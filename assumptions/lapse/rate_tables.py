"""Surrender rates by product, seniority and age, in long or wide tables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.lapse.headers import (
    counts_from_one,
    refuse_other_rates,
    with_own_rates,
    years_header,
)
from assumptions.support.arrays import Flags, Floats, Integers, Texts
from assumptions.support.errors import InputError, Problem, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import SHARE, Range
from assumptions.tables import InputTable, Number, TableSource, Text, read_table
from assumptions.tables.preview import Preview, as_toml, axes_of, mapped, preview, with_layout
from assumptions.tables.values.names import plain
from assumptions.tables.wide import read_wide

WHOLE_YEARS = Range(0, 150, whole=True)
_ONWARDS = r"\+|(?:et|ou) (?:plus|\+)|and over|(?:-|à|to) ?\d+"
BAND = rf"(?i)^(\d+) ?(?:ans? ?)?(?:{_ONWARDS})?(?: ?ans?| years?)?$"
AXES = {
    "seniority": r"anciennete|anc|seniority|duration|policy years?|annees? (de )?(police|contrat)",
    "age": r"ages?",
    "product": r"products?|produits?",
}


@dataclass(frozen=True)
class Band(Number):
    """Whole years, or a band such as 40-49, [40-50[ or 60+, which counts from its start."""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        starts = cells.str.replace(r"(?i)^(?:<=?|≤|moins de|under) ?\d+(?: ?ans?| years?)?$", "0")
        starts = starts.str.replace(r"^\[(\d+) ?(?:[-;,à]) ?(?:\d+|\+?∞|\+)? ?[\[\])]$", "${1}")
        starts = starts.str.replace(
            r"(?i)^(\d+) ?(?:[eè]re?|[eè]me|e|st|nd|rd|th) (?:ann[ée]e|year)$", "${1}"
        )
        return super().parse(starts.str.replace("^(?:>=|≥) ?", "").str.replace(BAND, "${1}"))


PRODUCT = Text("product", blank=True)
"""Rows with no product serve the products that have none of their own."""
SENIORITY = Band("seniority", WHOLE_YEARS, default=0)
"""The row holds from this seniority until another starts. It may be a band, as `0-7`."""
AGE = Band("age", WHOLE_YEARS, default=0)
"""The same for the age."""
KEYS = (PRODUCT, SENIORITY, AGE)
RATE = Number(
    "rate",
    SHARE,
    required=True,
    aliases=(
        "taux",
        "taux de rachat",
        "taux de rachats",
        "rachat",
        "rachats",
        "lapse rate",
        "lapse",
        "lapses",
        "surrender rate",
        "tx rachat",
    ),
)
"""The yearly rate of surrender."""


@dataclass(frozen=True)
class LapseTable:
    """Rates by any of product, seniority and age. A row holds until the next one starts.

    `products_across` are the headers that were taken for products.
    """

    table: InputTable
    products_across: tuple[str, ...] = ()

    @property
    def keys(self) -> list[str]:
        return [key for key in ("product", "seniority", "age") if key in self.table.given]

    def serving(self, product: str) -> str:
        """The product as the table spells it, or "" to take the rows that name no product."""
        listed = set(self.table["product"])
        alike = [name for name in listed if plain(name) == plain(product)]
        return product if product in listed else alike[0] if len(alike) == 1 else ""

    def require_columns(self, contracts: InputTable) -> None:
        """Headers that name no contract's product are more likely an unknown name for the rate."""
        if self.products_across:
            products = set(contracts["product"]) if "product" in contracts.given else set()
            if not any(map(self.serving, products)):
                raise InputError(*_no_rate(self.table.label, self.products_across))
        for key in self.keys:
            contracts.require(key, self.table.label)

    @property
    def uncovered(self) -> tuple[str, str]:
        """The fault and the fix for a contract that no row covers."""
        from_one = "seniority" in self.keys and self.table["seniority"].min() == 1
        code = "lapses.uncovered_first_year" if from_one else "lapses.uncovered"
        return worded(code, file=self.table.label, keys=self.keys)

    def paths(self, lives: Mapping[str, Texts | Integers], years: int) -> Floats:
        """Rates by life and year, from each life's value of `keys`; NaN where no row covers it."""
        count = len(lives[self.keys[0]])
        products = lives.get("product", np.full(count, "", dtype=object))
        reached = {
            key: lives[key][:, None] + np.arange(years)
            if key in lives
            else np.zeros((count, years))
            for key in ("seniority", "age")
        }
        rates = np.full((count, years), np.nan)
        listed = self.table["product"]
        for product in set(products):
            rows = np.flatnonzero(listed == self.serving(product))
            for row in rows[np.lexsort((self.table["age"][rows], self.table["seniority"][rows]))]:
                covered = (products == product)[:, None]
                for key, values in reached.items():
                    covered = covered & (values >= self.table[key][row])
                rates[covered] = self.table["rate"][row]
        return rates


@lru_cache(maxsize=8)  # each shock to behaviour merges the contracts again
def read_lapses(source: TableSource) -> LapseTable:
    """The partial surrenders if `source` is the key `lapse.partial`; else the total ones."""
    seen = preview(source, [*KEYS, RATE])
    if "seniority" not in seen.found and (years := years_header(seen)):
        source = mapped(source, seniority=years)
    axes = axes_of(seen.corner, AXES)
    if len(axes) == 2 and seen.corner not in source.mapping.values():
        source = mapped(source, **{axes[0]: seen.corner})
    is_chosen = "rate" in source.mapping
    source = with_own_rates(source, preview(source, [*KEYS, RATE]))
    seen = preview(source, [*KEYS, RATE])
    refuse_other_rates(source, seen, is_chosen)
    stated = source.layout.first_policy_year
    lapses = _read(with_layout(source, first_policy_year=stated or 0), seen, axes[1:])
    if stated is None:
        header = seen.found.get("seniority") or (seen.corner if axes[1:] else "seniority")
        from_one, remark = counts_from_one(lapses.table, header)
        if from_one:
            lapses = _read(with_layout(source, first_policy_year=1), seen, axes[1:])
        if remark:
            warning = Notice("common.at", place=lapses.table.label, message=remark)
            table = replace(lapses.table, warnings=(*lapses.table.warnings, warning))
            lapses = replace(lapses, table=table)
    if not lapses.keys:
        lapses.table.require("seniority", Notice("portfolio.a_lapse_table"))
    lapses.table.refuse_repeats(*lapses.keys)
    return lapses


def _read(source: TableSource, seen: Preview, said_across: list[str]) -> LapseTable:
    """A list; or a grid whose headers are products, or ages or seniorities if they are numbers."""
    found, others = set(seen.found), [name for name in seen.others if not seen.labels(name)]
    if not found or "rate" in found | source.mapping.keys() or len(others) < 2:
        return LapseTable(read_table(source, [*KEYS, RATE]))
    years, numbered = AGE.parse(pl.Series(others))
    lacking = [key for key in ("seniority", "age") if key not in found]
    across = [key for key in lacking if key in said_across] or lacking
    if numbered.all() and len(across) == 1:
        return LapseTable(
            read_wide(source, KEYS, across[0], dict(zip(others, years, strict=True)), RATE)
        )
    if "product" in found:
        if numbered.all() and across:
            raise InputError.of(source.label, "lapses.ages_or_seniorities")
        return LapseTable(read_table(source, [*KEYS, RATE]))
    try:
        table = read_wide(source, KEYS, "product", {name: name for name in others}, RATE)
    except InputError as error:
        if not any(all(map(str.isdigit, seen.texts(name))) for name in others):
            raise
        raise InputError(*_no_rate(source.label, tuple(others)), others=error.problems) from None
    return LapseTable(table, tuple(others))


def _no_rate(label: str, headers: tuple[str, ...]) -> Problem:
    return Problem.of(label, "lapses.no_rate", names=headers, example=as_toml(headers[-1]))
