"""The total of several segregated funds, valued on the same scenarios."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from alm.fund.segregated import by_fund
from alm.valuation.results import Valuation
from esg.sampling.running_mean import RunningMean


def total_valuation(
    funds: Mapping[str, Valuation], flows: RunningMean, accounts: RunningMean
) -> Valuation:
    """`flows` and `accounts` were added over the funds path by path, so that their errors hold.

    Each fund keeps its own control variates, and the total's estimates are the sums of theirs.
    """
    parts = list(funds.values())
    first = parts[0]
    return Valuation(
        measure=first.measure,
        contracts=sum(part.contracts for part in parts),
        cohorts=sum(part.cohorts for part in parts),
        certainty_equivalent=sum(part.certainty_equivalent for part in parts),
        warnings=by_fund({name: part.warnings for name, part in funds.items()}),
        estimator=first.plain_estimator,
        plain_estimator=first.plain_estimator,
        values={key: np.sum([part.values[key] for part in parts], axis=0) for key in first.values},
        product_values=np.concatenate([part.product_values for part in parts], axis=1),
        product_commissions=np.hstack([part.product_commissions for part in parts]),
        products=[name for part in parts for name in part.products],
        flow_means=flows,
        kinds=first.kinds,
        account_means=accounts,
        funds=dict(funds),
    )
