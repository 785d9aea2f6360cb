"""One scenario's accounts, year by year."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from alm.fund.fund import Fund
from alm.fund.segregated import AnyFund, by_fund
from alm.projection.engine import only_row, project_members
from alm.projection.totals import total_accounts
from alm.rules.accounts import FIELDS, Accounts, as_numbers
from alm.user_rules.faults import RuleError
from alm.valuation.frames import frame
from alm.valuation.measurement import balance_sheet
from alm.valuation.overdrafts import largest_overdraft, overdraft_warnings
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from esg.scenarios.paths import BLOCK_SIZE, Measure, ScenarioSource, forward_path

if TYPE_CHECKING:
    import pandas as pd

# Programs read `Trace.rows` by position, so a line added since the first release goes at the end.
_ADDED = (
    *("target_rate", "overheads", "commissions", "unit_linked_premiums", "unit_linked_loadings"),
    *("floater_gains", "interest_base", "exit_interest", "contractual_in_year"),
    *("contractual_carry", "death_floor_cost", "switches_to_units", "switches_to_euros"),
    *("set_aside", "capitalisation_tax", "bond_funds", "bond_funds_cost", "bond_funds_carried"),
    "units_carried",
)
COLUMNS = ("deflator", *(line for line in FIELDS if line not in _ADDED), *_ADDED)
_POSITIONS = [FIELDS.index(line) for line in COLUMNS[1:]]


@dataclass(frozen=True, eq=False)
class Trace(Tabular):
    """One scenario's accounts, from `euroalm.trace`.

    Attributes:
        scenario: Its number from 1, or 0 for the forward path.
        measure: "Q" or "P".
        accounts: A pandas table by year from 0: the deflator, then each line of the accounts.
        rows: The same numbers, as an array by year and column.
        value: The deflated sum of this scenario's flows. The best estimate is the mean of these.
        accounting_leak: By how much the scenario's books miss, as a share of assets.
        warnings: What deserves a look in the study. Each is a string with a `code`.
        funds: Each segregated fund's own `Trace`, by name. Empty for a single fund.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 128, "horizon": 10})
        >>> forward = euroalm.trace(study, 0)
        >>> abs(forward.value - euroalm.value(study).certainty_equivalent) < 0.01
        True
    """

    _shown = ("scenario", "value", "accounts")

    scenario: int
    measure: Measure
    rows: Floats
    value: float
    accounting_leak: float
    warnings: list[Notice]
    funds: Mapping[str, Trace] = field(default_factory=dict)

    @property
    def accounts(self) -> pd.DataFrame:
        return frame(self.rows, COLUMNS)


def trace_fund(
    fund: AnyFund,
    source: ScenarioSource,
    scenario: int,
    warnings: list[Notice],
    uncompiled: bool = False,
) -> Trace:
    """Scenarios count from 1; 0 is the forward path of the certainty equivalent."""
    if not 0 <= scenario <= source.count:
        raise InputError.of(
            "scenario", "liabilities.no_such_scenario", scenario=scenario, count=source.count
        )
    if scenario:
        number, row = divmod(scenario - 1, BLOCK_SIZE)
        scenarios = source.block(number, fund.horizon, fund.longest_tenor)
    else:
        row, scenarios = 0, forward_path(source.curve, fund.horizon, fund.longest_tenor)
    if any(member.rulebook for member in fund.members.values()):
        row, scenarios = 0, only_row(scenarios, row)  # so that no other scenario prints, or fails
    elif uncompiled:
        raise InputError.of("uncompiled", "rules.nothing_uncompiled")
    try:
        projections = project_members(fund, scenarios, uncompiled)
    except RuleError as error:
        raise error.with_figures(scenario=scenario) from None
    values = [balance_sheet(1, each)[0] for each in projections]

    def traced(accounts: Accounts, of: list[dict[str, Floats]], found: list[Notice]) -> Trace:
        names = ("best_estimate", "accounting_leak", "assets")
        value, leak, assets = (sum(float(own[name][row]) for own in of) for name in names)
        rows = np.column_stack([scenarios.deflator[row], as_numbers(accounts)[row][:, _POSITIONS]])
        return Trace(scenario, source.measure, rows, value, abs(leak) / (abs(assets) or 1), found)

    funds = {}
    for name, projection, own in zip(fund.members, projections, values, strict=True):
        overdrafts = np.array([largest_overdraft(projection.accounts[row])])
        member = projection.fund
        found = [*member.warnings, *overdraft_warnings(overdrafts, member.settings.investment)]
        funds[name] = traced(projection.accounts, [own], found)
    found = list(dict.fromkeys([*warnings, *by_fund({n: t.warnings for n, t in funds.items()})]))
    if isinstance(fund, Fund):
        return replace(funds[""], warnings=found)
    total = total_accounts([each.accounts for each in projections])
    return replace(traced(total, values, found), funds=funds)
