"""The formulas in order, from the losses to the coverage, and the standard error of each result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from alm.solvency.aggregation import SIDES, Charges, Figures, module_charges
from alm.solvency.capital.basic_scr import absorbed_by_provisions, basic_scr
from alm.solvency.capital.mcr import bounded_mcr, linear_mcr
from alm.solvency.capital.operational import operational_risk
from alm.solvency.capital.own_funds import coverage, own_funds
from alm.solvency.capital.risk_margin import risk_margin
from alm.solvency.provisions import Provisions
from assumptions.solvency.parameters import StandardFormula
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats

_SCR_TERMS = ("bscr", "adjustment", "operational")


@dataclass(frozen=True)
class CapitalCalculation:
    """Holds the inputs that are treated as having no sampling error; its methods take the others.

    `discount[t]` is the factor for t + 1 years on the curve without the volatility adjustment.
    """

    rules: StandardFormula
    settings: SolvencySettings
    provisions: Provisions
    assets: float
    discount: Floats

    def figures(self, inputs: Figures) -> Figures:
        """Every module and total, with the inputs that they come from.

        `inputs` has each shock's gross and net loss, the best estimate and the discretionary
        benefits. Directive, article 103: SCR = BSCR + operational risk + the adjustments for the
        losses that provisions and deferred taxes absorb.
        """
        rules, given, parts = self.rules, self.settings, self.provisions
        total, bonuses = inputs["best_estimate", ""], inputs["discretionary_benefits", ""]
        charges = module_charges(inputs, rules, given.counterparty_default)

        found = self._scr_terms(charges, total, bonuses, with_market=True)
        found["scr"] = sum(found[term] for term in _SCR_TERMS) - given.deferred_tax_adjustment
        found["deferred_tax_adjustment"] = 0.0 - given.deferred_tax_adjustment
        # Article 38: the undertaking that takes over has no market risk and no deferred tax.
        reference = self._scr_terms(charges, total, bonuses, with_market=False)
        found["reference_scr"] = sum(reference[term] for term in _SCR_TERMS)
        margin = risk_margin(
            rules.risk_margin, found["reference_scr"], parts.run_off, self.discount
        )
        found["risk_margin"] = margin
        found["linear_mcr"] = linear_mcr(rules.mcr, parts, total, bonuses)
        found["mcr"] = bounded_mcr(rules.mcr, found["linear_mcr"], found["scr"], given.mcr_floor)
        found["own_funds"] = own_funds(self.assets, total, margin, given.other_own_funds)
        found["coverage_ratio"] = coverage(found["own_funds"], found["scr"])
        found["mcr_coverage"] = coverage(found["own_funds"], found["mcr"])
        modules = {(name, side): charges[side][name] for side in SIDES for name in charges[side]}
        return inputs | modules | {(name, ""): figure for name, figure in found.items()}

    def _scr_terms(
        self, charges: Charges, total: float, bonuses: float, with_market: bool
    ) -> dict[str, float]:
        rules, given, parts = self.rules, self.settings, self.provisions
        gross, net = (basic_scr(charges[s], rules.basic_correlation, with_market) for s in SIDES)
        return {
            "bscr": gross,
            "net_bscr": net,
            "adjustment": absorbed_by_provisions(gross, net, bonuses),
            "operational": operational_risk(rules.operational, given, parts, gross, total),
        }

    def standard_errors(self, inputs: Figures, scores: Mapping[tuple[str, str], Floats]) -> Figures:
        """The standard error of each figure, by the delta method.

        `scores` has what each group of scenarios adds to each input's error, so their products are
        the inputs' covariances C. A figure with slopes g in the inputs has the variance g' C g.
        """
        centre, step = self.figures(inputs), 1e-8 * (abs(self.assets) or 1.0)
        values = np.array(list(centre.values()))
        moved = [self.figures(inputs | {key: inputs[key] + step}) for key in scores]
        slopes = (np.array([list(each.values()) for each in moved]) - values) / step
        sampled = np.array(list(scores.values()))
        variances = np.einsum("if,ij,jf->f", slopes, sampled @ sampled.T, slopes)
        return dict(zip(centre, np.sqrt(np.maximum(variances, 0)).tolist(), strict=True))
