import numpy as np
import pytest
from pytest import approx

import euroalm
from alm.solvency.issuers import classify_issuers
from alm.solvency.shocks.market import asset_shocks
from assumptions.solvency.parameters import standard_formula
from assumptions.support.errors import InputError
from tests.funds import fund, line


def bond(rating, duration=1.0, value=100.0, **more):
    """With no coupon and no yield, its modified duration is its maturity."""
    terms = {"nominal": value, "coupon_rate": 0.0, "maturity": duration, "issuer_type": "corporate"}
    return line("bond", value, rating=rating, **terms | more)


def shocked(assets, keys):
    study, rules = fund(assets=list(assets), **keys), standard_formula("2015")
    portfolio, day = study.portfolio, study.settings.valuation_date
    issuers = classify_issuers(portfolio.assets.table, rules.states, day)
    shocks, warnings = asset_shocks(portfolio, issuers, study.curve, rules, 0.0)
    lost = {name: shock.lines * portfolio.assets.market_value for name, shock in shocks.items()}
    return lost, " ".join(issuers.warnings + warnings)


def losses(name, *assets, **keys):
    return shocked(assets, keys)[0][name]


def said(*assets, **keys):
    return shocked(assets, keys)[1]


@pytest.mark.parametrize(
    ("rating", "percents"),
    [
        ("AAA", [2.7, 5.5, 8.0, 10.5, 14.5]),
        ("Aa3", [3.3, 6.7, 9.5, 12.0, 16.0]),
        ("a-", [4.2, 8.4, 11.5, 14.0, 18.0]),
        ("3", [7.5, 15.5, 22.0, 27.0, 32.5]),
        ("BB+", [13.5, 27.5, 38.6, 45.0, 49.1]),
        ("B2", [22.5, 45.9, 59.5, 62.0, 66.0]),
        ("CCC", [22.5, 45.9, 59.5, 62.0, 66.0]),
        ("NR", [9.0, 18.4, 25.9, 31.9, 38.0]),
    ],
)
def test_every_cell_of_the_spread_table(rating, percents):
    bonds = [bond(rating, duration) for duration in (3, 7, 12, 17, 25)]
    assert losses("spread", *bonds) == approx(percents)


def test_the_spread_charge_at_its_limits():
    state = {"issuer_type": "sovereign"}
    bonds = [bond("A", 0.25), bond("D", 120), bond("A", 4, **state)]
    bonds.append(bond("A", 4, currency="USD", **state))
    rows = [{"currency": "EUR"} | row for row in bonds]
    assert losses("spread", *rows) == approx([1.4, 100, 0, 5.6])


def test_a_par_bond_is_shocked_on_its_modified_duration():
    duration = (1 - 1.05**-4) / 0.05
    assert losses("spread", bond("BBB", 4, coupon_rate=0.05)) == approx([2.5 * duration])


def test_an_issuer_adds_up_its_lines_and_takes_their_mean_step_rounded_up():
    found = losses(
        "concentration",
        bond("AA", issuer="Bank"),
        bond("BBB", value=150.0, issuer="BANK"),
        line("equity", 50.0, issuer="Start-up"),
        bond("AAA", value=20.0, issuer="Small"),
        bond("BBB", value=680.0, issuer="State", issuer_type="sovereign"),
        line("cash", 5000.0, issuer="Bank"),
    )
    assert found.sum() == approx(np.hypot(0.27 * (250 - 15), 0.73 * (50 - 15)))
    assert not found[3:].any()


def test_each_currency_moves_the_way_that_hurts():
    cash = [line("cash", x, currency=c) for x, c in ((900.0, "€"), (80.0, "usd"), (-40.0, "CHF"))]
    assert euroalm.scr(fund(assets=cash)).modules["currency"].net == approx(20 + 10)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (bond("good"), "row 2, column 'rating'.*the rating is not known"),
        (bond("A", currency="dollar"), "row 2, column 'currency'.*not a currency's code"),
    ],
)
def test_a_line_that_cannot_be_shocked_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        euroalm.scr(fund(assets=[row]))


def test_what_is_assumed_of_an_empty_cell_is_said():
    warnings = said(bond(None, issuer_type=None))
    assert all(text in warnings for text in ("is corporate", "is unrated", "no concentration risk"))
