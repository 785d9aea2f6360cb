"""How another generator's scenarios depend on each other, which its file does not say.

Antithetic pairs and Sobol sets make the noise of neighbours cancel. That shows in the spread of
yearly returns between runs of scenarios, which a drift does not change: so finding the runs does
not bend the tests of the means.
"""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats, Integers
from esg.sampling.draws import FEWEST_GROUPS
from esg.scenarios.paths import BLOCK_SIZE, Scenarios

# Runs must cut the variance to this share at least, which chance does not do.
_CLEAR_CUT = 0.25
# A longer run leaves fewer of them to measure an error with, so it must do this much better.
_WORTH_A_LONGER_RUN = 2.0


def find_groups(paths: Scenarios) -> tuple[int, Integers | None]:
    """How many scenarios in a row depend on each other, and the order that lines them up.

    The order is None, except where the second half of the scenarios mirrors the first.
    """
    returns = _yearly_log_returns(paths)
    if not returns.size:
        return 1, None
    sizes = [2**power for power in range(1, BLOCK_SIZE.bit_length())]
    left = {
        size: _variance_left(returns, size)
        for size in sizes
        if paths.count > size * (FEWEST_GROUPS - 1)
    }
    if left and (least := min(left.values())) < _CLEAR_CUT:
        enough = min(_WORTH_A_LONGER_RUN * least + 1e-9, _CLEAR_CUT)
        return min(size for size, share in left.items() if share <= enough), None
    if left and paths.count % 2 == 0:
        mirrored = np.arange(paths.count).reshape(2, -1).T.ravel()
        if _variance_left(returns[mirrored], 2) < _CLEAR_CUT:
            return 2, mirrored
    return 1, None


def _yearly_log_returns(paths: Scenarios) -> Floats:
    """Of deflated cash and indices, shaped (scenario, series and year). Only those that vary."""
    with np.errstate(all="ignore"):
        steps = np.diff(np.log(paths.deflator), axis=1)
        series = [steps - np.log(paths.zero_coupon[:, :-1, 1])]
        series += [steps + np.diff(np.log(index), axis=1) for index in paths.indices.values()]
        returns = np.hstack(series)
        return returns[:, returns.std(axis=0) > 1e-9]


def _variance_left(returns: Floats, size: int) -> float:
    """The variance of runs' sums over what independent scenarios give: the series' median."""
    whole = returns[: len(returns) // size * size]
    sums = whole.reshape(-1, size, whole.shape[1]).sum(axis=1)
    return float(np.median(sums.var(axis=0, ddof=1) / (size * returns.var(axis=0, ddof=1))))
