"""Surrender rates by product, seniority and age, in long or wide tables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Floats, Integers, Texts
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import SHARE, Range
from assumptions.tables import InputTable, Number, TableSource, Text, read_table
from assumptions.tables.values.names import plain
from assumptions.tables.wide import read_wide, survey

WHOLE_YEARS = Range(0, 150, whole=True)
BAND = r"(?i)^(\d+) ?(?:ans? ?)?(?:\+|et plus|and over|(?:-|à|to) ?\d+)?(?: ?ans?| years?)?$"


@dataclass(frozen=True)
class Band(Number):
    """Whole years, or a band such as 40-49 or 60+, which counts from its start."""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        return super().parse(cells.str.replace(BAND, "${1}"))


PRODUCT = Text("product", blank=True)
SENIORITY = Band("seniority", WHOLE_YEARS, default=0)
AGE = Band("age", WHOLE_YEARS, default=0)
KEYS = (PRODUCT, SENIORITY, AGE)
RATE = Number(
    "rate",
    SHARE,
    required=True,
    aliases=("taux", "taux de rachat", "taux de rachats", "rachat", "rachats", "lapse rate"),
)


@dataclass(frozen=True)
class LapseTable:
    """Rates by any of product, seniority and age. A row holds until the next one starts."""

    table: InputTable

    @property
    def keys(self) -> list[str]:
        return [key for key in ("product", "seniority", "age") if key in self.table.given]

    def serving(self, product: str) -> str:
        """The product as the table spells it, or "" to take the rows that name no product."""
        listed = set(self.table["product"])
        alike = [name for name in listed if plain(name) == plain(product)]
        return product if product in listed else alike[0] if len(alike) == 1 else ""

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


def read_lapses(source: TableSource) -> LapseTable:
    found, others = survey(source, [*KEYS, RATE])
    is_wide = found and "rate" not in found | source.mapping.keys() and len(others) > 1
    table = _read_wide(source, found, others) if is_wide else read_table(source, [*KEYS, RATE])
    lapses = LapseTable(table)
    if not lapses.keys:
        table.require("seniority", Notice("portfolio.a_lapse_table"))
    table.refuse_repeats(*lapses.keys)
    return lapses


def _read_wide(source: TableSource, found: set[str], others: list[str]) -> InputTable:
    """Read a grid whose headers are products, or else ages or seniorities if they are numbers."""
    years, numbered = AGE.parse(pl.Series(others))
    if numbered.all() and len(found & {"seniority", "age"}) == 1:
        across = "age" if "seniority" in found else "seniority"
        return read_wide(source, KEYS, across, dict(zip(others, years, strict=True)), RATE)
    if "product" in found:
        if numbered.all() and found == {"product"}:
            fault = "does not say whether the years across its top are ages or seniorities"
            raise InputError(source.label, fault, "Give columns product, seniority and rate.")
        return read_table(source, [*KEYS, RATE])
    return read_wide(source, KEYS, "product", {name: name for name in others}, RATE)
