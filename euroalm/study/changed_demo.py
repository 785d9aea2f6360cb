"""A program written for 0.1.0 may give `demo` its own contracts, curve or scenarios.

`demo` has since gained products, units, a volatility adjustment and swap rates. Where one of these
would have such a change refused, it is left out, with a warning. Any other change leaves them in.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from alm.fund.fund_settings import Portfolio
from alm.fund.idle_inputs import idle_rows
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.tables import SourceFolder
from euroalm.study.overrides import with_keys
from euroalm.study.study_file import EXAMPLES, STUDY_FILE
from euroalm.study.study_settings import StudySettings

_DEMO = EXAMPLES / "demo" / STUDY_FILE
_SWAPS, _ADJUSTMENT = "solvency.curve_2027", "curve.volatility_adjustment"


class Changed(Protocol):
    """What is read here of a `Study`, whose own file imports this one."""

    @property
    def path(self) -> Path: ...
    @property
    def document(self) -> Mapping[str, Any]: ...
    @property
    def folder(self) -> SourceFolder: ...
    @property
    def changed_keys(self) -> tuple[str, ...]: ...
    @property
    def is_variation(self) -> bool: ...
    @property
    def settings(self) -> StudySettings: ...
    @property
    def portfolio(self) -> Portfolio: ...
    @property
    def source(self) -> object: ...


class _Clash(NamedTuple):
    """If it `arises` after a change to one of `changes`, the demo's own `keys` are left out.

    A user who has set the first of `keys` knows of it, and gets the usual error.
    """

    changes: tuple[str, ...]
    arises: Callable[[Changed], bool]
    keys: tuple[str, ...]
    reason: str


def _is_refused(step: Callable[[], object], *codes: str) -> bool:
    try:
        step()
    except InputError as error:
        return any(problem.code in codes for problem in error.problems)
    return False


def _has_other_products(study: Changed) -> bool:
    codes = ("products.unknown", "products.unknown_in_lapses")
    return _is_refused(lambda: idle_rows(study.settings, study.portfolio), *codes)


def _opens_on_another_curve(study: Changed) -> bool:
    return _is_refused(lambda: study.source, "stored.other_curve")


def _has_no_ultimate_rate(study: Changed) -> bool:
    plain = with_keys(study.document, {_ADJUSTMENT: None})
    curve = StudySettings.parse(plain, context=study.folder).curve
    return not (curve.file and (curve.ultimate_forward_rate is not None or curve.is_workbook))


def _makes_its_own_curve(study: Changed) -> bool:
    rates = study.document.get("rates")
    return isinstance(rates, dict) and rates.get("model") in ("vasicek", "cir")


_CLASHES = (
    _Clash(("curve",), _has_no_ultimate_rate, (_SWAPS, _ADJUSTMENT), "other_curve"),
    _Clash(("rates",), _makes_its_own_curve, (_SWAPS, _ADJUSTMENT), "other_model"),
    _Clash(("scenarios",), _opens_on_another_curve, (_ADJUSTMENT, _SWAPS), "other_scenarios"),
    _Clash(
        ("portfolio", "lapse.structural", "lapse.partial"),
        _has_other_products,
        ("portfolio.products", "portfolio.unit_linked", "orsa.new_business"),
        "other_products",
    ),
)


def first_clash(study: Changed, changed: tuple[str, ...]) -> tuple[list[str], Notice] | None:
    """The keys to leave out and why, if this is `demo` and a key just `changed` clashes."""
    is_derived = study.is_variation or "elapsed" in study.document  # we made its changes ourselves
    if is_derived or study.path.resolve() != _DEMO.resolve():
        return None
    for clash in _CLASHES:
        own = [key for key in clash.keys if _is_own(study, key)]
        is_concerned = any(_overlap(key, each) for key in changed for each in clash.changes)
        with suppress(InputError):  # a wrong key is reported when the study is used
            if is_concerned and clash.keys[0] in own and clash.arises(study):
                reason = Notice(f"study.{clash.reason}")
                return own, Notice("study.demo_keys_left_out", keys=own, reason=reason)
    return None


def _is_own(study: Changed, key: str) -> bool:
    """Whether the key is still there, as the demo's file gives it."""
    section, name = key.split(".")
    part = study.document.get(section)
    is_there = isinstance(part, dict) and name in part
    return is_there and not any(_overlap(key, each) for each in study.changed_keys)


def _overlap(key: str, other: str) -> bool:
    return f"{key}.".startswith(f"{other}.") or f"{other}.".startswith(f"{key}.")
