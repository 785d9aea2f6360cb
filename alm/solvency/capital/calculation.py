"""The formulas in order, from the losses to the coverage."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from alm.solvency.aggregation import SIDES, Charges, Figures, module_charges, shock_charges
from alm.solvency.capital.basic_scr import absorbed_by_provisions, basic_scr
from alm.solvency.capital.deferred_tax import absorbed_by_tax, net_deferred_tax
from alm.solvency.capital.mcr import bounded_mcr, linear_mcr, mcr_limits
from alm.solvency.capital.operational import charged_premiums, operational_risk
from alm.solvency.capital.own_funds import Tiers, coverage, eligible_for_mcr, eligible_for_scr
from alm.solvency.capital.risk_margin import ReferenceUndertaking, risk_margin
from alm.solvency.provisions import Provisions
from assumptions.solvency.parameters import StandardFormula
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats

# Ends the side of the inputs on the curve without the volatility adjustment, where there is one.
WITHOUT_VA = "without_va"
# The sides under which the figures hold each tier.
TIER_SIDES = ("available", "scr", "mcr")


class Books(NamedTuple):
    """The fund today: its assets at market value, and its net assets in the statutory books."""

    assets: float
    net_assets: float
    tax_rate: float


@dataclass(frozen=True)
class CapitalCalculation:
    """Holds the inputs that are treated as having no sampling error; its methods take the others.

    `basic_provisions` are on the curve without the volatility adjustment.
    """

    rules: StandardFormula
    settings: SolvencySettings
    books: Books
    provisions: Provisions
    basic_provisions: Provisions
    reference: ReferenceUndertaking

    def figures(self, inputs: Figures) -> Figures:
        """Every module and total.

        `inputs` has each shock's gross and net loss, the best estimate, the discretionary
        benefits and the surplus funds. Directive, article 103: SCR = BSCR + operational risk + the
        adjustments for the losses that provisions and deferred taxes absorb.
        """
        rules, given, parts = self.rules, self.settings, self.provisions
        charges, future = module_charges(inputs, rules), self.future_scr(inputs)
        surplus = min(inputs["surplus_funds", ""], max(inputs["discretionary_benefits", ""], 0.0))
        total, bonuses = (
            inputs[name, ""] - surplus for name in ("best_estimate", "discretionary_benefits")
        )
        margin = risk_margin(rules.risk_margin, future, self.reference.run_off.discount)
        gross, net = (basic_scr(charges[side], rules.basic_correlation) for side in SIDES)
        adjustment = absorbed_by_provisions(gross, net, bonuses)
        premiums, expenses = (
            charged_premiums(rules.operational, given),
            self.reference.unit_expenses,
        )
        operational = float(
            operational_risk(
                rules.operational, gross, premiums, total - parts.unit_linked, expenses
            )
        )
        before_tax = self.books.assets + given.net_outside - total - margin
        loss = gross + adjustment + operational
        tax, absorbed = self._deferred_tax(before_tax, surplus, loss)
        scr = loss - absorbed
        linear = linear_mcr(rules.mcr, parts, total - given.recoverables, bonuses)
        mcr = bounded_mcr(linear, mcr_limits(rules.mcr, scr, given.mcr_floor))

        available = self._available(before_tax - tax, tax)
        for_scr = eligible_for_scr(available, scr, rules.tiers)
        for_mcr = eligible_for_mcr(available, mcr, rules.tiers)
        totals = {
            **{"best_estimate": total, "discretionary_benefits": bonuses, "surplus_funds": surplus},
            **{"bscr": gross, "net_bscr": net, "adjustment": adjustment},
            **{"operational": operational, "deferred_tax_adjustment": 0.0 - absorbed, "scr": scr},
            **{"reference_scr": float(future[0]), "risk_margin": margin},
            **{"linear_mcr": linear, "mcr": mcr, "deferred_tax": tax},
            **{"excess_of_assets": before_tax - tax, "basic_own_funds": sum(available)},
            **{"own_funds": sum(for_scr), "mcr_own_funds": sum(for_mcr)},
            "coverage_ratio": coverage(sum(for_scr), scr),
            "mcr_coverage": coverage(sum(for_mcr), mcr),
        }
        found = {(name, side): charges[side][name] for side in SIDES for name in charges[side]}
        for side, tiers in zip(TIER_SIDES, (available, for_scr, for_mcr), strict=True):
            found |= {(name, side): amount for name, amount in tiers._asdict().items()}
        return found | {(name, ""): figure for name, figure in totals.items()}

    def future_scr(self, inputs: Figures) -> Floats:
        """The SCR of the reference undertaking, by year from 0."""
        future = self.reference.future_scr(*self._reference_inputs(inputs))
        if self.settings.risk_margin_run_off == "best-estimate":
            return future[0] * self.basic_provisions.run_off
        return future

    def unit_linked_share(self, inputs: Figures) -> float:
        """Their share of the risk margin."""
        return self.reference.unit_linked_share(*self._reference_inputs(inputs)[:2])

    def _reference_inputs(self, inputs: Figures) -> tuple[Charges, float, float]:
        basic = {
            (name, side.removesuffix(WITHOUT_VA)): amount
            for (name, side), amount in inputs.items()
            if side.endswith(WITHOUT_VA)
        } or inputs
        provisions = basic["best_estimate", ""] - self.basic_provisions.unit_linked
        return shock_charges(basic), provisions, basic["discretionary_benefits", ""]

    def _deferred_tax(self, net_assets: float, surplus: float, loss: float) -> tuple[float, float]:
        """The net liability, and the loss that it absorbs. An amount that the study gives wins."""
        given, rate = self.settings, self.books.tax_rate
        liability, absorbed = given.deferred_tax, given.deferred_tax_adjustment
        if isinstance(liability, str):
            for_tax = given.tax_net_assets
            if for_tax is None:
                for_tax = self.books.net_assets + given.net_outside
            gain = net_assets - for_tax - (0.0 if given.surplus_funds_taxed else surplus)
            liability = net_deferred_tax(rate, gain, given.future_taxable_profits)
        if isinstance(absorbed, str):
            absorbed = absorbed_by_tax(rate, loss, liability, given.future_taxable_profits)
        return liability, absorbed

    def _available(self, excess: float, tax: float) -> Tiers:
        """Directive, article 88: the excess of assets over liabilities, plus subordinated debt.

        Foreseeable dividends come off, and a net deferred tax asset is tier 3 (article 76).
        """
        given, tax_asset = self.settings, max(0.0, -tax)
        debt = given.subordinated_debt
        best = excess - tax_asset - given.foreseeable_dividends + given.other_own_funds
        return Tiers(best, debt.tier_1, debt.tier_2, debt.tier_3 + tax_asset)
