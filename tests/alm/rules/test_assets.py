"""Hand-worked years of the asset side."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from alm.projection.engine import project_block
from esg.scenarios.paths import forward_path
from tests.funds import fund, line, years


def bond(value, book, coupon=0.0, maturity=5):
    return line("bond", value, book, coupon_rate=coupon, maturity=maturity)


def along(index, assets, **keys):
    """The accounts where the equity index takes the given values and rates are 0."""
    study = fund(assets=assets, horizon=len(index), **keys)
    path = forward_path(study.curve, len(index), study.fund.longest_tenor)
    path = replace(path, indices={**path.indices, "equity": np.array([[1, *index]], dtype=float)})
    return pd.DataFrame(project_block(study.fund, path).accounts[0])


def test_a_bond_earns_no_spread_and_runs_at_a_constant_book_yield():
    accounts = years(assets=[bond(900, 800, maturity=2)], curve__flat_rate=0.05, horizon=2)
    redemption = 900 * 1.05**2
    growth = (redemption / 800) ** 0.5
    assert accounts.bonds[1] == approx(945)
    assert list(accounts.bond_income[1:]) == approx([800 * (growth - 1), redemption - 800 * growth])


def test_a_broken_maturity_is_split_between_two_year_ends():
    flows = fund(assets=[bond(1090, 1000, 0.04, 2.25)]).fund.holdings.bond_flows[0, 0]
    assert list(flows) == approx([0, 40, 40 + 750, 10 + 250])


def test_purchases_are_par_bonds():
    keys = {"curve__flat_rate": 0.03, "investment": {"allocation": {"bond": 1}, "bond_maturity": 4}}
    accounts = years(horizon=2, **keys)
    assert (accounts.bonds[1], accounts.bonds_book[1]) == approx((1030, 1030))
    assert accounts.bond_income[2] == approx(30.9)


@pytest.mark.parametrize(
    ("value", "change", "income"), [(1210, 110, 100), (980.1, -9.9, -10), (810, -30, -160)]
)
def test_the_capitalisation_reserve_takes_gains_and_absorbs_losses(value, change, income):
    # The book value goes to 1100, 990 or 900 in the first of two years; then the bond is sold.
    keys = {"investment__allocation": {"cash": 1}, "balance_sheet__capitalisation_reserve": 30}
    year = years(assets=[bond(value, 1000, maturity=2)], **keys).loc[1]
    assert (year.capitalisation_change, year.financial_income) == approx((change, income))


def test_the_pre_builds_by_thirds_and_is_released_as_the_loss_shrinks():
    accounts = along([0.7, 0.7, 0.7, 0.7, 0.9, 1.1], [line("equity", 1000)])
    assert list(accounts.pre) == approx([0, 100, 200, 300, 300, 100, 0])
    assert list(accounts.financial_income[1:]) == approx([-100, -100, -100, 0, 200, 100])


def test_the_pre_nets_equity_against_property():
    accounts = along([0.7], [line("equity", 1000), line("property", 500, 290)])
    assert accounts.pre[1] == approx(30)


def test_impairment_goes_line_by_line_and_comes_before_the_pre():
    assets = [line("equity", 500, 560), line("equity", 500, 470)]
    accounts = along([0.85, 1.0], assets, accounting__pdd_threshold=0.2)
    assert list(accounts.pdd) == approx([0, 135, 0])
    assert accounts.pre[1] == approx((470 - 425) / 3)


def test_dividends_come_out_of_the_total_return():
    keys = {"equity": {"volatility": 0.0, "income_yield": 0.03}}
    year = along([1.1], [line("equity", 1000)], **keys).loc[1]
    assert (year.dividends_and_rents, year.equity) == approx((33, 1067))


@pytest.mark.parametrize(("index", "realised"), [(1.2, 50), (0.8, -50)])
def test_turnover_realises_gains_and_losses_alike(index, realised):
    assert along([index], [line("equity", 1000)], investment__turnover=0.25).index_gains[
        1
    ] == approx(realised)


@pytest.mark.parametrize(("corridor", "equity", "gain"), [(0.0, 550, 50 / 6), (0.05, 600, 0)])
def test_trading_goes_back_to_the_weights_outside_the_corridor(corridor, equity, gain):
    keys = {"investment": {"allocation": {"equity": 0.5, "cash": 0.5}, "corridor": corridor}}
    year = along([1.2], [line("equity", 500), line("cash", 500)], **keys).loc[1]
    assert (year.equity, year.index_gains) == approx((equity, gain))


def test_the_horizon_shares_the_unrealised_gain():
    keys = {"balance_sheet": {"ppb": [50], "capitalisation_reserve": 20}}
    year = years([{"profit_share": 0.9}], [line("equity", 1400, 1200)], **keys).loc[1]
    assert (year.final_reserves, year.final_ppb) == approx((1000, 50))
    assert year.final_gains == approx(0.9 * 1050 / 1200 * 200)
    assert year.final_shareholders == approx(1400 - 1050 - 157.5)


def test_shareholders_bear_a_shortfall_at_the_horizon():
    year = years([{"profit_share": 0.9}], [line("equity", 700, 1000)]).loc[1]
    assert (year.final_gains, year.dividend, year.final_shareholders) == approx((0, -100, -200))
