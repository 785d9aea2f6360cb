"""Assets as insurers hold them: accrued interest, bond funds, and funds looked through."""

import numpy as np
import pytest
from pytest import approx

import euroalm
from tests.funds import frame, fund, line

BOND = {"coupon_rate": 0.04, "maturity": 5.5}
HOLDINGS = [
    {"look_through": "Mixte", "class": "bond", "weight": 0.5, **BOND},
    {"look_through": "Mixte", "class": "equity", "weight": 0.3, "currency": "USD"},
    {"look_through": "Mixte", "class": "bond-fund", "weight": 0.1, "duration": 3.0},
    {"look_through": "Mixte", "class": "cash", "weight": 0.1},
]
MARKET = {
    "horizon": 5,
    "curve__flat_rate": 0.03,
    "rates": {"model": "hull-white", "mean_reversion": 0.1, "volatility": 0.01},
    "equity__volatility": 0.2,
    "investment__allocation": {"bond": 0.8, "equity": 0.2},
}


def accounts(assets, **keys):
    return euroalm.trace(fund([{"profit_share": 0.9}], assets, **MARKET, **keys)).rows


def test_accrued_interest_is_added_to_both_values():
    clean = [line("bond", 1000, 950, **BOND) | {"Coupon couru": 20}]
    np.testing.assert_array_equal(accounts(clean), accounts([line("bond", 1020, 970, **BOND)]))
    assert euroalm.check(fund(assets=clean)).ledger.book_own_funds == approx(-30)


def test_the_reported_bond_funds(cases):
    result = euroalm.check(cases / "bond-fund")
    assert result.ledger.assets == [("bond-fund", 2, 1_100_000, 1_070_000)]
    assert "assets.read_as_bond_fund" in [each.code for each in result.warnings]
    valuation = euroalm.value(cases / "bond-fund")
    assert (valuation.assets, valuation.books_balance) == (approx(1_100_000), True)


def test_a_fund_looked_through_is_its_holdings():
    held = [line("cash", 50), line("fund", 1000, 820, look_through="Mixte", income_yield=0.02)]
    # Its cash is booked at 100, which leaves 720 for the other 900.
    direct = [
        line("cash", 150),
        line("bond", 500, 400, **BOND),
        line("equity", 300, 240, income_yield=0.02),
        line("bond-fund", 100, 80, duration=3.0, income_yield=0.02),
    ]
    table = {"portfolio__look_through": frame(HOLDINGS)}
    np.testing.assert_allclose(accounts(held, **table), accounts(direct), atol=1e-9)
    lines = fund(assets=held, **table).portfolio.assets.table
    assert list(lines.rows) == [2, 3, 3, 3, 3]
    assert list(lines["currency"]) == ["EUR", "EUR", "USD", "EUR", "EUR"]


def test_the_standard_formula_sees_the_holdings():
    held = [line("fund", 1000, look_through="Mixte")]
    keys = {"portfolio__look_through": frame(HOLDINGS), "solvency__symmetric_adjustment": 0}
    result = euroalm.scr(fund(assets=held, curve__flat_rate=0.03, **keys))
    assert result.shocks["equity_type_1"].assets == approx(1000 - 0.39 * 300)


@pytest.mark.parametrize(
    ("asset", "holdings", "words"),
    [
        (line("fund", 9, look_through="Mixt"), HOLDINGS, "row 2.*'Mixt'. Did you mean 'Mixte'"),
        (line("equity", 9), HOLDINGS, "Write 'Mixte' in its column"),
        (line("fund", 9), None, "nothing says what this investment fund holds"),
        (line("fund", 9, look_through="Mixte"), None, "portfolio.look_through"),
        (line("fund", 9, look_through="Mixte"), HOLDINGS[:3], "sum to 90.00%"),
        (line("fund", 100, 5, look_through="Mixte"), HOLDINGS, "no more than the cash"),
        (line("bond-fund", 9), None, "no column 'duration', which a bond fund needs"),
        (line("bond-fund", 9, duration=-4), None, "from 0 to 50 years"),
        (line("bond", 9, pdd=1, **BOND), None, "only equity, property and bond funds"),
    ],
)
def test_what_cannot_be_held_is_refused(asset, holdings, words):
    with pytest.raises(euroalm.InputError, match=words):
        euroalm.value(fund(assets=[asset], portfolio__look_through=holdings and frame(holdings)))


def test_check_lists_the_faults_of_both_tables_and_no_other():
    holdings = frame([HOLDINGS[0] | {"weight": "half"}, *HOLDINGS[1:]])
    assets = [line("fund", 9, look_through="Mixte")]
    study = fund([{"reserve": -1.0}], assets, portfolio__look_through=holdings)
    contracts, weight = euroalm.check(study).problems
    assert ("reserve" in contracts.place, "weight" in weight.place) == (True, True)
