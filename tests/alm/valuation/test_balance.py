"""The books balance on every path, and the check can fail."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import euroalm
from alm.projection.engine import project_block
from alm.valuation.measurement import measure
from tests.credit_cases import INFLATION, credit
from tests.funds import fund, line


def between(low, high):
    return st.floats(low, high).map(lambda value: round(value, 4))


def record(**fields):
    return st.fixed_dictionaries(fields)


amounts = st.integers(1, 1000).map(lambda thousands: thousands * 1000.0)
contracts = record(
    product=st.sampled_from("AB"),
    reserve=st.just(0.0) | amounts,
    count=st.integers(1, 50),
    age=st.integers(20, 115),
    sex=st.sampled_from("MF"),
    seniority=st.integers(0, 15),
    guaranteed_rate=between(-0.01, 0.06),
    guarantee_basis=st.sampled_from(["net", "gross"]),
    guarantee_term=between(0, 30),
    profit_share=st.sampled_from([0.0, 0.85, 1.0]),
    fee_rate=between(0, 0.01),
    last_credited_rate=between(0, 0.04),
    term=st.integers(1, 40),
    surrender_penalty=between(0, 0.05),
    premium=st.sampled_from([0.0, 20e3]),
    premium_loading=between(0, 0.04),
)
lines = st.builds(
    lambda kind, value, ratio, pdd, **terms: line(
        kind, value, value * ratio, pdd=pdd * (kind not in ("bond", "cash")), **terms
    ),
    st.sampled_from(["bond", "equity", "property", "cash", "bond-fund"]),
    amounts,
    between(0.5, 1.6),
    accrued_interest=st.sampled_from([0.0, 300.0]),
    pdd=st.sampled_from([0.0, 5000.0]),
    duration=between(0, 12),
    income_yield=st.none() | between(0, 0.1),
    coupon_rate=between(0, 0.08),
    maturity=between(0.1, 30),
)
weights = (
    st.lists(st.integers(0, 5), min_size=4, max_size=4)
    .filter(any)
    .map(
        lambda w: dict(
            zip(["bond", "equity", "property", "cash"], np.divide(w, sum(w)), strict=True)
        )
    )
)
keys = record(
    horizon=st.integers(1, 25),
    run=record(scenarios=st.just(8), sampling=st.just("plain"), measure=st.sampled_from("QP")),
    curve__flat_rate=between(-0.02, 0.08),
    rates=record(
        model=st.just("hull-white"), mean_reversion=between(0.01, 0.3), volatility=between(0, 0.02)
    ),
    equity=record(volatility=between(0.1, 0.5), income_yield=between(0, 0.05)),
    property=record(volatility=between(0, 0.2), income_yield=between(0, 0.05)),
    real_world=st.just({"equity_premium": 0.03, "rate_risk_price": -0.1}),
    mortality=st.just({"male": "TH00-02", "female": "TF00-02"}),
    balance_sheet=record(
        ppb=st.lists(between(0, 5e4), max_size=8),
        capitalisation_reserve=between(0, 5e4),
        pre=between(0, 5e4),
    ),
    lapse=record(
        structural=st.sampled_from([0.0, 0.05, 1.0]),
        partial=between(0, 0.1),
        dynamic=st.sampled_from(["none", "onc-max", [-0.01, 0, 0, 0.01, -1, 1]]),
    ),
    expenses=record(
        reserve_rate=between(0, 0.01),
        per_contract=between(0, 50),
        benefit_rate=between(0, 0.01),
        asset_rate=between(0, 0.002),
    ),
    profit_sharing=record(
        legal_minimum=st.booleans(),
        smoothing=st.booleans(),
        gains_limit=between(0, 1),
        margin_floor=between(-0.01, 0.01),
    ),
    investment=record(
        corridor=between(0, 0.05),
        turnover=between(0, 1),
        bond_maturity=st.integers(1, 15),
        set_aside_outflows=st.booleans(),
        allocation_by_year=st.lists(st.builds(dict, weights, year=st.integers(1, 9)), max_size=1),
    ),
    investment__allocation=st.none() | weights,
    accounting=record(
        capitalisation_reserve=st.booleans(),
        capitalisation_net_of_tax=st.booleans(),
        pre=st.booleans(),
        pdd_threshold=st.sampled_from([0.2, 1.0]),
        yield_net_of_asset_expenses=st.booleans(),
    ),
    tax=record(social_levy=between(0, 0.2), corporate=between(0, 0.35)),
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(contracts, min_size=1, max_size=5), st.lists(lines, min_size=1, max_size=5), keys)
def test_any_fund_balances(contracts, assets, keys):
    assert_balances(contracts, assets, keys)


bond_terms = {
    "rating": st.sampled_from(["A", "BBB", "BB"]),
    "coupon_type": st.sampled_from(["fixed", "floating", "inflation-linked"]),
}
risks = record(
    credit=st.builds(
        credit,
        st.sampled_from(["cir++-intensity", "jlt"]),
        volatility=between(0, 1.5),
        long_run_level=between(0.3, 3),
        premium=between(0, 10),
    ),
    inflation=st.just(INFLATION),
    investment__purchases=st.lists(
        record(weight=st.just(0.5), maturity=st.integers(1, 15), **bond_terms),
        min_size=2,
        max_size=2,
    ),
)
rated_lines = st.builds(dict.__or__, lines, record(**bond_terms))


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(contracts, st.lists(rated_lines, min_size=1, max_size=6), keys, risks)
def test_any_fund_balances_with_defaults_and_inflation(contract, assets, keys, risks):
    assert_balances([contract], assets, keys | risks)


def assert_balances(contracts, assets, keys):
    result = euroalm.value(fund(contracts, assets, **keys), threads=1)
    assert result.leakage.accounting < 1e-10
    own_funds = result.accounts.own_funds
    np.testing.assert_allclose(own_funds, own_funds[0], atol=1e-9 * result.assets)
    assert result.by_product.best_estimate.sum() == pytest.approx(result.best_estimate, abs=1e-5)
    assert result.by_product.guaranteed.sum() == pytest.approx(result.guaranteed, abs=1e-5)
    assert result.scenario_values.discretionary.min() > -1e-9 * result.assets


@pytest.mark.parametrize("example", [example["name"] for example in euroalm.examples()])
def test_every_example_balances(example):
    assert euroalm.value(euroalm.load(example, trust=True)).leakage.accounting < 1e-10


@pytest.mark.parametrize("flow", ["levies", "tax", "deaths", "asset_expenses", "final_gains"])
def test_a_dropped_flow_shows_as_a_leak(cases, flow):
    study = euroalm.load(cases / "small-fund")
    projection = project_block(study.fund, study.source.block(0, 20, study.fund.longest_tenor))

    def worst_leak():
        discounts = study.curve.discount(np.arange(study.fund.horizon + 1.0))
        return np.abs(measure(discounts, 128, projection).values["accounting_leak"]).max() / 1e8

    assert worst_leak() < 1e-10
    projection.accounts[flow][:, -1] = 0
    assert worst_leak() > 1e-6
