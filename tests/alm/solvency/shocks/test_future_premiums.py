"""The expected profit in future premiums, by risk group. Rates are 0, and the horizon a year."""

import pytest
from pytest import approx

import euroalm
from tests.funds import frame, fund

GAINS_5 = {"product": "loaded", "premium": 100.0, "premium_loading": 0.05}
LOSES_2 = {"product": "dear", "premium": 100.0, "guaranteed_rate": 0.04}


@pytest.mark.parametrize(
    ("rules", "contracts", "profit"),
    [
        (2015, [GAINS_5, LOSES_2], 5),
        (2015, [GAINS_5, LOSES_2 | {"product": "loaded"}], 3),
        (2027, [GAINS_5, LOSES_2], 3),
        (2027, [LOSES_2], 0),
    ],
)
def test_a_product_that_loses_offsets_the_others_only_from_2027(rules, contracts, profit):
    assert euroalm.scr(fund(contracts), rules).profit_in_future_premiums == approx(profit)


@pytest.mark.parametrize(("rules", "profit"), [(2015, 5), (2027, 3)])
def test_euros_that_lose_beside_units_that_gain(rules, profit):
    units = {"reserve": 500.0, "fee_rate": 0.0, "equity_share": 1.0} | GAINS_5
    result = euroalm.scr(fund([LOSES_2], portfolio__unit_linked=frame([units])), rules)
    row = result.templates["S.12.01"].loc["R0370", ["C0020", "C0030", "C0150"]]
    assert list(row) == approx([0, profit, profit])
