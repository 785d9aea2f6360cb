from itertools import pairwise

import numpy as np
import pytest

import esg
from esg.pricing.instruments import Instrument
from esg.pricing.stochastic_variance import heston_corrections
from esg.pricing.volatility import bachelier_price, black, black_price, implied_volatility
from esg.rates.gaussian.g2_plus_plus import G2PlusPlus
from esg.rates.gaussian.vasicek import Vasicek
from esg.rates.lognormal.black_karasinski import BlackKarasinski
from esg.rates.square_root.cir import Cir

ql = pytest.importorskip("QuantLib")

CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [-0.004, 0.002, 0.008, 0.0136], 0.042, 0.13)
TODAY, DAYS = ql.Date(15, 1, 2020), ql.SimpleDayCounter()
SWAPTIONS = [(1, 1, -0.002), (1, 10, 0.012), (5, 5, 0.002), (10, 10, 0.03), (25, 15, 0.035)]


@pytest.fixture
def handle():
    return handle_of(CURVE)


def handle_of(curve):
    """The same curve, on dates that are whole fractions of a year apart."""
    ql.Settings.instance().evaluationDate = TODAY
    dates = [TODAY + ql.Period(6 * half, ql.Months) for half in range(101)]
    discounts = curve.discount(np.arange(101) / 2).tolist()
    return ql.YieldTermStructureHandle(ql.DiscountCurve(dates, discounts, DAYS))


def swaption_price(handle, engine, option):
    calendar, year = ql.NullCalendar(), ql.Period(1, ql.Years)
    start, end = TODAY + option.expiry * year, TODAY + option.maturity * year
    dates = ql.MakeSchedule(start, end, year, calendar=calendar, convention=ql.Unadjusted)
    index = ql.IborIndex(
        "", year, 0, ql.EURCurrency(), calendar, ql.Unadjusted, False, DAYS, handle
    )
    side = ql.Swap.Receiver if option.receiver else ql.Swap.Payer
    swap = ql.VanillaSwap(side, 1, dates, option.strike, DAYS, dates, index, 0, DAYS)
    swaption = ql.Swaption(swap, ql.EuropeanExercise(start))
    swaption.setPricingEngine(engine)
    return swaption.NPV()


def cap_price(model, option):
    face, dates = 1 + option.strike * option.period, option.schedule()
    side = ql.Option.Put if option.kind == "cap" else ql.Option.Call
    return face * sum(model.discountBondOption(side, 1 / face, *pair) for pair in pairwise(dates))


def cir_pair(handle, k, theta, sigma, start):
    ours = esg.CirPlusPlus(
        curve=CURVE, mean_reversion=k, long_run_level=theta, volatility=sigma, initial_value=start
    )
    return ours, ql.ExtendedCoxIngersollRoss(handle, theta, k, sigma, start)


def g2_pair(handle, *numbers):
    ours = G2PlusPlus(curve=CURVE, **dict(zip(G2PlusPlus.parameter_names(), numbers, strict=True)))
    return ours, ql.G2(handle, *numbers)


PAIRS = {
    "hull-white": lambda h: (
        esg.HullWhite(curve=CURVE, mean_reversion=0.05, volatility=0.008),
        ql.HullWhite(h, 0.05, 0.008),
    ),
    "g2++": lambda h: g2_pair(h, 0.425, 0.011, 0.052, 0.0077, -0.967),
    "g2++ volatile": lambda h: g2_pair(h, 0.8, 0.02, 0.02, 0.012, 0.3),
    "cir++": lambda h: cir_pair(h, 0.0312, 0.9998, 0.0306, 0.01),
    "cir++ near Feller": lambda h: cir_pair(h, 0.2, 0.03, 0.1, 0.02),
}


