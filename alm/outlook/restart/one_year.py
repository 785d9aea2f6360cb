"""One fund through one year of one path, in the engine that serves every command."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from alm.fund.expected_rate import expected_and_target_rates
from alm.fund.fund import Fund
from alm.fund.fund_settings import FundSettings, Portfolio
from alm.fund.liabilities import build_liabilities
from alm.fund.portfolio_shocks import with_expenses_scaled
from alm.outlook.restart.events import YearEvents
from alm.outlook.restart.new_business import is_new
from alm.projection.engine import Projection, project_block
from alm.rules.accounts import Year
from assumptions.support.arrays import Floats, Integers
from esg.scenarios.paths import Scenarios
from portfolios.liabilities.lives import Stress


@dataclass(frozen=True)
class FundYear:
    """A fund's rows, with the year's experience set on them, and their projection."""

    portfolio: Portfolio
    projection: Projection

    @property
    def fund(self) -> Fund:
        return self.projection.fund

    @property
    def settings(self) -> FundSettings:
        return self.fund.settings

    @property
    def path(self) -> Scenarios:
        return self.projection.scenarios

    @property
    def closing(self) -> Year:
        return self.projection.accounts[0, 1]

    def rates(self, kind: int, cohorts: Integers) -> Floats:
        """The year's `LAPSED`, `CREDITED` or `SWITCHED` rate of these cohorts."""
        return self.projection.cohort_rates[0, 1, kind, cohorts]


def run_year(fund: Fund, portfolio: Portfolio, path: Scenarios, events: YearEvents) -> FundYear:
    """`portfolio` has the fund's own rows and any new ones. Only year 1 of `path` is read."""
    path = fund.forwards.completed(first_year(path))
    if path.count != 1 or path.zero_coupon.shape[2] <= fund.longest_tenor:
        raise ValueError(f"give one scenario, with the tenors up to {fund.longest_tenor}")
    settings = fund.settings.model_copy(update={"horizon": 1})
    expected = 0.0
    if fund.uses_expected_rate:
        expected = float(expected_and_target_rates(settings, path)[0][0, 0])
    portfolio = _with_experience(portfolio, events, expected)
    fund = replace(fund, settings=settings, liabilities=build_liabilities(settings, portfolio))
    if events.expense_factor != 1:
        fund = with_expenses_scaled(fund, events.expense_factor, 0.0)
    return FundYear(portfolio, project_block(fund, path, cohort_rates=True))


def first_year(path: Scenarios) -> Scenarios:
    dates = replace(path, drivers={}).map_arrays(lambda values: values[:, :2])
    if credit := dates.credit:  # its transitions are by year, not by year end
        return replace(dates, credit=replace(credit, transitions=credit.transitions[:, :1]))
    return dates


def _with_experience(portfolio: Portfolio, events: YearEvents, expected_rate: float) -> Portfolio:
    """New contracts have no exits before their premium, and no rate yet to be disappointed by."""
    changed: dict[str, Any] = {}
    for name in ("contracts", "unit_linked"):
        if not (part := getattr(portfolio, name)):
            continue
        table, new = part.table, is_new(part.table)
        old = 1.0 - new if new.any() else 1.0
        stress = Stress(
            death_factor=events.death_factor * old,
            lapse_factor=old,
            structural_factor=events.lapse_factor * old,
            first_year_lapses=events.mass_lapse * old,
        )
        if name == "contracts" and new.any():
            rates = np.where(new, expected_rate, table["last_credited_rate"])
            table = replace(table, columns={**table.columns, "last_credited_rate": rates})
        changed[name] = replace(part, table=table, stress=stress)
    if schedule := portfolio.schedule:
        flows = {name: getattr(schedule, name)[:2] for name in schedule._fields[:-1]}
        changed["schedule"] = schedule._replace(**flows)
    return replace(portfolio, **changed)
