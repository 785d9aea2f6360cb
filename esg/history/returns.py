"""Statistics of indices' histories (Dastarac and Sauveplane, 4.1; Armel and Planchet).

Columns of `changes` hold log indices, after the short rate where one is needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from assumptions.support.arrays import Floats
from esg.history.short_rate import autoregression


def drift_and_volatility(changes: Floats, step: float, index: str) -> dict[str, float]:
    """mu and sigma in dS / S = mu dt + sigma dW. The mean log return is mu - sigma^2 / 2."""
    returns = np.diff(changes[:, 0]).ravel()
    return {
        f"{index}.drift": _expected_return(returns, step),
        f"{index}.volatility": np.sqrt(returns.var(ddof=1) / step),
    }


def premium(changes: Floats, step: float, index: str) -> dict[str, float]:
    """The expected return above the short rate."""
    return {f"{index}.premium": _expected_return(_excess_returns(changes, step)[:, 0], step)}


def mix_excess_return(changes: Floats, step: float, weights: Sequence[float]) -> dict[str, float]:
    """The mean yearly log return above the short rate, of a mix rebalanced at every step."""
    growth = np.exp(_excess_returns(changes, step)) @ np.array(weights)
    return {"mix.excess_return": np.log(growth).mean() / step}


def correlations(changes: Floats, step: float, names: Sequence[str]) -> dict[str, float]:
    """Between the short rate's surprises and excess returns; with no rate, between returns."""
    if names[0] == "rates":
        drivers = np.column_stack([autoregression(changes)[2], _excess_returns(changes, step)])
    else:
        drivers = np.diff(changes)[..., 0]
    matrix = np.corrcoef(drivers.T)
    pairs = combinations(range(len(names)), 2)
    return {f"correlation.{names[i]}_{names[j]}": matrix[i, j] for i, j in pairs}


def autocorrelation(changes: Floats) -> float:
    returns = np.diff(changes[:, 0]).ravel()
    centred = returns - returns.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred)) if centred.any() else 0.0


def _excess_returns(changes: Floats, step: float) -> Floats:
    return np.diff(changes[:, 1:])[..., 0] - changes[:, :1, 0] * step


def _expected_return(log_returns: Floats, step: float) -> float:
    return float(log_returns.mean() + log_returns.var(ddof=1) / 2) / step
