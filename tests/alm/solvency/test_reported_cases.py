"""Small funds on which the standard formula was once wrong, each with its right value."""

import pickle

import numpy as np
import polars as pl
import pytest
from pytest import approx

import euroalm
from tests.funds import frame, fund, line

FLAT = {"curve__flat_rate": 0.03, "solvency__symmetric_adjustment": 0.0, "solvency__mcr_floor": 0}
ALL_CASH = {"investment__allocation": {"cash": 1.0}}
OWED = {"reserve": 1e6, "guaranteed_rate": 0.03}
OAT = {"nominal": 9e5, "coupon_rate": 0.03, "maturity": 10.0, "rating": "AA", "issuer": "France"}
ZERO_COUPON = {"nominal": 1e5 * 1.03**10, "coupon_rate": 0.0, "maturity": 10.0}
DURATION = 10 / 1.03


def beside_a_state_bond(**terms):
    state = line("bond", 9e5, issuer_type="sovereign", country="FR", **OAT)
    assets = [line("bond", 1e5, **ZERO_COUPON | terms), state, line("cash", 1e6)]
    return euroalm.scr(fund([OWED], assets, horizon=10, **FLAT)).modules


def test_a_covered_bond():
    modules = beside_a_state_bond(
        rating="AAA", issuer="SFH", issuer_type="corporate", covered="yes"
    )
    assert modules["spread"].net == approx(1e5 * (0.035 + 0.005 * (DURATION - 5)))
    assert (round(modules["spread"].net), modules["concentration"].net) == (5854, 0)


def test_a_state_that_borrows_in_a_currency_that_is_not_its_own():
    romania = {"rating": "BBB-", "issuer": "Romania", "issuer_type": "sovereign", "country": "RO"}
    modules = beside_a_state_bond(**romania)
    assert modules["spread"].net == approx(1e5 * (0.125 + 0.015 * (DURATION - 5)))
    assert modules["concentration"].net == approx(0.27 * (1e5 - 0.015 * 1e6))
    assert [round(modules[name].net) for name in ("spread", "concentration")] == [19563, 22950]


def test_the_duration_of_a_broken_year():
    times, flows = 0.1 + np.arange(5), np.array([5, 5, 5, 5, 105]) * 1e3
    values = flows / 1.05**times
    terms = {"nominal": 1e5, "coupon_rate": 0.05, "maturity": 4.1, "rating": "BBB"}
    assets = [line("bond", values.sum(), **terms), line("cash", 1e6)]
    spread = euroalm.scr(fund([OWED], assets, horizon=10, **FLAT)).modules["spread"].net
    assert spread == approx(0.025 * values @ times / 1.05)
    assert spread == approx(9071, abs=1)


def payer(reserve, guarantee, years, loading, cash, **keys):
    terms = {"premium": 1e5, "premium_term": years, "premium_loading": loading, "term": years}
    contract = {"reserve": reserve, "count": 100, "guaranteed_rate": guarantee} | terms
    return fund([contract], [line("cash", cash)], horizon=years, **FLAT | ALL_CASH | keys)


def test_a_mass_lapse_stops_the_premiums_where_that_is_worse_than_a_surrender():
    result = euroalm.scr(payer(1e6, 0.035, 10, 0.045, 1.3e6))
    paid_in = [0.955e5 * (1 + 0.035 / 2) * 1.035 ** (10 - year) for year in range(1, 11)]
    profit = sum(1e5 / 1.03 ** (year - 0.5) for year in range(1, 11)) - sum(paid_in) / 1.03**10
    assert result.profit_in_future_premiums == approx(profit)
    assert result.modules["lapse_mass"].net == approx(0.4 * profit)
    assert round(result.modules["lapse_mass"].net) == 6995
    assert result.risk_margin > 0


@pytest.mark.parametrize(("reserve", "year_by_year"), [(2e5, 44_749), (1e6, 70_241)])
def test_the_risk_margin_of_regular_premiums(reserve, year_by_year):
    """Those figures come from the reference SCR of the contract in force at each year end."""
    study = payer(reserve, 0.02, 20, 0.03, 3e5, lapse__structural=0.03)
    assert euroalm.scr(study).risk_margin == approx(year_by_year, rel=0.15)
    pro_rata = euroalm.scr(study.with_values({"solvency.risk_margin_run_off": "best-estimate"}))
    assert pro_rata.risk_margin > 2 * year_by_year
    assert "solvency.growing_run_off" in [warning.code for warning in pro_rata.warnings]


def test_the_bond_funds_of_units_take_the_spread_and_the_interest_shocks():
    units = {"reserve": 1e7, "fee_rate": 0.01, "equity_share": 0.0}
    units |= {"bond_share": 1.0, "bond_duration": 7.0, "bond_rating": "A"}
    keys = {"portfolio__unit_linked": frame([units]), "lapse__structural": 0.05}
    result = euroalm.scr(fund([OWED], [line("cash", 1.1e6)], horizon=30, **FLAT | keys))
    fees = sum(1e7 * (0.95 * 0.99) ** year * 0.95 * 0.01 for year in range(30))
    assert round(fees) == 1_343_143
    assert result.modules["spread"].net == approx(0.084 * fees)
    after = result.shocks["interest_up"]
    assert after.exposure == 1e7
    # Rates of seven years rise by 49% of 3%, and the fund loses about its duration times that.
    assert result.assets - after.assets == approx(1e7 * 7 * 0.49 * 0.03, rel=0.1)


