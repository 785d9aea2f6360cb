"""The default sensitivities reach what products, units and segregated funds have of their own."""

import pytest

import euroalm
from tests.funds import frame, fund, line
from tests.segregated_cases import OWN_KEYS, alone, together

SMALL = {"run": {"scenarios": 32}, "horizon": 5}


def first(study, group):
    return euroalm.sensitivities(study, group).rows[0]


def test_every_expense_rises_but_commissions():
    """One year at a rate of 0: 10 and 2 a product, 5 of overheads, and 3 of commission."""
    products = [{"product": "a", "reserve_rate": 0.01, "commission_rate": 0.003}, {"product": "b"}]
    study = fund(
        [{"product": "a"}, {"product": "b"}],
        [line("cash", 2100.0)],
        horizon=1,
        curve__flat_rate=0.0,
        expenses={"reserve_rate": 0.002, "overhead": 5.0},
        portfolio__products=frame(products),
    )
    assert first(study, "expenses").change == pytest.approx(1.7)


def test_one_law_of_lapses_replaces_the_products_own():
    def study(**law):
        products = frame([{"product": "a"} | law])
        keys = {"curve__flat_rate": 0.05, "horizon": 5, "portfolio__products": products}
        return fund([{"product": "a", "last_credited_rate": 0.01}], **keys)

    rows = euroalm.sensitivities(study(dynamic_lapse="onc-max"), "dynamic-lapses").rows
    assert rows[1].change == 0 > rows[0].change > rows[2].change
    assert rows[2].best_estimate == pytest.approx(euroalm.value(study()).best_estimate)


@pytest.mark.parametrize(
    ("shock", "moved"),
    [("rates", 800), ("spreads", 800), ("sovereign_spreads", 300), ("corporate_spreads", 500)],
)
def test_the_bonds_of_units_follow_rates_and_spreads(shock, moved):
    bonds = {"fee_rate": 0.0, "equity_share": 0.0, "bond_share": 1.0, "bond_duration": 4.0}
    units = [{"reserve": 300.0, "bond_rating": "sovereign"}, {"reserve": 500.0, "bond_rating": "A"}]
    study = fund(
        horizon=5,
        curve__flat_rate=0.03,
        portfolio__unit_linked=frame([row | bonds for row in units]),
        sensitivities__cases=[{"name": "mine", "shock": {shock: 0.01}}],
    )
    assert first(study, "mine").assets == pytest.approx(1800 + moved * ((1.03 / 1.04) ** 4 - 1))


@pytest.mark.parametrize("group", ["ppb", "equity-weight", "spreads"])
def test_each_fund_moves_as_it_does_alone(group, monkeypatch):
    dated = [{"year": 2, "bond": 0.7, "equity": 0.3}]
    own = {"allocation": {"bond": 0.9, "equity": 0.1}, "allocation_by_year": dated}
    monkeypatch.setitem(OWN_KEYS["B"], "investment", own)
    row = first(together(**SMALL), group)
    for name in "AB":
        single = first(alone(name, **SMALL), group)
        assert row.funds[name]["change"] == pytest.approx(single.change)
        assert row.funds[name]["standard_error"] == pytest.approx(single.standard_error)
    assert row.change == pytest.approx(sum(each["change"] for each in row.funds.values()))
    assert "sensitivities.fund_keeps_key" not in [each.code for each in row.warnings]


def test_dated_allocations_take_the_equity_weight():
    def study(equity):
        dated = [{"year": 2, "bond": 1 - equity, "equity": equity}]
        return alone("A", **SMALL, investment={"allocation_by_year": dated})

    moved = euroalm.value(study(0.35)).best_estimate
    assert first(study(0.3), "equity-weight").best_estimate == pytest.approx(moved)


def test_a_case_says_which_fund_it_does_not_reach():
    case = {"name": "mine", "set": {"investment.turnover": 0.5}}
    row = first(together(**SMALL, sensitivities={"cases": [case]}), "mine")
    assert row.funds["B"]["change"] == 0 != row.funds["A"]["change"]
    assert any("add funds.B.investment.turnover" in each for each in row.warnings)
