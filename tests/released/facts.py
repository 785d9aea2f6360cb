"""A release is a set of named facts, such as `value.plain.best_estimate` and its value."""

import json
import math
from collections.abc import Mapping
from pathlib import Path

MOST_ROWS, MOST_YEARS = 40, 4
# Under this, a figure is what rounding leaves of amounts that cancel.
ROUNDING = 1e-6
# Above this a figure is in euros. It may be a small difference between amounts of a billion, so
# its tolerance is at least that of a million.
AN_AMOUNT, LEAST_AMOUNT = 100, 1e6
# The SCR's errors come from finite differences, which magnify another processor's rounding.
FINITE_DIFFERENCES = 1e-6


def json_keys(value, name):
    """The kind of value under each key. A list's items share the name `list[]`."""
    if value is not None:
        yield name, kind_of(value)
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from json_keys(inner, f"{name}.{key}")
    elif isinstance(value, list) and not name.endswith(("warnings", "_codes")):
        for inner in value:
            yield from json_keys(inner, f"{name}[]")


def kind_of(value):
    kinds = {bool: "truth", int | float: "number", str: "text", Mapping: "mapping", list: "list"}
    return next((word for kind, word in kinds.items() if isinstance(value, kind)), None)


def figures(value, name, sample=False):
    """Numbers and one-word labels, named as `rerun` names them. Sentences may be reworded.

    `sample` keeps a few items of each long list, which keeps a release small.
    """
    if isinstance(value, dict):
        for key, inner in value.items():
            if not key.endswith(("warnings", "_codes")):
                yield from figures(inner, f"{name}.{key}", sample)
    elif isinstance(value, list):
        for index in _sampled(value) if sample else range(len(value)):
            yield from figures(value[index], f"{name}[{index}]", sample)
    elif isinstance(value, float):
        yield name, float(f"{value:.12g}") if sample else value
    elif isinstance(value, int) or (isinstance(value, str) and not {*value} & {*" /\\"}):
        yield name, value


def _sampled(items):
    are_named = items and isinstance(items[0], dict) and "name" in items[0]
    if len(items) <= (MOST_ROWS if are_named else MOST_YEARS):
        return range(len(items))
    return 1, len(items) // 2, len(items) - 1


def broken(frozen, now, tolerance=0.0):
    """The frozen facts that no longer hold, each with what became of it. New facts are free."""
    return {
        name: f"{value!r} is now {now[name]!r}" if name in now else f"{value!r} is gone"
        for name, value in frozen.items()
        if name not in now or not _holds(name, value, now[name], tolerance)
    }


def _holds(name, frozen, now, tolerance):
    if name.endswith("()"):
        return accepts_the_same_calls(frozen, now)
    if name.endswith("<order>"):
        return now[: len(frozen)] == frozen
    if name.endswith("<set>"):
        return set(frozen) <= set(now)
    if name.endswith("<required>"):
        return set(now) <= set(frozen)
    if tolerance and isinstance(frozen, float) and kind_of(now) == "number":
        if name.startswith("scr.") and "standard_error" in name:
            tolerance = max(tolerance, FINITE_DIFFERENCES)
        least = tolerance * (LEAST_AMOUNT if abs(frozen) > AN_AMOUNT else 1)
        least = ROUNDING if abs(frozen) < ROUNDING else least
        return math.isclose(frozen, now, rel_tol=tolerance, abs_tol=least)
    return frozen == now


def accepts_the_same_calls(frozen, now):
    """A parameter is `name` or `name=default`, after `@` if it can only be given by keyword."""

    def parts(parameters):
        for place, parameter in enumerate(parameters):
            name, _, default = parameter.partition("=")
            yield name.lstrip("@"), (None if name.startswith("@") else place, default)

    before, after = dict(parts(frozen)), dict(parts(now))
    kept = all(
        name in after and place in (None, after[name][0]) and default in ("", after[name][1])
        for name, (place, default) in before.items()
    )
    return kept and all(after[name][1] or name[0] == "*" for name in after.keys() - before.keys())


def write_facts(path, facts):
    """Facts that share all but the end of their name go on one line."""
    groups = {}
    for name, value in facts.items():
        cut = max(name.rfind("."), name.rfind("["), 0)
        groups.setdefault(name[:cut], {})[name[cut:]] = value
    lines = [f"{json.dumps(k)}:{json.dumps(v, separators=(',', ':'))}" for k, v in groups.items()]
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(("{\n" + ",\n".join(lines) + "\n}\n").encode())


def read_facts(path):
    groups = json.loads(Path(path).read_bytes())
    return {start + end: value for start, ends in groups.items() for end, value in ends.items()}
