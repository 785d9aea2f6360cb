"""A restarted study's accounts are the later years of the unbroken projection, line by line."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from hypothesis import HealthCheck, Phase, given, settings

import euroalm
from tests.alm.drawn_funds import fund_keys
from tests.alm.outlook.restart.cases import (
    accounts_on,
    every_feature,
    gaps,
    own_path,
    restart,
    restarted_gaps,
)
from tests.alm.valuation.test_any_policy import MARKET, SEEDED
from tests.funds import BLANK, frame, fund, line, products
from tests.segregated_cases import OWN_KEYS, together

CARRIED = ("tax_losses", "legal_carry", "contractual_carry", "pdd", "pre", "default_losses")


def bad_start(study):
    """The scenario in which equity has fallen most after two years."""
    return int(np.argmin(study.source.block(0, 2, 1).indices["equity"][:, 2]))


@pytest.fixture(scope="module")
def bad_year():
    """The unbroken accounts on that scenario, its first restart, and the rest of its path."""
    study = every_feature()
    path = own_path(study, bad_start(study))
    return accounts_on(study, path), *restart(study, path)


def test_every_feature_restarts_four_times(bad_year):
    found, last = restarted_gaps(every_feature(), 4, bad_start(every_feature()))
    assert found == {}
    assert [name for name in CARRIED if not bad_year[0][""][name][1:5].any()] == []
    # Rows do not multiply: a bond has one for each rating, and a couple's annuity has three.
    # Three contracts are left, and two lives have switched money back to euros.
    rows = last.portfolio
    assert (rows.assets.table["id"] == "corporate").sum() == 3
    assert (len(rows.contracts.table), len(rows.annuities.table)) == (3 + 2, 3 + 1)


@pytest.mark.parametrize(
    "key",
    [
        *("balance_sheet.tax_losses", "balance_sheet.legal_deficit", "balance_sheet.credited_rate"),
        *("balance_sheet.carried_losses", "balance_sheet.annuity_carried_losses"),
        *("elapsed.expense_index", "elapsed.price_index", "expected_rate.history"),
        "target_rate.last",
    ],
)
def test_the_comparison_fails_without_any_one_carried_amount(bad_year, key):
    whole, rolled, rest = bad_year
    forgetful = rolled.study.with_values({key: None})
    vars(forgetful)["forwards"] = rolled.study.forwards
    assert gaps(whole, accounts_on(forgetful, rest), 1)


@pytest.mark.parametrize("bond", [0.2, 0.9])
def test_a_trade_at_the_opening_is_made_once(bond):
    allocation = {"bond": bond, "equity": 0.05, "cash": 0.95 - bond}
    study = every_feature().with_values(
        {"investment.allocation": allocation, "investment.trade_at_opening": True}
    )
    assert restarted_gaps(study, 1)[0] == {}


def test_segregated_funds_keep_their_own_keys_and_their_shares_of_overheads():
    later = [{"year": 2, "bond": 0.5, "equity": 0.3, "property": 0.2}]
    own = {"A": OWN_KEYS["A"] | {"expected_rate": {"fixed": [0.07, 0.01, 0.05]}}}
    study = together(
        funds=OWN_KEYS | own,
        expenses={"overhead": 6.0, "inflation": 0.02},
        expected_rate={"tenor": 5, "years": 3},
        investment={"allocation_by_year": later},
    )
    assert restarted_gaps(study)[0] == {}


def test_own_rules_keep_their_year_their_memory_and_last_years_lines():
    def expected_rate(last_result, last_reserves, last_rate_5y, year, memory):
        memory[1] += last_result / last_reserves + 0.001 * year
        return last_rate_5y + memory[1]

    def bonds_to_buy(year):
        return 1 / year, 1 - 1 / year

    study = together(
        management={"rules": [expected_rate, bonds_to_buy]},
        target_rate={"largest_change": 0.002},
        investment__purchases=[{"weight": 0.5, "maturity": 3}, {"weight": 0.5}],
    )
    found, last = restarted_gaps(study)
    assert found == {}
    path = own_path(last)
    plain = euroalm.trace(last, 1, uncompiled=True).funds["B"].accounts
    assert plain.expected_rate.tolist() == pytest.approx(
        accounts_on(last, path)["B"]["expected_rate"]
    )


def test_a_product_that_ends_keeps_a_row_for_the_inputs_that_name_it():
    rows = [{"product": "short", "maturity_date": None}, {"product": "long", "reserve": 500.0}]
    terms = [{"product": "short", "maturity_date": date(2026, 9, 30)}, {"product": "long"}]
    study = fund(
        [{key: value for key, value in row.items() if value} for row in rows],
        [line("equity", 1600.0)],
        valuation_date=date(2025, 12, 31),
        horizon=5,
        lapse__structural=frame(
            [{"product": "short", "rate": 0.1}, {"product": "long", "rate": 0}]
        ),
        **products(*terms),
    )
    found, last = restarted_gaps(study)
    assert found == {}
    assert last.portfolio.contracts.table["reserve"].tolist() == [0, 500]


@settings(
    max_examples=6, phases=[Phase.generate], suppress_health_check=list(HealthCheck), **SEEDED
)
@given(fund_keys())
def test_any_fund_restarts(keys):
    """Every key and column is drawn, so a new one that a restart forgets fails here."""
    study = euroalm.load(BLANK, MARKET | keys | {"horizon": 6, "target_rate.last": 0.02})
    if (terms := keys["portfolio"].get("products")) is not None:  # see `restart.accounts_pooled`
        is_plain = (pl.col("carry_losses") == "no") & (pl.col("credit_in_year") == "no")
        terms = terms.with_columns(pl.col("switch_from_units") * is_plain)
        study = study.with_values({"portfolio.products": terms})
    assert restarted_gaps(study, 2)[0].keys() <= {"warned"}
