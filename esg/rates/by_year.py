"""A volatility that is one number, or a list for years 1, 2, ... whose last value goes on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic_core import core_schema

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.ranges import Range

Yearly = float | tuple[float, ...]


@dataclass(frozen=True)
class ByYear:
    """Inside `Annotated`, it validates such a key."""

    range: Range

    def check(self, given: Any) -> Yearly:
        if not isinstance(given, list | tuple):
            return self.range.check(given)
        if not given:
            raise InputError.of("", "rates.empty_list")
        return tuple(map(self.range.check, given))

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        as_it_is = core_schema.plain_serializer_function_ser_schema(lambda value: value)
        return core_schema.no_info_plain_validator_function(self.check, serialization=as_it_is)


def each_year(given: Yearly, years: int) -> Floats:
    listed = np.atleast_1d(given)
    return listed[np.minimum(np.arange(years), len(listed) - 1)]
