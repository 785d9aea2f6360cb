"""The best estimate of every row of the user's tables, without unmerging them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.fund.product_rules import product_rules
from alm.projection.execution import Execution
from alm.rules.accounts import Accounts
from alm.valuation.flows import SCHEDULED
from alm.valuation.policies import cohort_values as kernel
from alm.valuation.policies.policy_means import PolicyMeans, policy_means
from alm.valuation.results import Valuation
from assumptions.support.arrays import Floats
from assumptions.tables import InputTable
from esg.scenarios.paths import ScenarioSource
from portfolios.liabilities.annuities import merge_annuities
from portfolios.liabilities.cohorts import Cohorts
from portfolios.liabilities.contracts import Contracts
from portfolios.liabilities.lives import Paths, Stress, death_paths, mortality_of, survival
from portfolios.liabilities.unit_groups import UnitBook
from portfolios.liabilities.unit_linked import BOND, UnitLinked
from portfolios.liabilities.unit_run_off import unit_paths

ANNUITIES_AT_ONCE = 5_000


class RowValues(NamedTuple):
    reserve: Floats
    best_estimate: Floats
    guaranteed: Floats


@dataclass(frozen=True)
class Policies:
    """Each row's value, with the rates that its cohort was credited on each path.

    Asset expenses, overheads, the PPB paid out and final gains are shared by opening reserves.
    A copy's `portfolio` may have other amounts, but must have the same lives.
    """

    fund: Fund
    portfolio: Portfolio
    valuation: Valuation
    means: PolicyMeans
    lapse_factors: tuple[float, ...]
    _known_deaths: dict[tuple[type, Stress], Paths] = field(default_factory=dict)

    def _deaths(self, business: Contracts | UnitLinked, stress: Stress) -> Paths:
        """An SCR values the rows dozens of times, under only four laws of death."""
        on_deaths = Stress(stress.death_factor, stress.first_year_deaths)
        if (key := (type(business), on_deaths)) not in self._known_deaths:
            keys = self.fund.settings
            laws = mortality_of(keys.mortality, business.products)
            paths = death_paths(business.table, on_deaths, laws, keys.valuation_date, keys.horizon)
            self._known_deaths[key] = paths
        return self._known_deaths[key]

    def savings(self, stress: Stress, quantity: int = kernel.BEST_ESTIMATE) -> Floats:
        """Each savings row's `quantity`, which is a driver of `cohort_values.py`.

        `stress` is the same for all rows, and leaves the credited rates as they were.
        """
        contracts, merged = self.portfolio.contracts, self.fund.liabilities.savings
        assert contracts is not None
        assert merged is not None
        table, cohort = contracts.table, merged.cohort_of_row
        deaths = self._deaths(contracts, stress)
        alive, sums = survival(deaths.rates), self.means.savings
        if stress.lapse_factor != 1:
            sums = self.means.stressed[self.lapse_factors.index(stress.lapse_factor)]
        # The cohort's premium is a mean per contract, and each row pays its own.
        mean_premium = np.bincount(cohort, table["premium"]) / merged.cohorts.contracts
        amounts = {
            quantity: table["reserve"],
            quantity + 1: table["premium"] / np.where(mean_premium, mean_premium, 1)[cohort],
        }
        is_value = quantity in (kernel.BEST_ESTIMATE, kernel.GUARANTEED)
        amounts |= {kernel.COUNT: table["count"]} if is_value else {}
        values = np.zeros(len(table))
        for driver, amount in amounts.items():
            values += amount * (alive @ sums[driver])[deaths.group, cohort]
        leaving = stress.mass_lapse
        return (1 - leaving) * values + leaving * self.surrender_values * is_value

    @property
    def surrender_values(self) -> Floats:
        contracts, merged = self.portfolio.contracts, self.fund.liabilities.savings
        if contracts is None or merged is None:
            return np.zeros(0)
        return contracts.table["reserve"] * (1 - merged.cohorts.penalty[0, merged.cohort_of_row])

    def unit_linked(self, stress: Stress, guaranteed: bool = False) -> Floats:
        """Each unit-linked row's value, or its guaranteed part, under one stress for all rows."""
        business, settings = self.portfolio.unit_linked, self.fund.settings
        assert business is not None
        table, laws = business.table, (settings.mortality, settings.lapse)
        stressed = replace(business, stress=stress)
        paths = unit_paths(stressed, *laws, settings.valuation_date, settings.horizon)
        indexed = paths.contracts[:, :-1] @ self.means.prices[1:, kernel.INDEXED]
        costs = self.fund.liabilities.product_table.of(table["product"], "per_contract")
        costs = np.where(np.isnan(costs), settings.expenses.per_contract, costs)
        costs *= table["count"] * indexed[paths.group]
        if isinstance(book := self.fund.liabilities.units, UnitBook):
            return costs + self._grouped_units(book, stressed, guaranteed)
        (closing, opening), spent = self.means.units, settings.expenses
        charged = spent.reserve_rate * paths.held[:, :-1] + spent.benefit_rate * paths.paid[:, 1:]
        per_unit = paths.paid @ closing + paths.held[:, -1:] * closing[-1] + charged @ opening[1:]
        return costs + (business.values[:, :BOND] * per_unit[paths.group]).sum(axis=1)

    def _grouped_units(self, book: UnitBook, business: UnitLinked, guaranteed: bool) -> Floats:
        settings, table, stress = self.fund.settings, business.table, business.stress
        deaths = self._deaths(business, stress)
        _, group, share = book.proportional
        sums = self.means.unit_groups[(1, *self.lapse_factors).index(stress.lapse_factor)]
        paid_up, alive = (table["premium"] == 0).astype(int), survival(deaths.rates)
        values = np.zeros(len(table))
        for year in range(settings.horizon + 1):
            values += alive[deaths.group, year] * sums[paid_up, int(guaranteed), year, group]
        leaving = stress.mass_lapse
        return (1 - leaving) * share * values + leaving * business.values.sum(axis=1)

    def annuities(self) -> RowValues:
        """Each annuity has its own yearly payments. To save memory, a few thousand go at a time."""
        annuities, merged = self.portfolio.annuities, self.fund.liabilities.annuities
        assert annuities is not None
        assert merged is not None
        table, settings, parts = annuities.table, self.fund.settings, []
        basis = (settings.mortality, settings.valuation_date)
        for start in range(0, len(table), ANNUITIES_AT_ONCE):
            rows = slice(start, start + ANNUITIES_AT_ONCE)
            columns = {name: column[rows] for name, column in table.columns.items()}
            some = replace(annuities, table=replace(table, rows=table.rows[rows], columns=columns))
            own = merge_annuities(some, *basis, settings.horizon, merge=False)
            cohort = merged.cohort_of_row[rows][np.argsort(own.cohort_of_row)]
            terms = product_rules(settings, self.fund.liabilities.product_table, own.products)
            terms = terms.repeat(np.diff(own.cohorts.starts).astype(int))
            values = self._annuity_values(own.cohorts, terms, self.means.annuities[..., cohort])
            parts.append(values[:, own.cohort_of_row])
        return RowValues(*np.hstack(parts))

    def _annuity_values(self, own: Cohorts, terms: Accounts, revalued: Floats) -> Floats:
        on_reserves, horizon = terms["reserve_rate"] + terms["commission_rate"], self.fund.horizon
        on_benefits, per_contract = terms["benefit_rate"], terms["per_contract"]
        reserve, count = own.reserve * (1 - own.paid_at_once), own.contracts
        total, guaranteed = own.reserve - reserve, own.reserve - reserve
        for year in range(1, horizon + 1):
            tables = (own.death, own.count_death, own.matures)
            paid, dying, matures = (table[min(year, len(table)) - 1] for table in tables)
            outgo = paid * own.half_year_growth[0] * (1 + on_benefits) + on_reserves
            outgo += on_benefits * (1 - paid) * matures
            closing = reserve * (1 - paid) * (1 + own.guarantee[0])
            year_end = closing * (matures if year < horizon else 1)
            plain = self.means.prices[year]
            for values, prices, common in (
                (total, revalued[year], kernel.COMMON),
                (guaranteed, plain, kernel.COMMON_GUARANTEED),
            ):
                values += reserve * (outgo * prices[kernel.MID_YEAR] + revalued[year, common])
                values += year_end * prices[kernel.YEAR_END]
                values += count * per_contract * plain[kernel.INDEXED]
            reserve, count = closing * (1 - matures), count * (1 - dying) * (matures < 1)
        return np.array([own.reserve, total, guaranteed])

    def columns(self) -> pl.DataFrame:
        """The table that `euroalm.by_policy` gives, in Polars."""
        parts, portfolio = [], self.portfolio
        if portfolio.contracts:
            table = portfolio.contracts.table
            values = (
                self.savings(Stress(), part) for part in (kernel.BEST_ESTIMATE, kernel.GUARANTEED)
            )
            parts.append(_labelled("contracts", table, RowValues(table["reserve"], *values)))
        if portfolio.annuities:
            parts.append(_labelled("annuities", portfolio.annuities.table, self.annuities()))
        rows, (total, guaranteed) = pl.concat(parts), self.means.unassigned
        share = pl.col("reserve") / pl.sum("reserve") if rows["reserve"].sum() else 1 / len(rows)
        parts = [
            rows.with_columns(
                pl.col("best_estimate") + share * total, pl.col("guaranteed") + share * guaranteed
            )
        ]
        if portfolio.unit_linked:
            table = portfolio.unit_linked.table
            worth = (self.unit_linked(Stress(), guaranteed) for guaranteed in (False, True))
            parts.append(_labelled("unit_linked", table, RowValues(table["reserve"], *worth)))
        if portfolio.schedule:
            whole = self.valuation.product_rows()[-1].best_estimate
            amounts = RowValues(*np.array([[portfolio.schedule.reserve[0]], [whole], [whole]]))
            parts.append(
                pl.DataFrame({"table": "schedule", "product": SCHEDULED} | amounts._asdict())
            )
        bonuses = pl.col("best_estimate") - pl.col("guaranteed")
        return pl.concat(parts, how="diagonal").with_columns(discretionary=bonuses)


def _labelled(name: str, table: InputTable, values: RowValues) -> pl.DataFrame:
    texts = {key: pl.Series(table[key], dtype=pl.String) for key in ("id", "product")}
    return pl.DataFrame({"table": name, "row": table.rows, **texts, **values._asdict()})


def value_policies(
    fund: Fund,
    portfolio: Portfolio,
    source: ScenarioSource,
    valuation: Valuation,
    execution: Execution,
    lapse_factors: tuple[float, ...] = (),
) -> Policies:
    """Run the valuation's scenarios again. `Policies.savings` may then use `lapse_factors`."""
    means = policy_means(fund, source, valuation.estimator.weights, lapse_factors, execution)
    return Policies(fund, portfolio, valuation, means, lapse_factors)
