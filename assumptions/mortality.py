"""Mortality tables, bundled or the user's own, and the `[mortality]` section."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from assumptions.arrays import Floats, Integers
from assumptions.errors import InputError, suggest
from assumptions.ranges import SHARE, Range
from assumptions.sections import Section
from assumptions.tables import Number, TableSource, read_table

BUNDLED = ("TH00-02", "TF00-02", "TGH05", "TGF05")
OLDEST = 131


@dataclass(frozen=True)
class MortalityTable:
    """`rates[generation - first_generation, age]`: NaN before the table starts, 1 past its end.

    A table by age alone has one row and no first generation.
    """

    label: str
    rates: Floats
    first_generation: int | None = None
    warnings: tuple[str, ...] = ()

    @property
    def last_generation(self) -> float:
        if self.first_generation is None:
            return np.inf
        return self.first_generation + len(self.rates) - 1

    def paths(self, ages: Integers, generations: Integers, years: int) -> Floats:
        """Death rates by life and year. Generations after the table's last one take that one."""
        reached = np.minimum(ages[:, None] + np.arange(years), OLDEST)
        if self.first_generation is None:
            return self.rates[0, reached]
        rows = np.minimum(generations - self.first_generation, len(self.rates) - 1)
        return np.where(
            rows[:, None] < 0, np.nan, self.rates[np.maximum(rows, 0)[:, None], reached]
        )


def generations(ages: Integers, valuation_date: date) -> Integers:
    """The likeliest year of birth of those whose last birthday gave them these ages."""
    return (valuation_date - timedelta(days=183)).year - ages


@cache
def bundled_table(name: str) -> MortalityTable:
    """Each line of a bundled file is a generation (0 for none), its first age and its lx."""
    text = (Path(__file__).parent / "data" / f"{name}.txt").read_text(encoding="ascii")
    lines = [np.array(line.split(), dtype=int) for line in text.splitlines()]
    rates = [_by_age(line[1], 1 - line[3:] / line[2:-1]) for line in lines]
    return MortalityTable(name, np.array(rates), int(lines[0][0]) or None)


def read_mortality(source: TableSource) -> MortalityTable:
    columns = [
        Number("age", Range(0, OLDEST - 1, whole=True), required=True),
        Number("qx", SHARE, required=True),
    ]
    table = read_table(source, columns)
    table.refuse_repeats("age")
    ages = table["age"].astype(int)
    missing = sorted(set(range(ages.min(), ages.max())) - set(ages))
    if missing:
        raise InputError(table.label, f"there is no row for age {missing[0]}", "Give every age.")
    rates = _by_age(ages.min(), table["qx"][np.argsort(ages)])
    return MortalityTable(table.label, rates[None], warnings=table.warnings)


def _by_age(first_age: int, rates: Floats) -> Floats:
    after = np.ones(OLDEST + 1 - first_age - len(rates))
    return np.concatenate([np.full(first_age, np.nan), rates, after])


def _name_or_table(given: Any, info: ValidationInfo) -> str | TableSource:
    names = ("none", *BUNDLED)
    if isinstance(given, str) and "." not in given:
        spellings = {name.upper().replace("-", ""): name for name in names}
        name = spellings.get("".join(filter(str.isalnum, given.upper())))
        if name is None:
            raise InputError("", f"{given!r} is no bundled table or file", suggest(given, names))
        return name
    return TableSource.of(given, info.context, f"mortality.{info.field_name}")


TableChoice = Annotated[str | TableSource, PlainValidator(_name_or_table)]


class MortalitySettings(Section):
    """Annuitants take the savers' tables unless they have their own."""

    male: TableChoice
    female: TableChoice
    annuity_male: TableChoice | None = None
    annuity_female: TableChoice | None = None

    def tables(self, annuitants: bool = False) -> dict[str, MortalityTable | None]:
        """By sex, M and F; None where nobody dies."""
        male = (annuitants and self.annuity_male) or self.male
        female = (annuitants and self.annuity_female) or self.female
        tables = {choice: _table(choice) for choice in {male, female}}
        return {"M": tables[male], "F": tables[female]}


def _table(choice: str | TableSource) -> MortalityTable | None:
    if isinstance(choice, TableSource):
        return read_mortality(choice)
    return None if choice == "none" else bundled_table(choice)
