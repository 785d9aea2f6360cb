"""Hand-worked years of each term of a product, and of overheads. The assets are cash."""

import pytest
from pytest import approx

import euroalm
from alm.fund.portfolio_shocks import with_expenses_scaled
from alm.projection.execution import Execution
from alm.valuation.policies.by_policy import value_policies
from alm.valuation.policies.cohort_values import COMMON_BONUSES
from alm.valuation.value import value_fund
from portfolios.liabilities.lives import Stress
from tests.funds import frame, fund, line, products, years

A, B = {"product": "A"}, {"product": "B"}
SHARING = {"profit_share": 0.9, "fee_rate": 0.005}
CASH = [line("cash", 2000.0)]
SMOOTHED = {"profit_sharing__smoothing": True, "profit_sharing__margin_floor": 0.1}


def rates_of(study):
    """Each product's credited rate in a run of one year, from its value."""
    discount = study.curve.discount(1.0)
    return list(euroalm.by_policy(study).best_estimate / discount / 1000 - 1)


def test_commissions_fall_on_opening_reserves_and_on_gross_premiums():
    listed = products(A | {"commission_rate": 0.003, "premium_commission_rate": 0.02}, B)
    rows = [A | {"premium": 100.0, "premium_loading": 0.03}, B | {"premium": 50.0}]
    study = fund(rows, CASH, expenses__reserve_rate=0.001, horizon=1, **listed)
    year = euroalm.trace(study, 0).accounts.loc[1]
    assert (year.commissions, year.contract_expenses, year.result) == approx((5, 7, 3 - 7))
    assert list(euroalm.value(study).by_product.commissions) == approx([5, 0])


def test_a_commission_equals_the_same_reserve_rate(cases, cli, tmp_path):
    study = euroalm.load(cases / "small-fund", {"run.scenarios": 64})
    names = list(dict.fromkeys(study.portfolio.contracts.table["product"]))
    table = frame({"product": names, "commission_rate": [0.003] * len(names)})
    higher = {"expenses.reserve_rate": study.settings.expenses.reserve_rate + 0.003}
    paid, spent = (
        euroalm.value(study.with_values(k)) for k in ({"portfolio.products": table}, higher)
    )
    for name in ("best_estimate", "guaranteed", "expenses", "shareholder_value"):
        assert getattr(paid, name) == approx(getattr(spent, name), rel=1e-11)
    assert paid.best_estimate > 1.001 * euroalm.value(study).best_estimate

    table.write_csv(tmp_path / "products.csv")
    keys = ("--scenarios", "64", "--set", f"portfolio.products={tmp_path / 'products.csv'}")
    rows = cli("value", str(cases / "small-fund"), "--json", *keys).json()["by_product"]
    assert [row["commissions"] for row in rows] == approx(list(paid.commissions.values()))


def test_a_product_has_its_own_expenses_and_takes_the_studys_where_it_is_silent():
    listed = products(A | {"reserve_rate": 0.0, "per_contract": 2.0}, B | {"benefit_rate": 0.05})
    spent = {"reserve_rate": 0.004, "per_contract": 1.0, "benefit_rate": 0.01}
    rows = [A | {"count": 10}, B | {"count": 3}]
    year = years(rows, CASH, expenses=spent, lapse__structural=0.1, **listed).loc[1]
    assert year.contract_expenses == approx((0 + 20 + 1) + (4 + 3 + 5))


def test_overheads_grow_with_inflation_and_outlast_the_contracts():
    spent = {"overhead": 10.0, "inflation": 0.1}
    study = fund([{"term": 1}], expenses=spent, horizon=3)
    assert list(euroalm.trace(study, 0).accounts.overheads) == approx([0, 10, 11, 12.1])
    result = euroalm.value(study)
    assert (result.expenses, result.guaranteed) == approx((33.1, 1033.1))


def test_overheads_lower_the_technical_balance():
    keys = {"profit_sharing__legal_minimum": True, "expenses__overhead": 4.0}
    year = years([{"premium": 100.0, "premium_loading": 0.1}], **keys).loc[1]
    assert year.legal_minimum == approx(0.9 * (10 - 4))


def test_overheads_are_not_a_cost_that_a_contract_takes_away():
    study = fund(expenses__overhead=10.0, horizon=3)
    policies = value_policies(
        study.fund, study.portfolio, study.source, euroalm.value(study), Execution(1)
    )
    assert policies.savings(Stress(), COMMON_BONUSES) == approx([30])


def test_an_expense_shock_reaches_products_and_overheads_but_not_commissions():
    listed = products(reserve_rate=0.002, commission_rate=0.003)
    study = fund(expenses__overhead=10.0, horizon=2, **listed)
    shocked = value_fund(with_expenses_scaled(study.fund, 1.1, 0.01), study.source, Execution(1))
    assert shocked.expenses == approx(2 * (2.2 + 3) + 11 * (1 + 1.01))


def test_each_product_has_its_own_dynamic_lapses():
    listed = products(
        A | {"dynamic_lapse": "onc-max"},
        B | {"rc_max": 0.1},
        {"product": "C", "dynamic_lapse": "none"},
    )
    rows = [
        {"product": n, "last_credited_rate": 0.01, "reserve": 10.0**k}
        for k, n in enumerate("ABC", 2)
    ]
    year = years(rows, lapse__dynamic="onc-mid", expected_rate__fixed=0.04, **listed).loc[1]
    # Three points short: 3/4 of the way to onc-max's 40%, and half of the way on onc-mid's slope.
    assert year.surrenders == approx(100 * 0.3 + 1000 * 0.05)


