"""The standard formula for each allocation, on a few common scenarios."""

from __future__ import annotations

from dataclasses import dataclass, replace

from alm.fund.segregated import AnyFund
from alm.solvency.results import Solvency
from assumptions.solvency.parameters import rules_in_force
from esg.scenarios.paths import BLOCK_SIZE
from euroalm.outlook.capital.run import FORMULA_COST, Steps
from euroalm.study.study import Study
from euroalm.variations.kept import KeptBlocks
from euroalm.variations.opening_trade import once_traded
from euroalm.variations.solvency_rules import solvency_under

_FEWEST, _MOST = 2 * BLOCK_SIZE, 16 * BLOCK_SIZE


@dataclass(frozen=True)
class Formula:
    """`study` is under Q, with the scenarios that each SCR is computed on."""

    study: Study
    kept: KeptBlocks

    @staticmethod
    def of(study: Study, share: float) -> Formula:
        """On this share of the study's scenarios, in whole blocks."""
        study, count = study.under("Q"), study.source.count
        wanted = min(max(round(share * count / BLOCK_SIZE) * BLOCK_SIZE, _FEWEST), _MOST)
        if wanted < count:
            study = study.with_values({"run.scenarios": wanted})
        fund = study.fund
        return Formula(study, KeptBlocks(study.source, fund.horizon, fund.longest_tenor))

    @property
    def cost(self) -> float:
        return FORMULA_COST * self.study.source.count

    def __call__(self, fund: AnyFund, steps: Steps) -> Solvency:
        rules = rules_in_force(self.study.settings.valuation_date)
        found = solvency_under(
            once_traded(self.study, fund),
            [rules],
            steps.threads,
            steps.share(self.cost),
            kept=self.kept,
            va_impact=False,
            paid_up=False,
        )[rules]
        # The study and its valuation have given their own warnings, on all the scenarios.
        told = {*self.study.warnings, *found.valuation.warnings}
        return replace(found, warnings=[each for each in found.warnings if each not in told])
