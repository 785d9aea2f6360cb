"""Weights from the fund's sensitivity to each quote."""

import pandas as pd
from pytest import approx

import euroalm
from esg.generator.market_settings import market_quotes
from euroalm.study.quote_weights import PROBE, quote_sensitivities
from tests.esg.calibration.test_market_practice import RISING, ten_by_ten

SHORT = {"horizon": 15}


def test_a_sensitivity_is_what_moving_the_quote_and_fitting_again_gives():
    def probe(move):
        volatilities = [60, 65 + move, 68]
        quotes = pd.DataFrame({"expiry": [2, 7, 12], "tenor": 10, "normal_vol_bp": volatilities})
        return euroalm.load("simple-fund", SHORT | PROBE | {"calibration.swaptions": quotes})

    base = probe(0)
    found = quote_sensitivities(base.fund, base.source, market_quotes(base.settings, base.curve))
    change = euroalm.value(probe(3)).best_estimate - euroalm.value(base).best_estimate
    assert 3e-4 * found[1] == approx(change, rel=0.2)


def test_the_funds_weights_draw_a_fit_to_long_expiries():
    keys = SHORT | {"calibration.swaptions": RISING, "calibration.error": "volatility"}
    even = euroalm.calibrate(euroalm.load("simple-fund", keys))
    study = euroalm.load("simple-fund", keys | {"calibration.weights": "fund"})
    weighted = euroalm.calibrate(study)
    assert abs(ten_by_ten(weighted) - 55) < abs(ten_by_ten(even) - 55) - 3
    by_expiry = weighted.instruments.groupby("expiry").weight.sum()
    assert by_expiry[10] > 5 * by_expiry.iloc[0]
    assert study.economy.rates.parameters == weighted.parameters
