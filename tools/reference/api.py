"""The pages of the Python API, from the docstrings of what each public module exports."""

from __future__ import annotations

import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from typing import Any

from pydantic import BaseModel

from euroalm.study.audit.audit_trail import PACKAGES
from tools.reference.docstrings import Docstring, by_name, entries, is_ours, one_line
from tools.reference.markdown import anchor, codes, escaped, table, toml

PAGES = {
    "python.md": "euroalm",
    "esg.md": "esg",
    "figures.md": "euroalm.figures",
    "closed-forms.md": "euroalm.closed_forms",
}
_TABLES = {"Args": "Argument", "Attributes": "Attribute", "Raises": "Raises"}


def exports(name: str) -> dict[str, Any]:
    """A public module's functions and classes."""
    module = import_module(name)
    own = [key for key, value in vars(module).items() if getattr(value, "__module__", "") == name]
    found = {key: getattr(module, key) for key in getattr(module, "__all__", own)}
    return {key: value for key, value in found.items() if callable(value) and key[0] != "_"}


def returned(function: Any) -> Iterator[type]:
    """Our own classes that the return annotation names, also inside a list or a dict."""
    function = inspect.unwrap(function)
    modules = [vars(each) for name, each in sys.modules.items() if _is_our_module(name)]
    for name in re.findall(r"\w+", str(function.__annotations__.get("return"))):
        # A name that is imported only for the type checker is looked for in our other modules.
        found = next(
            (each[name] for each in (function.__globals__, *modules) if name in each), None
        )
        if inspect.isclass(found) and is_ours(found):
            yield found


def page(file_name: str) -> list[str]:
    module = PAGES[file_name]
    public = dict(sorted(exports(module).items(), key=lambda item: item[0].lower()))
    functions = [each for each in public.values() if inspect.isfunction(each)]
    results = {kind.__name__: kind for each in functions for kind in returned(each)}
    results = {name: results[name] for name in sorted(results) if name not in public}
    summaries = [
        (f"[`{name}`](#{anchor(name)})", one_line(Docstring.of(each).prose.partition("\n\n")[0]))
        for name, each in public.items()
    ]
    blocks = [f"# `{module}` in Python", escaped(Docstring.of(import_module(module)).prose)]
    blocks.append(table(("Name", "Purpose"), summaries))
    shown: set[Any] = set()
    for name, each in public.items():
        blocks += [f"## {name}", _signature(f"{module}.{name}", each), *_body(each)]
        blocks += _methods(each, shown)
    for name, kind in results.items():
        blocks += [f"## {name}, a result", *_body(kind), *_methods(kind, shown)]
    return blocks


def _is_our_module(name: str) -> bool:
    return name.partition(".")[0] in PACKAGES


def _signature(name: str, thing: Any) -> str:
    """Empty for a class that users receive and do not build."""
    if inspect.isclass(thing) and "Args" not in Docstring.of(thing).sections:
        return ""
    if inspect.isclass(thing) and issubclass(thing, BaseModel):
        fields = thing.model_fields.items()
        words = [key if f.is_required() else f"{key}={_shown(f.default)}" for key, f in fields]
        return _code("python", _call(name, ["*", *words]))
    words = []
    for each in inspect.signature(thing).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        bare = str(each.replace(annotation=each.empty, default=each.empty))
        words.append(bare if each.default is each.empty else f"{bare}={_shown(each.default)}")
    return _code("python", _call(name, [word for word in words if word != "self"]))


def _shown(default: Any) -> str:
    if isinstance(default, str):
        return toml(default)
    return repr(default) if isinstance(default, int | float | tuple | None) else "..."


def _call(name: str, words: list[str]) -> str:
    lines = textwrap.wrap(", ".join(words), 92, break_long_words=False, break_on_hyphens=False)
    if len(name) + len(", ".join(words)) < 96:
        return f"{name}({', '.join(words)})"
    return "\n".join([f"{name}(", *(f"    {line}" for line in lines), ")"])


def _code(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"


def _body(thing: Any) -> list[str]:
    prose, sections = Docstring.of(thing)
    # An indented paragraph is a formula, which Markdown shows as it stands.
    blocks = [each if each.startswith("    ") else escaped(each) for each in prose.split("\n\n")]
    for title, text in sections.items():
        if title in _TABLES:
            rows = [(codes(names), meaning) for names, meaning in entries(text).items()]
            rows += _properties(thing) if title == "Attributes" else []
            blocks.append(table((_TABLES[title], "Meaning"), rows))
        elif title.startswith("Example"):
            blocks.append(_code("pycon", text))
        else:
            blocks.append(f"**{title}.** {escaped(one_line(text))}")
    return blocks


def _properties(kind: Any) -> list[tuple[str, str]]:
    """Those that have a docstring of their own, and no line under `Attributes`."""
    said = by_name(Docstring.of(kind).sections["Attributes"])
    return [
        (f"`{name}`", one_line(member.__doc__))
        for name, member in vars(kind).items()
        if isinstance(member, property | cached_property) and member.__doc__
        if name[0] != "_" and name not in said
    ]


def _methods(kind: Any, shown: set[Any]) -> list[str]:
    """Those meant for users, which list their arguments or have an example. Each is given once."""
    blocks = []
    for base in filter(is_ours, getattr(kind, "__mro__", ())):
        for name, member in vars(base).items():
            is_public = inspect.isfunction(member) and name[0] != "_"
            if is_public and re.search("Args:|>>> ", member.__doc__ or ""):
                if member not in shown:
                    title = f"{base.__name__}.{name}"
                    blocks += [f"### {title}", _signature(name, member), *_body(member)]
                shown.add(member)
    return blocks
