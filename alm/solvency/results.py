"""The result of the standard formula."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from alm.solvency.provisions import Provisions
from alm.valuation.results import Valuation
from assumptions.support.notebook import Tabular

if TYPE_CHECKING:
    import pandas as pd


class Module(NamedTuple):
    """A charge with discretionary benefits held at their value, then free to absorb the loss."""

    gross: float
    net: float
    gross_standard_error: float
    net_standard_error: float


class ShockResult(NamedTuple):
    """The balance sheet after a shock. `exposure` is what the assets that it hits were worth."""

    exposure: float
    assets: float
    best_estimate: float
    guaranteed: float
    accounting_leak: float
    discretionary_benefits: float


@dataclass(frozen=True, repr=False, eq=False)
class Solvency(Tabular):
    """Amounts are euros. Both adjustments are negative or 0; a ratio to 0 is NaN.

    `adverse_reserves` has, for each shock to deaths or lapses, the reserves that it was applied to.
    """

    _shown = ("rules", "scr", "mcr", "risk_margin", "own_funds", "coverage_ratio", "by_module")

    rules: str
    scr: float
    bscr: float
    net_bscr: float
    adjustment: float
    deferred_tax_adjustment: float
    operational: float
    reference_scr: float
    risk_margin: float
    linear_mcr: float
    mcr: float
    assets: float
    best_estimate: float
    discretionary_benefits: float
    own_funds: float
    coverage_ratio: float
    mcr_coverage: float
    standard_errors: dict[str, float]
    modules: dict[str, Module]
    kept: dict[str, str]
    shocks: dict[str, ShockResult]
    adverse_reserves: dict[str, float]
    notes: list[str]
    warnings: list[str]
    valuation: Valuation
    provisions: Provisions
    best_estimate_without_va: float | None
    profit_in_future_premiums: float

    def __repr__(self) -> str:
        amount = f"{self.scr:,.2f} ± {self.standard_errors['scr']:,.2f}"
        return f"Solvency({amount} under the {self.rules} rules)"

    @property
    def by_module(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.modules.values(), pd.Index(list(self.modules), name="module"))

    @property
    def templates(self) -> dict[str, pd.DataFrame]:
        """By template, row code and column code. A cell that does not apply is NaN."""
        import pandas as pd

        from alm.solvency.templates import template_rows

        tables = template_rows(self).items()
        return {name: pd.DataFrame(rows).set_index("row") for name, rows in tables}
