"""The value of `management.rules`: a file that the user trusts, or functions given in Python."""

from __future__ import annotations

import hashlib
import linecache
import os
import traceback
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib.util import decode_source
from pathlib import Path
from typing import Any

from alm.user_rules.functions import UserRule, line_of, plain_function
from alm.user_rules.inputs import DECISIONS
from assumptions.support.errors import InputError, suggest
from assumptions.tables import SourceFolder

MAX_BYTES = 1_000_000
UNTRUSTED = "rules.untrusted"


@dataclass(frozen=True)
class UserRules:
    """Two sets are equal if their hashes are. `file` is None for functions given in Python.

    `taken` is the text of what a file's rules take from outside their functions: the values, which
    the file may have read from another, and the helpers that it imports.
    """

    by_decision: Mapping[str, UserRule] = field(compare=False)
    source: str = field(compare=False)
    sha256: str
    file: str | None = field(default=None, compare=False)
    taken: str = ""

    @property
    def hashes(self) -> dict[str, str]:
        taken = {"globals_sha256": _sha256(self.taken)} if self.taken else {}
        return {"sha256": self.sha256, **taken}

    def listings(self) -> Iterator[dict[str, str]]:
        """What the audit trail keeps, and the report prints."""
        yield {"name": self.file or "Python", "sha256": self.sha256, "source": self.source}
        if text := self.taken:
            yield {"name": f"{self.file}, globals", "sha256": _sha256(text), "source": text}

    @staticmethod
    def of(given: Any, folder: SourceFolder | None) -> UserRules:
        if isinstance(given, UserRules):
            return given
        if isinstance(given, str | os.PathLike):
            return _from_file(os.fspath(given), folder or SourceFolder(Path.cwd()))
        if isinstance(given, Mapping):
            return _from_functions(list(given.items()))
        functions = given if isinstance(given, list | tuple) else [given]
        return _from_functions([(getattr(each, "__name__", ""), each) for each in functions])


def _from_functions(named: list[tuple[str, Any]]) -> UserRules:
    rules: dict[str, UserRule] = {}
    if not named or not all(callable(function) for _, function in named):
        raise InputError.of("", "rules.not_rules")
    for name, function in named:
        if name not in DECISIONS:
            raise InputError.of("", "rules.no_decision", name=name, advice=suggest(name, DECISIONS))
        if name in rules:
            raise InputError.of("", "rules.twice", name=name)
        rules[name] = UserRule.of(name, function)
    rules = {name: rules[name] for name in DECISIONS if name in rules}
    texts = dict.fromkeys(text for rule in rules.values() for text in rule.texts())
    prints = "".join(name + rule.fingerprint for name, rule in rules.items())
    return UserRules(rules, "\n".join(texts), _sha256(prints))


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _from_file(name: str, folder: SourceFolder) -> UserRules:
    """Every route to a file of rules comes through here, and stops before reading it."""
    if not folder.is_trusted:
        raise InputError.of("", UNTRUSTED, file=name)
    path = folder.find(name).path
    assert path is not None
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError.of("", "rules.unreadable", file=name, reason=error.strerror) from None
    if len(content) > MAX_BYTES:
        raise InputError.of("", "rules.not_python", file=name)
    # A study's keys are checked again for each variation, and the file runs once for them all.
    known = folder.programs.get(path)
    if known is None or known.sha256 != hashlib.sha256(content).hexdigest():
        known = folder.programs[path] = _executed(content, str(path), name)
    return replace(known, file=name)


def _executed(content: bytes, path: str, name: str) -> UserRules:
    try:
        source = decode_source(content)
    except (SyntaxError, ValueError):
        raise InputError.of("", "rules.not_python", file=name) from None
    names: dict[str, Any] = {"__name__": "euroalm_rules", "__file__": path}
    linecache.checkcache(path)  # or a debugger would show the lines of before an edit
    try:
        exec(compile(source, path, "exec", dont_inherit=True), names)
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        reason = f"{type(error).__name__}: {getattr(error, 'msg', error)}"
        raise InputError.of(line_of(path, line or 1), "rules.not_loaded", reason=reason) from None
    rules = {each: UserRule.of(each, names[each]) for each in DECISIONS if each in names}
    _refuse_strays(names, rules, path)
    if not rules:
        raise InputError.of("", "rules.empty", file=name, names=list(DECISIONS))
    taken = dict.fromkeys(text for rule in rules.values() for text in rule.texts(but_from=path))
    return UserRules(rules, source, hashlib.sha256(content).hexdigest(), name, "".join(taken))


def _refuse_strays(names: Mapping[str, Any], rules: Mapping[str, UserRule], path: str) -> None:
    """A function that is no decision, and that no decision calls, was probably misspelt."""
    used = {each.__code__ for rule in rules.values() for each in rule.family}
    for name, value in names.items():
        function = plain_function(value)
        if function and not name.startswith("_"):
            code = function.__code__
            if code.co_filename == path and code not in used:
                place, advice = line_of(path, code.co_firstlineno), suggest(name, DECISIONS)
                raise InputError.of(place, "rules.stray", name=name, advice=advice)
