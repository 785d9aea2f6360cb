from math import sqrt

import numpy as np
import pytest
from pytest import approx

from alm.solvency.capital.standard_errors import sampling_errors
from tests.alm.solvency.capital.calculations import calculation, inputs, level_run_off


@pytest.mark.parametrize(("rules", "with_spread"), [("2015", 0.5), ("2027", 0.25)])
def test_the_largest_net_interest_charge_sets_the_gross_one_and_the_correlation(rules, with_spread):
    others = {"equity_type_1": (40, 20), "property": (20, 10), "spread": (10, 5)}
    found = calculation(rules).figures(inputs(interest_up=(50, 5), interest_down=(30, 6), **others))
    among_others = 40**2 + 20**2 + 10**2 + 2 * (0.75 * 40 * 20 + 0.75 * 40 * 10 + 0.5 * 20 * 10)
    crossed = 2 * 30 * (0.5 * 40 + 0.5 * 20 + with_spread * 10)
    assert found["market", "gross"] == approx(sqrt(30**2 + crossed + among_others))


def test_the_largest_net_lapse_charge_sets_the_gross_one():
    losses = inputs(lapse_mass=(90, 5), lapse_down=(-4, 8), lapse_up=(30, -2))
    found = calculation().figures(losses)
    assert (found["lapse", "gross"], found["lapse", "net"], found["lapse_up", "net"]) == (0, 8, 0)


@pytest.mark.parametrize(
    ("gross", "net", "bonuses", "adjustment"),
    [(80, 30, 100, -50), (80, 30, 20, -20), (30, 80, 100, 0)],
)
def test_the_adjustment_stays_within_the_discretionary_benefits(gross, net, bonuses, adjustment):
    found = calculation().figures(inputs(bonuses, spread=(gross, net)))
    assert found["adjustment", ""] == adjustment
    assert found["scr", ""] == approx(gross + adjustment + 0.0045 * 1000)


def test_operational_risk_stops_at_its_cap():
    found = calculation(unit_linked_expenses=8).figures(inputs(spread=(10, 10)))
    assert found["operational", ""] == approx(0.3 * 10 + 0.25 * 8)


@pytest.mark.parametrize(
    ("loss", "floor", "mcr"),
    [(80, 0, 0.037 * 900 - 0.052 * 100), (195.5, 0, 50), (35.5, 0, 18), (80, None, 4e6)],
)
def test_the_mcr_is_linear_within_its_corridor_and_floor(loss, floor, mcr):
    assert calculation(mcr_floor=floor).figures(inputs(spread=(loss, loss)))["mcr", ""] == approx(
        mcr
    )


def test_the_2027_risk_margin_fades_to_half():
    found = calculation("2027", level_run_off(30)).figures(
        inputs(expense=(50, 20), spread=(500, 500))
    )
    weights = (1 - 0.96**17) / 0.04 + 13 * 0.5  # 0.96^17 is just under a half
    assert found["risk_margin", ""] == approx(0.0475 * (20 + 4.5) * weights)


def test_errors_follow_the_slopes_and_the_correlations():
    losses = inputs(interest_up=(30, 30), concentration=(40, 40))
    scores = {("interest_up", "gross"): [1, 0], ("concentration", "gross"): [1, 1]}
    errors, _ = sampling_errors(calculation().figures, losses, scores, 1200)
    assert errors["bscr", ""] == approx(np.hypot(0.6 + 0.8, 0.8), rel=1e-5)
