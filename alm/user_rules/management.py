"""`[management]`: the user's own rules, and the constants that they read."""

from __future__ import annotations

import keyword
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import PlainValidator, ValidationInfo, field_validator, model_validator

from alm.rules.accounts import FIELDS
from alm.rules.state import MEMORY_SIZE
from alm.user_rules.functions import UserRule
from alm.user_rules.inputs import (
    COLUMNS_READ,
    DECISIONS,
    LAST,
    LAST_LINES,
    is_engines,
    tenor_of,
)
from alm.user_rules.loading import UserRules
from assumptions.support.errors import InputError, Problem, nearest, raise_if_any, suggest
from assumptions.support.notices import Notice
from assumptions.support.ranges import ANY
from assumptions.support.sections import Section


def _rules(given: Any, info: ValidationInfo) -> UserRules | None:
    return None if given is None else UserRules.of(given, info.context)


class Management(Section):
    """A constant is a number or a list of numbers, which a rule asks for by its name."""

    rules: Annotated[UserRules | None, PlainValidator(_rules)] = None
    """A Python file of your own rules. It runs only with `--trust`."""
    constants: Mapping[str, float | tuple[float, ...]] = {}
    """Numbers, or lists of numbers, which a rule asks for by name."""
    memory: tuple[Annotated[float, ANY], ...] = ()
    """The numbers that the rules' `memory` starts with, up to eight. The others are 0."""
    last_year: Mapping[str, Annotated[float, ANY]] = {}
    """By line of the accounts, what a rule reads as `last_LINE` in the first year."""

    @model_validator(mode="after")
    def _past_is_readable(self) -> Self:
        if len(self.memory) > MEMORY_SIZE:
            raise InputError.of("memory", "restart.long_memory", size=MEMORY_SIZE)
        lines = [name.removeprefix(LAST) for name in LAST_LINES]
        for name in self.last_year:
            if name not in lines:
                fix = suggest(name, lines)
                raise InputError.of(f"last_year.{name}", "tables.unknown_key", suggestion=fix)
        return self

    @field_validator("constants", mode="before")
    @classmethod
    def _numbers(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            raise InputError.of("", "rules.constants_not_named")
        for name, value in given.items():
            if not str(name).isidentifier() or keyword.iskeyword(name) or name[0] == "_":
                raise InputError.of(str(name), "rules.constant_name")
            if is_engines(name):
                raise InputError.of(name, "rules.constant_taken")
            for number in value if isinstance(value, list | tuple) and value else [value]:
                ANY.check(number, name)
        return given

    @model_validator(mode="after")
    def _rules_ask_for_what_exists(self) -> Self:
        raise_if_any(
            [
                _unknown(rule, name, list(self.constants))
                for rule in self.by_decision.values()
                for name in rule.parameters
                if name not in self.constants and not DECISIONS[rule.decision].knows(name)
            ]
        )
        return self

    @property
    def by_decision(self) -> Mapping[str, UserRule]:
        return self.rules.by_decision if self.rules else {}

    @property
    def names_read(self) -> set[str]:
        return {name for rule in self.by_decision.values() for name in rule.parameters}

    def reads(self, decision: str, name: str) -> bool:
        return name in self.by_decision[decision].parameters

    @property
    def tenors(self) -> list[int]:
        """Of the market rates that the rules read."""
        return sorted(set(map(tenor_of, self.names_read)) - {0})

    @property
    def uses_expected_rate(self) -> bool:
        """Whether the built-in expected and target rates must be computed for these rules."""
        rates = {"expected_rate", "target_rate"}
        read = {name.removeprefix(LAST) for name in self.names_read}
        return bool(rates & read or (rates | {"dynamic_lapse"}) & set(self.by_decision))

    @property
    def columns_read(self) -> set[str] | None:
        """Those of `COLUMNS_READ` that the lapse rule reads. None if the built-in law applies."""
        rule = self.by_decision.get("dynamic_lapse")
        if rule is None:
            return None
        return {COLUMNS_READ[name] for name in rule.parameters if name in COLUMNS_READ}

    def warnings(self, smoothing: bool) -> list[Notice]:
        read = self.names_read
        found = [Notice("rules.unused", name=name) for name in self.constants if name not in read]
        if "target_rate" in self.by_decision and not smoothing:
            found.append(Notice("rules.target_unused"))
        return found


def _unknown(rule: UserRule, name: str, constants: list[str]) -> Problem:
    decision = DECISIONS[rule.decision]
    rates = ["last_rate_10y", *["rate_10y"] * decision.at_year_end]
    listed = [each for each in (*constants, *decision.names, *rates) if each not in LAST_LINES]
    is_later = name in FIELDS or tenor_of(name) > 0
    near = LAST + name if is_later else nearest(name, [*listed, *LAST_LINES], 0.75)
    hint = (
        Notice("rules.near", name=near) if near in constants or decision.knows(near or "") else ""
    )
    entry = "rules.not_yet_known" if is_later else "rules.unknown_parameter"
    advice = Notice("rules.known", hint=hint, names=listed)
    return Problem.of(rule.place, entry, rule=rule.decision, name=name, advice=advice)
