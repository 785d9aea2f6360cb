"""The small records that a `Valuation` gives."""

from __future__ import annotations

from typing import NamedTuple


class Plain(NamedTuple):
    """The mean over the scenarios without control variates, and its standard error, in euros."""

    best_estimate: float
    standard_error: float


class Leakage(NamedTuple):
    """Two checks that no value is lost or created, as shares of assets.

    Attributes:
        accounting: The largest imbalance of the books on any path. It should be rounding only.
        sampling: The mean of the deflated gains on assets. It is 0 in expectation.
    """

    accounting: float
    sampling: float


class Duration(NamedTuple):
    """The mean term in years of the `guaranteed` flows and of the `total`, on the opening curve."""

    guaranteed: float
    total: float


class ProductValue(NamedTuple):
    """One product's best estimate, with its standard error and its two parts, in euros."""

    product: str
    best_estimate: float
    standard_error: float
    guaranteed: float
    discretionary: float
