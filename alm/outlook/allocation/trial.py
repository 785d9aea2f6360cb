"""The figures of one allocation."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alm.fund.segregated import AnyFund
from alm.outlook.allocation.grid import Weights
from alm.outlook.capital.noisy import Noisy
from alm.outlook.capital.summary import Position
from alm.projection.engine import Projection, project
from alm.projection.execution import Execution
from alm.solvency.results import Solvency
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.sampling.found_groups import estimator_for
from esg.scenarios.paths import ScenarioSource

# The PPB smooths the credited rate, so one year would hide what an allocation does to it.
CREDITED_YEARS = 10
# Each figure of the standard formula, with its name in a `Solvency`.
_OF_THE_FORMULA = {
    "eligible_own_funds": "own_funds",
    "scr": "scr",
    "coverage_ratio": "coverage_ratio",
}


class Limits(NamedTuple):
    """The highest probability of ruin and the least coverage of the SCR, where there is one."""

    ruin: float | None
    coverage: float | None

    def in_words(self) -> list[Notice]:
        found = [Notice("allocate.limit.ruin", limit=self.ruin)] if self.ruin else []
        return found + (
            [Notice("allocate.limit.coverage", floor=self.coverage)] if self.coverage else []
        )


@dataclass(frozen=True)
class Trial:
    """`room` is by how many of today's euros the tighter limit is kept: it is nearly linear in the
    weights, which a probability or a ratio is not."""

    weights: Weights
    figures: dict[str, Noisy]
    room: Noisy
    is_feasible: bool
    warnings: list[Notice]

    @staticmethod
    def of(
        weights: Weights,
        position: Position,
        credited: Noisy,
        solvency: Solvency | None,
        limits: Limits,
    ) -> Trial:
        """A floor needs `solvency`."""
        figures, today = position.figures(), position.valuation
        for name, key in _OF_THE_FORMULA.items():
            figures[name] = Noisy(math.nan, {"formula": np.array([math.nan])})
            if solvency:
                figures[name] = Noisy(getattr(solvency, key), {"formula": solvency.scores[key]})
        del figures["quantile"]
        figures["policyholder_return"] = credited
        figures["best_estimate"] = Noisy(
            today.best_estimate, {"today": today.scores("best_estimate")}
        )
        rooms, is_feasible = [], True
        if limits.ruin:
            later = position.year.distribution.quantile(limits.ruin)
            rooms.append(later * position.discount + position.net_outside)
            is_feasible = figures["ruin_probability"].value <= limits.ruin
        if limits.coverage:
            rooms.append(figures["eligible_own_funds"] - figures["scr"] * limits.coverage)
            is_feasible = is_feasible and rooms[-1].value >= -position.rounding
        room = min(rooms, key=lambda each: each.value)
        warnings = [*today.warnings, *(solvency.warnings if solvency else ())]
        return Trial(weights, figures, room, is_feasible, warnings)


def credited_rate(fund: AnyFund, source: ScenarioSource, execution: Execution) -> Noisy:
    """The mean over the scenarios of the first years' interest, over the reserves that earn it."""
    rates = np.concatenate(list(project(fund, source, _mean_rates, execution)))
    estimator = estimator_for(source)
    return Noisy(float(rates.mean()), {"credited": estimator.scores(rates)})


def _mean_rates(projections: list[Projection]) -> Floats:
    years = np.stack([each.accounts[:, 1 : CREDITED_YEARS + 1] for each in projections])
    base = years["interest_base"].sum(axis=(0, 2))
    interest = (years["credited_rate"] * years["interest_base"]).sum(axis=(0, 2))
    return np.asarray(interest / np.where(base > 0, base, np.inf))
