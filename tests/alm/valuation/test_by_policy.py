import numpy as np
import polars as pl
import pytest
from pytest import approx

import euroalm
from alm.projection.execution import Execution
from alm.valuation.policies import policy_means
from alm.valuation.policies.by_policy import value_policies
from portfolios.liabilities.lives import Stress
from tests.funds import frame, fund

PENSIONS = [
    {"product": "Rente", "age": age, "sex": sex, "annuity": 4e4, "technical_rate": 0.01}
    | {"profit_share": 0.9, "timing": timing, "payments_per_year": 4}
    for age, sex, timing in ((66, "F", "advance"), (80, "M", "advance"), (72, "M", "arrears"))
]
UNITS = [
    {"age": age, "sex": "F", "seniority": 3, "reserve": 1e6, "fee_rate": 0.008, "equity_share": 0.5}
    for age in (40, 85)
]


@pytest.fixture(scope="module")
def mixed(cases):
    """Every kind of business; savings rows merge by twos or more, and some pay premiums."""
    rows = pl.read_csv(cases / "small-fund" / "contracts.csv").with_columns(
        premium=pl.Series([0.0, 0, 0, 0, 1e5, 0, 3e5, 1e5]),
        premium_loading=0.02,
        surrender_penalty=pl.Series([0.0, 0, 0, 0, 0, 0, 0.03, 0.03]),
        term=pl.Series([None, None, 12, 12, None, None, None, None]),
    )
    twins = rows.with_columns(pl.col("reserve") // 10, pl.col("premium") * 2, pl.col("count") * 3)
    older = twins.with_columns(pl.col("age") + 9, premium=0.0)
    contracts = pl.concat([rows, twins, older]).drop("id")
    keys = {
        "portfolio.contracts": contracts,
        "portfolio.annuities": frame(PENSIONS),
        "portfolio.unit_linked": frame(UNITS),
        "portfolio.schedule": frame([{"year": 2, "benefits": 5e4, "expenses": 1e3}]),
        "lapse.partial": 0.02,
        "expenses.benefit_rate": 0.003,
        "run.scenarios": 160,
    }
    return euroalm.load(cases / "small-fund", keys)


@pytest.mark.parametrize("measure", ["Q", "P"])
def test_rows_add_up_to_the_valuation_and_to_each_product(mixed, measure):
    rows, whole = euroalm.by_policy(mixed, measure), euroalm.value(mixed, measure)
    assert whole.cohorts < 24
    assert list(rows["table"].unique()) == ["contracts", "annuities", "unit_linked", "schedule"]
    for part in ("best_estimate", "guaranteed", "discretionary"):
        assert rows[part].sum() == approx(getattr(whole, part), rel=1e-11)
        by_product = rows.groupby("product")[part].sum()
        for name in ("Héritage", "Sérénité", "Horizon", "Rente"):
            assert by_product[name] == approx(whole.by_product[part][name], rel=1e-10)


def test_rows_agree_with_an_unmerged_run(mixed):
    apart = euroalm.by_policy(mixed.with_values({"portfolio.merge": False}))
    for part in ("best_estimate", "guaranteed"):
        assert list(euroalm.by_policy(mixed)[part]) == approx(list(apart[part]), rel=1e-9)


def test_a_row_is_worth_what_the_engine_pays_it_as_a_product_of_its_own(mixed):
    """With no profit sharing across contracts, naming each row a product changes no rate."""
    plain = mixed.with_values({"profit_sharing": {"legal_minimum": False, "smoothing": False}})
    plain = plain.with_values({"balance_sheet.ppb": 0, "portfolio.annuities": None})
    table = plain.portfolio.contracts.table
    named = pl.DataFrame({name: table[name] for name in table.given - {"product", "sex"}})
    named = named.with_columns(
        pl.col("term").replace(np.inf, None),
        sex=pl.Series(list(table["sex"])),
        product=pl.Series([f"row {n}" for n in range(len(table))]),
    )
    products = euroalm.value(plain.with_values({"portfolio.contracts": named})).by_product
    found = euroalm.by_policy(plain).query("table == 'contracts'")
    assert list(found["best_estimate"]) == approx(list(products["best_estimate"][:24]), rel=1e-9)


def test_a_block_cut_into_parts_gives_the_same_rows(mixed, monkeypatch):
    whole = euroalm.by_policy(mixed)["best_estimate"]
    monkeypatch.setattr(policy_means, "MOST_RATES", 20_000)
    assert list(euroalm.by_policy(mixed)["best_estimate"]) == approx(list(whole), rel=1e-12)


def test_a_stressed_row_is_the_row_of_the_stressed_study():
    def study(lapses, partial):
        rows = [{"guaranteed_rate": 0.04, "premium": 50.0}, {"reserve": 300.0, "term": 3.0}]
        keys = {"lapse": {"structural": lapses, "partial": partial}, "expenses__per_contract": 2.0}
        return fund(rows, horizon=6, curve__flat_rate=0.02, **keys)

    base = study(0.1, 0.02)
    parts = (base.fund, base.portfolio, base.source, euroalm.value(base), Execution())
    stressed = value_policies(*parts, (1.5,)).savings(Stress(lapse_factor=1.5))
    assert stressed == approx(euroalm.by_policy(study(0.15, 0.03))["best_estimate"].to_numpy())
