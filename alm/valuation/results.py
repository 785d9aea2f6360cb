"""The result of a valuation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from alm.rules.accounts import FIELDS
from assumptions.support.arrays import Floats
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from esg.sampling.estimator import Estimate, Estimator
from esg.sampling.running_mean import RunningMean
from esg.scenarios.paths import Measure

if TYPE_CHECKING:
    import pandas as pd

AMOUNTS = (
    "best_estimate",
    "net_of_expenses",
    "expenses",
    "guaranteed",
    "discretionary",
    "shareholder_value",
    "tax",
)
ACCOUNTING_TOLERANCE = 1e-10  # a share of assets
SAMPLING_TOLERANCE = 4.0  # standard errors


class Plain(NamedTuple):
    best_estimate: float
    standard_error: float


class Leakage(NamedTuple):
    """Shares of assets: the worst path's imbalance, and the mean of the deflated gains."""

    accounting: float
    sampling: float


class Duration(NamedTuple):
    guaranteed: float
    total: float


class ProductValue(NamedTuple):
    product: str
    best_estimate: float
    standard_error: float
    guaranteed: float
    discretionary: float


@dataclass(frozen=True, repr=False, eq=False)
class Valuation(Tabular):
    """Amounts are euros, estimated with control variates; `plain` has the best estimate without."""

    _shown = (*AMOUNTS, "certainty_equivalent", "time_value_of_options", "assets", "by_product")

    measure: Measure
    contracts: int
    cohorts: int
    certainty_equivalent: float
    warnings: list[Notice]
    estimator: Estimator
    plain_estimator: Estimator
    values: Mapping[str, Floats]
    product_values: Floats
    products: list[str]
    flow_means: RunningMean
    kinds: list[str]
    account_means: RunningMean

    def __repr__(self) -> str:
        amount = f"{self.best_estimate:,.2f} ± {self.standard_error:,.2f}"
        return f"Valuation({amount} under {self.measure})"

    def estimate(self, name: str) -> Estimate:
        return self.estimator.estimate(self.values[name])

    def change_from(self, base: Valuation, name: str = "best_estimate") -> Estimate:
        """This less `base`, with the error of the difference, if both ran on the same draws."""
        scores = self.estimator.scores(self.values[name]) - base.estimator.scores(base.values[name])
        change = self.estimate(name).value - base.estimate(name).value
        return Estimate(change, float(np.linalg.norm(scores)))

    @property
    def scenarios(self) -> int:
        return len(self.values["assets"])

    @property
    def best_estimate(self) -> float:
        return self.estimate("best_estimate").value

    @property
    def standard_error(self) -> float:
        return self.estimate("best_estimate").standard_error

    @property
    def plain(self) -> Plain:
        return Plain(*self.plain_estimator.estimate(self.values["best_estimate"]))

    @property
    def net_of_expenses(self) -> float:
        return self.estimate("net_of_expenses").value

    @property
    def expenses(self) -> float:
        return self.estimate("expenses").value

    @property
    def guaranteed(self) -> float:
        return self.estimate("guaranteed").value

    @property
    def discretionary(self) -> float:
        return self.estimate("discretionary").value

    @property
    def time_value_of_options(self) -> float:
        return self.best_estimate - self.certainty_equivalent

    @property
    def shareholder_value(self) -> float:
        return self.estimate("shareholder_value").value

    @property
    def tax(self) -> float:
        return self.estimate("tax").value

    @property
    def assets(self) -> float:
        return self.estimate("assets").value

    @property
    def leakage(self) -> Leakage:
        worst = np.abs(self.values["accounting_leak"]).max()
        return Leakage(float(worst / self._scale), float(self.values["gains"].mean() / self._scale))

    @property
    def books_balance(self) -> bool:
        """Whether the accounting leak is no more than rounding, on every path."""
        return self.leakage.accounting <= ACCOUNTING_TOLERANCE

    @property
    def sampling_leak_within_error(self) -> bool:
        """Whether the mean of the deflated gains is within four standard errors of zero."""
        gains = self.plain_estimator.estimate(self.values["gains"])
        rounding = 1e-9 * self._scale
        return abs(gains.value) <= SAMPLING_TOLERANCE * gains.standard_error + rounding

    @property
    def _scale(self) -> float:
        return abs(self.assets) or abs(self.best_estimate) or 1.0

    @property
    def duration(self) -> Duration:
        return Duration(*(self._duration(kind).value for kind in Duration._fields))

    def _duration(self, kind: str) -> Estimate:
        worth, timed = self.values[f"{kind}_on_curve"], self.values[f"{kind}_times_term"]
        if worth.mean() == 0:
            return Estimate(0.0, 0.0)
        years = timed.mean() / worth.mean()
        # The delta method: the ratio's error is that of its first-order expansion.
        spread = self.plain_estimator.estimate((timed - years * worth) / worth.mean())
        return Estimate(float(years), spread.standard_error)

    @property
    def standard_errors(self) -> dict[str, float]:
        errors = {name: self.estimate(name).standard_error for name in AMOUNTS}
        sampling = self.plain_estimator.estimate(self.values["gains"]).standard_error
        return errors | {
            "time_value_of_options": self.standard_error,
            "sampling_leak": sampling / self._scale,
            **{
                f"{kind}_duration": self._duration(kind).standard_error for kind in Duration._fields
            },
        }

    def product_rows(self) -> list[ProductValue]:
        rows, names = [], np.array(self.products, dtype=object)
        for name in dict.fromkeys(self.products):
            total, guaranteed = self.product_values[:, names == name].sum(axis=1).T
            whole, part = self.estimator.estimate(total), self.estimator.estimate(guaranteed).value
            rows.append(ProductValue(name, *whole, part, whole.value - part))
        return rows

    @property
    def by_product(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.product_rows()).set_index("product")

    @property
    def cash_flows(self) -> pd.DataFrame:
        """Mean flows by year and kind, not deflated, under the measure in use."""
        return frame(self.flow_means.mean, self.kinds)

    @property
    def cash_flow_errors(self) -> pd.DataFrame:
        return frame(self.flow_means.standard_error, self.kinds)

    @property
    def accounts(self) -> pd.DataFrame:
        """The mean of each line of `trace`, by year."""
        return frame(self.account_means.mean, FIELDS)

    @property
    def scenario_values(self) -> pd.DataFrame:
        """Each scenario's deflated amounts."""
        names = (*AMOUNTS, "gains", "accounting_leak")
        return frame(np.column_stack([self.values[name] for name in names]), names, "scenario", 1)


def frame(
    rows: Floats, columns: Sequence[str], index: str = "year", first: int = 0
) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, pd.RangeIndex(first, first + len(rows), name=index), list(columns))
