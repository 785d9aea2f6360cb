"""What a roll promises: values, balanced books, and the year's events against hand calculations."""

from datetime import date

import numpy as np
import pytest
from pytest import approx

import euroalm
from alm.outlook.restart.events import DividendPolicy, NewBusiness, YearEvents
from alm.projection.engine import project_block
from alm.rules.books import book_value, market_value
from alm.valuation.flows import deflators, flows_by_kind
from assumptions.support.errors import InputError
from esg.scenarios.paths import forward_path
from euroalm.outlook.plan.market import forward_year
from euroalm.outlook.restart.rolling import a_year_later, roll_one_year
from tests.alm.outlook.restart.cases import BALANCES, accounts_on, every_feature, own_path, restart
from tests.credit_cases import credit
from tests.funds import frame, fund, line, products
from tests.segregated_cases import together

SALES = (
    NewBusiness(product="multi", premiums=[8e5, 2e5], guaranteed_rate=0.005, guarantee_term=8),
    NewBusiness(product="Multi", premiums=3e5, table="unit_linked"),
    NewBusiness(product="Capi", premiums=1e5, premium_loading=0.03),
)


def forward(study, **events):
    market = forward_year(study)
    return roll_one_year(study, market.path, market.keys, YearEvents(**events))


def on_forward_path(study):
    own = study.fund
    return project_block(own, forward_path(study.source.curve, own.horizon, own.longest_tenor))


def test_the_restarted_certainty_equivalent_is_the_value_of_the_remaining_flows():
    """Through the study's own market, with inflation. A refitted JLT would only come near."""
    study = every_feature().with_values({"credit": None, "run.scenarios": 2})
    whole = on_forward_path(study)
    flows, weights = flows_by_kind(whole)["total"], deflators(whole)
    by_year = (flows.mid_year * weights.mid_year + flows.year_end * weights.year_end)[0]
    for year in (1, 2, 3):
        study = forward(study).study
        remaining = by_year[year + 1 :].sum() / weights.year_end[0, year]
        assert euroalm.value(study, threads=1).certainty_equivalent == approx(remaining, rel=1e-9)


def test_the_books_balance_across_every_restart_with_all_events():
    study, path = every_feature(), own_path(every_feature())
    policy = DividendPolicy(payout=0.4, make_good_losses=False, extra=[1e4, -5e4])
    for year in (1, 2, 3):
        events = YearEvents(year, 0.25, 1.3, 1.5, 1.1, SALES, policy)
        rolled, path = restart(study, path, events=events)
        study, (before, now) = rolled.study, rolled.total
        opening = accounts_on(study, path)[""][0]
        assert [opening[name] for name in BALANCES] == approx(
            [now[name] for name in BALANCES], rel=1e-11, abs=1e-6
        )
        assert opening.contracts == approx(now.contracts, rel=1e-11)
        assert now.own_funds - before.own_funds == approx(now.result - now.tax - now.dividend)
        assert now.dividend == approx(0.4 * max(now.result - now.tax, 0) + [1e4, -5e4, 0][year - 1])
        assert study.fund.book_own_funds == approx(now.own_funds, rel=1e-10)
    assert market_value(opening) != book_value(opening)


