"""Where a rule's arguments are found, in a table of flat arrays.

A compiled rule (`machine_code.py`) and an uncompiled one (`uncompiled.py`) follow the same places.
"""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from alm.rules.accounts import FIELDS, TERM_FIELDS
from alm.rules.state import ANSWER, GIVEN, MEMORY_SIZE, UNREALISED
from alm.user_rules.functions import UserRule
from alm.user_rules.inputs import COHORT_TERMS, DECISIONS, LAST, LAW_TERMS, tenor_of
from assumptions.support.sections import WEIGHT_TOLERANCE
from portfolios.portfolio_settings import PPB_YEARS

# `ranges` has the first cohort of each product, and the one after its last. The cohorts' terms are
# tables by year and cohort, whose last row carries on.
ARRAYS = (
    *("desk", "sizes", "accounts", "rates", "constants", "ppb", "lapses", "ranges", "terms"),
    *COHORT_TERMS,
)
SIZES = ("dates", "cohorts", "products", "elapsed", *COHORT_TERMS)  # the last are numbers of rows
# With a line's name, it names the constant that holds that line of the year before the first.
BEFORE_OPENING = f"_{LAST}"
# For each kind of answer: the least that any part may be, then the least and the most in all.
BOUNDS = {
    "rate": (-1.0, -1.0, 1.0),
    "amount": (0.0, 0.0, sys.float_info.max),
    "weights": (0.0, 0.0, 1 + WEIGHT_TOLERANCE),
    "shares": (0.0, 1 - WEIGHT_TOLERANCE, 1 + WEIGHT_TOLERANCE),
}
_ON_DESK = {"unrealised_gain": UNREALISED} | dict.fromkeys(
    ("amount", "gains_needed", "release_needed"), GIVEN
)


class Place(NamedTuple):
    """`array[offset + per_date x (scenario x dates + year) + per_product x product]`.

    In a table of the cohorts' terms, it is the cohort's place in the year's row.
    In year 1 it is `constants[in_first_year]` instead, if that is given.
    """

    array: str
    offset: int = 0
    per_date: int = 0
    per_product: int = 0
    in_first_year: int | None = None


class Argument(NamedTuple):
    """A "law" is the built-in lapse rate: its places are the law's terms, then the two rates."""

    form: Literal["number", "tuple", "year", "memory", "law"]
    places: tuple[Place, ...] = ()


class Call(NamedTuple):
    """All that the code around a rule depends on. `length` is 0 if it returns one number."""

    arguments: tuple[Argument, ...]
    returns: str
    length: int
    by_cohort: bool


def plan_call(
    rule: UserRule,
    constants: Mapping[str, float | tuple[float, ...]],
    tenors: Sequence[int],
    purchase_lines: int,
) -> Call:
    """`constants` and `tenors` are in the order of their arrays."""
    returns, by_cohort = DECISIONS[rule.decision].returns, rule.decision == "dynamic_lapse"
    length = {"weights": 3, "shares": purchase_lines}.get(returns, 0)
    known = {name: _stretch("desk", slot) for name, slot in _ON_DESK.items()}
    known |= {"year": Argument("year"), "ppb_vintages": _stretch("ppb", 0, PPB_YEARS)}
    known |= {"memory": Argument("memory"), "built_in": _stretch("desk", ANSWER, length)}
    if by_cohort:
        law = {n: Place("terms", TERM_FIELDS.index(n), 0, len(TERM_FIELDS)) for n in LAW_TERMS}
        known |= {name: Argument("number", (place,)) for name, place in law.items()}
        known |= {name: _stretch(name, 0) for name in COHORT_TERMS}
        rates = Place("credited_rate"), _line("expected_rate")
        known["built_in"] = Argument("law", (*law.values(), *rates))
        known["memory"] = _stretch("desk", 0, MEMORY_SIZE)  # to write there would depend on merging
    start = 0
    for name, value in constants.items():
        count = len(value) if isinstance(value, tuple) else 0
        known[name], start = _stretch("constants", start, count), start + max(count, 1)
        if name.startswith(BEFORE_OPENING):
            line = LAST + name.removeprefix(BEFORE_OPENING)
            known[line] = Argument("number", (_line(line)._replace(in_first_year=start - 1),))
    arguments = tuple(
        known.get(name) or Argument("number", (_rate(name, tenors) or _line(name),))
        for name in rule.parameters
    )
    return Call(arguments, returns, length, by_cohort)


def _stretch(array: str, start: int, length: int = 0) -> Argument:
    places = tuple(Place(array, start + k) for k in range(max(length, 1)))
    return Argument("tuple" if length else "number", places)


def _rate(name: str, tenors: Sequence[int]) -> Place | None:
    tenor = tenor_of(name)
    return _dated("rates", name, tenors.index(tenor), len(tenors)) if tenor else None


def _line(name: str) -> Place:
    return _dated("accounts", name, FIELDS.index(name.removeprefix(LAST)), len(FIELDS))


def _dated(array: str, name: str, column: int, width: int) -> Place:
    return Place(array, column - width * name.startswith(LAST), width)
