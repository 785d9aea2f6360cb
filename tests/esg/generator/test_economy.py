import numpy as np
import pytest

import esg
from esg.scenarios.paths import block_count

CURVE = esg.SmithWilsonCurve([1, 5, 10, 20], [-0.004, 0.002, 0.008, 0.0136], 0.042, 0.13)
CIR = {"mean_reversion": 0.0312, "long_run_level": 0.9998, "initial_value": 0.01}
RATES = {
    "deterministic": (esg.Deterministic(curve=CURVE), 0.0),
    "hull-white": (esg.HullWhite(curve=CURVE, mean_reversion=0.05, volatility=0.008), -0.1),
    "cir++": (esg.CirPlusPlus(curve=CURVE, volatility=0.0306, **CIR), -0.0136),
    "cir++ past Feller": (
        esg.CirPlusPlus(
            curve=CURVE, mean_reversion=0.1, long_run_level=0.02, volatility=0.1, initial_value=0.02
        ),
        -0.03,
    ),
}
CORRELATION = esg.Correlation(rates_equity=-0.5, rates_property=0.2, equity_property=0.3)
INDICES = {"equity": esg.BlackScholes(volatility=0.2), "property": esg.BlackScholes(volatility=0.1)}


def draw(name, measure, count=12_800):
    rates, price = RATES[name]
    real_world = esg.RealWorld(rate_risk_price=price, equity_premium=0.03, property_premium=0.01)
    source = esg.Simulation(esg.Economy(rates, INDICES, CORRELATION, real_world), count, 5, measure)
    return [source.block(number, 10, 10) for number in range(block_count(count))]


def gap_in_errors(blocks, quantity, expected):
    values = np.concatenate([quantity(block) for block in blocks])
    return abs(values.mean() - expected) / (values.std() / np.sqrt(len(values)) + 1e-14)


@pytest.mark.parametrize("measure", ["Q", "P"])
@pytest.mark.parametrize("name", RATES)
def test_deflated_prices_are_martingales(name, measure):
    blocks = draw(name, measure)
    for price, today in [
        (lambda s: 1, CURVE.discount(10)),
        (lambda s: s.zero_coupon[:, 10, 10], CURVE.discount(20)),
        (lambda s: s.indices["equity"][:, 10], 1),
        (lambda s: s.indices["property"][:, 10], 1),
    ]:
        assert gap_in_errors(blocks, lambda s, p=price: s.deflator[:, 10] * p(s), today) < 3.5


@pytest.mark.parametrize("name", RATES)
def test_indices_earn_their_premium_under_p(name):
    blocks = draw(name, "P")
    for index, premium in [("equity", 0.03), ("property", 0.01)]:

        def excess(s, index=index):
            return (s.indices[index][:, 1] * s.zero_coupon[:, 0, 1]).ravel()

        assert gap_in_errors(blocks, excess, np.exp(premium)) < 3.5
        assert gap_in_errors(blocks, excess, 1) > 5


@pytest.mark.parametrize("name", ["hull-white", "cir++"])
def test_drivers_have_the_stated_correlations(name):
    blocks = draw(name, "Q")
    names = ["rates", "equity", "property"]
    drivers = [np.concatenate([block.drivers[n].ravel() for block in blocks]) for n in names]
    expected = [[1, -0.5, 0.2], [-0.5, 1, 0.3], [0.2, 0.3, 1]]
    np.testing.assert_allclose(np.corrcoef(drivers), expected, atol=3.5 / np.sqrt(128_000))


@pytest.mark.parametrize("volatility", [0, 1e-15])
def test_without_volatility_the_deflator_is_the_curve(volatility):
    for rates in (
        esg.HullWhite(curve=CURVE, mean_reversion=0.05, volatility=volatility),
        esg.CirPlusPlus(curve=CURVE, volatility=volatility, **CIR),
    ):
        block = esg.Simulation(esg.Economy(rates), 3).block(0, 50, 5)
        expected = np.tile(CURVE.discount(np.arange(51)), (3, 1))
        np.testing.assert_allclose(block.deflator, expected, rtol=1e-12)


def test_a_premium_without_risk_is_refused():
    economy = esg.Economy(RATES["hull-white"][0], real_world=esg.RealWorld(equity_premium=0.03))
    with pytest.raises(esg.InputError, match=r"real_world\.equity_premium.*arbitrage"):
        esg.Simulation(economy, 2, measure="P").block(0, 3, 1)


def test_an_impossible_correlation_names_the_range_that_would_do():
    given = {"rates_equity": 0.8, "rates_property": 0.8, "equity_property": 0}
    with pytest.raises(esg.InputError, match=r"between 0\.2800 and 1\.0000"):
        esg.Correlation.parse(given, "correlation")
