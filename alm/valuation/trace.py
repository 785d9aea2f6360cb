"""One scenario's accounts, year by year."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import project_block
from alm.rules.accounts import FIELDS, as_numbers
from alm.valuation.measurement import measure
from alm.valuation.results import frame
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from esg.scenarios.paths import BLOCK_SIZE, Measure, ScenarioSource, forward_path

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("deflator", *FIELDS)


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

    @property
    def accounts(self) -> pd.DataFrame:
        return frame(self.rows, COLUMNS)


def trace_fund(fund: Fund, source: ScenarioSource, scenario: int, warnings: list[Notice]) -> Trace:
    """Scenarios count from 1; 0 is the forward path of the certainty equivalent."""
    if not 0 <= scenario <= source.count:
        mend = f"Give a number from 1 to {source.count}, or 0 for the forward path."
        raise InputError("scenario", f"there is no scenario {scenario}", mend)
    if scenario:
        number, row = divmod(scenario - 1, BLOCK_SIZE)
        scenarios = source.block(number, fund.horizon, fund.longest_tenor)
    else:
        row, scenarios = 0, forward_path(source.curve, fund.horizon, fund.longest_tenor)
    projection = project_block(fund, scenarios)
    values = {
        name: float(v[row]) for name, v in measure(source.curve, 1, projection).values.items()
    }
    return Trace(
        scenario=scenario,
        measure=source.measure,
        rows=np.column_stack([scenarios.deflator[row], as_numbers(projection.accounts)[row]]),
        value=values["best_estimate"],
        accounting_leak=abs(values["accounting_leak"]) / (abs(values["assets"]) or 1.0),
        warnings=list(dict.fromkeys([*warnings, *fund.warnings])),
    )
