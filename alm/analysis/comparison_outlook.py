"""What only P can tell: the spread of credited rates, and the odds of each strain on the fund."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from alm.fund.segregated import AnyFund
from alm.projection.engine import Projection, project
from alm.projection.execution import Execution
from alm.projection.totals import total_accounts
from alm.rules.accounts import Accounts
from alm.valuation.frames import frame
from assumptions.support.arrays import Floats
from esg.real_world.health import Health
from esg.sampling.estimator import Estimate, Estimator
from esg.sampling.running_mean import RunningMean
from esg.scenarios.paths import ScenarioSource

if TYPE_CHECKING:
    import pandas as pd

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
EVENTS = ("guarantee_bites", "guarantee_only", "ppb_empty", "shareholders_pay_in")
# Quantiles need every scenario's rates in memory, and gain little from more than these.
MOST_BLOCKS = 800
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Outlook:
    """What may happen to the fund under P. Each array has a row for each year from 1.

    The events are: some contracts earn only their guarantee (`guarantee_bites`), all do
    (`guarantee_only`), the PPB is used up (`ppb_empty`), and `shareholders_pay_in`.

    Attributes:
        scenarios: How many were counted.
        fan: The credited rate's quantiles at 5, 25, 50, 75 and 95%.
        fan_errors: Their standard errors.
        probabilities: Of each event, in the order above.
        probability_errors: Their standard errors.
        at_least_once: By event, the probability that it happens in some year.
        credited_rates: `fan` as a table.
        events: `probabilities` as a table.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> list(euroalm.compare(study).outlook.credited_rates)
        ['5%', '25%', '50%', '75%', '95%']
    """

    scenarios: int
    fan: Floats
    fan_errors: Floats
    probabilities: Floats
    probability_errors: Floats
    at_least_once: dict[str, Estimate]

    @property
    def credited_rates(self) -> pd.DataFrame:
        return frame(self.fan, [f"{level:.0%}" for level in LEVELS], first=1)

    @property
    def events(self) -> pd.DataFrame:
        return frame(self.probabilities, EVENTS, first=1)


def look_ahead(
    fund: AnyFund, source: ScenarioSource, execution: Execution
) -> tuple[dict[str, Outlook], Health]:
    """Plain frequencies over the source's scenarios, and the health of their deflator.

    The outlooks are by segregated fund. The whole study's has the name "".
    """
    names = list(dict.fromkeys([*fund.members, ""]))
    tallies = {name: _Tally(source.group_size) for name in names}
    observed, blocks = RunningMean(source.group_size), project(fund, source, _summarise, execution)
    for by_fund, deflators in islice(blocks, MOST_BLOCKS):
        for tally, seen in zip(tallies.values(), by_fund, strict=False):
            tally.add(*seen)
        observed.add(deflators)
    outlooks = {name: tally.outlook() for name, tally in tallies.items()}
    return outlooks, Health.of(observed, outlooks[""].scenarios, source.curve)


class _Tally:
    def __init__(self, group_size: int) -> None:
        self._group_size, self._rates = group_size, list[Floats]()
        self._yearly, self._ever = RunningMean(group_size), RunningMean(group_size)

    def add(self, credited: Floats, happened: Floats) -> None:
        self._rates.append(credited)
        self._yearly.add(happened)
        self._ever.add(happened.max(axis=1))

    def outlook(self) -> Outlook:
        rates, yearly, ever = np.concatenate(self._rates), self._yearly, self._ever
        fan, errors = quantiles(rates, Estimator(len(rates), self._group_size))
        estimates = map(Estimate, ever.mean.tolist(), ever.standard_error.tolist())
        once = dict(zip(EVENTS, estimates, strict=True))
        return Outlook(len(rates), fan, errors, yearly.mean, yearly.standard_error, once)


def _summarise(projections: list[Projection]) -> tuple[list[tuple[Floats, Floats]], Floats]:
    """The credited rates and the events of each fund, then of their total."""
    books = [each.accounts for each in projections]
    seen = [(own["credited_rate"][:, 1:].copy(), events(own)) for own in books]
    if len(books) > 1:
        total = total_accounts(books)
        seen.append((total["credited_rate"][:, 1:].copy(), events(total)))
    else:  # the total of one fund is that fund
        seen.append(seen[0])
    return seen, Health.observe(projections[0].scenarios)


def events(accounts: Accounts) -> Floats:
    """1 where it happens, by scenario, year from 1, and `EVENTS`."""
    now, in_force = accounts[:, 1:], accounts["reserves"][:, :-1] > 0
    dust = _ROUNDING * accounts["reserves"].max(axis=1, keepdims=True)
    bites = now["reserves_at_guarantee"] > dust
    happened = [
        bites,
        bites & (now["discretionary_interest"] <= dust),
        in_force & (now["reserves"] > 0) & (now["ppb"] <= dust),
        now["dividend"] + now["final_shareholders"] < -dust,
    ]
    return np.stack(happened, axis=-1).astype(float)


def quantiles(values: Floats, estimator: Estimator) -> tuple[Floats, Floats]:
    """Quantiles by column and level, and their standard errors by Woodruff's method.

    The share of scenarios below a quantile has a known error. The quantiles two such errors
    above and below the level are then about four standard errors apart.
    """
    found, errors = np.quantile(values, LEVELS, axis=0).T, []
    for column, cuts in zip(values.T, found, strict=True):
        reach = np.array([estimator.estimate(1.0 * (column <= cut)).standard_error for cut in cuts])
        low, high = np.quantile(column, np.clip(LEVELS + np.outer([-2, 2], reach), 0, 1))
        errors.append((high - low) / 4)
    return found, np.array(errors)