@pytest.mark.parametrize("name", PAIRS)
def test_caps_and_floors(handle, name):
    ours, theirs = PAIRS[name](handle)
    options = [
        Instrument(kind, period, maturity - period, strike, period)
        for kind in ("cap", "floor")
        for period, maturity, strike in [(1, 2, -0.002), (0.5, 10, 0.01), (1, 30, 0.025)]
    ]
    expected = [cap_price(theirs, option) for option in options]
    np.testing.assert_allclose(ours.prices(options), expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("receiver", [False, True])
@pytest.mark.parametrize("name", PAIRS)
def test_swaptions(handle, name, receiver):
    ours, theirs = PAIRS[name](handle)
    is_g2 = name.startswith("g2")
    engine = (
        ql.G2SwaptionEngine(theirs, 8, 400)
        if is_g2
        else ql.JamshidianSwaptionEngine(theirs, handle)
    )
    options = [Instrument("swaption", *terms, receiver=receiver) for terms in SWAPTIONS]
    expected = [swaption_price(handle, engine, option) for option in options]
    bounds = {"rtol": 1e-4} if is_g2 else {"rtol": 0, "atol": 1e-8}
    np.testing.assert_allclose(ours.prices(options), expected, **bounds)


@pytest.mark.parametrize("terms", SWAPTIONS)
def test_market_conventions(handle, terms):
    option = Instrument("swaption", *terms)
    normal = ql.BachelierSwaptionEngine(handle, ql.QuoteHandle(ql.SimpleQuote(0.006)), DAYS)
    shifted = ql.BlackSwaptionEngine(handle, ql.QuoteHandle(ql.SimpleQuote(0.2)), DAYS, 0.02)
    prices = [swaption_price(handle, engine, option) for engine in (normal, shifted)]
    assert bachelier_price(option, CURVE, 0.006) == pytest.approx(prices[0], rel=1e-11)
    assert black_price(option, CURVE, 0.2, 0.02) == pytest.approx(prices[1], rel=1e-11)
    assert implied_volatility(option, CURVE, prices[0]) == pytest.approx(0.006, rel=1e-9)
    assert implied_volatility(option, CURVE, prices[1], 0.02) == pytest.approx(0.2, rel=1e-9)


@pytest.mark.parametrize(("speed", "volatility"), [(0.1, 0.25), (0.01, 0.15)])
def test_black_karasinski_against_the_tree(speed, volatility):
    """The tree's own error is about 1% at 180 steps, 0.5% at 600 and 0.2% at 1,200."""
    curve = esg.SmithWilsonCurve([1, 5, 10, 20], [0.02, 0.024, 0.028, 0.032], 0.033, 0.1)
    handle = handle_of(curve)
    ours = BlackKarasinski(curve=curve, mean_reversion=speed, volatility=volatility)
    theirs = ql.BlackKarasinski(handle, speed, volatility)
    options = [
        Instrument("swaption", 2, 3, 0.026),
        Instrument("swaption", 5, 10, 0.04),
        Instrument("swaption", 10, 10, 0.034, receiver=True),
    ]
    engine = ql.TreeSwaptionEngine(theirs, 600, handle)
    trees = [swaption_price(handle, engine, option) for option in options]
    np.testing.assert_allclose(ours.prices(options), trees, rtol=0.006)


@pytest.mark.parametrize("speed", [0.15, 0.02])
@pytest.mark.parametrize(("model", "volatility"), [(Vasicek, 0.008), (Cir, 0.03)])
def test_vasicek_and_cir_price_on_their_own_curves(model, volatility, speed):
    keys = {"mean_reversion": speed, "long_run_level": 0.04, "initial_value": 0.01}
    ours = model(curve=CURVE, volatility=volatility, **keys)
    if model is Vasicek:
        theirs = ql.Vasicek(0.01, speed, 0.04, volatility)
    else:
        theirs = ql.CoxIngersollRoss(0.01, 0.04, speed, volatility)
    terms = [0.2, 1, 10, 60]
    bonds = [theirs.discountBond(0, term, 0.01) for term in terms]
    np.testing.assert_allclose(ours.curve.discount(terms), bonds, rtol=1e-11)
    options = [Instrument(kind, 1, 14, 0.02) for kind in ("cap", "floor")]
    expected = [cap_price(theirs, option) for option in options]
    np.testing.assert_allclose(ours.prices(options), expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("speed", "noise", "correlation"), [(0.3, 0.5, 0.0), (0.1, 1.2, 0.7), (2.0, 1.5, -0.8)]
)
@pytest.mark.parametrize("years", [1, 10])
def test_the_transform_of_the_lmm_plus_gives_hestons_prices(speed, noise, correlation, years):
    flat, size = handle_of(esg.FlatCurve(0.0)), 0.2
    spot = ql.QuoteHandle(ql.SimpleQuote(1.0))
    process = ql.HestonProcess(
        flat, flat, spot, 0.8 * size**2, speed, size**2, noise * size, correlation
    )
    engine = ql.AnalyticHestonEngine(ql.HestonModel(process), 1e-10, 100_000)
    strikes, expected = np.exp(size * np.sqrt(years) * np.array([-2, 0, 0.5, 3])), []
    for strike in strikes:
        expiry = ql.EuropeanExercise(TODAY + ql.Period(years, ql.Years))
        call = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, strike), expiry)
        call.setPricingEngine(engine)
        expected.append(call.NPV())
    ones, variances = np.ones((4, years)), np.full(4, size**2 * years)
    by_year = (ones, ones * size**2, ones * size * noise * correlation, ones * speed)
    found = heston_corrections(strikes, variances, *by_year, speed, noise, 0.8)
    found += black(np.ones(4), strikes, np.sqrt(variances), 1)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6)


@pytest.mark.parametrize("speed", [0.001, 0.08])
def test_hull_white_by_term_prices_like_the_gsr_model(handle, speed):
    by_year = (0.003, 0.011, 0.011, 0.005, 0.008, 0.008, 0.008, 0.0065)
    ours = esg.HullWhite(curve=CURVE, mean_reversion=speed, volatility=by_year)
    steps = [TODAY + ql.Period(year, ql.Years) for year in range(1, len(by_year))]
    quotes = [ql.QuoteHandle(ql.SimpleQuote(each)) for each in (*by_year, speed)]
    theirs = ql.Gsr(handle, steps, quotes[:-1], quotes[-1:], 45.0)
    engine = ql.Gaussian1dSwaptionEngine(theirs, 512, 8.0)
    options = [Instrument("swaption", *each) for each in SWAPTIONS]
    expected = [swaption_price(handle, engine, option) for option in options]
    np.testing.assert_allclose(ours.prices(options), expected, rtol=1e-4)
    assert not np.allclose(ours.changed(volatility=0.0075).prices(options), expected, rtol=0.01)
