"""Each formula by hand, on figures where every term counts and no two are equal."""

from math import sqrt

import numpy as np
import pytest
from pytest import approx

from alm.solvency.aggregation import INTEREST, LAPSE, LIFE
from alm.solvency.capital.calculation import CapitalCalculation
from alm.solvency.capital.operational import operational_risk
from alm.solvency.provisions import Provisions
from assumptions.solvency.parameters import standard_formula
from assumptions.solvency.solvency_settings import SolvencySettings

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
    rules, settings = standard_formula("2015").operational, SolvencySettings.parse(given)
    assert operational_risk(rules, settings, PARTS, bscr, 1000.0) == approx(expected)


def three_modules(market, life, default):
    crossed = market * life + market * default + life * default
    return sqrt(market**2 + life**2 + default**2 + 2 * 0.25 * crossed)


@pytest.mark.parametrize(("rules", "cost", "decay"), [("2015", 0.06, 1), ("2027", 0.0475, 0.96)])
def test_every_total(rules, cost, decay):
    """The market module is the spread shock alone, and the life module the expense shock."""
    others = ("equity_type_1", "equity_type_2", "property", "concentration")
    names = (*INTEREST, *LAPSE, *LIFE, *others)
    inputs = {(name, side): 0.0 for name in names for side in ("gross", "net")}
    inputs |= {("spread", "gross"): 90.0, ("spread", "net"): 55.0}
    inputs |= {("expense", "gross"): 37.0, ("expense", "net"): 23.0}
    inputs |= {("best_estimate", ""): 1000.0, ("discretionary_benefits", ""): 80.0}
    supplied = {"counterparty_default": 11, "deferred_tax_adjustment": 9, "other_own_funds": 17}
    settings = SolvencySettings.parse(supplied | {"mcr_floor": 3})
    discount = np.array([0.98, 0.95, 0.91])
    calculation = CapitalCalculation(standard_formula(rules), settings, PARTS, 1200.0, discount)

    bscr, net, operational = (
        three_modules(90, 37, 11),
        three_modules(55, 23, 11),
        ON_PROVISIONS + 1.5,
    )
    scr, reference = net + operational - 9, three_modules(0, 23, 11) + operational
    margin = cost * reference * (0.98 + decay * 0.7 * 0.95 + decay**2 * 0.2 * 0.91)
    mcr = 0.037 * (1000 - 80 - 210 - 130) - 0.052 * 80 + 0.007 * 210 + 0.021 * 130 + 0.0007 * 590
    assert 0.25 * scr < mcr < 0.45 * scr
    funds = 1200 - 1000 - margin + 17
    expected = {
        **{"best_estimate": 1000, "discretionary_benefits": 80, "bscr": bscr, "net_bscr": net},
        **{"adjustment": net - bscr, "deferred_tax_adjustment": -9, "operational": operational},
        **{"scr": scr, "reference_scr": reference, "risk_margin": margin, "own_funds": funds},
        **{"linear_mcr": mcr, "mcr": mcr},
        **{"coverage_ratio": funds / scr, "mcr_coverage": funds / mcr},
    }
    found = {name: x for (name, side), x in calculation.figures(inputs).items() if not side}
    assert found == approx(expected)
