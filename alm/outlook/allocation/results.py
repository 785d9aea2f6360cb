"""The result of `euroalm.allocate`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from alm.outlook.allocation.choice import NOISE, RANKED_BY, best_of, is_efficient
from alm.outlook.allocation.grid import Weights
from alm.outlook.allocation.trial import Limits, Trial
from alm.outlook.capital.noisy import Noisy
from alm.outlook.capital.results import CapitalSizes
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice

if TYPE_CHECKING:
    import pandas as pd

FIGURES = (
    *("shareholder_return", "policyholder_return", "capital", "ruin_probability", "coverage_ratio"),
    *("scr", "eligible_own_funds", "capital_coverage"),
    *("own_funds", "expected_own_funds", "expected_shortfall", "best_estimate"),
)
_ALWAYS_TOLD = ("valuation.accounting_leak", "valuation.sampling_leak", "solvency.accounting_leak")


class AllocationRow(NamedTuple):
    """One allocation. Amounts are euros, and the other figures fractions.

    Attributes:
        weights: The shares of "bond", "equity", "property" and "cash".
        shareholder_return: `expected_own_funds` over the own funds of the fund as it stands, less
            1. So it counts what the trade itself gives or takes. NaN if those are not positive.
        policyholder_return: The mean credited rate of the first ten years, under P.
        capital: Over one year, as `euroalm.capital` gives it.
        ruin_probability: That nothing is left in one year.
        coverage_ratio: `eligible_own_funds` over `scr`. The three are NaN if the standard formula
            was not run.
        scr: By the standard formula, after the trade and under the rules in force.
        eligible_own_funds: Those that cover it, as `euroalm.scr` gives them.
        capital_coverage: `own_funds`, with what is outside the fund, over `capital`. NaN if none
            is needed.
        own_funds: Today's assets less the best estimate, after the trade.
        expected_own_funds: Their mean in one year under P, before that year's tax and dividend.
        expected_shortfall: The mean loss beyond the capital's quantile.
        best_estimate: Today's, after the trade.
        standard_errors: The error of each of those figures, by name.
        feasible: Whether it keeps the limits.
        efficient: Whether no other that was tried has more return for no more capital, or as much
            for less.
        behind_best: The best allocation's return less this one's; None if there is no best. For
            shareholders it is in euros of `expected_own_funds`.
        behind_best_error: Its standard error, which common draws make small.
    """

    weights: dict[str, float]
    shareholder_return: float
    policyholder_return: float
    capital: float
    ruin_probability: float
    coverage_ratio: float
    scr: float
    eligible_own_funds: float
    capital_coverage: float
    own_funds: float
    expected_own_funds: float
    expected_shortfall: float
    best_estimate: float
    standard_errors: dict[str, float]
    feasible: bool
    efficient: bool
    behind_best: float | None
    behind_best_error: float | None

    def flat(self) -> dict[str, Any]:
        """The row with a column for each weight and each error."""
        found: dict[str, Any] = dict(self.weights)
        for name in FIGURES:
            found |= {name: getattr(self, name), f"{name}_error": self.standard_errors[name]}
        return found | {name: getattr(self, name) for name in self._fields[-4:]}


@dataclass(frozen=True, repr=False, eq=False)
class Allocations(Tabular):
    """Allocations compared on common draws, and the best of them within the limits.

    Attributes:
        allocations: Each one that was tried, in order of equity, property and bonds.
        current: The fund as the study gives it, with its own targets. Its weights are those held
            today, after any opening trade of the study's own.
        best: The feasible allocation with the highest return; None if none is feasible.
        tied_with_best: The other feasible ones that it leads by under two standard errors.
        verdict: The choice, as a sentence.
        objective: Whose return ranks them: "shareholders" or "policyholders".
        ruin_limit: The highest probability of ruin that is feasible, or None.
        coverage_floor: The least coverage of the SCR that is feasible, or None.
        level: That of the capital, such as 0.995.
        sizes: The numbers of scenarios and paths of each allocation.
        notes: What the figures assume and leave out.
        warnings: What is doubtful in the study, the runs or the choice.
        efficient: The efficient allocations, from the least capital up.
        table: `allocations` as a table, with a column for each weight and each error.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("simple-fund", {"run.scenarios": 16, "horizon": 3})
        >>> result = euroalm.allocate(study, [{"bond": 1}, {"bond": 0.8, "equity": 0.2}])
        >>> result.table["equity"].tolist()
        [0.0, 0.2]
    """

    allocations: list[AllocationRow]
    current: AllocationRow
    best: AllocationRow | None
    tied_with_best: list[AllocationRow]
    verdict: Notice
    objective: str
    ruin_limit: float | None
    coverage_floor: float | None
    level: float
    sizes: CapitalSizes
    notes: list[Notice]
    warnings: list[Notice]

    _shown = ("verdict", "table")

    def __repr__(self) -> str:
        return f"Allocations({len(self.allocations)} tried, best {self.best and self.best.weights})"

    def standing(self, row: AllocationRow) -> str:
        """Say in one word where an allocation stands.

        Args:
            row: One of `allocations`, or `current`.

        Returns:
            The first that holds of "today", "best", "tied", "infeasible" and "efficient", or "".

        Example:
            >>> import euroalm
            >>> study = euroalm.load("simple-fund", {"run.scenarios": 16, "horizon": 2})
            >>> result = euroalm.allocate(study, [{"cash": 1}])
            >>> result.standing(result.allocations[0])
            'best'
        """
        holds = {
            "today": row is self.current,
            "best": row is self.best,
            "tied": any(row is each for each in self.tied_with_best),
            "infeasible": not row.feasible,
            "efficient": row.efficient,
        }
        return next((word for word, is_true in holds.items() if is_true), "")

    @property
    def efficient(self) -> list[AllocationRow]:
        """The efficient allocations, from the least capital up."""
        return sorted((row for row in self.allocations if row.efficient), key=lambda r: r.capital)

    @property
    def table(self) -> pd.DataFrame:
        """`allocations` as a table, with a column for each weight and each error."""
        import pandas as pd

        return pd.DataFrame([row.flat() for row in self.allocations])


def compared(
    current: Trial,
    tried: Sequence[Trial],
    objective: str,
    limits: Limits,
    level: float,
    sizes: CapitalSizes,
) -> Allocations:
    trials = sorted(tried, key=lambda each: (*each.weights[1:3], each.weights.bond))
    best, today, key = (
        best_of(trials, objective),
        current.figures["own_funds"],
        RANKED_BY[objective],
    )
    rounding = 1e-9 * abs(today.value + current.figures["best_estimate"].value)

    def row_of(trial: Trial) -> AllocationRow:
        grown = trial.figures["expected_own_funds"].over(today, rounding)
        figures: dict[str, Noisy] = trial.figures | {"shareholder_return": grown - 1}
        behind = (best.figures[key] - trial.figures[key]).estimate if best else (None, None)
        return AllocationRow(
            trial.weights._asdict(),
            **{name: figures[name].value for name in FIGURES},
            standard_errors={name: figures[name].error for name in FIGURES},
            feasible=bool(trial.is_feasible),
            efficient=is_efficient(trial, trials, objective, rounding),
            behind_best=behind[0],
            behind_best_error=behind[1],
        )

    rows = [row_of(trial) for trial in trials]
    chosen = next((row for row, trial in zip(rows, trials, strict=True) if trial is best), None)
    least = rounding if objective == "shareholders" else 1e-12
    tied = [
        row
        for row in rows
        if row.feasible
        and row is not chosen
        and (row.behind_best or 0) <= max(NOISE * (row.behind_best_error or 0), least)
    ]
    verdict, notes, warnings = _words(trials, best, objective, limits)
    warnings += [Notice("allocate.within_noise", count=len(tied))] * bool(tied)
    warnings += [Notice("allocate.no_return")] * (not today.value > rounding)
    today_row = row_of(current)
    lead = max(NOISE * (today_row.behind_best_error or 0), least)
    if today_row.feasible and (best is None or (today_row.behind_best or 0) < -lead):
        warnings.append(Notice("allocate.today_is_better"))
    known = {each.code for each in current.warnings}
    warnings += [
        Notice("allocate.under", weights=trial.weights.in_words(), message=each)
        for trial in trials
        for each in trial.warnings
        if each.code not in known and (trial is best or each.code in _ALWAYS_TOLD)
    ]
    return Allocations(
        rows,
        today_row,
        chosen,
        tied,
        verdict,
        objective,
        *limits,
        level,
        sizes,
        notes,
        warnings,
    )


def _words(
    trials: Sequence[Trial], best: Trial | None, objective: str, limits: Limits
) -> tuple[Notice, list[Notice], list[Notice]]:
    """The verdict, and the notes and warnings that go with it."""
    weights: Weights = (best or max(trials, key=lambda each: each.room.value)).weights
    figures = {"limits": limits.in_words(), "weights": weights.in_words()}
    if best is None:
        verdict = Notice("allocate.none_feasible", **figures)
        return verdict, [], [verdict]
    verdict = Notice(
        "allocate.best", objective=Notice(f"allocate.objective.{objective}"), **figures
    )
    is_close = best.room.value < NOISE * best.room.error
    return verdict, [Notice("allocate.on_the_limit")] * is_close, []
