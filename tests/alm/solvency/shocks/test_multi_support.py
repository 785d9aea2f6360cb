"""Death floors, premiums into units, switches and funds that are looked through."""

import pytest
from pytest import approx

import euroalm
from tests.funds import frame, fund, line

UNITS = {"reserve": 1000.0, "fee_rate": 0.0, "equity_share": 1.0}


def scr(units, contract=None, **keys):
    keys |= {"portfolio__unit_linked": frame(units), "solvency__symmetric_adjustment": 0.0}
    return euroalm.scr(fund([contract or {}], **keys))


def test_a_death_floor_stays_when_units_fall_and_costs_more_with_more_deaths():
    life, table = {"age": 60, "sex": "F"}, frame({"age": [60, 61], "qx": [0.1, 1.0]})
    laws = {"male": table, "female": table}
    result = scr([UNITS | life | {"death_floor": 1200.0}], life, mortality=laws)
    charges = {"equity": 0.1 * 390, "mortality": 0.015 * 200, "catastrophe": 0.0015 * 200}
    charges |= {"longevity": 0, "lapse_mass": 0}
    assert {name: result.modules[name].net for name in charges} == approx(charges, abs=1e-9)
    assert result.provisions.capital_at_risk == approx(1200 - 1020)
    assert result.templates["S.12.01"]["C0050"]["R0030"] == approx(1020)


def test_units_stop_their_premiums_where_a_surrender_would_save_their_costs():
    paying = UNITS | {"premium": 100.0, "premium_loading": 0.04, "count": 10}
    result = scr([paying], {"count": 1e-9}, expenses__per_contract=1.0)
    assert result.modules["lapse_mass"].net == approx(0.4 * 4)
    assert result.templates["S.12.01"]["C0030"]["R0370"] == approx(4)
    assert result.modules["equity"].net == approx(0, abs=1e-9)


def test_a_mass_lapse_loses_the_fees_on_what_would_have_been_switched():
    terms = {"switch_to_units": 0.5, "unit_fee_rate": 0.02, "unit_equity_share": 1.0}
    products = frame([{"product": "A"} | terms])
    result = euroalm.scr(fund([{"product": "A"}], horizon=2, portfolio__products=products))
    assert result.modules["lapse_mass"].net == approx(0.4 * 0.02 * 500)
    provisions, flows = result.templates["S.12.01"], result.templates["S.13.01"].sum()
    assert provisions["C0020"]["R0030"] == provisions["C0150"]["R0030"] == approx(990)
    assert flows["C0011"] + flows["C0051"] == approx(990)


@pytest.mark.parametrize("rules", [2015, 2027])
def test_a_fund_that_is_looked_through_takes_the_shocks_of_its_holdings(rules):
    debt = {"class": "bond-fund", "duration": 4.0, "rating": "BBB", "issuer_type": "corporate"}
    held = [debt | {"weight": 0.7}, {"class": "equity", "equity_type": "2", "weight": 0.3}]
    table = frame([{"look_through": "Mixed"} | row for row in held])
    assets = [line("equity", 1000.0, look_through="Mixed")]
    result = euroalm.scr(fund(assets=assets, portfolio__look_through=table), rules)
    found = [result.modules[name].net for name in ("spread", "equity_type_1", "equity_type_2")]
    assert found == approx([700 * 0.025 * 4, 0, 300 * 0.49])
    assert result.shocks["interest_up"].exposure == approx(700)
    assert result.templates["S.02.01"]["C0010"]["R0180"] == approx(1000)
