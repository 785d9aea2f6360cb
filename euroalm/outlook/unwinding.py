"""The movement over one year: what was expected, what happened instead, and what was sold."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from alm.analysis.movement import Movement, Unwinding
from alm.outlook.restart.in_force import without_new_business
from alm.rules.accounts import Accounts
from alm.valuation.flows import KINDS
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from euroalm.outlook.plan.market import forward_year
from euroalm.outlook.restart.rolling import a_year_later, roll_one_year
from euroalm.study.places import named
from euroalm.study.study import Study
from euroalm.variations.movement.steps import changed_keys
from euroalm.variations.movement.walk import movement_through, opened, runs_needed, valued, walk
from euroalm.variations.series import ValuationSeries


def explain_year(
    old: Study | str,
    new: Study | str,
    threads: int | None,
    progress: Callable[[int, int], None] | None,
) -> Movement:
    """The usual steps, from the old fund a year on to the new one without its new business."""
    old, new = opened("old", old), opened("new", new)
    first, last = old.settings.valuation_date, new.settings.valuation_date
    if last != a_year_later(first):
        raise InputError.of("valuation_date", "restart.not_a_year_apart", old=first, new=last)
    with named(Notice("cases.place.old")):
        market = forward_year(old)
        rolled = roll_one_year(old, market.path, market.keys)
    portfolio, sold, unknown = without_new_business(new.portfolio)
    in_force = new
    if sold:
        in_force = replace(new, is_variation=True)
        shared = {name: getattr(new, name) for name in ("settings", "curve", "source")}
        vars(in_force).update(shared, portfolio=portfolio)
    keys = changed_keys(rolled.study, in_force)
    series = ValuationSeries(runs_needed(keys) + 1 + bool(sold), threads, progress)
    start, expected = valued(series, old, "old"), valued(series, rolled.study, "old")
    end = valued(series, new, "new")
    expected = expected._replace(name="unwinding", keys=("valuation_date",))
    before_sales = valued(series, in_force, "new") if sold else end
    stages, warnings = walk(rolled.study, in_force, keys, expected, before_sales, series)
    stages = [each._replace(name=each.name.replace("contracts", "experience")) for each in stages]
    sales = end._replace(name="new business", keys=tuple(f"portfolio.{name}" for name in sold))
    warnings += [*market.warnings, *rolled.warnings, *unknown]
    result = movement_through([start, *stages, sales], warnings)
    funds = {name: _with_parts(own, rolled.accounts[name]) for name, own in result.funds.items()}
    return replace(_with_parts(result, rolled.total), funds=funds)


def _with_parts(result: Movement, accounts: Accounts) -> Movement:
    """Row 0 has what annuities in advance pay at once."""
    growth = 1 + float(accounts[1].cash_rate)
    paid = 0.0
    for mid_year, year_end in KINDS.values():
        for lines, carried in ((mid_year, np.sqrt(growth)), (year_end, 1.0)):
            for line in lines:
                amounts = accounts[line.removeprefix("-")] * (-1 if line.startswith("-") else 1)
                paid += float(amounts[0] * growth + amounts[1] * carried)
    interest = result.old.best_estimate * (growth - 1)
    parts = Unwinding(interest, -paid, result.steps[0].change - interest + paid)
    return replace(result, unwinding=parts)
