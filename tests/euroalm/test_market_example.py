"""`market-2025` has the averages that docs/explanation/market.md says that it was built from."""

import numpy as np
import pytest

import euroalm


def test_its_tables_give_the_markets_averages():
    study = euroalm.load("market-2025")
    portfolio, sheet = study.portfolio, study.settings.balance_sheet
    savings, assets = portfolio.contracts.table, portfolio.assets.table
    reserves, values = savings["reserve"].sum(), assets["market_value"]
    bonds, gains = assets["class"] == "bond", values - assets["book_value"]

    def share(rows, of=True):
        return values[rows & of].sum() / (values * of).sum()

    for name, mean in (("guaranteed_rate", 32), ("fee_rate", 63), ("last_credited_rate", 263)):
        assert 1e4 * np.average(savings[name], weights=savings["reserve"]) == pytest.approx(
            mean, abs=0.1
        )
    found = [
        sum(sheet.ppb) / reserves,
        sheet.capitalisation_reserve / reserves,
        portfolio.unit_linked.values.sum() / reserves,
        *(share(assets["class"] == name) for name in ("bond", "equity", "property")),
        share(assets["issuer_type"] == "corporate", bonds),
        gains[bonds].sum() / values.sum(),
        gains.sum() / values.sum(),
    ]
    averages = [0.04, 0.016, 612 / 1361, 0.765, 0.092, 0.071, 0.591, -0.02, 0.02]
    assert found == pytest.approx(averages, abs=1e-4)
    ratings = [share(assets["rating"] == grade, bonds) for grade in ("AA", "A", "BBB", "BB")]
    assert ratings == pytest.approx([0.20, 0.61, 0.18, 0.01], abs=0.005)
