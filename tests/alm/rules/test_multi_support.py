"""Hand-worked years and closed forms for units' bonds, premiums, death floors and switches."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import euroalm
from alm.fund.portfolio_shocks import with_unit_bonds_repriced
from alm.projection.execution import Execution
from alm.valuation.policies.by_policy import value_policies
from alm.valuation.value import value_fund
from esg import FlatCurve
from portfolios.liabilities.lives import Stress
from tests.credit_cases import credit
from tests.funds import frame, fund, products

LIFE = {"age": 60, "sex": "M"}
UNITS = LIFE | {"reserve": 1000.0, "fee_rate": 0.0, "equity_share": 1.0}
DEATHS = [0.1, 0.2, 0.05, 0.3, 0.15]
TABLE = frame({"age": range(60, 65), "qx": DEATHS})
MORTAL = {"mortality": {"male": TABLE, "female": TABLE}}
IN_UNITS = {"unit_fee_rate": 0.01, "unit_equity_share": 1.0}
IN_EUROS = {"guaranteed_rate": 0.02, "profit_share": 0.0, "fee_rate": 0.0}
RATES = {"model": "hull-white", "mean_reversion": 0.05, "volatility": 0.01}


def linked(*rows, euros=0.0, **keys):
    units = frame([UNITS | row for row in rows or [{}]])
    return fund([LIFE | {"reserve": euros}], portfolio__unit_linked=units, **keys)


def forward(study):
    return euroalm.trace(study, 0).accounts


def test_the_floor_tops_up_deaths_and_shrinks_with_exits_but_not_with_fees():
    keys = MORTAL | {"curve__flat_rate": 0.05, "lapse": {"structural": 0.2, "partial": 0.5}}
    accounts = forward(linked({"death_floor": 1500.0, "fee_rate": 0.01}, horizon=2, **keys))
    # 0.9 x 0.8 x 0.5 stays after a year.
    second = 0.2 * 0.36 * (1500 - 1050 * 0.99 * 1.05)
    assert list(accounts.death_floor_cost) == approx([0, 0.1 * (1500 - 1050), second])
    assert accounts.result[1] == approx(50 + 1050 * 0.36 * 0.01 - 45)


def test_the_floor_stops_at_its_age():
    study = linked({"death_floor": 1500.0, "death_floor_age": 62}, horizon=3, **MORTAL)
    assert list(forward(study).death_floor_cost) == approx([0, 50, 0.9 * 0.2 * 500, 0])


@pytest.mark.parametrize("measure", ["Q", "P"])
def test_the_floor_is_worth_its_sum_of_black_scholes_puts(measure):
    rate, volatility, fee, lapse, floor = 0.03, 0.2, 0.01, 0.06, 1100.0
    keys = MORTAL | {"curve__flat_rate": rate, "equity__volatility": volatility, "horizon": 5}
    keys |= {"lapse__structural": lapse, "run__scenarios": 4096, "real_world__equity_premium": 0.03}
    covered, bare = (
        euroalm.value(linked({"fee_rate": fee, "death_floor": each}, **keys), measure)
        for each in (floor, 0.0)
    )
    t, deaths = np.arange(1, 6), np.array(DEATHS)
    dying = deaths * np.append(1, np.cumprod((1 - deaths) * (1 - lapse))[:-1])
    spot, strike, spread = 1000 * (1 - fee) ** (t - 1), floor / (1 + rate) ** t, volatility * t**0.5
    d1 = np.log(spot / strike) / spread + spread / 2
    puts = dying @ (strike * norm.cdf(spread - d1) - spot * norm.cdf(-d1))
    cost, error = covered.change_from(bare)
    assert abs(cost - puts) < 4 * error < 0.03 * puts
    assert covered.discretionary == approx(0, abs=1e-9)


def test_a_premium_buys_units_at_year_end_and_raises_the_floor():
    row = {"premium": 100.0, "premium_term": 1.5, "premium_loading": 0.04, "death_floor": 2000.0}
    listed = products(premium_commission_rate=0.01, unit_commission_rate=0.002)
    accounts = forward(linked(row, horizon=3, curve__flat_rate=0.0404, **MORTAL, **listed))
    assert list(accounts.unit_linked_premiums) == approx([0, 90, 36, 0])
    units = 1040.4 * 0.9 + 86.4 * 1.02
    assert (accounts.units[1], accounts.unit_linked_loadings[1]) == approx((units, 3.6))
    assert accounts.commissions[1] == accounts.unit_linked_expenses[1] == approx(2 + 0.9)
    assert accounts.death_floor_cost[2] == approx(0.2 * (1800 + 86.4 - units * 1.0404))


def test_a_bond_fund_rolls_zero_coupon_bonds_of_its_duration():
    row = {
        "equity_share": 0.0,
        "bond_share": 1.0,
        "bond_duration": 4.25,
        "bond_rating": "sovereign",
    }
    study = linked(row, horizon=2, rates=RATES, curve__flat_rate=0.02)
    prices = study.source.block(0, 2, 5).zero_coupon[2]
    growth = [prices[1, m - 1] / prices[0, m] * prices[2, m - 1] / prices[1, m] for m in (4, 5)]
    assert euroalm.trace(study, 3).accounts.units[2] == approx(np.dot([750, 250], growth))
    moved = with_unit_bonds_repriced(study.portfolio, FlatCurve(0.02), FlatCurve(0.03))
    expected = 750 * (1.02 / 1.03) ** 4 + 250 * (1.02 / 1.03) ** 5
    assert moved.unit_linked.values.sum() == approx(expected)


def test_a_rated_bond_fund_bears_defaults_and_is_still_worth_its_price():
    row = {"equity_share": 0.0, "bond_share": 1.0, "bond_duration": 5, "bond_rating": "BB+"}
    study = linked(row, horizon=5, credit=credit(), curve__flat_rate=0.02, run__scenarios=512)
    result = euroalm.value(study)
    assert result.scenario_values.best_estimate.std() > 10
    assert abs(result.plain.best_estimate - 1000) < 4 * result.plain.standard_error
    with pytest.raises(euroalm.InputError, match="rated AAA, and the credit model has only"):
        _ = linked(row | {"bond_rating": "AAA"}, credit=credit()).fund


def test_switches_run_both_ways_at_year_end():
    listed = products(switch_to_units=0.1, switch_from_units=0.2, **IN_UNITS)
    row = LIFE | {"guaranteed_rate": 0.02}
    study = fund([row], curve__flat_rate=0.05, horizon=2, **MORTAL, **listed)
    first, second = (forward(study).loc[t] for t in (1, 2))
    assert (first.switches_to_units, first.reserves, first.units) == approx((91.8, 826.2, 91.8))
    grown = 91.8 * 1.05
    assert (second.unit_linked_benefits, second.unit_linked_fees) == approx(
        (0.2 * grown, 0.008 * grown)
    )
    back, out = 0.2 * 0.792 * grown, 0.1 * 826.2 * 0.8 * 1.02
    assert (second.switches_to_euros, second.switches_to_units) == approx((back, out))
    assert (second.reserves, second.units) == approx((9 * out + back, 4 * back + out))
    assert second.own_funds == approx(0, abs=1e-9)


def test_unit_linked_rows_switch_into_their_products_terms_and_their_floor_shrinks():
    listed = products(switch_from_units=0.25, **IN_EUROS)
    accounts = forward(linked({"death_floor": 1200.0}, horizon=2, **MORTAL, **listed))
    assert (accounts.switches_to_euros[1], accounts.reserves[1]) == approx((225, 225))
    assert accounts.deaths[2] == approx(0.2 * 225 * 1.02**0.5)
    assert accounts.reserves[2] == approx(225 * 0.8 * 1.02 + 675 * 0.8 * 0.25)
    assert accounts.death_floor_cost[2] == approx(0.2 * 0.9 * 0.75 * 200)


def test_a_share_of_dynamic_lapses_goes_to_units():
    keys = {"lapse": {"structural": 0.1, "dynamic": "onc-mid"}, "expected_rate__fixed": 0.03}
    row = {"last_credited_rate": 0.0, "count": 100}
    year = forward(fund([row], **keys, **products(lapses_to_units=0.4, **IN_UNITS))).loc[1]
    # The law asks for 15% more: 9% leave, and 6% switch.
    assert (year.surrenders, year.switches_to_units, year.reserves) == approx((190, 60, 750))
    assert year.contracts == approx(81)


def test_bonuses_that_are_switched_stay_discretionary():
    listed = products(switch_to_units=1.0, **IN_UNITS)
    result = euroalm.value(
        fund([{"profit_share": 0.8}], curve__flat_rate=0.05, horizon=2, **listed)
    )
    assert (result.guaranteed, result.discretionary) == approx((990 / 1.05, 40 * 0.99 / 1.05))


def test_trading_sets_aside_the_switches_and_the_floor():
    keys = {"investment": {"allocation": {"bond": 1.0}, "set_aside_outflows": True}}
    listed = products(switch_to_units=0.1, switch_from_units=0.05, **IN_UNITS, **IN_EUROS)
    study = linked({"death_floor": 1200.0}, euros=1000.0, **keys, **MORTAL, **listed)
    assert forward(study).set_aside[1] == approx(90 - 45 + 20)


def test_the_general_rules_give_the_closed_form_of_simple_units():
    rows = [{"fee_rate": 0.01, "equity_share": 0.6, "count": 4}, {"age": 61, "count": 1}]
    spent = {"reserve_rate": 0.002, "per_contract": 1.0, "benefit_rate": 0.01, "inflation": 0.02}
    keys = MORTAL | {"lapse": {"structural": 0.1, "partial": 0.05}, "expenses": spent}
    keys |= {"horizon": 4, "rates": RATES, "equity__volatility": 0.2}
    simple, general = linked(*rows, **keys), linked(*rows, **keys, **products(per_contract=1.0))
    assert type(simple.fund.liabilities.units) is not type(general.fund.liabilities.units)
    for view in (
        lambda study: euroalm.trace(study, 2).accounts,
        lambda study: euroalm.by_policy(study).best_estimate,
    ):
        np.testing.assert_allclose(view(general), view(simple), atol=1e-9)


@pytest.mark.parametrize(
    "stress",
    [Stress(death_factor=1.15), Stress(lapse_factor=1.5), Stress(mass_lapse=0.4), Stress(1, 0.01)],
)
@pytest.mark.parametrize("table", ["contracts", "unit_linked"])
def test_a_rows_value_under_a_stress_is_that_of_the_stressed_fund(table, stress):
    listed = products(switch_to_units=0.1, switch_from_units=0.2, **IN_UNITS, **IN_EUROS)
    row = {"death_floor": 1200.0, "premium": 50.0, "fee_rate": 0.01}
    keys = MORTAL | {"lapse": {"structural": 0.1, "partial": 0.05}, "expenses__per_contract": 1.0}
    study = linked(row, euros=800.0, horizon=4, curve__flat_rate=0.03, **keys, **listed)
    base, portfolio = euroalm.value(study), study.portfolio
    policies = value_policies(study.fund, portfolio, study.source, base, Execution(1), (1.5,))
    worth = policies.savings if table == "contracts" else policies.unit_linked
    stressed = replace(portfolio, **{table: replace(getattr(portfolio, table), stress=stress)})
    rerun = value_fund(study.fund.with_business(stressed), study.source, Execution(1))
    change = rerun.best_estimate - base.best_estimate
    assert (worth(stress) - worth(Stress())).sum() == approx(change, abs=1e-9) != 0
    assert rerun.books_balance
