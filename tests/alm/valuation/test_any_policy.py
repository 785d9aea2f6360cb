"""Values by policy follow the projection's rules, whatever the keys and columns."""

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from pydantic import create_model

import euroalm
from assumptions.expenses import Expenses
from assumptions.management import Share
from assumptions.tables import Day
from tests.alm.drawn_funds import CannotDrawError, column, fund_keys, section
from tests.credit_cases import INFLATION
from tests.funds import BLANK

MARKET = {
    "curve.flat_rate": 0.03,
    "rates": {"model": "hull-white", "mean_reversion": 0.1, "volatility": 0.015},
    "equity": {"volatility": 0.2, "income_yield": 0.02},
    "property": {"volatility": 0.1, "income_yield": 0.03},
    "inflation": INFLATION,
}
SEEDED = {"derandomize": True, "deadline": None, "database": None}


# Shrinking a failure over a hundred keys and columns takes minutes, so it is shown as drawn.
@settings(
    max_examples=40, phases=[Phase.generate], suppress_health_check=list(HealthCheck), **SEEDED
)
@given(fund_keys())
def test_rows_add_up_for_any_fund(keys):
    """Its books also balance, and merging its rows changes nothing."""
    study = euroalm.load(BLANK, MARKET | keys)
    whole, rows = euroalm.value(study, threads=1), euroalm.by_policy(study, threads=1)
    rounding = 1e-10 * (whole.assets + rows.best_estimate.abs().sum())
    assert whole.leakage.accounting * whole.assets < rounding
    assert np.ptp(whole.accounts.own_funds) < 10 * rounding
    assert abs(whole.by_product.best_estimate.sum() - whole.best_estimate) < rounding
    assert abs(whole.by_product.guaranteed.sum() - whole.guaranteed) < rounding
    other = study.with_values({"portfolio.merge": not study.settings.portfolio.merge})
    np.testing.assert_allclose(
        euroalm.value(other, threads=1).by_product, whole.by_product, rtol=0, atol=rounding
    )
    rows.loc[rows.table == "unit_linked", "product"] = "(unit-linked)"
    parts, products = ["best_estimate", "guaranteed"], whole.by_product
    sums = rows.groupby("product")[parts].sum().loc[products.index]
    np.testing.assert_allclose(sums, products[parts], rtol=0, atol=rounding)


@settings(max_examples=5, **SEEDED)
@given(st.data())
def test_a_new_key_is_drawn_with_no_change_to_the_strategy(data):
    wider = create_model("Wider", __base__=Expenses, commission=(Share, 0.0))
    assert 0 <= data.draw(section(wider))["commission"] <= 1


def test_a_key_or_a_column_that_cannot_be_drawn_is_named():
    with pytest.raises(CannotDrawError, match=r"expenses\.overheads"):
        section(create_model("Wider", __base__=Expenses, overheads=(float, 0.0)), "expenses.")
    with pytest.raises(CannotDrawError, match="signed_on"):
        column(Day("signed_on"))
