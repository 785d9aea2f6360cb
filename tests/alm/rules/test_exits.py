"""Hand-worked years of exits, premiums, expenses and the expected rate."""

from dataclasses import replace

import pytest
from pytest import approx

from alm.fund.liabilities import build_liabilities
from alm.projection.execution import Execution
from alm.valuation.value import value_fund
from portfolios.liabilities.lives import Stress
from tests.funds import frame, fund, line, years

TABLE = frame({"age": [60, 61], "qx": [0.1, 0.2]})
MORTALITY = {"male": TABLE, "female": TABLE}
LIFE = {"age": 60, "sex": "M"}


def test_deaths_come_first_then_surrenders_then_partial_ones():
    contract = LIFE | {
        "guaranteed_rate": 0.0404,
        "count": 10,
        "surrender_penalty": 0.05,
        "seniority": 0,
    }
    keys = {"mortality": MORTALITY, "lapse": {"structural": 0.2, "partial": 0.5}}
    year = years([contract], **keys).loc[1]
    assert year.deaths == approx(100 * 1.02)
    assert (year.surrenders, year.partial_surrenders) == approx(
        (180 * 1.02 * 0.95, 360 * 1.02 * 0.95)
    )
    assert (year.reserves, year.contracts) == approx((360 * 1.0404, 7.2))


def test_everybody_dies_past_the_end_of_the_table():
    assert list(years([LIFE], mortality=MORTALITY, horizon=4).deaths) == approx(
        [0, 100, 180, 720, 0]
    )


def test_a_lapse_table_follows_seniority_and_its_last_row_carries_on():
    table = frame({"seniority": [0, 8, 9], "rate": [0.03, 0.1, 0.06]})
    accounts = years([{"seniority": 7}], lapse__structural=table, horizon=4)
    assert list(accounts.structural_lapse_rate[1:]) == approx([0.03, 0.1, 0.06, 0.06])


def test_no_penalty_is_taken_after_ten_years():
    contract = {"surrender_penalty": 0.05, "seniority": 9}
    assert list(years([contract], lapse__structural=0.1, horizon=2).penalties) == approx([0, 5, 0])


@pytest.mark.parametrize(
    ("law", "gap", "lapse"),
    [
        ("onc-max", -0.05, 0.45),
        ("onc-max", -0.01, 0.15),
        ("onc-max", 0.005, 0.05),
        ("onc-max", 0.025, 0.03),
        ("onc-min", -0.03, 0.10),
        ("onc-min", 0.05, 0.0),
        ("onc-mid", -0.03, 0.20),
        ([-0.02, -0.01, 0, 0.01, 0, 1], -0.03, 1.0),
    ],
)
def test_dynamic_lapses_follow_acprs_law_within_0_and_1(law, gap, lapse):
    keys = {"curve__flat_rate": 0.06, "lapse": {"structural": 0.05, "dynamic": law}}
    assert years([{"last_credited_rate": 0.06 + gap}], **keys).surrenders[1] == approx(1000 * lapse)


def test_a_contract_is_paid_at_its_term_after_crediting():
    accounts = years([{"guaranteed_rate": 0.1, "term": 2}], horizon=3)
    assert list(accounts.maturities) == approx([0, 0, 1210, 0])
    assert list(accounts.contracts) == [1, 1, 0, 0]


def test_premiums_come_from_those_who_stay_and_earn_half_a_year():
    contract = {"guaranteed_rate": 0.04, "premium": 100, "premium_loading": 0.05, "premium_term": 1}
    accounts = years([contract], lapse__structural=0.2, horizon=2)
    assert list(accounts.premiums) == approx([0, 80, 0])
    assert accounts.reserves[1] == approx(800 * 1.04 + 76 * 1.02)


def test_each_expense_has_its_own_base():
    spent = {"reserve_rate": 0.003, "per_contract": 2, "inflation": 0.1}
    spent |= {"benefit_rate": 0.01, "asset_rate": 0.001}
    assets = [line("equity", 1500, 1000)]
    accounts = years([{"count": 5}], assets, expenses=spent, lapse__structural=0.2, horizon=2)
    assert list(accounts.contract_expenses[1:]) == approx([3 + 10 + 2, 2.4 + 8.8 + 1.6])
    assert accounts.asset_expenses[1] == approx(1.5)


def test_the_expected_rate_is_a_moving_mean_that_includes_the_opening_rate():
    keys = {"curve__flat_rate": 0.03, "profit_sharing__smoothing": True, "horizon": 3}
    accounts = years(expected_rate={"years": 3, "history": [0.0, 0.06, 0.2]}, **keys)
    assert list(accounts.expected_rate[1:]) == approx([0.03, 0.02, 0.03])


def test_the_expected_rate_can_blend_last_years_returns():
    keys = {"curve__flat_rate": 0.03, "profit_sharing__smoothing": True, "horizon": 2}
    blend = {"weights": {"rate": 0.8, "equity": 0.2}, "last_returns": {"equity": -0.07}}
    assert list(years(expected_rate=blend, **keys).expected_rate[1:]) == approx([0.01, 0.03])


def test_a_mass_lapse_is_paid_at_once_and_the_books_still_balance():
    keys = {"curve__flat_rate": 0.04, "investment__allocation": {"equity": 1}}
    study = fund([{"guaranteed_rate": 0.02}], [line("equity", 1500, 1100)], **keys)
    contracts = replace(study.portfolio.contracts, stress=Stress(mass_lapse=0.4))
    liabilities = build_liabilities(study.settings, replace(study.portfolio, contracts=contracts))
    result = value_fund(replace(study.fund, liabilities=liabilities), study.source, Execution())
    assert result.best_estimate == approx(400 + 600 * 1.02 / 1.04)
    assert result.leakage.accounting < 1e-14