def test_new_business_pays_its_whole_premium_at_mid_year_whatever_the_exits():
    life = {"age": 60, "sex": "M", "seniority": 4, "count": 10, "last_credited_rate": 0.0}
    study = fund(
        [life | {"guaranteed_rate": 0.01, "term": 6.0}, life | {"seniority": 9, "age": 80}],
        [line("cash", 2100.0)],
        horizon=12,
        curve__flat_rate=0.06,
        mortality={"male": "TH00-02", "female": "TF00-02"},
        lapse={"structural": 0.1, "partial": 0.05, "dynamic": "onc-max"},
        **products(premium_commission_rate=0.02, fee_rate=0.0),
    )
    sale = NewBusiness(product="all", premiums=[0, 500], premium_loading=0.04, guaranteed_rate=0.02)
    assert len(forward(study, new_business=(sale,)).study.portfolio.contracts.table) == 2
    rolled = forward(study, year=3, mass_lapse=0.5, new_business=(sale,))
    now, table = rolled.total[1], rolled.study.portfolio.contracts.table
    assert (now.premiums, now.loadings, now.commissions) == approx((500, 20, 10))
    sold = {name: table[name][-1] for name in ("reserve", "count", "age", "seniority", "term")}
    # It is like the newest contract: 100 each, aged 60, and for 10 years at its issue.
    assert sold == approx(
        {"reserve": 480 * 1.01, "count": 5, "age": 61, "seniority": 0.5, "term": 9}
    )
    again = forward(rolled.study, year=4, new_business=(sale,)).study.portfolio.contracts.table
    assert again["term"][-2:].tolist() == [8, 9]
    assert not again["premium"].any()


def test_a_years_experience_leaves_the_later_assumptions_alone():
    keys = {"lapse": {"structural": 0.1, "partial": 0.05}, "expenses": {"reserve_rate": 0.01}}
    study = fund(horizon=5, **keys)
    rolled = forward(study, mass_lapse=0.25, lapse_factor=2.0, expense_factor=1.5)
    now, left = rolled.total[1], 1000 * 0.8 * 0.75 * 0.9
    assert (now.surrenders, now.partial_surrenders) == approx((400, 60))
    assert (now.contract_expenses, now.reserves) == approx((15, left))
    after = euroalm.trace(rolled.study, 0).accounts.iloc[1]
    assert (after.surrenders, after.contract_expenses) == approx((0.1 * left, 0.01 * left))


@pytest.mark.parametrize(
    ("guarantee", "policy", "own_funds"),
    [
        (0.0, {}, 100),
        (0.0, {"payout": 0.25}, 100 + 0.75 * 33),
        (0.2, {}, 100),
        (0.2, {"make_good_losses": False}, 100 + 33 - 200),
        (0.2, {"make_good_losses": False, "extra": [-80]}, 100 + 33 - 200 + 80),
    ],
)
def test_own_funds_build_up_or_run_out(guarantee, policy, own_funds):
    rows, assets = [{"guaranteed_rate": guarantee}], [line("cash", 1100.0)]
    study = fund(rows, assets, horizon=3, curve__flat_rate=0.03)
    later = forward(study, dividends=DividendPolicy(**policy)).study
    assert later.fund.book_own_funds == approx(own_funds)


@pytest.mark.parametrize(("guarantee", "paid"), [(0.05, 0.5 * (33 + 33 - 50)), (0.08, 0)])
def test_one_segregated_funds_loss_comes_off_the_dividend_of_another(guarantee, paid):
    rows = [{"fund": "A", "guaranteed_rate": 0.0}, {"fund": "B", "guaranteed_rate": guarantee}]
    assets = [line("cash", 1100.0, fund=name) for name in "AB"]
    study = fund(rows, assets, horizon=3, curve__flat_rate=0.03)
    policy = DividendPolicy(payout=0.5, make_good_losses=False)
    assert forward(study, dividends=policy).total[1].dividend == approx(paid, abs=1e-9)


def test_a_credit_model_that_misses_the_forward_spreads_says_by_how_much():
    study = every_feature()
    market, wanted = forward_year(study), study.forwards.credit.relative_prices(1, 10)[1]
    gaps = study.with_values(market.keys).forwards.credit.relative_prices(0, 10)[0] / wanted - 1
    (warning,) = market.warnings
    assert abs(warning.figures["price"]) == approx(np.abs(gaps).max())
    assert not forward_year(study.with_values({"credit.model": "cir++-intensity"})).warnings


