"""Segregated funds take each shock together, and each bears its own part."""

import pytest
from pytest import approx

import euroalm
from tests.funds import fund, line

CONTRACTS = {"Main": {"profit_share": 0.9}, "PER": {"guaranteed_rate": 0.01, "reserve": 500.0}}
BOND = {"coupon_rate": 0.0, "maturity": 9.0, "issuer_type": "sovereign"}
ASSETS = {
    "Main": [line("bond", 900.0, **BOND), line("equity", 200.0, 150.0), line("cash", 30.0)],
    "PER": [line("equity", 100.0), line("cash", 450.0)],
}


def scr(*names):
    def rows(name, lines):
        return [row | ({"fund": name} if len(names) > 1 else {}) for row in lines]

    contracts = [row for name in names for row in rows(name, [CONTRACTS[name]])]
    assets = [row for name in names for row in rows(name, ASSETS[name])]
    return euroalm.scr(fund(contracts, assets, horizon=5, curve__flat_rate=0.03))


@pytest.fixture(scope="module")
def results():
    return scr("Main", "PER"), {name: scr(name) for name in CONTRACTS}


def net_loss(result, shock):
    after = result.shocks[shock]
    return result.assets - after.assets + after.best_estimate - result.best_estimate


@pytest.mark.parametrize("shock", ["interest_up", "interest_down", "equity_type_1", "lapse_mass"])
def test_each_fund_loses_what_it_would_alone(results, shock):
    both, alone = results
    losses = {name: net_loss(result, shock) for name, result in alone.items()}
    assert {name: each.net[shock] for name, each in both.funds.items()} == approx(losses)
    assert both.modules[shock].net == approx(max(sum(losses.values()), 0))


def test_one_direction_of_rates_is_kept_for_all_and_the_balance_sheets_add_up(results):
    both, alone = results
    assert {each.kept["interest"] for each in alone.values()} == {"interest_up", "interest_down"}
    assert both.modules["interest"].net < sum(
        each.modules["interest"].net for each in alone.values()
    )
    for name in ("assets", "best_estimate", "discretionary_benefits"):
        assert getattr(both, name) == approx(sum(getattr(each, name) for each in alone.values()))
    assert both.provisions.flows == approx(sum(each.provisions.flows for each in alone.values()))
    lost = sum(each.gross["default"] for each in both.funds.values())
    assert lost == approx(both.modules["default"].gross)
