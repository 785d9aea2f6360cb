"""Two changes to the invented fund of `paper-2017`, each chosen to approach published figures.

They show that such figures can be reached, and nothing of the authors' own portfolio.
"""

from __future__ import annotations

import polars as pl

from euroalm.study.study import Study
from euroalm.study.study_file import EXAMPLES

_TABLES = EXAMPLES / "paper-2017"
_BOOK_VALUE_SCALE = 0.875

CLOSER_FUND = (
    "This fund was tuned to the published table 6: it shows that those figures can be reached, no "
    "more. It is paper-2017 with a guarantee of 0 gross of fees, structural lapses of 6.5% and no "
    "dynamic ones, expenses of 0.95% of reserves, book values other than cash lowered by 12.5%, "
    "and reinvestment at 12 years."
)
INDEX_RETURNS = (
    "This setting was tuned to the sign of the published gap. It is paper-2017, where the expected "
    "rate weighs the ten-year rate by 73.3%, the one-year rate by 4.6%, and last year's returns of "
    "equity and property by 18.6% and 3.5%. Both returned an invented 3% in the year before."
)


def closer_fund(study: Study) -> Study:
    contracts = pl.read_csv(_TABLES / "contracts.csv").with_columns(
        guaranteed_rate=0.0, guarantee_basis=pl.lit("gross")
    )
    scale = pl.when(pl.col("class") == "cash").then(1.0).otherwise(_BOOK_VALUE_SCALE)
    assets = pl.read_csv(_TABLES / "assets.csv").with_columns(pl.col("book_value") * scale)
    return study.with_values(
        {
            "portfolio.contracts": contracts,
            "portfolio.assets": assets,
            "lapse.structural": 0.065,
            "lapse.dynamic": "none",
            "expenses.reserve_rate": 0.0095,
            "investment.bond_maturity": 12,
        }
    )


def with_index_returns(study: Study) -> Study:
    weights = {"rate": 0.733, "short_rate": 0.046, "equity": 0.186, "property": 0.035}
    last = {"equity": 0.03, "property": 0.03}
    return study.with_values({"expected_rate.weights": weights, "expected_rate.last_returns": last})
