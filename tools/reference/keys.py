"""The page of the study's keys."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic.fields import FieldInfo

from assumptions.support.sections import Section
from assumptions.tables.layout.keys import TableKeys
from esg.catalogue import ModelChoice
from esg.curves.curve import FlatCurve
from euroalm.study.study_settings import StudySettings
from tools.reference.docstrings import Docstring, meaning_of_key
from tools.reference.key_types import accepted_range, described, inner_section
from tools.reference.markdown import codes, escaped, number, table, toml

INTRODUCTION = """\
Every key of `study.toml`. Amounts are euros, rates are fractions and times are years. An unknown
key, or a value out of its range, is refused. [The study](../how-to/inputs.md) shows how to write
one, and [Tables](tables.md) lists the columns of the files that it names.

`a.b` is the key `b` inside `a`, `a[].b` is that key in each entry of the list `a`, and `NAME` is a
name of your choice. Such a key is "required" only once `a` is given."""
HEADER = ("Key", "Takes", "Range", "Default", "Meaning")
# The sections in the order of the page, each with the page that explains it. Others come last.
GUIDES = {
    "run": "explanation/sampling",
    "portfolio": "how-to/inputs",
    "balance_sheet": "model",
    "mortality": "how-to/life-tables",
    "lapse": "how-to/life-tables",
    "expected_rate": "model",
    "target_rate": "model",
    "expenses": "model",
    "profit_sharing": "model",
    "investment": "explanation/assets",
    "accounting": "explanation/assets",
    "tax": "model",
    "management": "how-to/own-rules",
    "funds": "how-to/segregated-funds",
    "curve": "explanation/curves",
    "rates": "explanation/rate-models",
    "equity": "explanation/index-models",
    "property": "explanation/index-models",
    "correlation": "explanation/index-models",
    "credit": "explanation/credit",
    "inflation": "explanation/inflation",
    "calibration": "how-to/calibration",
    "real_world": "explanation/p-and-q",
    "scenarios": "how-to/scenario-files",
    "validation": "how-to/validation",
    "sensitivities": "how-to/sensitivities",
    "solvency": "explanation/scr",
    "capital": "explanation/outlook",
    "allocate": "explanation/outlook",
    "orsa": "explanation/outlook",
    "elapsed": "explanation/outlook",
}
Listed = dict[type[Section], str]  # where each group of keys is given in full


def page() -> list[str]:
    fields = StudySettings.model_fields
    inner = {key: inner_section(fields[key].rebuild_annotation()) for key in [*GUIDES, *fields]}
    sections = {key: (group, step) for key, (group, step) in inner.items() if group}
    listed: Listed = {group: key for key, (group, _) in reversed(sections.items())}
    top = [_row(StudySettings, key) for key in reversed(fields) if key not in sections]
    blocks = ["# Study keys", INTRODUCTION, ", ".join(f"[{key}](#{key})" for key in sections)]
    blocks += ["## Before any section", table(HEADER, sorted(top, key=lambda row: row[0]))]
    for key, (group, step) in sections.items():
        guide = f" [More](../{GUIDES[key]}.md)." if key in GUIDES else ""
        required = " Required." if fields[key].is_required() else ""
        blocks += [f"## {key}", meaning_of_key(StudySettings, key) + required + guide]
        if listed[group] != key:
            blocks.append(f"It takes the keys of [{listed[group]}](#{listed[group]}).")
            continue
        blocks.append(table(HEADER, _rows(group, key, "NAME." if step else "", listed)))
        if issubclass(group, ModelChoice):
            blocks += [block for name in group.catalogue for block in _model(key, group, name)]
    naming = "Wherever a key takes a table: a file's name, these keys, or a list of either."
    rows = [_row(TableKeys, key) for key in TableKeys.known_keys()]
    return [*blocks, "## Keys of a table", naming, table(HEADER, rows)]


def _rows(group: type[Section], section: str, prefix: str, listed: Listed) -> Iterator[list[str]]:
    for key, field in group.model_fields.items():
        row = _row(group, key, prefix)
        inner, step = inner_section(field.rebuild_annotation())
        if inner in listed:
            row[-1] += f" It has the keys of `{listed[inner]}`."
        yield row
        if inner and inner not in listed:
            listed[inner] = f"{section}.{prefix}{key}{step}"
            yield from _rows(inner, section, f"{prefix}{key}{step}.", listed)


def _row(group: type[Section], key: str, prefix: str = "") -> list[str]:
    field = group.model_fields[key]
    annotation = field.rebuild_annotation()
    takes = described(annotation)
    if issubclass(group, ModelChoice) and key == "model":
        takes = codes(map(toml, group.catalogue))
    meaning = meaning_of_key(group, key)
    return [f"`{prefix}{key}`", takes, accepted_range(annotation), _default(field), meaning]


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, Section):  # one that sets many keys is named by its meaning
        value = value.model_dump(exclude_unset=True) if len(value.model_fields_set) == 1 else None
    if isinstance(value, tuple) and any(isinstance(each, Section) for each in value):
        return ""
    is_empty = value is None or (isinstance(value, str | tuple | Mapping) and not value)
    return "" if is_empty else f"`{toml(value)}`"


def _model(section: str, choice: type[ModelChoice], name: str) -> list[str]:
    model = choice.model_class(name)
    # A rate model's bounds may depend on the curve.
    searches: Any = model.searches(FlatCurve(0.02)) if callable(model.searches) else model.searches
    rows, names = [], model.parameter_names()
    for key in names:
        label, takes, accepted, default, meaning = _row(model, key)
        # A docstring may explain several parameters in one line, in their order.
        together = [each for each in names if meaning_of_key(model, each) == meaning]
        if len(together) > 1:
            meaning = f"{codes(together)}: {meaning}"
        search = searches.get(key)
        searched = f"{number(search.low)} to {number(search.high)}" if search else ""
        default = "fitted" if default == "required" else default
        rows.append([label, takes, accepted, default, searched, meaning])
    return [
        f'### {section}.model = "{name}"',
        escaped(Docstring.of(model).prose),
        table((*HEADER[:-1], "A fit searches", HEADER[-1]), rows),
    ]
