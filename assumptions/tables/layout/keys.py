"""The keys of a study that name a table and say how it is laid out."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainValidator, field_validator, model_validator

from assumptions.support.errors import InputError
from assumptions.support.sections import Section
from assumptions.tables.layout.formulas import Formula
from assumptions.tables.values.names import as_key
from assumptions.tables.values.units import unit_named

DATE_ORDERS = {"dmy": "day-first", "mdy": "month-first", "day": "day-first", "month": "month-first"}


def _cell(given: Any) -> Any:
    if not isinstance(given, str | int | float | date):
        raise InputError.of("", "layout.not_a_cell", given=given)
    return given


def _condition(given: Any) -> Any:
    wanted = given["not"] if isinstance(given, Mapping) and list(given) == ["not"] else given
    for each in wanted if isinstance(wanted, list | tuple) and wanted else [wanted]:
        _cell(each)
    return given


def _unit(given: Any) -> str:
    if isinstance(given, str) and unit_named(given):
        return given
    power = math.log10(given) if type(given) in (int, float) and 0 < given < math.inf else 0.5
    if abs(power - round(power)) > 1e-12:
        raise InputError.of("", "layout.not_a_unit", given=given)
    return f"times 1e{round(power)}"


def _formula(given: Any) -> str:
    return Formula(str(_cell(given))).text


def _keys_as_text(given: Any) -> Any:
    return {str(k): v for k, v in given.items()} if isinstance(given, Mapping) else given


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


def _date_order(given: Any) -> Any:
    return DATE_ORDERS.get(given.lower(), given) if isinstance(given, str) else given


Cell = Annotated[Any, PlainValidator(_cell)]
DateOrder = Annotated[Literal["day-first", "month-first"] | None, BeforeValidator(_date_order)]


class Layout(Section):
    """What a study says of a table's rows and cells."""

    where: Mapping[str, Annotated[Any, PlainValidator(_condition)]] = {}
    """Keeps the rows that match, whatever their case and accents: `{ run = "BASE", year = [2024,
    2025], status = { not = "clos" } }`."""
    values: Mapping[str, Annotated[Mapping[str, Cell], BeforeValidator(_keys_as_text)]] = {}
    """Recodes cells: `{ sex = { 0 = "M", 1 = "F" } }`. `""` is an empty cell."""
    units: Mapping[str, Annotated[str, PlainValidator(_unit)]] = {}
    """A column's unit, which overrules its header and any title, or a power of ten by which to
    multiply it: `{ guaranteed_rate = "%" }`."""
    constants: Mapping[str, Cell] = {}
    """A column that the file lacks: `{ fee_rate = 0.006 }`."""
    computed: Mapping[str, Annotated[str, PlainValidator(_formula)]] = {}
    """A column from a formula with `+ - * / ^`, brackets, `min`, `max`, `abs`, `floor`, `exp`,
    `log` and `sqrt`: `{ reserve = "av * pols" }`. It is never run as Python."""
    ignore: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    """Columns to leave alone, with no warning."""
    date_order: DateOrder = None
    """Settles dates such as `01/02/2025`."""
    first_policy_year: Literal[0, 1] | None = None
    """1 if `seniority` counts policy years from 1, so that 8 is seven completed years."""

    @property
    def supplied(self) -> list[str]:
        """The columns that the study makes itself."""
        return [*self.constants, *self.computed]

    @property
    def operands(self) -> list[str]:
        return [name for text in self.computed.values() for name in Formula(text).names]

    def stated(self) -> dict[str, Any]:
        keys = {name: getattr(self, name) for name in Layout.model_fields}
        return {name: value for name, value in keys.items() if value or value == 0}

    def over(self, shared: Layout) -> Layout:
        """These keys, with those of `shared` that they do not give."""
        keys = shared.stated()
        for name, own in self.stated().items():
            if isinstance(own, Mapping):
                own = {**keys.get(name, {}), **own}
            keys[name] = (*keys.get(name, ()), *own) if name == "ignore" else own
        return Layout.model_construct(set(), **keys)


class TableKeys(Layout):
    """The long form of a key that names a table."""

    file: str
    """A path, full or from the study's folder; or a list of files that share these keys."""
    sheet: str | None = None
    """A workbook's sheet, or a list. Needed unless one alone has the required columns."""
    member: str | None = None
    """The file inside a zip. Needed unless one alone has the required columns."""
    columns: Mapping[str, str] = {}
    """The file's header for a column: `{ count = "pols" }`. One may serve two columns."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. It settles numbers such as `1,234`."""
    encoding: str | None = None
    """For an encoding that is not detected, such as `mac-roman` or `cp850`."""

    @classmethod
    def known_keys(cls) -> list[str]:
        return sorted(cls.model_fields, key=lambda key: key in Layout.model_fields)

    @field_validator("columns", mode="before")
    @classmethod
    def _names_headers(cls, columns: Any) -> Any:
        for name, header in columns.items() if isinstance(columns, Mapping) else ():
            if header is False:
                raise InputError.of(name, "layout.not_a_header", key=as_key("ignore", ["..."]))
        return columns

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str) -> str:
        try:
            "a".encode(encoding)
        except (LookupError, UnicodeError):
            raise InputError.of("", "layout.not_an_encoding", given=encoding) from None
        return encoding

    @model_validator(mode="after")
    def _gives_each_column_once(self) -> TableKeys:
        names = [*self.columns, *self.supplied]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError.of("", "layout.given_twice", name=twice[0])
        return self


NO_LAYOUT = Layout.model_construct()
