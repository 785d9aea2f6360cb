"""States, covered bonds, bond funds, kinds of equity and pegged currencies."""

from datetime import date
from math import sqrt

import pytest
from pytest import approx

import euroalm
from assumptions.support.errors import InputError
from tests.alm.solvency.shocks.test_market import bond, losses, said
from tests.funds import fund, line

DURATIONS = (3, 7, 12, 17, 25)


def state(country, currency, rating="A", duration=4.0, **more):
    terms = {"issuer_type": "sovereign", "country": country, "currency": currency}
    return bond(rating, duration, **terms | more)


@pytest.mark.parametrize(
    ("country", "currency", "percent", "remark"),
    [
        ("FR", "EUR", 0, ""),
        ("pl", "PLN", 0, ""),
        ("LI", "CHF", 0, ""),
        ("EU", "USD", 0, ""),
        ("XA", "EUR", 0, ""),
        ("PL", "EUR", 5.6, "not this state's own currency"),
        ("FR", "USD", 5.6, "not this state's own currency"),
        ("JP", "JPY", 4.4, ""),
        ("SN", "XOF", 4.4, ""),
        ("MC", "EUR", 4.4, ""),
        ("SN", "XAF", 5.6, "not this state's own currency"),
        ("JP", "EUR", 5.6, "not this state's own currency"),
        (None, "EUR", 0, "taken to be in the euro area"),
        (None, "JPY", 5.6, "Give its country"),
    ],
)
def test_a_state_is_exempt_only_in_its_own_currency(country, currency, percent, remark):
    held = state(country, currency, issuer="State")
    assert losses("spread", held) == approx([percent])
    assert remark in said(held) if remark else not said(held)


def test_a_state_is_exempt_in_euros_from_the_year_it_adopts_them():
    held, after = state("HR", "EUR"), date(2023, 3, 31)
    assert losses("spread", held, valuation_date=date(2022, 12, 31)) == approx([5.6])
    assert losses("spread", held, valuation_date=after) == [0]


@pytest.mark.parametrize(
    ("rating", "percents", "factor", "threshold"),
    [
        ("AAA", [0] * 5, 0, 3),
        ("AA", [0] * 5, 0, 3),
        ("A", [3.3, 6.7, 9.4, 11.9, 15.9], 0.12, 3),
        ("BBB", [4.2, 8.4, 11.5, 14.0, 18.0], 0.21, 1.5),
        ("BB", [7.5, 15.5, 22.0, 27.0, 32.5], 0.27, 1.5),
        ("B", [13.5, 27.5, 38.6, 45.0, 49.0], 0.73, 1.5),
        ("CCC", [13.5, 27.5, 38.6, 45.0, 49.0], 0.73, 1.5),
        ("NR", [9.0, 18.4, 25.9, 31.9, 38.0], 0.73, 1.5),
    ],
)
def test_every_cell_for_states_outside_the_eea(rating, percents, factor, threshold):
    assert losses("spread", *(state("US", "USD", rating, d) for d in DURATIONS)) == approx(percents)
    alone = losses("concentration", state("US", "USD", rating, issuer="Treasury"))
    assert alone == approx([factor * (100 - threshold)])


@pytest.mark.parametrize(
    ("rating", "percents"),
    [
        ("AAA", [2.1, 4.5, 7.0, 9.5, 13.5]),
        ("AA", [2.7, 5.5, 8.0, 10.5, 14.5]),
        ("A", [4.2, 8.4, 11.5, 14.0, 18.0]),
    ],
)
def test_every_cell_for_covered_bonds(rating, percents):
    assert losses("spread", *(bond(rating, d, covered="yes") for d in DURATIONS)) == approx(
        percents
    )


