"""The study's settings, in a form that compiled rules can read.

A new setting is written in two places: its key in a `Section`, and the rule that reads it, as in
`rules.profit_sharing.margin_floor`. Numba cannot read a section, so each one is copied into a named
tuple with the same names. The copy has every key and every property whose type is `float`, `int`,
`bool` or another section. For a key of any other type, such as a word or an optional number, give
the section a property of one of these types, and read that.
"""

from __future__ import annotations

from collections import namedtuple
from functools import cache
from inspect import getmembers_static
from typing import Any, NamedTuple, TypeGuard, get_type_hints

from alm.rules.accounts import Accounts
from assumptions.expenses import Expenses, Tax
from assumptions.investment import Accounting, Investment
from assumptions.management import ProfitSharing
from assumptions.support.arrays import Floats
from assumptions.support.sections import Section

_NUMBERS = (float, int, bool)


class Rules(NamedTuple):
    """The sections are copies, typed as the originals so that mypy checks what a rule reads.

    The other fields are not keys of these sections. `income_yields` are equity's, then property's.
    `target_weights[year]` are those of bonds, equity and property. `products` has each product's
    terms, with the study's expenses and dynamic lapses where it has none of its own.
    """

    expenses: Expenses
    investment: Investment
    accounting: Accounting
    profit_sharing: ProfitSharing
    tax: Tax
    products: Accounts
    has_product_clauses: bool
    has_switches: bool
    income_yields: tuple[float, float]
    target_weights: Floats


def _is_section(kind: Any) -> TypeGuard[type[Section]]:
    return isinstance(kind, type) and issubclass(kind, Section)


_SECTIONS = {name: kind for name, kind in get_type_hints(Rules).items() if _is_section(kind)}


def copy_sections(settings: Section) -> dict[str, Any]:
    """The fields of `Rules` that come straight from the fund's settings."""
    return {name: _copy(getattr(settings, name), kind) for name, kind in _SECTIONS.items()}


def _copy(value: Any, kind: Any) -> Any:
    if kind in _NUMBERS:
        return kind(value)  # a 0 given for 0.0 would compile the engine a second time
    parts = (_copy(getattr(value, name), part) for name, part in _readable(kind).items())
    return _tuple_class(kind)(*parts)


@cache
def _readable(section: type[Section]) -> dict[str, Any]:
    """The type of each key and property that a rule can read."""
    kinds: dict[str, Any] = {name: key.annotation for name, key in section.model_fields.items()}
    for name, member in getmembers_static(section):
        if isinstance(member, property) and not hasattr(Section, name) and name[0] != "_":
            kinds[name] = get_type_hints(member.fget).get("return")
    return {name: kind for name, kind in kinds.items() if kind in _NUMBERS or _is_section(kind)}


@cache
def _tuple_class(section: type[Section]) -> Any:
    name = f"{section.__name__}Copy"
    # Numba's cache and a cluster's workers look the class up in this module, by its name.
    globals()[name] = namedtuple(name, list(_readable(section)), module=__name__)
    return globals()[name]


def _layout(kind: Any) -> str:
    """The names and types in a copy, in order. It also creates the classes of the copies."""
    if kind in _NUMBERS:
        return str(kind.__name__)
    parts = (f"{name}: {_layout(part)}" for name, part in _readable(kind).items())
    return f"{_tuple_class(kind).__name__}({', '.join(parts)})"


# Compiled code finds a setting by its position, so the layout is part of the cache's key.
LAYOUT = ", ".join(map(_layout, _SECTIONS.values()))
