"""Annuities a year later: revalued, and split by who has survived."""

from __future__ import annotations

import numpy as np
import polars as pl

from alm.outlook.restart.one_year import FundYear
from alm.outlook.restart.rows import Columns, a_year_less, a_year_older, condensed, in_force
from alm.rules.state import CREDITED
from assumptions.support.arrays import Floats
from portfolios.liabilities.lives import death_paths, mortality_of


def annuities_after(year: FundYear) -> list[pl.DataFrame]:
    """A row with a reversion becomes three: couples, annuitants alone, and spouses alone."""
    annuities, business, keys = year.portfolio.annuities, year.fund.liabilities, year.settings
    if not (annuities and business.annuities):
        return []
    table, laws = annuities.table, mortality_of(keys.mortality, annuities.products, annuitants=True)

    def surviving(prefix: str) -> Floats:
        deaths = death_paths(table, annuities.stress, laws, keys.valuation_date, 1, prefix)
        return np.asarray(1 - deaths.rates[deaths.group, 0])

    first = len(business.savings.cohorts.reserve) if business.savings else 0
    credited = year.rates(CREDITED, first + business.annuities.cohort_of_row)
    amount = table["annuity"] * (1 + credited) / (1 + table["technical_rate"])
    columns = a_year_older(table) | {
        "deferral": a_year_less(table["deferral"]),
        # The year that ends has already paid what falls due at its end.
        "timing": np.where(table["deferral"] > 1, table["timing"], "arrears"),
    }
    del columns["reserve"]  # it is only checked, and the engine computes it
    alive, joint = surviving(""), table["reversion_rate"] > 0
    kinds: list[tuple[Columns, Floats, Floats | float]] = [(columns, alive, 1.0)]
    if joint.any():
        spouse, size = surviving("spouse_") * joint, len(table)
        alone = columns | {
            "reversion_rate": np.zeros(size),
            "spouse_age": np.full(size, np.nan),
            "spouse_sex": np.full(size, "", dtype=object),
        }
        widowed = alone | {"age": columns["spouse_age"], "sex": columns["spouse_sex"]}
        kinds = [
            (columns, alive * spouse, 1.0),
            (alone, alive * (1 - spouse), 1.0),
            (widowed, (1 - alive) * spouse, table["reversion_rate"]),
        ]
    parts = [
        own | {"count": table["count"] * share, "annuity": amount * share * paid}
        for own, share, paid in kinds
    ]
    rows = in_force(
        {name: np.concatenate([p[name] for p in parts]) for name in columns}, ["annuity"]
    )
    return [condensed(rows, ("count", "annuity")) if joint.any() else rows]
