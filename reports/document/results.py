"""Everything that a report shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from alm.analysis.comparison import Comparison
from alm.analysis.sensitivities.results import Sensitivities
from alm.fund.ledger import Ledger
from alm.outlook.allocation.results import Allocations
from alm.outlook.capital.results import Capital
from alm.outlook.plan.results import PlanRecord
from alm.solvency.results import Solvency
from alm.valuation.results import Valuation
from assumptions.solvency.parameters import rules_in_force
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.adjustment.sources import ADJUSTED
from esg.calibration.results import Calibration
from esg.validation.suite import Validation
from reports.document.series import Z_95, CurvePoints, Fan


class OpeningBooks(NamedTuple):
    """The economic balance sheet, in euros by item. Its two sides have the same total.

    A report with no SCR has the `excess` of assets in place of the risk margin and own funds.
    """

    assets: dict[str, float]
    liabilities: dict[str, float]


@dataclass(frozen=True, repr=False, eq=False)
class ReportResults:
    """What the tables and figures are made from. `Report` describes each attribute."""

    name: str
    valuation_date: date
    sections: list[str]
    left_out: dict[str, Notice]
    valuation: Valuation
    ledger: Ledger
    guarantees: Floats
    curve: CurvePoints
    fans: dict[str, Fan]
    calibration: Calibration | None
    validation: Validation | None
    comparison: Comparison | None
    sensitivities: Sensitivities | None
    solvency: dict[str, Solvency]
    warnings: list[Notice]
    record: Mapping[str, Any]
    coverage: Sensitivities | None = None
    plan: PlanRecord | None = None
    one_year: Capital | None = None
    allocations: Allocations | None = None

    @property
    def capital(self) -> Solvency | None:
        """The SCR under the rules in force at the valuation date, if it was computed."""
        return self.solvency.get(rules_in_force(self.valuation_date))

    @property
    def is_random(self) -> bool:
        """Whether the best estimate differs from one scenario to another."""
        values = self.valuation.values["best_estimate"]
        return bool(values.max() - values.min() > 1e-12 * abs(values[0]))

    @property
    def interval(self) -> tuple[float, float]:
        """The ends of the best estimate's 95% confidence interval."""
        centre, reach = self.valuation.best_estimate, Z_95 * self.valuation.standard_error
        return centre - reach, centre + reach

    @property
    def key_figures(self) -> dict[str, float]:
        """The figures of the first screen, by name."""
        valued = ("best_estimate", "guaranteed", "discretionary", "time_value_of_options", "assets")
        found = {key: getattr(self.valuation, key) for key in valued}
        if capital := self.capital:
            keys = ("risk_margin", "own_funds", "scr", "coverage_ratio", "mcr", "mcr_coverage")
            found |= {key: getattr(capital, key) for key in keys}
        return found

    @property
    def balance_sheet(self) -> OpeningBooks:
        """Taken from the SCR's run if there is one, which is under Q and on its rules' curve."""
        capital = self.capital
        result = capital.valuation if capital else self.valuation
        assets = {row.asset_class: row.market_value for row in self.ledger.assets}
        owed = {"guaranteed_part": result.guaranteed, "discretionary_part": result.discretionary}
        left, rounding = result.assets - result.best_estimate, 1e-9 * abs(result.assets)
        if abs(linked := result.assets - sum(assets.values())) > rounding:
            assets["other_assets"] = linked
        if capital is None:
            return OpeningBooks(assets, owed | {"excess": left})
        given, tax = capital.settings, capital.deferred_tax
        owed["discretionary_part"] -= capital.surplus_funds
        held = {
            "assets_outside": given.assets_outside,
            "deferred_tax_asset": max(-tax, 0.0),
            "other_own_funds": given.other_own_funds,
        }
        others = {
            "deferred_tax": max(tax, 0.0),
            "other_liabilities": given.other_liabilities + given.foreseeable_dividends,
            "not_eligible": capital.basic_own_funds - capital.own_funds,
        }
        held, others = ({k: x for k, x in d.items() if abs(x) > rounding} for d in (held, others))
        owed |= {"risk_margin": capital.risk_margin, **others, "own_funds": capital.own_funds}
        return OpeningBooks(assets | held, owed)

    @property
    def checks(self) -> dict[str, bool]:
        """Whether each check of the run passed."""
        found = {
            "books": self.valuation.books_balance,
            "sampling": self.valuation.sampling_leak_within_error,
        }
        if found["sampling"] and any(w.code == ADJUSTED for w in self.valuation.warnings):
            del found["sampling"]  # the adjustment all but forces it to pass
        if self.validation:
            found["scenarios"] = self.validation.passed
        if self.comparison:
            found["measure"] = self.comparison.attribution[-1].within_sampling_error
        if capital := self.capital:
            found["scr"] = capital.own_funds >= capital.scr
            found["mcr"] = capital.mcr_own_funds >= capital.mcr
        return found


def standard_errors(report: ReportResults) -> dict[str, float]:
    """The errors of `key_figures`. Where both runs give a figure, the valuation's is kept."""
    capital = report.capital
    return (capital.standard_errors if capital else {}) | report.valuation.standard_errors
