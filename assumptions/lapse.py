"""Surrender laws (rachats), and the `[lapse]` section."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, PlainValidator, ValidationInfo, model_validator

from assumptions.arrays import Floats, Integers, Texts
from assumptions.errors import InputError, suggest
from assumptions.ranges import SHARE, Range
from assumptions.sections import Section
from assumptions.tables import Number, Table, TableSource, Text, read_table

GAP = Range(-0.25, 0.25, fraction=True)
WHOLE_YEARS = Range(0, 150, whole=True)


class DynamicLaw(Section):
    """ACPR's extra surrenders (rachats conjoncturels) by credited less expected rate.

    They are `rc_max` below `alpha`, 0 from `beta` to `gamma`, `rc_min` above `delta`, and linear
    in between.
    """

    alpha: Annotated[float, GAP]
    beta: Annotated[float, GAP]
    gamma: Annotated[float, GAP]
    delta: Annotated[float, GAP]
    rc_min: Annotated[float, Range(-1, 0, fraction=True)]
    rc_max: Annotated[float, SHARE]

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if not self.alpha < self.beta <= self.gamma < self.delta:
            mend = "Give alpha < beta <= gamma < delta."
            raise InputError("", "the thresholds are out of order", mend)
        return self


# ACPR, Orientations nationales complementaires 2013; onc-mid is the mean of the parameters.
NAMED_LAWS = {
    "none": (-0.05, -0.01, 0.01, 0.03, 0.0, 0.0),
    "onc-min": (-0.06, -0.02, 0.01, 0.02, -0.06, 0.20),
    "onc-mid": (-0.05, -0.01, 0.01, 0.03, -0.05, 0.30),
    "onc-max": (-0.04, 0.0, 0.01, 0.04, -0.04, 0.40),
}


def _six_parameters(given: Any) -> Any:
    if given is False or isinstance(given, str):
        name = "none" if given in (False, "off") else given
        if name not in NAMED_LAWS:
            raise InputError("", f"{given!r} is not known", suggest(name, NAMED_LAWS))
        given = NAMED_LAWS[name]
    if isinstance(given, list | tuple):
        keys = DynamicLaw.known_keys()
        if len(given) != len(keys):
            raise InputError("", "needs six parameters", f"Give {', '.join(keys)}.")
        return dict(zip(keys, given, strict=True))
    return given


def _rate_or_table(given: Any, info: ValidationInfo) -> float | TableSource:
    if isinstance(given, Real):
        return SHARE.check(given)
    return TableSource.of(given, info.context, f"lapse.{info.field_name}")


class LapseSettings(Section):
    """French law allows no surrender penalty after ten years (R132-5-3)."""

    structural: Annotated[float | TableSource, PlainValidator(_rate_or_table)] = 0.0
    partial: Annotated[float | TableSource, PlainValidator(_rate_or_table)] = 0.0
    dynamic: Annotated[DynamicLaw, BeforeValidator(_six_parameters)] = DynamicLaw(
        **_six_parameters("none")
    )
    penalty_years: Annotated[int, WHOLE_YEARS] = 10

    @property
    def is_dynamic(self) -> bool:
        return bool(self.dynamic.rc_min or self.dynamic.rc_max)


@dataclass(frozen=True)
class LapseTable:
    """Rates by any of product, seniority and age. A row holds until the next one starts."""

    table: Table

    @property
    def keys(self) -> list[str]:
        return [key for key in ("product", "seniority", "age") if key in self.table.given]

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
            # Rows with no product serve the products that have none of their own.
            rows = np.flatnonzero(listed == (product if product in listed else ""))
            for row in rows[np.lexsort((self.table["age"][rows], self.table["seniority"][rows]))]:
                covered = (products == product)[:, None]
                for key, values in reached.items():
                    covered = covered & (values >= self.table[key][row])
                rates[covered] = self.table["rate"][row]
        return rates


def read_lapses(source: TableSource) -> LapseTable:
    columns = [
        Text("product", blank=True),
        Number("seniority", WHOLE_YEARS, default=0),
        Number("age", WHOLE_YEARS, default=0),
        Number("rate", SHARE, required=True),
    ]
    lapses = LapseTable(read_table(source, columns))
    if not lapses.keys:
        lapses.table.require("seniority", "a lapse table")
    lapses.table.refuse_repeats(*lapses.keys)
    return lapses
