"""The rules take each product's cohorts a band at a time. See `Cohorts`."""

from __future__ import annotations

from alm.rules.compiled import rule
from portfolios.liabilities.cohorts import Cohorts


@rule
def bands_in_force(cohorts: Cohorts, product: int, year: int) -> range:
    """A product's bands, or none once all its contracts have reached their term."""
    first, last = cohorts.first_band[product], cohorts.first_band[product + 1]
    return range(first, last if year <= cohorts.last_year[product] else first)


@rule
def members(cohorts: Cohorts, band: int) -> range:
    return range(cohorts.bands[band], cohorts.bands[band + 1])


@rule
def all_bands(cohorts: Cohorts) -> range:
    """With those that have run off, which only a search over the kinks can take."""
    return range(cohorts.first_band[0], cohorts.first_band[-1])


@rule
def all_products(cohorts: Cohorts) -> range:
    return range(len(cohorts.is_annuity))