@pytest.mark.parametrize(
    ("keys", "saved"),
    [
        ({"expenses__per_contract": 2.0}, 0.4 * 20),
        ({"expenses__per_contract": 2.0, "solvency__fixed_expense_share": 0.25}, 0.4 * 15),
        ({"expenses__per_contract": 2.0, "solvency__fixed_expense_share": 1.0}, 0),
        ({"expenses__overhead": 20.0}, 0),
        ({"expenses__overhead": 500.0}, 0),
    ],
)
def test_fixed_costs_stay_after_a_mass_lapse(keys, saved):
    """Ten contracts hold 1,000 for a year at 0%, while the market pays 5%."""
    result = euroalm.scr(fund([{"count": 10}], curve__flat_rate=0.05, **keys))
    margin = 0.4 * (1000 - 1000 / 1.05)
    assert result.modules["lapse_mass"].net == approx(margin - saved / 1.05**0.5)


def test_the_euro_and_the_unit_parts_of_a_contract_are_shocked_apart():
    """Its guarantee makes the euro part dearer than its reserve, while its units pay fees."""
    units = frame([{"id": "a", "reserve": 500.0, "fee_rate": 0.02, "equity_share": 1.0}])
    study = fund([{"id": "a", "guaranteed_rate": 0.04}], portfolio__unit_linked=units)
    result = euroalm.scr(study)
    assert result.modules["lapse_mass"].net == approx(0.4 * 0.02 * 500)
    assert result.adverse_reserves["lapse_mass"] == 500


@pytest.fixture(scope="module")
def simple():
    held = {"rates.mean_reversion": 0.03, "rates.volatility": 0.008}
    return euroalm.load("simple-fund", {"run.scenarios": 32, "horizon": 25} | held)


@pytest.fixture(scope="module")
def plain(simple):
    return euroalm.scr(simple)


@pytest.mark.parametrize("rules", [2015, 2027])
def test_the_volatility_adjustment_leaves_the_risk_margin_alone(simple, rules):
    plain = euroalm.scr(simple, rules)
    result = euroalm.scr(simple.with_values({"curve.volatility_adjustment": 0.003}), rules)
    assert result.risk_margin == approx(plain.risk_margin, rel=1e-7)
    provisions = result.templates["S.12.01"]["C0150"]["R0340"]
    assert provisions == approx(plain.best_estimate + plain.risk_margin)
    impact = result.templates["S.22.01"]
    assert list(impact["C0060"]) == approx(list(plain.templates["S.22.01"]["C0010"]))
    assert impact["C0070"]["R0050"] < 0


def test_the_scr_without_the_adjustment_waits_until_it_is_read(simple):
    study = simple.with_values({"curve.volatility_adjustment": 0.003})
    result = pickle.loads(pickle.dumps(euroalm.scr(study)))
    assert callable(result.without_va_source)
    assert result.without_va is result.without_va
    assert result.without_va.scr == approx(euroalm.scr(study, va_impact=True).without_va.scr)
    assert euroalm.scr(study, va_impact=False).without_va is None


def test_default_on_cash_is_absorbed_by_bonuses_and_is_not_in_the_risk_margin(simple, plain):
    gross, net = plain.modules["default"][:2]
    assert gross == approx(3 * 45_602_553 * (0.0005 * 0.9995) ** 0.5)
    assert round(gross) == 3_058_347
    assert 0 < net < 0.7 * gross
    supplied = euroalm.scr(simple.with_values({"solvency.counterparty_default": 9e6}))
    assert supplied.modules["default"] == (9e6, 9e6, 0, 0)
    assert supplied.risk_margin == plain.risk_margin


def test_subordinated_debt_counts_once_and_within_its_limits():
    """The fund borrows 50 million. The right ratios were worked out before tax and default."""
    assets = pl.read_csv(euroalm.load("simple-fund").path.with_name("assets.csv"))
    raised = pl.col("market_value", "book_value") + 50e6 * (pl.col("class") == "cash")
    given = {"subordinated_debt": {"tier_2": 50e6}, "tax_rate": 0, "counterparty_default": 0}
    keys = {
        "run.scenarios": 256,
        "portfolio.assets": assets.with_columns(raised),
        "solvency": given,
    }
    result = euroalm.scr(euroalm.load("simple-fund", keys))
    tier_1 = 1190e6 - result.best_estimate - result.risk_margin - 50e6
    assert result.basic_own_funds == approx(tier_1 + 50e6)
    assert result.own_funds == approx(tier_1 + 0.5 * result.scr)
    assert result.mcr_own_funds == approx(tier_1 + 0.2 * result.mcr)
    assert (result.coverage_ratio, result.mcr_coverage) == approx((1.908, 4.17), rel=0.01)


def test_the_deferred_tax_of_the_simple_fund(simple, plain):
    books = euroalm.check(simple).ledger.book_own_funds + 14e6
    liability = 0.25 * (plain.assets - plain.best_estimate - plain.risk_margin - books)
    assert (plain.deferred_tax, plain.deferred_tax_adjustment) == approx((liability, -liability))
    assert liability > 0


def test_the_surplus_funds_of_the_simple_fund():
    """The PPB is 37 million, of which 3 are due next year."""
    study = euroalm.load(
        "simple-fund", {"run.scenarios": 64, "solvency.surplus_funds": "simplified"}
    )
    result = euroalm.scr(study)
    error = result.standard_errors["surplus_funds"]
    assert abs(result.surplus_funds - 34e6 * 0.586) < 3 * error < 2e6
    assert result.best_estimate == approx(result.valuation.best_estimate - result.surplus_funds)
