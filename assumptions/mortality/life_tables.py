"""Mortality tables, bundled or the user's own, and the `[mortality]` section."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from assumptions.mortality.age_shifts import FACTOR, SHIFT, adjusted, read_shifts
from assumptions.mortality.layouts import OLDEST as OLDEST
from assumptions.mortality.layouts import read_rows
from assumptions.mortality.user_tables import by_age, death_rates, select_rates
from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from assumptions.support.sections import Section
from assumptions.tables import TableSource

BUNDLED = ("TH00-02", "TF00-02", "TGH05", "TGF05")
TABLE_KEYS = ("male", "female", "annuity_male", "annuity_female")


@dataclass(frozen=True)
class MortalityTable:
    """Yearly death rates by generation and age.

    `rates[generation - first_generation, age]`: NaN before the table starts, 1 past its end.

    A table by age alone has one row and no first generation. A select table also has
    `select[seniority, age]` for a contract's first years; `rates` serve where that is NaN.
    """

    label: str
    rates: Floats
    first_generation: int | None = None
    warnings: tuple[Notice, ...] = ()
    select: Floats | None = None

    @property
    def select_years(self) -> int:
        return 0 if self.select is None else len(self.select)

    @property
    def every_rate(self) -> Floats:
        """The select rates, if any, then the others."""
        return self.rates if self.select is None else np.vstack([self.select, self.rates])

    @property
    def last_generation(self) -> float:
        if self.first_generation is None:
            return np.inf
        return self.first_generation + len(self.rates) - 1

    def paths(
        self, ages: Integers, generations: Integers, years: int, seniorities: Integers | None = None
    ) -> Floats:
        """Death rates by life and year. Generations after the table's last one take that one.

        Lives with no seniority take a select table's ultimate rates.
        """
        reached = np.minimum(ages[:, None] + np.arange(years), OLDEST)
        if self.select is not None and seniorities is not None:
            elapsed = np.minimum(seniorities[:, None] + np.arange(years), self.select_years)
            rates = self.every_rate[elapsed, reached]
            return np.where(np.isnan(rates), self.rates[0, reached], rates)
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
    """A table that comes with the package.

    Each line of a bundled file is a generation (0 for none), its first age and its lx.
    """
    text = (Path(__file__).parent / "data" / f"{name}.txt").read_text(encoding="ascii")
    lines = [np.array(line.split(), dtype=int) for line in text.splitlines()]
    rates = [by_age(line[1], 1 - line[3:] / line[2:-1]) for line in lines]
    return MortalityTable(name, np.array(rates), int(lines[0][0]) or None)


def read_mortality(source: TableSource, sex: str | None = None) -> MortalityTable:
    """Read a user's table. If it holds both sexes, `sex` chooses the rows."""
    return source.memory.once(("mortality", sex), lambda: _read_mortality(source, sex))


def _read_mortality(source: TableSource, sex: str | None) -> MortalityTable:
    table = read_rows(source, sex)
    rates, first = death_rates(table, sex)
    return MortalityTable(table.label, rates, first, table.warnings, select_rates(table, sex))


def _name_or_table(given: Any, info: ValidationInfo) -> str | TableSource:
    names = ("none", *BUNDLED)
    if isinstance(given, str) and "." not in given:
        spellings = {name.upper().replace("-", ""): name for name in names}
        name = spellings.get("".join(filter(str.isalnum, given.upper())))
        if name is None:
            raise InputError.of(
                "", "mortality.unknown_table", given=given, suggestion=suggest(given, names)
            )
        return name
    return TableSource.of(given, info.context, f"mortality.{info.field_name}")


TableChoice = Annotated[str | TableSource, PlainValidator(_name_or_table)]


def _shift_or_table(given: Any, info: ValidationInfo) -> float | TableSource:
    if isinstance(given, int | float):
        return SHIFT.check(given)
    return TableSource.of(given, info.context, "mortality.age_shift")


def _for_each_table(read: Callable[[Any, ValidationInfo], Any]) -> PlainValidator:
    """A key that takes one value for every table, or values such as { male = ... }."""

    def validate(given: Any, info: ValidationInfo) -> dict[str, Any]:
        if not isinstance(given, Mapping) or "file" in given:
            return dict.fromkeys(TABLE_KEYS, read(given, info))
        for key in given:
            if key not in TABLE_KEYS:
                raise InputError.of(key, "tables.unknown_key", suggestion=suggest(key, TABLE_KEYS))
        return {key: read(value, info) for key, value in given.items()}

    return PlainValidator(validate)


class MortalitySettings(Section):
    """The `[mortality]` section."""

    male: TableChoice
    """For men: `"TH00-02"`, `"TF00-02"`, `"TGH05"`, `"TGF05"`, `"none"`, or a table."""
    female: TableChoice
    """The same for women."""
    annuity_male: TableChoice | None = None
    """For male annuitants. If absent, they follow `male`, as shifted and scaled."""
    annuity_female: TableChoice | None = None
    """The same for women."""
    named: Mapping[str, TableChoice] = {}
    """Tables of your own that a product may name: `{ experience = "experience.csv" }`."""
    age_shift: Annotated[Mapping[str, Any], _for_each_table(_shift_or_table)] = {}
    """Whole years added to ages, from -30 to 30, or a table of shifts by age. Give one for all the
    tables, or one under each of `male`, `female`, `annuity_male`, `annuity_female`."""
    factor: Annotated[Mapping[str, float], _for_each_table(lambda f, _: FACTOR.check(f))] = {}
    """Multiplies death rates, from 0 to 10. One for all, or one by table as for `age_shift`."""

    def tables(self, annuitants: bool = False) -> dict[str, MortalityTable | None]:
        """The table of each sex, M and F, or None for no deaths. A unisex table serves for both."""
        male = self._table("male", annuitants)
        female = self._table("female", annuitants)
        unisex = (
            male
            and female
            and (male.label, male.first_generation) == (female.label, female.first_generation)
            and np.array_equal(male.every_rate, female.every_rate, equal_nan=True)
        )
        return {"M": male, "F": male if unisex else female}

    def _table(self, sex: str, annuitants: bool) -> MortalityTable | None:
        key = f"annuity_{sex}" if annuitants else sex
        saver = key if getattr(self, key) else sex
        choice = getattr(self, saver)
        if choice == "none":
            return None
        is_file = isinstance(choice, TableSource)
        table = read_mortality(choice, sex[0].upper()) if is_file else bundled_table(choice)
        shifts = self.age_shift.get(key, self.age_shift.get(saver, 0))
        warnings: tuple[Notice, ...] = ()
        if isinstance(shifts, TableSource):
            shifts, warnings = read_shifts(shifts, Path(table.label).stem)
        factor = self.factor.get(key, self.factor.get(saver, 1))
        select = None if table.select is None else adjusted(table.select, shifts, factor)
        rates = adjusted(table.rates, shifts, factor)
        return replace(table, rates=rates, select=select, warnings=(*table.warnings, *warnings))