def test_leavers_earn_a_share_of_their_last_rate_unless_the_guarantee_is_higher():
    rows = [{"last_credited_rate": 0.0505}, {"last_credited_rate": 0.07, "guaranteed_rate": 0.0609}]
    study = fund(rows, CASH, lapse__structural=0.1, horizon=1, **products(exit_rate_share=0.8))
    year = euroalm.trace(study, 0).accounts.loc[1]
    assert year.surrenders == approx(100 * 1.02 + 100 * 1.03)
    assert (year.exit_interest, year.result) == approx((2, -2 - 3 - 900 * 0.0609))
    assert euroalm.value(study).discretionary == approx(2)


def test_interest_paid_to_leavers_counts_towards_the_legal_minimum():
    row = {"last_credited_rate": 0.0505, "premium": 100.0, "premium_loading": 0.1}
    keys = {"lapse__structural": 0.1, "profit_sharing__legal_minimum": True}
    year = years([row], **keys, **products(exit_rate_share=0.8)).loc[1]
    assert year.legal_minimum == approx(0.9 * 9 - 2)


def test_penalties_follow_seniority_unless_the_row_has_its_own():
    listed = products(penalty_1=0.05, penalty_2=0.04, penalty_3=0.02, penalty_5=0.01)
    rows = [{"seniority": 1.5}, {"seniority": 0, "reserve": 10.0, "surrender_penalty": 0.03}]
    accounts = years(rows, lapse__structural=0.5, horizon=5, **listed)
    on_scale = [500 * 0.04, 250 * 0.02, 0, 62.5 * 0.01, 0]
    assert list(accounts.penalties[1:]) == approx(
        [p + 0.3 / 2**t for t, p in enumerate(on_scale, 1)]
    )


def test_a_share_credited_in_its_year_skips_the_ppb_and_takes_nothing_from_the_others():
    listed = products(A | {"credit_in_year": "yes"}, B)
    keys = SMOOTHED | {"curve__flat_rate": 0.05, "target_rate__fixed": 0.01}
    year = years([A | SHARING, B | SHARING], CASH, **keys, **listed).loc[1]
    # Each is owed 90% x 5% - 0.5% = 4%. A gets it, and B gets the target.
    assert (year.contractual_amount, year.contractual_in_year) == approx((80, 40))
    assert (year.target_amount, year.ppb_allocated, year.ppb_released) == approx((50, 40, 10))
    assert (year.reserves, year.ppb) == approx((2050, 30))
    study = fund([A | SHARING, B | SHARING], CASH, horizon=1, **keys, **listed)
    assert rates_of(study) == approx([0.04 + 0.015, 0.01 + 0.015])  # with half of the PPB each


def test_a_spread_raises_one_products_target():
    listed = products(A | {"target_spread": 0.004}, B | {"target_spread": -0.001})
    keys = SMOOTHED | {"curve__flat_rate": 0.05, "target_rate__fixed": 0.02, "horizon": 1}
    study = fund([A | SHARING, B | SHARING], CASH, **keys, **listed)
    left = (80 - 24 - 19) / 2000
    assert rates_of(study) == approx([0.024 + left, 0.019 + left])


@pytest.mark.parametrize(("carries", "owed"), [("yes", [0, 0, 5, 20]), ("no", [0, 20, 20, 20])])
def test_a_negative_account_is_made_good_before_more_is_shared(carries, owed):
    # The guarantee of 5.5% lasts a year, on a yield of 2%: the account is -35, then about +20.
    row = {"profit_share": 1.0, "guaranteed_rate": 0.055, "guarantee_term": 1}
    listed = products(carry_losses=carries, credit_in_year="yes")
    accounts = years([row], curve__flat_rate=0.02, horizon=4, **listed)
    earned = 0.02 * accounts.reserves.to_numpy()[:-1]
    carried = [-35, -35 + earned[1], 0, 0] if carries == "yes" else [0] * 4
    expected = [0, max(earned[1] + carried[0], 0), earned[2] + carried[1], earned[3]]
    assert list(accounts.contractual_carry[1:]) == approx(carried)
    assert list(accounts.discretionary_interest[1:]) == approx(expected)
    assert expected == approx(owed, abs=3)


def test_a_carried_account_pools_its_contracts_and_leaves_other_products_their_due():
    rows = [A | SHARING | {"guaranteed_rate": 0.05}, A | SHARING, B | SHARING]
    listed = products(A | {"carry_losses": "yes"}, B)
    study = fund(rows, [line("cash", 3000.0)], curve__flat_rate=0.05, horizon=1, **listed)
    assert rates_of(study) == approx([0.05, 0.04 - 0.01, 0.04])


def test_gains_are_realised_until_a_carried_account_meets_the_target():
    rows = [SHARING | {"guaranteed_rate": 0.03}, SHARING]
    assets = [line("equity", 3000.0, 2000.0)]
    keys = SMOOTHED | {"target_rate__fixed": 0.02}
    year = years(rows, assets, **keys, **products(carry_losses="yes")).loc[1]
    # The account is 2000 x (90% y - 0.5%) - 30, and the target needs 20: y = 60 / 1800.
    assert (year.gains_for_target, year.discretionary_interest) == approx((2000 * 60 / 1800, 20))


def test_annuities_take_their_products_commission():
    pension = {"product": "B", "age": 70, "sex": "M", "annuity": 100.0, "technical_rate": 0.0}
    keys = {
        "mortality": {"male": "TGH05", "female": "TGH05"},
        "portfolio__annuities": frame([pension]),
    }
    accounts = years([A | {"age": 50}], **keys, **products(A, B | {"commission_rate": 0.01}))
    assert accounts.commissions[1] == approx(0.01 * (accounts.reserves[0] - 1000))