def test_bonds_keep_their_issuers_and_purchases_get_one():
    study = every_feature().with_values({"investment.allocation": {"bond": 0.95, "cash": 0.05}})
    path = own_path(study)
    table = restart(study, path)[0].study.portfolio.assets.table
    own = table.take(np.flatnonzero(table["id"] == "corporate"))
    assert (own["rating"].tolist(), set(own["issuer"])) == (["A", "BBB", "BB"], {"Firm"})
    assert own["nominal"] == approx(3.9e6 * path.credit.transitions[0, 0, 0, :3])
    assert own["maturity"].tolist() == [6.5] * 3
    bought = table.take(np.flatnonzero([name.startswith("(bought 2") for name in table["id"]]))
    assert bought["rating"].tolist() == ["AA", "BBB", "A"]
    assert bought["country"].tolist() == ["FR", "", ""]
    assert bought["market_value"] / bought["market_value"].sum() == approx([0.4, 0.3, 0.3])


def test_a_rate_that_no_table_takes_is_stated_at_the_limit_with_a_warning():
    study = fund(assets=[line("cash", 1600.0)], horizon=3, balance_sheet__ppb=[0] * 7 + [500.0])
    rolled = forward(study)
    table = rolled.study.portfolio.contracts.table
    assert (table["reserve"][0], table["last_credited_rate"][0]) == approx((1500, 0.25))
    assert [each.figures for each in rolled.warnings] == [{"rate": approx(0.5), "limit": 0.25}]


def test_what_cannot_be_carried_is_said():
    study = every_feature()
    terms = study.settings.portfolio.products.cells
    rows = frame([dict(zip(terms.row(0), row, strict=True)) for row in terms.rows()[1:]])
    study = study.with_values({"portfolio.products": rows.with_columns(carry_losses=True)})
    rolled = restart(study, own_path(study), events=YearEvents(death_factor=2.0))[0]
    assert [each.code.removeprefix("restart.") for each in rolled.warnings] == [
        *("looked_through", "premiums_outside", "annuitants_as_expected", "accounts_pooled")
    ]
    assert forward(fund(horizon=3, credit=credit())).warnings == []


@pytest.mark.parametrize(
    ("sale", "place", "words"),
    [
        ({"product": "Mutli"}, "new_business[1].product", "Multi"),
        ({"product": "Rente"}, "new_business[1].product", "no contract that could take"),
        ({"product": "Multi", "term": 1}, "new_business[1].term", "in their year of issue"),
        ({"product": "Multi", "fund": "B"}, "new_business[1].fund", "has no contract"),
        (
            {"product": "Multi", "table": "unit_linked", "term": 8},
            "new_business[1].term",
            "no such",
        ),
    ],
)
def test_new_business_that_fits_no_product_is_refused(sale, place, words):
    events = YearEvents(new_business=(NewBusiness(premiums=1.0, **sale),))
    with pytest.raises(InputError, match=words) as raised:
        roll_one_year(every_feature(), own_path(every_feature()), {}, events)
    assert raised.value.problems[0].place == place


def test_the_horizon_comes_closer_unless_it_is_set():
    study = fund(horizon=1)
    market = forward_year(study)
    with pytest.raises(InputError, match="wound up"):
        roll_one_year(study, market.path, market.keys)
    assert roll_one_year(study, market.path, market.keys | {"horizon": 1}).study.fund.horizon == 1
    assert a_year_later(date(2028, 2, 29)) == date(2029, 2, 28)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"balance_sheet.carried_losses": {"old": 5.0}}, "carries its losses"),
        ({"management.memory": [0.0] * 9}, "holds 8 numbers"),
        ({"management.last_year": {"resullt": 1.0}}, "result"),
        ({"funds.A.overhead_share": 0.7, "funds.B.overhead_share": 0.7}, "add up to 1.4"),
    ],
)
def test_a_wrong_carried_amount_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        _ = (fund() if "balance" in str(keys) else together()).with_values(keys).fund


def test_opening_tax_losses_shelter_the_first_profits():
    keys = {"tax__corporate": 0.25, "balance_sheet__tax_losses": 40.0, "curve__flat_rate": 0.03}
    accounts = euroalm.trace(fund(horizon=3, **keys), 0).accounts
    assert accounts.tax.tolist() == approx([0, 0, 0.25 * 20, 0.25 * 30])
