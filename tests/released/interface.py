"""What a program can name: exports, signatures, attributes, study keys, commands and flags.

Nothing here records where a thing is defined, or what an unexported class is called.
"""

import dataclasses
import inspect
import json
import re
import types
import typing
from collections.abc import Mapping
from importlib import import_module

import numpy as np
import pandas as pd
from pydantic import BaseModel

import esg
import euroalm
from tests.released.facts import kind_of
from tests.released.runs import command_line

MODULES = ("euroalm", "euroalm.figures", "euroalm.closed_forms", "esg")
PACKAGES = ("alm", "assumptions", "esg", "euroalm", "portfolios", "reports")
# A study is only ever loaded, and its docstring says which of its members are public.
STUDY_MEMBERS = ("with_values",)
# A result holds these to compute its figures. What is inside them is not offered to users.
MACHINERY = {"estimator", "plain_estimator", "flow_means", "account_means", "values", "record"}


def exports():
    for module in map(import_module, MODULES):
        yield f"{module.__name__}.<set>", sorted(module.__all__)
        for name in module.__all__:
            thing, full_name = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(thing):
                yield from _class(thing, full_name)
            elif callable(thing):
                yield f"{full_name}()", parameters(thing)


def _class(kind, name):
    if issubclass(kind, BaseModel):
        fields = kind.model_fields.items()
        yield f"{name}()", [f"@{key}{_field_default(field)}" for key, field in fields]
    elif kind is not euroalm.Study:
        yield f"{name}()", parameters(kind)
    bases = [base for base in (esg.Curve, ValueError) if issubclass(kind, base)]
    yield f"{name}.bases<set>", [base.__name__ for base in bases]
    members = STUDY_MEMBERS if kind is euroalm.Study else _members(kind)
    yield f"{name}.<set>", list(members)
    for member in members:
        if inspect.isroutine(method := getattr(kind, member, None)):
            yield f"{name}.{member}()", parameters(method)


def _members(kind):
    """Its public names, less those that it inherits from a library."""
    ours = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    foreign = {name for base in kind.__mro__ if base not in ours for name in dir(base)}
    names = {name for base in ours for name in vars(base)} - foreign
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return sorted(name for name in names if not name.startswith(("_", "model_")))


def parameters(function):
    found = []
    for each in inspect.signature(function).parameters.values():
        marks = {each.KEYWORD_ONLY: "@", each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "@**"}
        default = "" if each.default is each.empty else f"={_default(each.default)}"
        found.append(marks.get(each.kind, "") + each.name + default)
    return found


def _default(value):
    try:
        return json.dumps(value).replace('"', "'")
    except TypeError:
        return "..."  # an object, whose text would name its class


def _field_default(field):
    if field.is_required():
        return ""
    return f"={_default(field.get_default(call_default_factory=True))}"


def attributes(value, name, depth=0):
    """The kind of each attribute of a result, to the columns of its tables."""
    if value is None or depth > 6:
        return
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, pd.DataFrame):
        yield f"{name}.columns<set>", [str(column) for column in value.columns]
        yield f"{name}.index", list(value.index.names)
    elif isinstance(value, np.ndarray):
        yield name, f"array of {value.ndim}"
    elif inspect.isroutine(value):
        yield f"{name}()", parameters(value)
    elif isinstance(value, Mapping):
        yield name, "mapping"
        for key, inner in value.items():
            yield from attributes(inner, f"{name}[{key}]", depth + 1)
    elif isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        yield name, "list" if isinstance(value, list) else "tuple"
        for inner in () if name.endswith(("warnings", "_codes")) else value:
            yield from attributes(inner, f"{name}[]", depth + 1)
    elif kind := kind_of(value):
        yield name, kind
    elif type(value).__module__.partition(".")[0] in PACKAGES:
        yield from _object(value, name, depth)
    else:
        yield name, type(value).__name__.removeprefix("Posix").removeprefix("Windows")


def _object(value, name, depth):
    if hasattr(value, "_fields"):
        yield f"{name}.<order>", list(value._fields)
    own = [key for key in getattr(value, "__dict__", ()) if not key.startswith("_")]
    members = sorted({*_members(type(value)), *own})
    yield f"{name}.<set>", members
    # A report and a comparison hold whole valuations, which `value` describes once.
    if depth and hasattr(value, "change_from"):
        return
    for member in members:
        if member not in MACHINERY:
            yield from attributes(getattr(value, member), f"{name}.{member}", depth + 1)


def study_keys(kind=None, name="settings"):
    """Each key's default and choices. A model's own keys are those of its exported class."""
    fields = (kind or type(euroalm.load().settings)).model_fields
    keys = {field.alias or key: field for key, field in fields.items()}
    yield f"{name}.<required>", [key for key, field in keys.items() if field.is_required()]
    for key, field in keys.items():
        yield f"{name}.{key}", _field_default(field)[1:] or "..."
        choices = []
        for part in _parts(field.annotation):
            if typing.get_origin(part) is typing.Literal:
                choices += typing.get_args(part)
            elif type(part) is type(BaseModel) and part is not kind:
                yield from study_keys(part, f"{name}.{key}")
        if choices:
            yield f"{name}.{key}<set>", choices


def _parts(annotation):
    yield annotation
    if not isinstance(annotation, str | types.NoneType):
        for inner in typing.get_args(annotation):
            yield from _parts(inner)


def commands():
    """As `--help` gives them."""
    yield "examples<set>", [example["name"] for example in euroalm.examples()]
    top = command_line("--help").out
    yield from _flags("euroalm", top)
    for command, _ in _entries(top, "Commands"):
        page = command_line(command, "--help").out
        yield from _flags(command, page)
        arguments = [
            f"{term.split()[0]}{'' if '[required]' in text else f'={_shown_default(text)}'}"
            for term, text in _entries(page, "Arguments")
        ]
        yield f"{command}.arguments()", arguments


def _flags(command, page):
    entries = _entries(page, "Options")
    yield f"{command}.<required>", [term for term, text in entries if "required]" in text]
    for term, text in entries:
        flags = [word.rstrip(",") for word in term.split() if word.startswith("-")]
        value = [word for word in term.split() if not word.startswith("-")]
        for flag in flags:
            yield f"{command}.{flag}", f"value={_shown_default(text)}" if value else "switch"
            if value and "|" in value[0]:
                yield f"{command}.{flag}<set>", value[0].split("|")


def _shown_default(text):
    return found[1] if (found := re.search(r"\[default: ([^\];]*)", text)) else None


def _entries(page, heading):
    section = page.partition(f"\n{heading}:\n")[2].partition("\n\n")[0]
    entries = [
        re.split(r"\s{2,}", each, maxsplit=1) for each in re.split(r"(?m)^  (?=\S)", section)
    ]
    return [(term.strip(), " ".join("".join(text).split())) for term, *text in entries[1:]]
