"""The result of a valuation."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from alm.rules.accounts import FIELDS
from alm.valuation.frames import frame
from alm.valuation.result_parts import Duration, Leakage, Plain, ProductValue
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, suggest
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


@dataclass(frozen=True, repr=False, eq=False)
class Valuation(Tabular):
    """A fund's best estimate and its parts, from `euroalm.value`.

    Amounts are present values in euros, estimated with control variates. Tables are pandas'.

    Attributes:
        best_estimate: Benefits, levies and expenses, less premiums.
        standard_error: The best estimate's sampling error.
        standard_errors: The same for each amount, the sampling leak and the durations, by name.
        plain: The best estimate and its error without control variates.
        guaranteed: The part of the best estimate that is due with no further profit sharing.
        discretionary: The rest: future discretionary benefits.
        expenses: The part of the best estimate that is expenses.
        net_of_expenses: The best estimate less `expenses`.
        certainty_equivalent: The best estimate on the forward path alone.
        time_value_of_options: The best estimate less `certainty_equivalent`.
        shareholder_value: Dividends and the final payment, less what shareholders put in.
        tax: Corporate tax.
        assets: The opening market value. It is `best_estimate + shareholder_value + tax`.
        duration: The mean terms of the `guaranteed` and `total` flows, in years.
        leakage: The `accounting` and `sampling` leaks, as shares of assets.
        books_balance: Whether the accounting leak is only rounding.
        sampling_leak_within_error: Whether the sampling leak is within four standard errors of 0.
        by_product: A table of each product's best estimate, error, two parts and commissions.
        commissions: By product, the part of its best estimate that is commissions.
        funds: Each segregated fund's own `Valuation`, by name. Empty for a single fund.
        cash_flows: A table of mean flows by year and kind, not deflated, under `measure`.
        cash_flow_errors: Their standard errors.
        accounts: A table of the mean of each line of `trace`, by year.
        scenario_values: A table of each scenario's deflated amounts.
        measure: "Q" or "P".
        scenarios: How many scenarios ran.
        contracts: How many rows the tables of liabilities have.
        cohorts: How many cohorts the savings and annuities merged into.
        warnings: What deserves a look. Each is a string with a `code`.
        values: Each amount by scenario, as arrays by name.
        estimator, plain_estimator: What turns such an array into a mean and its error. A total
            of `funds` has no control variates of its own: its estimates are the sums of theirs.
        product_values, product_commissions, products: The arrays behind `by_product`, and their
            products' names.
        flow_means, kinds, account_means: The sums behind `cash_flows` and `accounts`.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 128, "horizon": 10})
        >>> base = euroalm.value(study)
        >>> costly = euroalm.value(study.with_values({"expenses.reserve_rate": 0.01}))
        >>> change, error = costly.change_from(base)
        >>> change > 10 * error
        True
    """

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
    product_commissions: Floats
    products: list[str]
    flow_means: RunningMean
    kinds: list[str]
    account_means: RunningMean
    funds: Mapping[str, Valuation] = field(default_factory=dict)
    _estimates: dict[str, Estimate] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        amount = f"{self.best_estimate:,.2f} ± {self.standard_error:,.2f}"
        return f"Valuation({amount} under {self.measure})"

    def estimate(self, name: str) -> Estimate:
        """The value and the standard error of an amount, such as "guaranteed"."""
        if name not in self.values:
            raise InputError.of(
                "name",
                "liabilities.not_an_amount",
                name=repr(name),
                suggestion=suggest(name, AMOUNTS),
            )
        if name not in self._estimates:
            self._estimates[name] = self._estimate_of(lambda run: run.values[name])
        return self._estimates[name]

    def scores(self, name: str) -> Floats:
        """What each group of scenarios adds to an amount's error. Their norm is that error."""
        runs = self.funds.values() or [self]
        return np.sum([run.estimator.scores(run.values[name]) for run in runs], axis=0)

    def _estimate_of(self, values_of: Callable[[Valuation], Floats]) -> Estimate:
        """The funds' errors add group by group, which counts their correlation."""
        if not self.funds:
            return self.estimator.estimate(values_of(self))
        runs = [(run.estimator, values_of(run)) for run in self.funds.values()]
        scores = np.sum([estimator.scores(values) for estimator, values in runs], axis=0)
        value = sum(estimator.estimate(values).value for estimator, values in runs)
        return Estimate(value, float(np.linalg.norm(scores)))

    def change_from(self, base: Valuation, name: str = "best_estimate") -> Estimate:
        """The change in an amount since another valuation, with the error of that change.

        The error is smallest when both ran on the same draws, since their noise then cancels. It
        also holds between other seeds, sizes, measures and kinds of sampling.

        Args:
            base: The valuation to subtract.
            name: The amount to compare, such as "guaranteed".

        Returns:
            The `value` of this one less that of `base`, and its `standard_error`.
        """
        change = self.estimate(name).value - base.estimate(name).value
        # Each group of scenarios adds its score to a run's error. Groups with the same number are
        # paired: their common noise cancels, and independent noise adds up. Past the end of the
        # shorter run, the longer one's groups stand alone.
        own, other = self.scores(name), base.scores(name)
        scores = np.zeros(max(len(own), len(other)))
        scores[: len(own)] += own
        scores[: len(other)] -= other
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
        return self.leakage.accounting <= ACCOUNTING_TOLERANCE

    @property
    def sampling_leak_within_error(self) -> bool:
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
        wholes = self._by_product(lambda run: run.product_values[..., 0])
        parts = self._by_product(lambda run: run.product_values[..., 1])
        return [
            ProductValue(name, *whole, parts[name].value, whole.value - parts[name].value)
            for name, whole in wholes.items()
        ]

    def _by_product(self, amounts_of: Callable[[Valuation], Floats]) -> dict[str, Estimate]:
        """From amounts by scenario and product. A product may be in several tables and funds."""
        columns: dict[tuple[int, str], list[int]] = {}
        for run in self.funds.values() or [self]:
            for column, name in enumerate(run.products):
                columns.setdefault((id(run), name), []).append(column)

        def own(name: str, run: Valuation) -> Floats:
            return amounts_of(run)[:, columns.get((id(run), name), [])].sum(axis=1)

        return {
            each: self._estimate_of(partial(own, each)) for each in dict.fromkeys(self.products)
        }

    @property
    def commissions(self) -> dict[str, float]:
        estimates = self._by_product(lambda run: run.product_commissions)
        return {name: estimate.value for name, estimate in estimates.items()}

    @property
    def by_product(self) -> pd.DataFrame:
        import pandas as pd

        table = pd.DataFrame(self.product_rows()).set_index("product")
        return table.assign(commissions=list(self.commissions.values()))

    @property
    def cash_flows(self) -> pd.DataFrame:
        return frame(self.flow_means.mean, self.kinds)

    @property
    def cash_flow_errors(self) -> pd.DataFrame:
        return frame(self.flow_means.standard_error, self.kinds)

    @property
    def accounts(self) -> pd.DataFrame:
        return frame(self.account_means.mean, FIELDS)

    @property
    def scenario_values(self) -> pd.DataFrame:
        names = (*AMOUNTS, "gains", "accounting_leak")
        return frame(np.column_stack([self.values[name] for name in names]), names, "scenario", 1)
