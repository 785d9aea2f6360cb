"""What a path says of own funds at the end of its first year.

The books balance, so the assets less the best estimate are worth what shareholders and the tax
office will be paid. That sum varies less from path to path than what policyholders are paid.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from alm.fund.segregated import AnyFund
from alm.projection.engine import Projection, project_members
from alm.projection.execution import Execution
from alm.projection.fields import add_up
from alm.valuation.flows import OUTSIDE_KINDS
from alm.valuation.gains import deflated_gains
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.scenarios.paths import INDICES, Scenarios

# Gives a block of scenarios from its number, a horizon and the longest tenor.
Blocks = Callable[[int, int, int], Scenarios]

_PAID = [name for _, at_year_end in OUTSIDE_KINDS.values() for name in at_year_end]
_LINES = (
    _PAID,
    ["reserves", "ppb"],
    ["bonds", "bond_funds", "equity", "property"],
    ["bonds_book", "bond_funds_cost", "equity_cost", "property_cost"],
)
HEDGE_TENOR, _EARLY_YEARS = 10, 6
# Where guarantees start to matter, and how wide that zone is. They only affect the variance.
_RATE_CENTRE, _RATE_WIDTH, _GAIN_WIDTH = 0.02, 0.03, 0.2


class Payoffs(NamedTuple):
    """By path, in euros of the end of year 1, before that year's tax and dividend.

    Given the first year, the mean of `own_funds` is the true own funds, and each of the
    `controls` has a mean of 0: they are the gains of hedges that start after it.
    """

    own_funds: Floats
    controls: Floats


def payoffs(fund: AnyFund, scenarios: Scenarios) -> Payoffs:
    parts = [_of_one_fund(each) for each in project_members(fund, scenarios)]
    total = Payoffs(*(np.sum(each, axis=0) for each in zip(*parts, strict=True)))
    if not (np.isfinite(total.own_funds).all() and np.isfinite(total.controls).all()):
        raise InputError.of("rates", "liabilities.overflow")
    return total


def _of_one_fund(projection: Projection) -> Payoffs:
    paths, years = projection.scenarios, projection.fund.horizon - 1
    deflator = paths.deflator[:, 1:] / paths.deflator[:, 1:2]
    paid, *opening = add_up(projection.accounts, _LINES)[..., 1:]
    own_funds = (paid * deflator).sum(axis=1)
    if not years:
        return Payoffs(own_funds, np.zeros((paths.count, 0)))

    provisions, market, book = (line[:, :-1] for line in opening)
    reach = np.isfinite(paths.zero_coupon[0, -2]).sum() - 1
    tenor, prices = int(min(HEDGE_TENOR, reach)), paths.zero_coupon[:, 1:]
    growths = [1 / prices[:, :-1, 1], prices[:, 1:, tenor - 1] / prices[:, :-1, tenor]]
    growths += [paths.indices[name][:, 2:] / paths.indices[name][:, 1:-1] for name in INDICES]
    returns = deflator[:, 1:] * np.stack(growths) - deflator[:, :-1]

    rate = np.tanh((-np.log(prices[:, :-1, tenor]) / tenor - _RATE_CENTRE) / _RATE_WIDTH)
    latent = np.tanh((market - book) / np.where(book > 0, _GAIN_WIDTH * book, np.inf))
    time, early = np.arange(years) / years, np.exp(-np.arange(years) / _EARLY_YEARS)
    shapes = [1, rate, time, latent, rate * time, rate**2, latent**2, early, early * latent]
    hedges = np.einsum("fst,ast->sfa", np.stack([provisions * each for each in shapes]), returns)

    gains = deflated_gains(projection)[:, 1:] / paths.deflator[:, 1, None, None]
    held = np.zeros((paths.count, 2, 5))  # funds that hold no units have one class less
    held[..., : gains.shape[2]] = np.einsum("stc,ft->sfc", gains, np.stack([early**0, early]))
    return Payoffs(own_funds, np.hstack([x.reshape(paths.count, -1) for x in (held, hedges)]))


def run_paths(fund: AnyFund, blocks: Blocks, count: int, execution: Execution) -> Payoffs:
    """The payoffs of `count` blocks."""
    parts = list(execution.map(partial(_block, fund, blocks), count))
    return Payoffs(*(np.concatenate(each) for each in zip(*parts, strict=True)))


def run_sets(
    fund: AnyFund, blocks: Blocks, count: int, size: int, slopes: Floats, execution: Execution
) -> Floats:
    """Own funds less `slopes` times the controls, as the mean of each run of `size` paths."""
    work = partial(_set_means, fund, blocks, size, slopes)
    return np.concatenate(list(execution.map(work, count)))


def _block(fund: AnyFund, blocks: Blocks, number: int) -> Payoffs:
    return payoffs(fund, blocks(number, fund.horizon, fund.longest_tenor))


def _set_means(fund: AnyFund, blocks: Blocks, size: int, slopes: Floats, number: int) -> Floats:
    own_funds, controls = _block(fund, blocks, number)
    return np.asarray((own_funds - (controls * slopes).sum(axis=1)).reshape(-1, size).mean(axis=1))
