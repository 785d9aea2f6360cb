"""Surrender laws (rachats), and the `[lapse]` section."""

from __future__ import annotations

import re
from numbers import Real
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, PlainValidator, ValidationInfo, model_validator

from assumptions.lapse.rate_tables import WHOLE_YEARS as WHOLE_YEARS
from assumptions.lapse.rate_tables import LapseTable as LapseTable
from assumptions.lapse.rate_tables import read_lapses as read_lapses
from assumptions.support.errors import InputError, suggest
from assumptions.support.ranges import SHARE, Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource

GAP = Range(-0.25, 0.25, fraction=True)


class DynamicLaw(Section):
    """ACPR's extra surrenders (rachats conjoncturels) by credited less expected rate.

    They are `rc_max` below `alpha`, 0 from `beta` to `gamma`, `rc_min` above `delta`, and linear
    in between.
    """

    alpha: Annotated[float, GAP]
    """Below this gap between the credited and the expected rate, `rc_max` applies."""
    beta: Annotated[float, GAP]
    """From this gap up to `gamma`, there are no dynamic lapses."""
    gamma: Annotated[float, GAP]
    """Above this gap, surrenders start to fall."""
    delta: Annotated[float, GAP]
    """Above this gap, `rc_min` applies."""
    rc_min: Annotated[float, Range(-1, 0, fraction=True)]
    """The largest fall in the surrender rate, as a negative number."""
    rc_max: Annotated[float, SHARE]
    """The largest rise in the surrender rate."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if not self.alpha < self.beta <= self.gamma < self.delta:
            raise InputError.of("", "products.thresholds_out_of_order")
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
            fix = suggest(name, NAMED_LAWS)
            raise InputError.of("", "liabilities.law_unknown", name=repr(given), suggestion=fix)
        given = NAMED_LAWS[name]
    if isinstance(given, list | tuple):
        keys = DynamicLaw.known_keys()
        if len(given) != len(keys):
            raise InputError.of("", "liabilities.six_parameters", names=keys)
        return dict(zip(keys, given, strict=True))
    return given


def _rate_or_table(given: Any, info: ValidationInfo) -> float | TableSource:
    if isinstance(given, Real):
        return SHARE.check(given)
    if isinstance(given, str) and re.fullmatch(r"[\d.,\s]+%?", given):
        raise InputError.of("", "liabilities.rate_is_text", given=repr(given))
    return TableSource.of(given, info.context, f"lapse.{info.field_name}")


class LapseSettings(Section):
    """The `[lapse]` section: total, partial and dynamic surrenders (rachats), and their penalty."""

    structural: Annotated[float | TableSource, PlainValidator(_rate_or_table)] = 0.0
    """The yearly rate of total surrenders, or a table by seniority, age and product."""
    partial: Annotated[float | TableSource, PlainValidator(_rate_or_table)] = 0.0
    """The share of the reserve that is withdrawn each year, or a table of it."""
    dynamic: Annotated[DynamicLaw, BeforeValidator(_six_parameters)] = DynamicLaw(
        **_six_parameters("none")
    )
    """`"none"` (the default), `"onc-min"`, `"onc-mid"`, `"onc-max"`, or a law's six parameters."""
    penalty_years: Annotated[int, WHOLE_YEARS] = 10
    """The seniority at which penalties stop. The law allows ten years (R132-5-3)."""

    @property
    def is_dynamic(self) -> bool:
        return bool(self.dynamic.rc_min or self.dynamic.rc_max)
