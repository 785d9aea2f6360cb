"""The result of the standard formula."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from alm.solvency.record import SolvencyRecord
from alm.solvency.templates import template_rows
from assumptions.support.notebook import Tabular

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Solvency(SolvencyRecord, Tabular):
    """The capital that the standard formula requires of a fund, and the own funds that cover it.

    Amounts are euros. A ratio is a fraction, and is NaN if nothing is required.

    Attributes:
        rules: The set of rules, "2015" or "2027".
        scr: The solvency capital requirement: `bscr`, `operational` and both adjustments.
        bscr: The basic SCR, from the gross modules.
        net_bscr: The basic SCR, from the net modules.
        adjustment: The loss that discretionary benefits absorb. It is negative or 0.
        deferred_tax_adjustment: The loss that deferred taxes absorb. It is negative or 0.
        operational: The charge for operational risk.
        reference_scr: Today's SCR of an undertaking that would take the contracts over.
        risk_margin: The cost of holding that capital until the contracts end.
        linear_mcr: The MCR before its corridor and its floor.
        mcr: The minimum capital requirement.
        assets: Their market value.
        best_estimate: Before any shock, on the base curve of these rules, less `surplus_funds`.
        discretionary_benefits: The future bonuses in it, without the expenses that they bring.
        own_funds: Those that are eligible to cover the SCR.
        coverage_ratio: Own funds over the SCR.
        mcr_coverage: `mcr_own_funds` over the MCR.
        standard_errors: The sampling error of each amount and ratio but `assets`, by name. That of
            a tier, such as "tier_2", is for what is eligible to cover the SCR.
        modules: The gross and the net charge of each module, sub-module and shock, by name.
        kept: For "interest" and "lapse", the name of the shock that sets the charge.
        shocks: The balance sheet after each shock, by name.
        adverse_reserves: For each shock to deaths or lapses, the reserves that it was applied to.
        notes: What was supplied, assumed or simplified.
        warnings: What is doubtful in the study or the runs.
        valuation: The valuation before any shock.
        provisions: The parts of its best estimate, as the MCR and the templates need them.
        best_estimate_without_va: On the curve without the volatility adjustment; None if the
            base curve has none.
        profit_in_future_premiums: What the best estimate would rise by if premiums stopped. Until
            2027, a product that would lower it counts as 0.
        profits_in_future_premiums: The same, by line of business.
        surplus_funds: The part of the PPB that counts as own funds, if the study asks for it.
        deferred_tax: The net deferred tax liability. A net asset is negative.
        net_outside: The assets outside the fund, less other liabilities and subordinated debt.
        excess_of_assets: All assets less all liabilities, subordinated debt and tax included.
        basic_own_funds: That excess less foreseeable dividends, plus subordinated debt.
        mcr_own_funds: The own funds that are eligible to cover the MCR.
        tiers: Own funds by tier: those "available", and those eligible for the "scr" and the "mcr".
        counterparty_default: The parts of that module's gross charge; None if the study gives it.
        future_scr: `reference_scr` by year from 0, on which the risk margin is charged.
        funds: The losses of each segregated fund, by name. It is empty if there are none.
        scores: For each amount and ratio, what each group of scenarios adds to its error. The
            error of a change between runs on the same draws is the norm of the change in scores.
        without_va: All the figures with no volatility adjustment; None if there is none, or if
            `va_impact` was False.
        without_va_source: Those figures, or the function that computes them when they are read.
        settings: The `[solvency]` section as it was applied.
        risk_margins: The risk margin by line of business.
        best_estimates_without_va: `best_estimate_without_va` by line of business.
        mcr_limits: The ends of the MCR's corridor, and its floor.
        investments: The inventory by item of the balance sheet, at market and at book value.
        book_provisions: The statutory "reserves", with the PPB, and the "pre".
        equities: The value of each `equity_type`, before and after its shock.
        by_tier: `tiers` as a table.
        by_module: `modules` as a table.
        templates: The reporting templates, such as "S.25.01", as tables.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("market-2017", {"run.scenarios": 32, "horizon": 10})
        >>> result = euroalm.scr(study)
        >>> result.modules["equity"].net < result.modules["equity"].gross
        True
        >>> float(result.templates["S.25.01"].loc["R0220", "C0100"]) == result.scr
        True
    """

    _shown = ("rules", "scr", "mcr", "risk_margin", "own_funds", "coverage_ratio", "by_module")

    def __repr__(self) -> str:
        amount = f"{self.scr:,.2f} ± {self.standard_errors['scr']:,.2f}"
        return f"Solvency({amount} under the {self.rules} rules)"

    @property
    def by_module(self) -> pd.DataFrame:
        """`modules` as a table, with a row for each."""
        import pandas as pd

        return pd.DataFrame(self.modules.values(), pd.Index(list(self.modules), name="module"))

    @property
    def by_tier(self) -> pd.DataFrame:
        """`tiers` as a table, with a row for each tier."""
        import pandas as pd

        columns = {side: tiers._asdict() for side, tiers in self.tiers.items()}
        return pd.DataFrame(columns).rename_axis("tier")

    @property
    def templates(self) -> dict[str, pd.DataFrame]:
        """A table for each template, by EIOPA's codes. A cell that does not apply is NaN."""
        import pandas as pd

        tables = template_rows(self).items()
        return {name: pd.DataFrame(rows).set_index("row") for name, rows in tables}
