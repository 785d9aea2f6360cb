"""The risk margin's drivers against article 37 in full: a new SCR for each later year end."""

import numpy as np
import pytest
from pytest import approx

import euroalm
from tests.funds import frame, fund, line

KEYS = {"curve__flat_rate": 0.03, "solvency__symmetric_adjustment": 0.0}
DEATHS = {age: min(0.02 * 1.1 ** (age - 75), 1.0) for age in range(75, 118)}


def units_and_expenses(year):
    left = 0.95**year
    units = {"reserve": 1e7 * left * (0.99 * 1.03) ** year, "count": 100 * left}
    euros = {"reserve": 1e6 * left * 1.02**year, "count": 20 * left, "guaranteed_rate": 0.02}
    keys = {"expenses__per_contract": 100 * 1.02**year, "expenses__inflation": 0.02}
    keys |= {"portfolio__unit_linked": frame([units | {"fee_rate": 0.01, "equity_share": 1.0}])}
    return fund([euros], horizon=30 - year, lapse__structural=0.05, **KEYS | keys)


def dear_guarantee(year):
    contract = {"reserve": 1e6 * (0.92 * 1.045) ** year, "guaranteed_rate": 0.045}
    return fund([contract], horizon=30 - year, lapse__structural=0.08, **KEYS)


def annuity(year):
    alive = np.prod([1 - DEATHS[75 + past] for past in range(year)])
    life, table = (
        {"age": 75 + year, "sex": "F"},
        frame({"age": [*DEATHS], "qx": [*DEATHS.values()]}),
    )
    keys = {"portfolio__annuities": frame([{"annuity": 1e5 * alive, "technical_rate": 0.0} | life])}
    keys |= {"mortality": {"male": table, "female": table}}
    return fund([{"reserve": 1.0} | life], [line("cash", 2e6)], horizon=30 - year, **KEYS | keys)


@pytest.mark.parametrize("in_force", [units_and_expenses, dear_guarantee, annuity])
def test_the_drivers_come_within_a_tenth_of_the_margin_year_by_year(in_force):
    """The SCR is computed every third year, and is linear in between."""
    results = [euroalm.scr(in_force(year)) for year in range(0, 30, 3)]
    future = np.interp(range(30), range(0, 31, 3), [each.reference_scr for each in results] + [0])
    margin = 0.06 * future @ 1.03 ** -np.arange(1.0, 31)
    assert results[0].risk_margin == approx(margin, rel=0.1)
    pro_rata = in_force(0).with_values({"solvency.risk_margin_run_off": "best-estimate"})
    assert euroalm.scr(pro_rata).risk_margin != approx(margin, rel=0.1)


@pytest.mark.parametrize(
    ("reserve", "guarantee", "loading", "lapses"),
    [
        (1e6, 0.035, 0.045, 0),
        (0.0, 0.03, 0.04, 0.05),
        (3e6, 0.029, 0.05, 0.02),
        (1e5, 0.01, 0, 0.1),
    ],
    ids=["stops its premiums", "loadings alone", "mostly loadings", "margins alone"],
)
def test_regular_premiums_against_the_margin_year_by_year(reserve, guarantee, loading, lapses):
    premium, margins, future = 1e5, [], []
    for left in range(10, 0, -1):
        terms = {"premium": premium, "premium_term": left, "premium_loading": loading, "term": left}
        contract = {"reserve": reserve, "guaranteed_rate": guarantee} | terms
        result = euroalm.scr(fund([contract], horizon=left, lapse__structural=lapses, **KEYS))
        margins.append(result.risk_margin)
        future.append(result.reference_scr)
        premium *= 1 - lapses
        reserve *= (1 - lapses) * (1 + guarantee)
        reserve += premium * (1 - loading) * (1 + guarantee / 2)
    assert margins[0] == approx(0.06 * np.array(future) @ 1.03 ** -np.arange(1.0, 11), rel=0.02)


def test_units_bear_the_whole_margin_where_the_euros_have_no_risk():
    units = frame([{"reserve": 500.0, "fee_rate": 0.02, "equity_share": 1.0}])
    result = euroalm.scr(fund(portfolio__unit_linked=units, horizon=2))
    assert result.risk_margins == approx((0, result.risk_margin, 0), abs=1e-9)
    assert result.risk_margin > 0
