"""Each formula by hand, on figures where every term counts and no two are equal."""

from math import sqrt

import numpy as np
import pytest
from pytest import approx

from alm.solvency.provisions import Provisions
from tests.alm.solvency.capital.calculations import calculation, inputs, level_run_off, totals

PARTS = Provisions(
    unit_linked=210.0,
    other=130.0,
    unit_linked_expenses=6.0,
    run_off=np.array([1.0, 0.7, 0.2]),
    expenses=41.0,
    premiums=43.0,
    surrender_value=470.0,
    with_surrender_option=530.0,
    capital_at_risk=590.0,
    flows=np.zeros((4, 4)),
    units=None,
    scheduled=None,
)
ON_PROVISIONS = 0.0045 * (1000 - 210)


@pytest.mark.parametrize(
    ("given", "bscr", "expected"),
    [
        ({}, 100, ON_PROVISIONS + 0.25 * 6),
        ({"earned_premiums": 50}, 100, ON_PROVISIONS + 0.25 * 6),
        ({"earned_premiums": 170}, 100, 0.04 * 170 + 0.25 * 6),
        ({"earned_premiums": 170, "previous_earned_premiums": 160}, 100, 0.04 * 170 + 0.25 * 6),
        ({"earned_premiums": 170, "previous_earned_premiums": 90}, 100, 0.04 * (170 + 62) + 1.5),
        ({"unit_linked_expenses": 14}, 7, 0.3 * 7 + 0.25 * 14),
        ({"unit_linked_expenses": 0}, 100, ON_PROVISIONS),
    ],
    ids=["provisions", "few premiums", "premiums", "slow growth", "growth", "cap", "no expenses"],
)
def test_each_branch_of_operational_risk(given, bscr, expected):
    figures = calculation(parts=PARTS, **given).figures(inputs(spread=(bscr, bscr)))
    assert figures["operational", ""] == approx(expected)


def three_modules(market, life, default):
    crossed = market * life + market * default + life * default
    return sqrt(market**2 + life**2 + default**2 + 2 * 0.25 * crossed)


@pytest.mark.parametrize(("rules", "cost", "decay"), [("2015", 0.06, 1), ("2027", 0.0475, 0.96)])
def test_every_total(rules, cost, decay):
    """The market module is the spread shock alone, and the life module the expense shock."""
    losses = inputs(80.0, spread=(90, 55), expense=(37, 23), default=(11, 6))
    supplied = {"deferred_tax_adjustment": 9, "other_own_funds": 17, "mcr_floor": 3}
    run_off = level_run_off(3, discount=np.array([0.98, 0.95, 0.91]))
    capital = calculation(rules, run_off, PARTS, risk_margin_run_off="best-estimate", **supplied)

    bscr, net, operational = (
        three_modules(90, 37, 11),
        three_modules(55, 23, 6),
        ON_PROVISIONS + 1.5,
    )
    scr, reference = net + operational - 9, 23 + operational
    margin = cost * reference * (0.98 + decay * 0.7 * 0.95 + decay**2 * 0.2 * 0.91)
    mcr = 0.037 * (1000 - 80 - 210 - 130) - 0.052 * 80 + 0.007 * 210 + 0.021 * 130 + 0.0007 * 590
    assert 0.25 * scr < mcr < 0.45 * scr
    funds = 1200 - 1000 - margin + 17
    expected = {
        **{"best_estimate": 1000, "discretionary_benefits": 80, "bscr": bscr, "net_bscr": net},
        **{"adjustment": net - bscr, "deferred_tax_adjustment": -9, "operational": operational},
        **{"scr": scr, "reference_scr": reference, "risk_margin": margin, "own_funds": funds},
        **{"linear_mcr": mcr, "mcr": mcr, "surplus_funds": 0, "deferred_tax": 0},
        **{"excess_of_assets": funds - 17, "basic_own_funds": funds, "mcr_own_funds": funds},
        **{"coverage_ratio": funds / scr, "mcr_coverage": funds / mcr},
    }
    assert totals(capital.figures(losses)) == approx(expected)


def test_each_risk_follows_its_own_driver_and_they_combine_anew_each_year():
    """Of the mass lapse, units bear 10. In year 1 it falls under the rise in lapses."""
    level = level_run_off(2)
    later = {"lapse_mass": 0.2, "lapse_up": 0.9, "expense": 0.6}
    run_off = level_run_off(
        2,
        drivers=level.drivers | {name: np.array([1, x]) for name, x in later.items()},
        unit_drivers=level.drivers | {"lapse_mass": np.array([1, 0.5])},
        unit_losses=level.unit_losses | {"lapse_mass": 10.0},
        bonuses=np.array([1, 0.1]),
        unit_expenses=np.array([1, 0.7]),
        provisions=np.array([0, 600.0]),
        premiums=np.array([0, 80.0]),
    )
    losses = inputs(lapse_mass=(90, 40), lapse_up=(50, 20), expense=(30, 25), spread=(500, 500))
    future = calculation("2015", run_off, PARTS, earned_premiums=10).future_scr(losses)

    def life(lapse, expense):
        return sqrt(lapse**2 + lapse * expense + expense**2)

    assert 30 * 0.2 + 10 * 0.5 < 20 * 0.9
    assert life(45, 18) - life(18, 15) > 100 * 0.1
    today, next_year = life(40, 25) + ON_PROVISIONS + 1.5, life(45, 18) - 10 + 0.04 * 80 + 1.5 * 0.7
    assert list(future) == approx([today, next_year])
