"""The `[scenarios]` section: a file to read in place of the models, and how to read it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import PlainValidator, model_validator
from pydantic_core import core_schema

from assumptions.support.errors import InputError
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from assumptions.tables import SourceFolder, TableSource
from assumptions.tables.layout.keys import Layout
from esg.curves.curve import Compounding
from esg.curves.curve_settings import CurveSettings

_PLACEHOLDER = r"\{(time|maturity)\}"
NUMBER = r"\d+(?:[.,]\d+)?"


def numbers_in(name: str, pattern: str) -> dict[str, float] | None:
    """What `{time}` and `{maturity}` stand for in `name`; None if it is not of that pattern."""
    parts = re.split(_PLACEHOLDER, pattern.strip())
    match = re.fullmatch(f"({NUMBER})".join(map(re.escape, parts[::2])), name.strip(), re.I)
    if not match:
        return None
    numbers = (float(text.replace(",", ".")) for text in match.groups())
    return dict(zip(parts[1::2], numbers, strict=True))


class File(NamedTuple):
    """A table, and the time or the maturity that its name gives."""

    source: TableSource
    numbers: Mapping[str, float]


@dataclass(frozen=True)
class Files:
    """One table, or every file whose name fits a pattern with `{time}` or `{maturity}`."""

    found: tuple[File, ...]

    @staticmethod
    def of(given: Any, folder: SourceFolder | None, key: str) -> Files:
        if isinstance(given, Files):
            return given
        if isinstance(given, list | tuple) and given:  # each may be a pattern
            return Files(
                tuple(file for each in given for file in Files.of(each, folder, key).found)
            )
        keys = dict(given) if isinstance(given, Mapping) else {"file": given}
        if not (isinstance(keys.get("file"), str) and re.search(_PLACEHOLDER, keys["file"])):
            return Files((File(TableSource.of(given, folder, key), {}),))
        pattern = PurePosixPath(keys["file"].replace("\\", "/"))
        parent = (folder.path if folder else Path.cwd()) / pattern.parent
        found = [
            File(TableSource.of(keys | {"file": str(pattern.parent / path.name)}, folder), numbers)
            for path in sorted(parent.glob("*"))
            if (numbers := numbers_in(path.name, pattern.name))
        ]
        if not found:
            raise InputError.of(
                "", "foreign.no_such_files", pattern=str(pattern), folder=str(parent)
            )
        return Files(tuple(found))

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda given, info: cls.of(given, info.context, info.field_name or "file")
        )


def _condition(given: Any) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError.of("", "foreign.not_a_condition", given=given)
    return Layout.parse({"where": given}).where


Condition = Annotated[Mapping[str, Any], PlainValidator(_condition)]


class Variable(Section):
    """Where a series is: under `name` in the section's file, or in a `file` of its own."""

    name: str | None = None
    """Its name in the file. `{maturity}` stands for a number of years."""
    where: Condition | None = None
    """Keeps its rows where several columns name a series: `{ CLASS = "EQUITY" }`."""
    file: Files | None = None
    """A file of its own. `{maturity}` or `{time}` in the name reads every file that fits."""
    unit: Literal["fraction", "percent", "bp"] = "fraction"
    """The unit of its values."""
    kind: str


class Deflator(Variable):
    kind: Literal["deflator", "cash-account"] = "deflator"
    """A deflator, or the cash account, which is its inverse under Q."""


class Index(Variable):
    kind: Literal["level", "return", "log-return"] = "level"
    """A level from any base, or a return dated at its period's end. It must include income."""


class Rates(Variable):
    kind: Literal["spot", "price"] = "spot"
    """Spot rates, or zero-coupon prices."""
    compounding: Compounding | None = None
    """Required for spot rates."""

    @model_validator(mode="after")
    def _states_its_compounding(self) -> Self:
        if self.kind == "spot" and self.compounding is None:
            raise InputError.of("compounding", "foreign.no_compounding")
        return self


class Headers(Section):
    """What the files call the columns that say which value is which."""

    scenario: str = "scenario"
    """The header of the scenario's number."""
    time: str = "time"
    """The header of the date."""
    variable: str = "variable"
    """The header of the series' name."""
    maturity: str = "maturity"
    """The header of a rate's maturity."""
    value: str = "value"
    """The header of the value."""


class FileSettings(Section):
    """With no `layout`, `file` was written by `euroalm scenarios` and needs no other key."""

    file: Files | None = None
    """The scenarios' file."""
    control_variates: bool = False
    """Use control variates, which assume martingales. If absent, they are on only with
    `run.martingale_adjustment`."""
    opening_curve: CurveSettings | None = None
    """The curve that the file was made on, with the keys of `[curve]`, if it is not the study's."""
    layout: Literal["long", "wide", "grid"] | None = None
    """For another generator's file: a row is a value, a scenario at a date, or a whole path."""
    columns: Headers = Headers()
    """What the files call the columns that say which value is which."""
    first_time: Annotated[float, Range(0)] = 0.0
    """The time of the valuation date, such as 2025."""
    steps_per_year: Annotated[int, Range(1, 366, whole=True)] = 1
    """Units of time in a year. Year ends are picked out, and returns are compounded."""
    deflator: Deflator | None = None
    """Under Q, one that is absent is rolled from the one-year rate, with a warning."""
    rates: Rates | None = None
    """The curves. Required with `layout`."""
    equity: Index | None = None
    """The equity index. One that is absent earns the one-year rate, with a warning."""
    property: Index | None = None
    """The same for property."""

    def variables(self) -> dict[str, Variable]:
        return {key: value for key, value in self if isinstance(value, Variable)}

    def is_given(self) -> bool:
        return bool(self.file or self.layout)

    @model_validator(mode="after")
    def _says_where_each_series_is(self) -> Self:
        if self.layout is None:
            general = {"file", "control_variates", "opening_curve", "layout"}
            if mapping := sorted(self.model_fields_set - general):
                raise InputError.of("layout", "foreign.no_layout", key=mapping[0])
            return self
        if self.rates is None:
            raise InputError.of("rates", "foreign.no_rates")
        for key, variable in self.variables().items():
            if not (variable.file or self.file):
                raise InputError.of(f"{key}.file", "foreign.no_file")
            is_picked = self.layout != "wide" and (variable.file or variable.where)
            if not (variable.name or is_picked):
                raise InputError.of(f"{key}.name", "foreign.no_name")
        return self
