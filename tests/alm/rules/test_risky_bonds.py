"""Hand-worked years of defaults, migrations, linked and floating bonds."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import euroalm
from alm.projection.engine import project_block
from alm.valuation.measurement import measure
from assumptions.support.errors import InputError
from esg.scenarios.paths import forward_path
from tests.credit_cases import INFLATION, credit, matrix, spreads
from tests.funds import fund, line, years

# Each year a tenth of A falls to BB, and a fifth of BB defaults; 60% is lost.
STILL = {
    "volatility": 0.0,
    "long_run_level": 1.0,
    "premium": 1.0,
    "transitions": matrix({"A": [0.88, 0.1, 0.02], "BB": [0.0, 0.8, 0.2]}),
    "spreads": spreads({"A": [0.01]}, [1]),
}
TWO_PERCENT = INFLATION | {"break_evens": 0.02, "volatility": 0.0, "real_rate_volatility": 0.0}


def bond(value, book=None, coupon=0.0, maturity=2, **more):
    return line("bond", value, book, coupon_rate=coupon, maturity=maturity, **more)


def accounts_on(study, change):
    path = forward_path(study.curve, study.fund.horizon, study.fund.longest_tenor)
    projection = project_block(study.fund, change(study.fund.forwards.completed(path)))
    discounts = study.curve.discount(np.arange(study.fund.horizon + 1.0))
    assert measure(discounts, 1, projection).values["accounting_leak"] == approx(0, abs=1e-10)
    return pd.DataFrame(projection.accounts[0])


def test_a_default_year():
    # With no interest, BB's flows of 100 and 1100 are worth 0.88 and 0.784 of themselves.
    assets = [bond(88 + 862.4, 1000, 0.1, rating="BB")]
    keys = {"credit": credit(**STILL), "balance_sheet__capitalisation_reserve": 500}
    year = years(assets=assets, **keys).loc[1]
    assert (year.bond_income, year.recoveries) == approx((100, 0.2 * 0.4 * 1200))
    assert (year.default_losses, year.financial_income) == approx((0.2 * 1100 - 96, 100 - 124))
    assert (year.bonds_book, year.bonds) == approx((800, 0.8 * 1100 * 0.88))
    assert (year.capitalisation_change, year.dividend, year.cash) == approx((0, -24, 80 + 96 + 24))


def test_a_downgrade_moves_the_market_value_and_next_years_defaults():
    lost = 0.02 + 0.88 * 0.02 + 0.1 * 0.2
    assets = [bond(1000 * (1 - 0.6 * lost), 1000, rating="A+")]
    accounts = years(assets=assets, credit=credit(**STILL), horizon=2)
    assert (accounts.bonds_book[1], accounts.bonds[1]) == approx((980, 880 * 0.988 + 100 * 0.88))
    assert list(accounts.default_losses[1:]) == approx([12, 0.6 * (17.6 + 20)])


def test_losses_reach_profit_sharing_and_sovereigns_bear_none():
    def credited(issuer, price):
        assets = [bond(price, 1000, 0.1, 1, rating="A", issuer_type=issuer)]
        return years([{"profit_share": 0.9}], assets, credit=credit(**STILL)).credited_rate[1]

    assert credited("sovereign", 1100) == approx(0.09)
    assert credited("corporate", 1100 * 0.988) == approx(0.9 * (100 - 0.02 * 0.6 * 1100) / 1000)


def test_a_linked_bond_and_expenses_follow_the_index():
    def surprised(path):
        index = np.array([[1, 1.05, 1.1]])
        return replace(path, inflation=replace(path.inflation, index=index))

    assets = [bond(30 * 1.02 + 1030 * 1.02**2, 1000, 0.03, coupon_type="inflation-linked")]
    study = fund(assets=assets, inflation=TWO_PERCENT, horizon=2, expenses__per_contract=10)
    accounts = accounts_on(study, surprised)
    assert list(accounts.bond_income[1:]) == approx([30 * 1.05 + 50, 30 * 1.1 + 50])
    assert (accounts.bonds_book[1], accounts.bonds[1]) == approx((1050, 1030 * 1.05 * 1.02))
    assert list(accounts.contract_expenses[1:]) == approx([10, 10.5])


def test_a_floating_bond_pays_the_rate_fixed_a_year_before():
    def risen(path):
        prices = path.zero_coupon.copy()
        prices[0, 1:] = 1.05 ** -np.arange(3.0)
        return replace(path, zero_coupon=prices, deflator=np.array([[1, 1 / 1.02, 1 / 1.071]]))

    assets = [bond(1000 + 10 / 1.02 + 10 / 1.02**2, 1000, 0.01, coupon_type="floating")]
    accounts = accounts_on(fund(assets=assets, curve__flat_rate=0.02, horizon=2), risen)
    assert list(accounts.bond_income[1:]) == approx([30, 60])
    assert (accounts.bonds_book[1], accounts.bonds[1]) == approx((1000, 1060 / 1.05))


@pytest.mark.parametrize(
    ("purchase", "income"),
    [
        ({"rating": "BB"}, 1030 * (1.03 / 0.88 - 1)),
        ({"rating": "BB", "coupon_type": "floating"}, 1030 * (1.03 / 0.88 - 1)),
        ({"coupon_type": "floating", "maturity": 6}, 30.9),
        ({"coupon_type": "inflation-linked", "maturity": 6}, 30.9),
    ],
)
def test_each_purchase_is_at_par(purchase, income):
    purchases = [{"weight": 0.25, "maturity": 1, **purchase}, {"weight": 0.75}]
    keys = {"credit": credit(**STILL), "inflation": TWO_PERCENT, "curve__flat_rate": 0.03}
    study = fund(horizon=2, investment={"allocation": {"bond": 1}, "purchases": purchases}, **keys)
    accounts = accounts_on(study, lambda path: path)
    assert (accounts.bonds[1], accounts.bonds_book[1]) == approx((1030, 1030))
    assert accounts.bond_income[2] == approx(0.25 * income + 0.75 * 30.9)


@pytest.mark.parametrize(
    ("row", "keys", "message"),
    [
        (
            {"rating": "B"},
            {},
            "row 2, column 'rating': the credit model has no rating B, only A, BB",
        ),
        ({"rating": "NR"}, {}, 'row 2.*write unrated = "BBB"'),
        ({"rating": "good"}, {}, "'good' is not a rating"),
        ({"rating": "A", "coupon_type": "OATi"}, {}, "row 2.*the scenarios have no inflation"),
        (
            {"rating": "A"},
            {"investment__purchases": [{"weight": 1, "rating": "AAA"}]},
            r"investment.purchases\[1\].rating: the credit model has no rating AAA",
        ),
        ({"rating": "A"}, {"investment__purchases": [{"weight": 0.9}]}, "sum to 0.9, not 1"),
    ],
)
def test_bonds_that_cannot_be_priced_are_refused(row, keys, message):
    with pytest.raises(InputError, match=message):
        euroalm.value(fund(assets=[bond(1000, **row)], credit=credit(**STILL), **keys))


def test_an_unrated_bond_takes_the_rating_that_the_study_gives():
    keys = {"credit": credit(**STILL), "portfolio__unrated": "BB"}
    assert years(assets=[bond(880, 1000, maturity=1)], **keys).default_losses[1] == approx(120)
