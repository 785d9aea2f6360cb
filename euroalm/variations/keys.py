"""A case's changes to keys and table columns, and the parts of a study that they leave alone."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from alm.fund.fund import check_reach
from assumptions.support.errors import InputError, suggest
from assumptions.support.ranges import ANY
from assumptions.support.sections import Section
from assumptions.tables.source import TableKeys, TableSource
from esg.generator.market_settings import MarketSettings
from esg.scenario_source import ScenarioSettings
from euroalm.study.overrides import with_keys
from euroalm.study.sensitivity_settings import SensitivityCase
from euroalm.study.study import Study, refuse_unknown_key

# These sections decide whether P's overrides apply. They change first, so that a case's other keys
# come on top of the overrides.
_FIRST = ("run", "real_world")
_DESCRIPTIVE = ("format", "description", "undecided", "sensitivities", "validation")
NOT_VALUED = (*_DESCRIPTIVE, "solvency")
# Sections that neither the merged contracts nor the holdings depend on.
_RULES = {"expenses", "tax", "balance_sheet", "profit_sharing", "expected_rate", "solvency"}
_MODELS = {"rates", "calibration", "correlation", "real_world", "run"}


def changed_study(study: Study, case: SensitivityCase) -> Study:
    """The study as the case runs it. Its keys are checked, and nothing is read or built."""
    first = [key for key in case.keys if _section(key) in _FIRST]
    early = _changed(study, case, first).under(None)
    return _changed(early, case, [key for key in case.keys if key not in first])


def _changed(study: Study, case: SensitivityCase, keys: list[str]) -> Study:
    document, tables = dict(study.document), dict[str, TableSource]()
    for key in keys:
        if _section(key) in _DESCRIPTIVE:
            raise InputError.of(key, "cases.not_valued")
        parent, _, last = key.rpartition(".")
        holder = _present(study, parent) if parent else None
        if isinstance(holder, TableSource) and last not in TableKeys.known_keys():
            table = tables.get(parent, holder)
            tables[parent] = table.with_change(last, _column_change(case, key))
            continue
        if isinstance(holder, Section) and _is_shorthand(document, parent):
            document = with_keys(document, {parent: dict(holder)})
        document = with_keys(document, {key: _new_value(study, case, key)})
    document = with_keys(document, tables)
    every = (*study.changed_keys, *keys)
    changed = replace(study, document=document, changed_keys=every, is_variation=True)
    vars(changed)["settings"] = (changed if keys else study).settings
    return changed


def _section(key: str) -> str:
    return key.partition(".")[0]


def _is_shorthand(document: Any, key: str) -> bool:
    """Whether a name or a list stands for the section, as "onc-mid" does for six parameters."""
    for step in key.split("."):
        document = document.get(step) if isinstance(document, Mapping) else None
    return isinstance(document, str | list | tuple | bool)


def _present(study: Study, key: str) -> Any:
    """The key's value, defaults included; None where it has none."""
    found: Any = study.settings
    for step in key.split("."):
        found = dict(found).get(step) if isinstance(found, Section | Mapping) else None
    return found


def _refuse_unknown(study: Study, key: str) -> None:
    """A case must also name a present key where any name is allowed, as in P's overrides."""
    refuse_unknown_key(study, key)
    parent, _, last = key.rpartition(".")
    if isinstance(holder := _present(study, parent), Mapping) and last not in holder:
        raise InputError.of(key, "tables.unknown_key", suggestion=suggest(last, holder))


def _arithmetic(case: SensitivityCase, key: str) -> Callable[[Any], Any]:
    verb, amounts = (operator.add, case.add) if key in case.add else (operator.mul, case.multiply)
    return lambda values: verb(values, amounts[key])


def _column_change(case: SensitivityCase, key: str) -> Callable[[Any], Any]:
    if key in case.remove:
        raise InputError.of(key, "cases.column_removed")
    if key in case.set:
        number = ANY.check(case.set[key], key)
        return lambda _: number
    return _arithmetic(case, key)


def _new_value(study: Study, case: SensitivityCase, key: str) -> Any:
    if key in case.remove or case.set.get(key, True) is None:
        _refuse_unknown(study, key)
        return None
    if key in case.set:
        return case.set[key]
    present, change = _present(study, key), _arithmetic(case, key)
    if isinstance(present, TableSource):
        raise InputError.of(key, "cases.is_a_table", key=key)
    if present is None:
        _refuse_unknown(study, key)
        raise InputError.of(key, "cases.no_value")
    is_list = isinstance(present, list | tuple)
    numbers = present if is_list else [present]
    if any(isinstance(each, bool) or not isinstance(each, Real) for each in numbers):
        raise InputError.of(key, "cases.not_a_number")
    return list(map(change, numbers)) if is_list else change(present)


def funds_giving(study: Study, key: str) -> list[str]:
    """The segregated funds that have a value of their own for a key of the study."""
    section, name, *_ = (*key.split("."), "")
    found = []
    for fund, own in study.document.get("funds", {}).items():
        keys = own.get(section) if isinstance(own, Mapping) else None
        if isinstance(keys, Mapping) and (name in keys or not name):
            found.append(fund)
    return found


def changed_sections(base: Study, study: Study, case: SensitivityCase) -> set[str]:
    keys = case.keys
    if any(_section(key) in _FIRST for key in keys):
        keys += [*base.settings.real_world.changes(), *study.settings.real_world.changes()]
    return set(map(_section, keys))


def reuse(base: Study, study: Study, sections: set[str]) -> None:
    """Hand `study` the parts that `base` has built and that do not depend on `sections`."""
    needs = {
        "curve": {"curve", "valuation_date"},
        "economy": set(MarketSettings.known_keys()),
        "source": set(ScenarioSettings.known_keys()),
        "portfolio": {"portfolio", "valuation_date", "horizon"},
    }
    for part, depends_on in needs.items():
        if part in vars(base) and not sections & depends_on:
            vars(study)[part] = vars(base)[part]
    # Bonds are scaled on the scenarios' curve, and some rate models make their own.
    if sections <= _RULES | _MODELS and study.source.curve is base.source.curve:
        vars(study)["fund"] = base.fund.with_settings(study.settings)
        for member in study.fund.members.values():
            check_reach(member, base.source.curve)
