"""Hand-worked years of trading plans, the capitalisation reserve, the PDD and bond funds."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import euroalm
from alm.fund.portfolio_shocks import with_bonds_repriced, with_spreads_moved
from alm.projection.engine import project_block
from alm.valuation.gains import opening_assets
from esg.curves.shifted import ShiftedCurve
from esg.scenarios.paths import forward_path
from tests.alm.rules.test_assets import along, bond
from tests.alm.rules.test_risky_bonds import STILL, accounts_on
from tests.credit_cases import credit
from tests.funds import fund, line, years

HULL_WHITE = {"model": "hull-white", "mean_reversion": 0.1, "volatility": 0.01}


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(("sets_aside", "due"), [(False, 0), (True, 918.4)])
def test_trading_sets_aside_maturities_and_levies(sets_aside, due):
    # 900 mature with 2% of interest, levies included, and the other 100 pay levies of 0.4 on 4%.
    contracts = [
        {"reserve": 900.0, "term": 1, "guaranteed_rate": 0.02},
        {"reserve": 100.0, "term": 9, "guaranteed_rate": 0.04},
    ]
    investment = {"allocation": {"equity": 0.9, "cash": 0.1}, "set_aside_outflows": sets_aside}
    year = years(
        contracts, [line("equity", 1200)], investment=investment, tax__social_levy=0.1
    ).loc[1]
    assert (year.set_aside, year.equity) == approx((due, 0.9 * (1200 - due)))
    assert year.cash == approx(1200 - year.equity - 918.4 + 22)  # shareholders pay the interest


def test_what_is_set_aside_earns_last_years_credited_rate():
    keys = {"curve__flat_rate": 0.04, "investment__set_aside_outflows": True}
    accounts = years([{"term": 2, "profit_share": 0.5}], horizon=2, **keys)
    assert list(accounts.set_aside) == approx([0, 0, 1000 * 1.02**2])


def test_the_ppb_is_set_aside_when_the_last_contracts_end():
    investment = {"allocation": {"equity": 1}, "set_aside_outflows": True}
    keys = {"investment": investment, "balance_sheet__ppb": [50]}
    year = years([{"term": 1}], [line("equity", 1200)], **keys).loc[1]
    assert (year.set_aside, year.equity, year.cash) == approx((1050, 150, 0))


def test_a_large_overdraft_is_warned_of_until_it_is_set_aside():
    contracts = [{"reserve": 900.0, "term": 5}, {"reserve": 100.0}]
    study = fund(contracts, [line("cash", 1050)], horizon=8, investment__allocation={"bond": 1})
    (warning,) = (each for each in euroalm.value(study).warnings if each.code == "assets.overdraft")
    assert [warning.figures[key] for key in ("amount", "year", "share")] == approx([900, 5, 1])
    assert "set_aside_outflows" in warning
    assert "assets.overdraft" in codes(euroalm.trace(study))
    careful = study.with_values({"investment.set_aside_outflows": True})
    assert "assets.overdraft" not in codes(euroalm.value(careful))


def test_an_overdraft_is_warned_of_where_nothing_is_traded():
    study = fund(assets=[bond(1000, 1000, maturity=9)], horizon=5, lapse__structural=0.2)
    assert "Give investment.allocation" in " ".join(euroalm.value(study).warnings)


def test_target_weights_change_in_their_year_and_then_hold():
    later = [{"year": 4, "cash": 1}, {"year": 2, "equity": 0.3, "cash": 0.7}]
    assets = [line("equity", 600), line("cash", 400)]
    accounts = years(assets=assets, horizon=5, investment__allocation_by_year=later)
    assert list(accounts.equity) == approx([600, 600, 300, 300, 0, 0])
    keys = {"allocation": {"equity": 0.5, "cash": 0.5}, "allocation_by_year": later}
    assert years(assets=assets, investment=keys).equity[1] == approx(500)


@pytest.mark.parametrize(
    ("later", "words"),
    [([{"year": 2, "cash": 1}] * 2, "year 2 is given twice"), ([{"year": 1}], "sum to 0, not 1")],
)
def test_wrong_weights_by_year_are_refused(later, words):
    with pytest.raises(euroalm.InputError, match=words):
        fund(investment__allocation_by_year=later)


@pytest.mark.parametrize(
    ("value", "reserve", "result", "tax"),
    [(1210, 30 + 82.5, 100 + 27.5, 0.25 * 210), (810, 30 - 22.5, -160 - 7.5, 0)],
)
def test_the_capitalisation_reserve_net_of_tax(value, reserve, result, tax):
    # The bond accrues 100 and is sold at a gain of 110; or it accrues -100 and loses 90.
    keys = {"investment__allocation": {"cash": 1}, "balance_sheet__capitalisation_reserve": 30}
    keys |= {"tax__corporate": 0.25, "accounting__capitalisation_net_of_tax": True}
    accounts = years(assets=[bond(value, 1000, maturity=2)], **keys)
    year = accounts.loc[1]
    assert (year.capitalisation_reserve, year.result, year.tax) == approx((reserve, result, tax))
    assert year.financial_income == approx(100 if value > 1000 else -160)
    assert year.tax_losses == approx(max(1000 - value, 0))
    assert year.own_funds == approx(accounts.own_funds[0])


def test_gains_on_floating_bonds_are_income_and_stay_out_of_the_reserve():
    # With no interest, each accrues to the geometric mean of its two values. Half is then sold.
    floating = bond(1440, 1000, maturity=2) | {"coupon_type": "floating"}
    assets = [bond(1210, 1000, maturity=2), floating]
    year = years(assets=assets, investment__allocation={"bond": 0.5, "cash": 0.5}).loc[1]
    assert (year.bond_gains, year.floater_gains) == approx((55 + 120, 120))
    assert (year.capitalisation_change, year.financial_income) == approx((55, 100 + 200 + 120))


def test_a_floater_bought_at_par_is_sold_at_par():
    plan = {
        "allocation": {"bond": 1},
        "allocation_by_year": [{"year": 3, "cash": 1}],
        "purchases": [
            {"weight": w, "coupon_type": c} for w, c in ((0.7, "floating"), (0.3, "fixed"))
        ],
    }
    year = euroalm.trace(fund(horizon=3, rates=HULL_WHITE, investment=plan)).accounts.loc[3]
    assert year.floater_gains == approx(0, abs=1e-9)
    assert abs(year.bond_gains) > 1


def test_an_opening_pdd_is_released_as_the_line_recovers():
    assets = [line("equity", 700, 700, pdd=300)]
    accounts = along([0.9, 1.2], assets, accounting={"pdd_threshold": 0.2, "pre": False})
    assert list(accounts.pdd) == approx([300, 370, 0])
    assert list(accounts.equity_cost) == approx([1000] * 3)
    assert list(accounts.financial_income[1:]) == approx([-70, 370])
    assert list(accounts.own_funds) == approx([-300] * 3)


def test_an_opening_pdd_with_no_threshold_is_left_out_with_a_warning():
    study = fund(assets=[line("equity", 1000, 1000, pdd=300)])
    assert "assets.pdd_unused" in codes(euroalm.check(study))
    assert euroalm.trace(study, 0).accounts.equity_cost[0] == 1000


def test_each_line_pays_its_own_yield_or_that_of_its_index():
    assets = [line("equity", 100, income_yield=y) for y in (0.0, 0.05, None, 0.05)]
    year = along([1.1], assets, equity={"volatility": 0.0, "income_yield": 0.03}).loc[1]
    assert (year.dividends_and_rents, year.equity) == approx((110 * 0.13, 440 - 110 * 0.13))


def bond_fund(value=1000.0, book=None, duration=2.25, **more):
    return line("bond-fund", value, book, duration=duration, **more)


def test_a_bond_fund_loses_by_its_duration_and_pays_its_income():
    def rates_go_to_5_percent(path):
        prices = path.zero_coupon.copy()
        prices[:, 1] = 1.05 ** -np.arange(prices.shape[2])
        return replace(path, zero_coupon=prices)

    study = fund(assets=[bond_fund(income_yield=0.01)], curve__flat_rate=0.03)
    year = accounts_on(study, rates_go_to_5_percent).loc[1]
    worth = 750 * 1.03**2 / 1.05 + 250 * 1.03**3 / 1.05**2
    assert (year.bond_funds, year.dividends_and_rents) == approx((0.99 * worth, 0.01 * worth))
    assert year.pre == approx((1000 - 0.99 * worth) / 3)


def test_a_bond_fund_bears_the_defaults_of_its_rating():
    def half_defaults(path):
        moves = path.credit.transitions.copy()
        moves[:, 0, 1] = [0.0, 0.5, 0.5]
        return replace(path, credit=replace(path.credit, transitions=moves))

    # A BB zero is worth 0.88 at one year and 0.784 at two, and 0.4 is recovered.
    study = fund(assets=[bond_fund(duration=2, rating="BB")], credit=credit(**STILL))
    assert accounts_on(study, half_defaults).bond_funds[1] == approx(1000 * 0.64 / 0.784)
    assert accounts_on(study, lambda path: path).bond_funds[1] == approx(1000)


def test_bond_funds_are_sold_with_the_bonds_and_their_gains_are_income():
    assets = [bond(600, 600), bond_fund(400, 300)]
    year = years(assets=assets, investment__allocation={"bond": 0.75, "cash": 0.25}).loc[1]
    assert (year.bonds, year.bond_funds, year.bond_funds_cost) == approx((450, 300, 225))
    assert (year.financial_income, year.capitalisation_change) == approx((25, 0))
    year = years(assets=[*assets, line("cash", 200)], investment__allocation={"bond": 1}).loc[1]
    assert (year.bonds, year.bond_funds) == approx((800, 400))


@pytest.mark.parametrize("measure", "QP")
def test_deflated_bond_funds_are_martingales(measure):
    assets = [bond_fund(duration=6.5, rating="BBB"), bond_fund(duration=0.4, rating="A")]
    keys = {"rates": HULL_WHITE, "credit": credit(), "real_world__rate_risk_price": -0.1}
    study = fund(assets=assets, horizon=10, run__scenarios=1024, **keys)
    result = euroalm.value(study, measure=measure)
    assert result.books_balance
    assert result.sampling_leak_within_error
    assert result.scenario_values.gains.std() > 10


def test_shocks_to_rates_and_spreads_move_a_bond_fund_by_its_duration():
    study = fund(assets=[bond_fund()], curve__flat_rate=0.03)
    assets, higher, forwards = (
        study.portfolio.assets,
        ShiftedCurve(study.curve, 0.01),
        study.forwards,
    )
    expected = 750 * (1.03 / 1.04) ** 2 + 250 * (1.03 / 1.04) ** 3
    projection = project_block(study.fund, forward_path(higher, 1, study.fund.longest_tenor))
    moved = [
        projection.accounts["bond_funds"][0, 0],
        *opening_assets(projection),
        *with_bonds_repriced(assets, study.curve, higher, forwards).market_value,
        *with_spreads_moved(assets, study.curve, 0.01, np.array([True]), forwards).market_value,
    ]
    assert moved == approx([expected] * 4)
    rows = euroalm.sensitivities(study, only=["rates", "spreads"]).rows
    by_half_a_point = 750 * (1.03 / 1.035) ** 2 + 250 * (1.03 / 1.035) ** 3
    assert [rows[0].assets, rows[4].assets] == approx([expected, by_half_a_point])
