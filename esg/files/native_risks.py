"""The part of a scenario file that holds credit and inflation, where there are any."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from assumptions.ratings import GRADES
from assumptions.support.arrays import Floats
from esg.scenarios.credit_paths import SOVEREIGN, CreditForward, CreditPaths, Losses
from esg.scenarios.inflation_paths import InflationForward, InflationPaths
from esg.scenarios.paths import Scenarios

# A column by scenario and year, which must be given and not negative for so many dates.
Column = Callable[[str, int], Floats]
# Takes where values are wrong, their column, the name of the fault and its figures.
Refuse = Callable[..., None]
_ROUNDING = 1e-8


class CreditHeader(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)
    ratings: tuple[str, ...]
    loss_given_default: Losses
    forward_transitions: list[list[list[float]]]

    def is_whole(self, years: int) -> bool:
        size, matrices = len(self.ratings), self.forward_transitions
        known = 0 < size == len(set(self.ratings) & {*GRADES, SOVEREIGN})
        square = all([len(row) for row in matrix] == [size + 1] * size for matrix in matrices)
        given = self.loss_given_default
        losses = given if isinstance(given, tuple) else (given,) * size
        has_losses = len(losses) == size and all(0 < loss <= 1 for loss in losses)
        return known and square and len(matrices) == years and has_losses


def header_of(paths: Scenarios) -> dict[str, Any]:
    years, found = paths.horizon + paths.zero_coupon.shape[2] - 1, dict[str, Any]()
    if paths.credit:
        forward = paths.credit.forward
        found["credit"] = {
            "ratings": forward.ratings,
            "loss_given_default": forward.loss_given_default,
            "forward_transitions": forward.transitions[:years].tolist(),
        }
    if paths.inflation:
        found["forward_price_index"] = paths.inflation.forward.index[: years + 1].tolist()
    return found


def columns_of(paths: Scenarios) -> dict[str, Floats]:
    tenors, columns = range(1, paths.zero_coupon.shape[2]), {}
    if inflation := paths.inflation:
        columns["price_index"] = inflation.index
        columns |= {f"real_zero_coupon_{m}": inflation.real_zero_coupon[..., m] for m in tenors}
    if credit := paths.credit:
        ratings, prices = credit.forward.ratings, credit.relative_prices
        moves = np.insert(credit.transitions, 0, np.nan, axis=1)
        for r, rating in enumerate(ratings):
            columns |= {f"relative_price_{rating}_{m}": prices[..., r, m] for m in tenors}
            columns |= {name: moves[..., r, q] for q, name in enumerate(_moves(rating, ratings))}
    return columns


def read_credit(
    header: CreditHeader, nominal: Floats, column: Column, refuse: Refuse
) -> CreditPaths:
    count, dates, tenors = nominal.shape
    ratings, size = header.ratings, len(header.ratings)
    forward = CreditForward(
        ratings, header.loss_given_default, np.array(header.forward_transitions)
    )
    opening = forward.relative_prices(0, tenors - 1)[0]
    prices, moves = np.ones((count, dates, size, tenors)), np.empty((count, dates, size, size + 1))
    for r, rating in enumerate(ratings):
        for m in range(1, tenors):
            name = f"relative_price_{rating}_{m}"
            prices[..., r, m] = column(name, dates)
            apart = np.abs(prices[:, :1, r, m] - opening[r, m]) > _ROUNDING
            refuse(apart, name, "start_of_credit")
        names = _moves(rating, ratings)
        moves[..., r, :] = np.stack([column(name, 0) for name in names], axis=-1)
        wrong = ~(np.abs(moves[..., r, :].sum(axis=-1) - 1) < _ROUNDING) & (np.arange(dates) > 0)
        refuse(wrong, names[r], "transitions", rating=rating)
    return CreditPaths(forward, moves[:, 1:], prices)


def read_inflation(
    forward: Sequence[float], nominal: Floats, column: Column, refuse: Refuse
) -> InflationPaths:
    index, real = column("price_index", nominal.shape[1]), np.ones_like(nominal)
    refuse(np.abs(index[:, :1] - 1) > _ROUNDING, "price_index", "start")
    for m in range(1, nominal.shape[2]):
        name = f"real_zero_coupon_{m}"
        real[..., m] = column(name, 0)
        unusable = ~(np.isfinite(real[..., m]) & (real[..., m] >= 0)) & np.isfinite(nominal[..., m])
        refuse(unusable, name, "missing")
        apart = np.abs(real[:, :1, m] - nominal[:, :1, m] * forward[m]) > _ROUNDING
        refuse(apart, name, "start_of_inflation")
    return InflationPaths(InflationForward(np.array(forward)), index, real)


def _moves(rating: str, ratings: Sequence[str]) -> list[str]:
    return [f"transition_{rating}_{state}" for state in (*ratings, "D")]
