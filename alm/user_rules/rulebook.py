"""One fund's own rules, and their connection to a block of scenarios."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numba
import numpy as np

from alm.rules.accounts import Accounts, as_numbers
from alm.rules.state import ANSWER, DECISIONS, FAILED, SCENARIO, YEAR, State
from alm.user_rules.arguments import ARRAYS, BEFORE_OPENING, Call, plan_call
from alm.user_rules.functions import UserRule
from alm.user_rules.inputs import COHORT_TERMS
from alm.user_rules.management import Management
from alm.user_rules.uncompiled import Uncompiled
from assumptions.management import ExpectedRate, TargetRate
from assumptions.support.arrays import Floats
from portfolios.liabilities.cohorts import Cohorts


@dataclass(frozen=True)
class Rulebook:
    rules: Mapping[str, UserRule]
    constants: Mapping[str, float | tuple[float, ...]]
    tenors: list[int]
    purchase_lines: int
    elapsed: int = 0

    @staticmethod
    def of(
        keys: Management, expected: ExpectedRate, target: TargetRate, lines: int, elapsed: int = 0
    ) -> Rulebook:
        """A built-in target that starts from the expected rate starts from the user's."""
        rules, constants = dict(keys.by_decision), dict(keys.constants)
        if "expected_rate" in rules and "target_rate" not in rules and not target.has_own_base:
            step = math.inf if target.largest_change is None else target.largest_change
            last = math.nan if target.last is None else target.last
            rules["target_rate"] = _following_rule()
            constants["_terms"] = (expected.spread, target.spread, step, last, elapsed)
        constants |= {BEFORE_OPENING + line: value for line, value in keys.last_year.items()}
        return Rulebook(rules, constants, keys.tenors, lines, elapsed)

    @cached_property
    def calls(self) -> dict[str, Call]:
        layout = self.constants, self.tenors, self.purchase_lines
        return {name: plan_call(rule, *layout) for name, rule in self.rules.items()}

    def compile(self) -> dict[str, int]:
        """Each rule's address. There is none while Numba is switched off."""
        from alm.user_rules.compiling import address_of  # it loads much of Numba's compiler

        rules = {} if numba.config.DISABLE_JIT else self.rules
        return {name: address_of(rule, self.calls[name]) for name, rule in rules.items()}


def _following_target(
    expected_rate: float, last_target_rate: float, year: int, _terms: tuple[float, ...]
) -> float:
    expected_spread, spread, step, first, elapsed = _terms
    aim = expected_rate - expected_spread + spread
    last = last_target_rate if year > elapsed + 1 else aim if math.isnan(first) else first
    return min(max(aim, last - step), last + step)


@cache
def _following_rule() -> UserRule:
    return UserRule.of("target_rate", _following_target)


class Connection:
    """Gives the `state` through which the engine reaches the rules. Keep it until that returns."""

    def __init__(
        self,
        book: Rulebook,
        state: State,
        arrays: Mapping[str, Floats],
        uncompiled: bool,
    ) -> None:
        desk = np.zeros(ANSWER + max(3, book.purchase_lines))
        constants = np.hstack([np.zeros(0), *book.constants.values()])
        shared = {"desk": desk, "constants": constants, "ppb": state.ppb}
        shared |= {"lapses": state.user_lapse, "credited_rate": state.credited, **arrays}
        self._arrays = {name: np.ravel(shared[name]) for name in ARRAYS}
        self._pointers = np.array([each.ctypes.data for each in self._arrays.values()], np.uintp)
        addresses = {} if uncompiled else book.compile()
        self._plain = {
            name: Uncompiled(rule, book.calls[name], self._arrays)
            for name, rule in book.rules.items()
            if name not in addresses
        }
        for name, each in self._plain.items():
            addresses[name] = ctypes.cast(each.callback, ctypes.c_void_p).value or 0
        known = [*(addresses.get(name, 0) for name in DECISIONS), self._pointers.ctypes.data]
        self.state = state._replace(desk=desk, user_rules=np.array(known, dtype=np.int64))

    def failure(self) -> tuple[int, int] | None:
        """The row and the year at which a compiled rule failed. A plain one raises its error."""
        for each in self._plain.values():
            if each.error:
                raise each.error from None
        desk = self.state.desk
        return (int(desk[SCENARIO]), int(desk[YEAR])) if desk[FAILED] else None


def readable_arrays(
    book: Rulebook,
    accounts: Accounts,
    zero_coupon: Floats,
    cohorts: Cohorts,
    terms: Accounts,
    seniority: Floats,
) -> dict[str, Floats]:
    """What the rules read besides the state. Annuities are in no range, as they cannot lapse."""
    tenors = np.array(book.tenors, dtype=int)
    first = cohorts.starts[:-1]
    ranges = np.column_stack([first, np.where(cohorts.is_annuity, first, cohorts.starts[1:])])
    is_read = any("seniority" in rule.parameters for rule in book.rules.values())
    tables = {
        "guaranteed_rate": cohorts.guarantee,
        "profit_share": cohorts.profit_share[None],
        "fee_rate": cohorts.fee_rate[None],
        "structural_rate": cohorts.structural,
        "surrender_penalty": cohorts.penalty,
        "seniority": seniority + np.arange(accounts.shape[1] if is_read else 1)[:, None],
    }
    rows = [len(tables[name]) if name in tables else 1 for name in COHORT_TERMS]
    sizes = [accounts.shape[1], len(cohorts.reserve), len(first), book.elapsed, *rows]
    return {
        "sizes": np.array(sizes, dtype=float),
        "accounts": as_numbers(accounts),
        "rates": zero_coupon[..., tenors] ** (-1 / tenors) - 1,
        "ranges": ranges.astype(float),
        "terms": as_numbers(terms),
        **tables,
    }