@pytest.mark.parametrize(
    ("rating", "covered"), [("AA", 0.12 * (300 - 150)), ("A", 0.21 * (300 - 30))]
)
def test_covered_bonds_are_a_name_apart(rating, covered):
    lines = [bond(rating, value=300.0, issuer="Bank", covered="yes"), bond("AA", issuer="Bank")]
    found = losses("concentration", *lines, line("equity", 600.0))
    assert found.sum() == approx(sqrt(covered**2 + (0.12 * (100 - 30)) ** 2))


def test_a_country_that_is_no_code_is_refused():
    with pytest.raises(InputError, match=r"row 2, column 'country'.*not a country's code"):
        euroalm.scr(fund(assets=[state("Poland", "EUR")]))


def test_a_bond_fund_is_shocked_as_a_bond_of_its_duration():
    held = line("bond-fund", 1000.0, duration=7.0, rating="A", issuer_type="corporate")
    result = euroalm.scr(fund(assets=[held], curve__flat_rate=0.03))
    assert result.modules["spread"].net == approx(1000 * (0.07 + 0.007 * 2))
    after = result.shocks["interest_up"]
    assert after.exposure == 1000
    assert 1000 - after.assets == approx(1000 * 7 * 0.49 * 0.03, rel=0.1)


@pytest.mark.parametrize(
    ("nominal", "duration", "remark"),
    [
        (100 * 1.04**4, 4 / 1.04, ""),
        (None, 4 / 1.03, "empty, so the bond's duration is taken at the risk-free yield"),
        (0.1, 4 / 1.03, "out of all proportion"),
        (1e4, 4 / 1.03, "out of all proportion"),
        (400.0, 4 / sqrt(2), "moves the bond's duration by more than 20%"),
    ],
)
def test_the_nominal_sways_no_duration_in_silence(nominal, duration, remark):
    held = bond("A", 4.0, nominal=nominal, issuer="Bank")
    assert losses("spread", held, curve__flat_rate=0.03) == approx([1.4 * duration])
    assert remark in said(held, curve__flat_rate=0.03) if remark else not said(held)


def test_a_floater_has_the_duration_of_its_forward_coupons():
    held = bond("A", 4.0, coupon_type="floating")
    duration = (1 - 1.03**-4) / 0.03
    assert losses("spread", held, curve__flat_rate=0.03) == approx([1.4 * duration])


def test_each_kind_of_equity_counts_in_its_own_type():
    values = {"1": 100, "strategic": 30, "long-term": 50, "2": 70, "strategic-2": 110}
    values |= {"long-term-2": 130, "infrastructure": 170, "infrastructure-corporate": 190}
    assets = [line("equity", float(value), equity_type=kind) for kind, value in values.items()]
    result = euroalm.scr(fund(assets=assets, solvency__symmetric_adjustment=0.05))
    first, second = 0.44 * 100 + 0.22 * (30 + 50), 0.54 * 70 + 0.22 * (110 + 130)
    project, company = (0.30 + 0.77 * 0.05) * 170, (0.36 + 0.92 * 0.05) * 190
    others = second + project + company
    table = result.templates["S.26.01"]
    charges = [sqrt(first**2 + 1.5 * first * others + others**2), first, second, company, project]
    assert list(table["C0060"][["R0200", "R0210", "R0250", "R0291", "R0292"]]) == approx(charges)
    rows = ["R0221", "R0230", "R0231", "R0261", "R0270", "R0271", "R0296", "R0293"]
    assert list(table["C0020"][rows]) == list(values.values())
    left = [
        56,
        0.78 * 30,
        0.78 * 50,
        0.46 * 70,
        0.78 * 110,
        0.78 * 130,
        170 - project,
        190 - company,
    ]
    assert list(table["C0040"][rows]) == approx(left)


@pytest.mark.parametrize(
    ("currency", "fall"),
    [("DKK", 0.39), ("BGN", 1.81), ("XOF", 2.18), ("XAF", 1.96), ("KMF", 2), ("SEK", 25)],
)
def test_a_pegged_currency_moves_less(currency, fall):
    assert losses(f"currency_{currency}", line("cash", 100.0, currency=currency)) == approx([fall])
