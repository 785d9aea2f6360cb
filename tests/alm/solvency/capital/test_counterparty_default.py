from math import sqrt

import pytest
from pytest import approx

import euroalm
from tests.funds import fund, line


def cash(value, rating=None, issuer=None, **more):
    return line("cash", value, rating=rating, issuer=issuer, **more)


def scr(*assets, contract=None, **keys):
    return euroalm.scr(fund([contract or {}], list(assets), **keys))


def test_two_banks_by_hand():
    p, q = 0.0005, 0.0024
    u, v = p * (1 - p), q * (1 - q)
    between = u * u * 60**2 / (2.5 * p - p * p) + v * v * 40**2 / (2.5 * q - q * q)
    between += 2 * u * v * 60 * 40 / (1.25 * (p + q) - p * q)
    within = 1.5 * u * 60**2 / (2.5 - p) + 1.5 * v * 40**2 / (2.5 - q)
    result = scr(cash(40.0, "BBB", "Small"), cash(60.0, "A", "Large"))
    assert result.modules["default"][:2] == approx([3 * sqrt(between + within)] * 2)
    assert round(result.modules["default"].gross, 4) == 8.0581
    assert result.counterparty_default.banks == [("Large", 60, approx(p)), ("Small", 40, approx(q))]


@pytest.mark.parametrize(
    ("rating", "probability", "multiple"),
    [("AAA", 2e-5, 3), ("AA", 1e-4, 3), ("BBB", 0.0024, 3), ("NR", 0.005, 5), ("BB", 0.012, 5)],
)
def test_one_bank_has_the_variance_of_one_default(rating, probability, multiple):
    charge = multiple * 1000 * sqrt(probability * (1 - probability))
    assert scr(cash(1000.0, rating)).modules["default"].gross == approx(charge)


@pytest.mark.parametrize("rating", ["B", "CCC"])
def test_past_a_deviation_of_a_fifth_all_is_lost(rating):
    assert scr(cash(1000.0, rating)).modules["default"].gross == 1000


def test_a_group_is_one_name_and_neither_an_overdraft_nor_a_central_bank_counts():
    treasury = cash(500.0, issuer="Treasury", issuer_type="sovereign", country="FR")
    lines = [cash(300.0, "AA", "Bank"), cash(100.0, "BBB", "BANK"), cash(-50.0, "A", "Bank")]
    mean = (300 * 0.0001 + 100 * 0.0024) / 400
    assert scr(treasury, *lines).counterparty_default.banks == [("Bank", 400, approx(mean))]


def test_cash_with_no_rating_takes_that_of_the_study_and_says_so():
    result = scr(cash(1000.0), solvency__bank_rating="AA")
    assert result.modules["default"].gross == approx(3000 * sqrt(1e-4 * (1 - 1e-4)))
    assert any("taken to be rated AA" in warning for warning in result.warnings)


def test_receivables_join_cash_and_stay_in_the_risk_margin_for_a_year():
    owed = {"solvency__receivables": 200.0, "solvency__overdue_receivables": 10.0}
    result = scr(cash(1000.0, "A"), horizon=2, **owed)
    first, second = 3000 * sqrt(0.0005 * 0.9995), 0.15 * 200 + 0.9 * 10
    assert result.modules["default"].gross == approx(
        sqrt(first**2 + 1.5 * first * second + second**2)
    )
    assert list(result.future_scr) == approx([second + 0.0045 * 1000, 0])
    assert result.own_funds == approx(210 - 0.06 * (second + 4.5))


def test_bonuses_absorb_the_loss_by_hand():
    """Policyholders get 90% of a yield of 10%. The loss takes it from the year's income."""
    result = scr(cash(1000.0, "AAA"), contract={"profit_share": 0.9}, curve__flat_rate=0.1)
    loss = 3000 * sqrt(2e-5 * (1 - 2e-5))
    assert result.modules["default"][:2] == approx((loss, loss - 0.9 * (1.1 * loss) / 1.1))
    assert result.shocks["default"].accounting_leak < 1e-14


def test_a_supplied_charge_wins_even_at_zero():
    result = scr(cash(1000.0), solvency__counterparty_default=0)
    assert (result.modules["default"].gross, result.counterparty_default) == (0, None)
    assert list(result.templates["S.26.02"].index) == ["R0400"]


@pytest.mark.parametrize(
    ("terms", "loss", "probability"),
    [
        ({"rating": "A"}, 0.5 * 200, 0.0005),
        ({"rating": "AA", "scr_saved": 40.0}, 0.5 * (200 + 20), 0.0001),
        ({"collateral": 60.0}, 100 - 30, 0.042),
        ({"rating": "NR"}, 100, 0.042),
        ({"rating": "BBB", "collateral": 60.0, "collateral_factor": 1.0}, 100 - 60, 0.0024),
    ],
)
def test_the_loss_on_a_reinsurer(terms, loss, probability):
    reinsurers = [{"name": "Re", "recoverable": 200.0} | terms]
    risk = scr(line("equity", 1000.0), solvency__reinsurers=reinsurers).counterparty_default
    assert risk.banks == [("Re", approx(loss), approx(probability))]


def test_a_reinsurer_is_an_asset_stays_in_the_risk_margin_and_lowers_the_linear_mcr():
    reinsurers = [{"name": "Re", "rating": "A", "recoverable": 200.0}]
    result = scr(cash(1000.0, "AAA"), horizon=2, solvency__reinsurers=reinsurers)
    charge = 3 * 100 * sqrt(0.0005 * 0.9995)
    assert list(result.future_scr) == approx([1.3 * charge, 1.3 * charge / 2])
    assert result.own_funds == approx(200 - 0.06 * 1.3 * 1.5 * charge)
    assert result.linear_mcr == approx(0.037 * 800)


def test_derivatives_join_the_cash_at_their_bank_and_full_collateral_leaves_no_loss():
    swaps = [{"name": "LARGE", "rating": "A", "loss_given_default": 25.0}]
    swaps.append({"name": "Small", "rating": "BBB", "loss_given_default": 40.0})
    secured = [{"name": "Re", "recoverable": 10.0, "collateral": 50.0}]
    keys = {"solvency__other_counterparties": swaps, "solvency__reinsurers": secured}
    result = scr(cash(35.0, "A", "Large"), **keys)
    assert round(result.modules["default"].gross, 4) == 8.0581
    assert [each.name for each in result.counterparty_default.banks] == ["Large", "Small"]
    assert result.risk_margin == 0
