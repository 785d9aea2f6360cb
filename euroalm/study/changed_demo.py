"""A program written for 0.1.0 may give `demo` its own contracts, curve or scenarios.

`demo` has since gained products, units, a volatility adjustment and swap rates. Where one of these
would have such a change refused, it is left out, with a warning. Any other change leaves them in.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from alm.fund.idle_inputs import idle_rows
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from euroalm.study.overrides import with_keys
from euroalm.study.study_file import EXAMPLES, STUDY_FILE

if TYPE_CHECKING:
    from euroalm.study.study import Study

_DEMO = EXAMPLES / "demo" / STUDY_FILE
_SWAPS, _ADJUSTMENT = "solvency.curve_2027", "curve.volatility_adjustment"


class _Clash(NamedTuple):
    """If it `arises` after a change to one of `changes`, the demo's own `keys` are left out.

    A user who has set the first of `keys` knows of it, and gets the usual error.
    """

    changes: tuple[str, ...]
    arises: Callable[[Study], bool]
    keys: tuple[str, ...]
    reason: str


def _is_refused(step: Callable[[], object], *codes: str) -> bool:
    try:
        step()
    except InputError as error:
        return any(problem.code in codes for problem in error.problems)
    return False


def _has_other_products(study: Study) -> bool:
    codes = ("products.unknown", "products.unknown_in_lapses")
    return _is_refused(lambda: idle_rows(study.settings, study.portfolio), *codes)


def _opens_on_another_curve(study: Study) -> bool:
    return _is_refused(lambda: study.source, "stored.other_curve")


def _has_no_ultimate_rate(study: Study) -> bool:
    curve = _without(study, [_ADJUSTMENT]).settings.curve
    return not (curve.file and (curve.ultimate_forward_rate is not None or curve.is_workbook))


def _makes_its_own_curve(study: Study) -> bool:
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


def without_clashes(study: Study, changed: tuple[str, ...]) -> Study:
    """The study itself, unless it is the bundled `demo` and a key just `changed` clashes."""
    is_derived = study.is_variation or "elapsed" in study.document  # we made its changes ourselves
    if is_derived or study.path.resolve() != _DEMO.resolve():
        return study
    for clash in _CLASHES:
        own = [key for key in clash.keys if _is_own(study, key)]
        is_concerned = any(_overlap(key, each) for key in changed for each in clash.changes)
        with suppress(InputError):  # a wrong key is reported when the study is used
            if is_concerned and clash.keys[0] in own and clash.arises(study):
                reason = Notice(f"study.{clash.reason}")
                notice = Notice("study.demo_keys_left_out", keys=own, reason=reason)
                study = replace(_without(study, own), left_out=(*study.left_out, notice))
    return study


def _without(study: Study, keys: list[str]) -> Study:
    """They count as changed, so that an audit trail records their removal."""
    document = with_keys(study.document, dict.fromkeys(keys))
    return replace(study, document=document, changed_keys=(*study.changed_keys, *keys))


def _is_own(study: Study, key: str) -> bool:
    """Whether the key is still there, as the demo's file gives it."""
    section, name = key.split(".")
    part = study.document.get(section)
    is_there = isinstance(part, dict) and name in part
    return is_there and not any(_overlap(key, each) for each in study.changed_keys)


def _overlap(key: str, other: str) -> bool:
    return f"{key}.".startswith(f"{other}.") or f"{other}.".startswith(f"{key}.")
