"""One sensitivity against the base, and one that does not apply."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from assumptions.support.notices import Notice

COVERAGE_FIGURES = ("own_funds", "scr", "coverage_ratio")


class SensitivityRow(NamedTuple):
    """One sensitivity against the base. Amounts are euros.

    Attributes:
        name: The case's name.
        group: The default group, or the study's own case or grid, that it belongs to.
        best_estimate: With the change made.
        change: That best estimate less the base's.
        standard_error: Of `change`.
        net_of_expenses: The best estimate less the expenses.
        expenses: The value of future expenses.
        assets: Their market value, with the change made.
        own_funds_change: The change in `own_funds`, where the row has them. Otherwise that in the
            assets less that in the best estimate.
        best_estimate_error: The standard error of `best_estimate`.
        accounting_leak: By how much the books miss on the worst path, as a share of the assets.
        warnings: Those that the base does not raise.
        funds: For each segregated fund, its `best_estimate`, `change` and `standard_error`. None
            if the study has one fund.
        own_funds: Those eligible for the SCR, with the change made. This figure and the ones
            below are None unless `solvency` was asked for.
        scr: The solvency capital requirement, with the change made.
        coverage_ratio: Own funds over the SCR, as a fraction.
        scr_change, coverage_ratio_change: Each less the base's. A ratio's 0.1 is 10 points.
        own_funds_error, scr_error, coverage_ratio_error: The standard errors of the figures.
        own_funds_change_error, scr_change_error, coverage_ratio_change_error: Those of the
            changes, which are measured on common random numbers.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> row = euroalm.sensitivities(study, only="equity").rows[0]
        >>> row.name, row.group, row.own_funds_change > 0
        ('Equity values +25%', 'equity', True)
    """

    name: str
    group: str
    best_estimate: float
    change: float
    standard_error: float
    net_of_expenses: float
    expenses: float
    assets: float
    own_funds_change: float
    best_estimate_error: float
    accounting_leak: float
    warnings: tuple[Notice, ...]
    funds: Mapping[str, Mapping[str, float]] | None = None
    own_funds: float | None = None
    scr: float | None = None
    coverage_ratio: float | None = None
    scr_change: float | None = None
    coverage_ratio_change: float | None = None
    own_funds_error: float | None = None
    scr_error: float | None = None
    coverage_ratio_error: float | None = None
    own_funds_change_error: float | None = None
    scr_change_error: float | None = None
    coverage_ratio_change_error: float | None = None

    @property
    def is_combined(self) -> bool:
        """Whether it is the default combined stress, whose name lists its parts."""
        return isinstance(self.name, Notice) and self.name.code == "sensitivities.name.combined"

    def figures(self) -> dict[str, Any]:
        """The fields by name, without those that were not computed."""
        return {name: value for name, value in self._asdict().items() if value is not None}


class Skipped(NamedTuple):
    """A default sensitivity that does not apply to the study.

    Attributes:
        name: Its name.
        group: Its group in the default set.
        reason: Why it does not apply.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> euroalm.sensitivities(study, only="va").skipped[-1]
        Skipped(name='No VA', group='va', reason='the study has no VA')
    """

    name: str
    group: str
    reason: Notice
