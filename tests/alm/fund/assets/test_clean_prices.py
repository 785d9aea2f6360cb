"""`check` tells prices that lack their accrued interest from those that have it."""

import numpy as np
import pytest
from pytest import approx

import euroalm
from alm.fund.assets.clean_prices import look_clean
from tests.funds import fund, line

INVENTORIES = 200


@pytest.fixture(scope="module")
def curve():
    return euroalm.load("simple-fund").curve


def drawn_bonds(seed, count, own_spread, curve):
    """Whole prices and accrued interest. Spreads rise with the term, and go by rating and bond."""
    draw = np.random.default_rng(seed)
    maturity, coupon = draw.uniform(0.1, 20, count), draw.uniform(0.005, 0.05, count)
    credit = np.arange(count) % 3
    spread = (0.002 + 0.004 * credit) * (1 + maturity / 20) + own_spread * draw.normal(size=count)
    whole = []
    for years, rate, over in zip(maturity, coupon, spread, strict=True):
        terms = np.arange(years, 0, -1)
        discount = curve.discount(terms) * np.exp(-over * terms)
        whole.append(rate * discount.sum() + discount[0])
    return np.array(whole), coupon * (-maturity % 1), (coupon, maturity, credit)


@pytest.mark.parametrize(
    ("count", "own_spread", "least_found"), [(15, 0.003, 0.3), (40, 0.003, 0.8), (150, 0.003, 0.95)]
)
def test_clean_prices_are_found_and_whole_ones_are_left(count, own_spread, least_found, curve):
    found = false_alarms = 0
    for seed in range(INVENTORIES):
        whole, accrued, terms = drawn_bonds(seed, count, own_spread, curve)
        found += look_clean(whole - accrued, *terms, curve)
        false_alarms += look_clean(whole, *terms, curve)
    assert found >= least_found * INVENTORIES
    assert false_alarms <= 2  # at one in a thousand, three have a chance of 0.1%


def missing(result):
    return [w.core.figures["accrued"] for w in result.warnings if w.code == "assets.clean_prices"]


def test_check_alone_says_so_until_there_is_a_column():
    def study(price, **columns):
        bond = line("bond", price, nominal=100, coupon_rate=0.04, maturity=0.25, **columns)
        return fund(assets=[bond], curve__flat_rate=0.01)

    whole = 104 / 1.01**0.25  # nine months of the coupon, or 3, have accrued
    assert missing(euroalm.check(study(whole - 3))) == approx([3])
    assert not missing(euroalm.check(study(whole)))
    assert not missing(euroalm.check(study(whole - 3, accrued_interest=3)))
    assert not missing(euroalm.value(study(whole - 3)))


def test_an_example_is_judged_like_any_study():
    assert missing(euroalm.check("simple-fund"))
    stated = {"file": "assets.csv", "constants": {"accrued_interest": 0}}
    assert not missing(euroalm.check("simple-fund", {"portfolio.assets": stated}))
