"""A fund under Q and under P, and what makes the gap between its two values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from alm.analysis.comparison_outlook import Outlook
from alm.rules.accounts import FIELDS
from alm.valuation.frames import frame
from alm.valuation.results import Valuation
from assumptions.support.arrays import Floats
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from esg.real_world.deflated_prices import DeflatedPrice
from esg.real_world.health import Health
from esg.sampling.estimator import Estimate

if TYPE_CHECKING:
    import pandas as pd

CHANGE_OF_MEASURE = Notice("comparison.change_of_measure")
TOLERANCE = 3.0  # standard errors
_ROUNDING = 1e-10

FLOWS = {"guaranteed_flow": "guaranteed", "total_flow": "total"}
ACCOUNTS = ("structural_lapse_rate", "dynamic_lapse_rate", "credited_rate", "ppb")
EXPECTED = (*FLOWS, *ACCOUNTS)


class GapStep(NamedTuple):
    """One step of the walk from the value under Q to the value under P. Amounts are euros.

    Attributes:
        name: The keys that it changes, or "change of measure" for the last step.
        changes: Those keys with their values under P.
        best_estimate: The value after the step.
        change: What the step adds.
        standard_error: Of `change`.
        within_sampling_error: Whether `change` is within three standard errors of 0.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> step = euroalm.compare(study).attribution[-1]
        >>> step.name, step.changes
        ('change of measure', {})
    """

    name: str
    changes: Mapping[str, Any]
    best_estimate: float
    change: float
    standard_error: float
    within_sampling_error: bool

    @staticmethod
    def between(before: Valuation, after: Valuation, changes: Mapping[str, Any]) -> GapStep:
        """Both ran on the same draws. With no `changes`, they differ by the measure alone."""
        moved, name = after.change_from(before), ", ".join(changes) or CHANGE_OF_MEASURE
        return GapStep(name, changes, after.best_estimate, *moved, is_noise(before, after))


def plain_change(before: Valuation, after: Valuation) -> Estimate:
    changes = after.values["best_estimate"] - before.values["best_estimate"]
    return before.plain_estimator.estimate(changes)


def is_noise(before: Valuation, after: Valuation) -> bool:
    """Whether the change is within its sampling error, both with control variates and without.

    Control variates assume that the deflator is right, so alone they could hide a wrong one.
    """
    rounding = _ROUNDING * abs(before.best_estimate)
    changes = after.change_from(before), plain_change(before, after)
    return all(abs(change) <= TOLERANCE * error + rounding for change, error in changes)


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Tabular):
    """A fund valued under Q and under P, as `compare` returns it. Amounts are euros.

    Attributes:
        q: The risk-neutral `Valuation`.
        p: The real-world `Valuation`, with deflators.
        gap: The best estimate under P less that under Q.
        gap_standard_error: Of `gap`.
        within_sampling_error: Whether the gap is within three standard errors of 0.
        plain_gap: The gap and its error without control variates.
        attribution: Steps that add up to `gap`: each of P's overrides, then the change of
            measure.
        outlook: The spread of credited rates under P, and the odds of strain on the fund.
        health: How uneven the deflator is, and how far rates stray from the forwards, by year.
        martingale_tests: Deflated prices under P against today's.
        rate_risk_price: The price of rate risk that was used.
        excess_returns: By year from 1, those expected of a growth-optimal index under CIR++;
            otherwise None.
        by_year: Mean flows, lapse rates, credited rate and PPB under each measure, not
            deflated.
        by_year_errors: Their standard errors.
        warnings: What to know before relying on the result. Each is a string with a `code`.
        funds: Each segregated fund's own `Comparison`, by name. Empty for a single fund.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> result = euroalm.compare(study)
        >>> abs(sum(step.change for step in result.attribution) - result.gap) < 0.01
        True
    """

    _shown = ("q.best_estimate", "p.best_estimate", "gap", "gap_standard_error", "attribution")

    q: Valuation
    p: Valuation
    attribution: list[GapStep]
    outlook: Outlook
    health: Health
    martingale_tests: list[DeflatedPrice]
    rate_risk_price: float
    excess_returns: Floats | None
    warnings: list[Notice]
    funds: Mapping[str, Comparison] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"Comparison(P - Q = {self.gap:,.2f} ± {self.gap_standard_error:,.2f})"

    @property
    def gap(self) -> float:
        return self.p.change_from(self.q).value

    @property
    def gap_standard_error(self) -> float:
        return self.p.change_from(self.q).standard_error

    @property
    def within_sampling_error(self) -> bool:
        return is_noise(self.q, self.p)

    @property
    def plain_gap(self) -> Estimate:
        """Without control variates."""
        return plain_change(self.q, self.p)

    def duration_gap(self, kind: str = "guaranteed") -> Estimate:
        """Give the duration of the flows under P less that under Q.

        Args:
            kind: "guaranteed" or "total".

        Returns:
            An `Estimate` in years. Its error comes from the delta method.

        Example:
            >>> import euroalm
            >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
            >>> abs(euroalm.compare(study).duration_gap("total").value) < 1
            True
        """
        durations, expansions = [], []
        for side in (self.p, self.q):
            worth, timed = side.values[f"{kind}_on_curve"], side.values[f"{kind}_times_term"]
            durations.append(getattr(side.duration, kind))
            expansions.append((timed - durations[-1] * worth) / (worth.mean() or 1.0))
        spread = self.q.plain_estimator.estimate(expansions[0] - expansions[1])
        return Estimate(durations[0] - durations[1], spread.standard_error)

    @property
    def by_year(self) -> pd.DataFrame:
        """Undeflated means. Columns are (one of `EXPECTED`, "Q" or "P")."""
        return self._side_by_side("mean")

    @property
    def by_year_errors(self) -> pd.DataFrame:
        return self._side_by_side("standard_error")

    def _side_by_side(self, statistic: str) -> pd.DataFrame:
        import pandas as pd

        both = np.stack([expected(side, statistic) for side in (self.q, self.p)], axis=-1)
        table = frame(both.reshape(len(both), -1), [""] * 2 * len(EXPECTED), first=1)
        return table.set_axis(pd.MultiIndex.from_product([EXPECTED, ["Q", "P"]]), axis=1)


def expected(valuation: Valuation, statistic: str = "mean") -> Floats:
    """The `mean` or the `standard_error`, by year from 1 and `EXPECTED`."""
    kinds = [valuation.kinds.index(kind) for kind in FLOWS.values()]
    flows = getattr(valuation.flow_means, statistic)[1:, kinds]
    accounts = getattr(valuation.account_means, statistic)[1:, list(map(FIELDS.index, ACCOUNTS))]
    return np.hstack([flows, accounts])
