"""Everything public says what it takes and what it gives, and has an example.

`test_docstrings.py` runs the examples.
"""

import dataclasses
import inspect
import re
import typing
from functools import cached_property
from importlib import import_module

import pytest

from tools.reference.api import PAGES, exports, returned


def listed(text, *titles):
    """The names that have an entry under one of the titles. An entry may be `a, b: ...`."""
    sections = re.findall(rf"^(?:{'|'.join(titles)}):\n((?: .*\n?)+)", text, re.MULTILINE)
    entries = re.findall(r"^    ([\w*, ]+):", "".join(sections), re.MULTILINE)
    return {name for entry in entries for name in re.findall(r"\w+", entry)}


def attributes(kind):
    """Its fields, and those of its own properties that have no docstring."""
    if dataclasses.is_dataclass(kind):
        names = [field.name for field in dataclasses.fields(kind)]
    else:
        names = list(getattr(kind, "_fields", None) or getattr(kind, "model_fields", ()))
    for name, member in vars(kind).items():
        if is_property(member) and not member.__doc__:
            names.append(name)
    return [name for name in names if not name.startswith("_")]


def lacks(thing, is_result=False):
    text = inspect.cleandoc(thing.__doc__ or "")
    if inspect.isclass(thing):
        # What a base class explains need not be said again.
        texts = [inspect.cleandoc(base.__doc__ or "") for base in thing.__mro__]
        said = set().union(*(listed(each, "Args", "Attributes") for each in texts))
        needed = attributes(thing)
        if not is_result:
            needed = [name for name in needed if not is_property(vars(thing).get(name))]
            # Users only catch an error, and only implement a protocol.
            is_built = not issubclass(thing, Exception) and typing.Protocol not in thing.__bases__
            needed += arguments(thing.__init__) if is_built and "__init__" in vars(thing) else []
    else:
        said, needed = listed(text, "Args"), arguments(thing)
    found = [name for name in dict.fromkeys(needed) if name not in said and name[0] != "_"]
    gives = inspect.isfunction(thing) and thing.__annotations__.get("return") not in (None, "None")
    if gives and not re.search("^(Returns|Yields):", text, re.MULTILINE):
        found.append("Returns:")
    return found if ">>> " in text else [*found, "Example:"]


def is_property(member):
    return isinstance(member, property | cached_property)


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


@pytest.mark.parametrize("module", PAGES.values())
def test_exports_and_their_results_are_explained(module):
    found = exports(module)
    assert found
    results = {
        kind for each in found.values() if inspect.isfunction(each) for kind in returned(each)
    }
    missing = {name: lacks(thing) for name, thing in found.items()}
    missing |= {kind.__name__: lacks(kind, is_result=True) for kind in results}
    assert {name: what for name, what in missing.items() if what} == {}


def test_this_check_can_fail():
    def function(first, second) -> int:
        """Purpose, which mentions second: in passing.

        Args:
            first: Explained.
        """

    @dataclasses.dataclass
    class Result:
        """Purpose.

        Attributes:
            first: Explained.
        """

        first: int
        second: int
        third = property(lambda _: 3)

    assert lacks(function) == ["second", "Returns:", "Example:"]
    assert lacks(Result, is_result=True) == ["second", "third", "Example:"]
    assert [kind.__name__ for kind in returned(import_module("euroalm").compare)] == ["Comparison"]
