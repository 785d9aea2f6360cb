import tomllib

import numpy as np
import pandas as pd
import pytest

import euroalm
from assumptions.support.errors import InputError
from euroalm.api.estimate import estimate

SPEED, LEVEL, STEP = 0.5, 0.04, 1 / 12
CORRELATION = np.array([[1, -0.4, 0.2], [-0.4, 1, 0.3], [0.2, 0.3, 1]])


def frame(values, every=1):
    months = np.datetime64("1901-02") + np.arange(len(values))
    dates = (months.astype("datetime64[D]") - 1).astype(str)
    return pd.DataFrame({"date": dates, "value": values})[::every]


def quoted(continuous, tenor):
    return frame(np.expm1(continuous * tenor) / tenor)


def vasicek_market(seed, months=2400, speed=SPEED):
    """Monthly rates and equity, and quarterly property, with a price of risk of -0.3."""
    shocks = np.random.default_rng(seed).multivariate_normal([0, 0, 0], CORRELATION, months)
    fading, rate = np.exp(-speed * STEP), np.full(months + 1, LEVEL)
    for month, shock in enumerate(0.01 * np.sqrt((1 - fading**2) / (2 * speed)) * shocks[:, 0]):
        rate[month + 1] = LEVEL + fading * (rate[month] - LEVEL) + shock
    premia, volatilities = np.array([0.04, 0.015]), np.array([0.2, 0.08])
    steps = (rate[:-1, None] + premia - volatilities**2 / 2) * STEP
    steps += volatilities * np.sqrt(STEP) * shocks[:, 1:]
    indices = np.exp(np.vstack([[0, 0], steps.cumsum(axis=0)]))
    # Vasicek's bond price, with the level under Q.
    loading, neutral = -np.expm1(-speed * 0.25) / speed, LEVEL + 0.3 * 0.01 / speed
    log_level = (neutral - 0.01**2 / 2 / speed**2) * (loading - 0.25)
    log_level -= 0.01**2 * loading**2 / (4 * speed)
    return {
        "equity": frame(indices[:, 0]),
        "property": frame(indices[:, 1], every=3),
        "short_rate": quoted(rate, 1e-4),
        "long_rate": quoted((loading * rate - log_level) / 0.25, 0.25),
        "short_tenor": 1e-4,
        "long_tenor": 0.25,
    }


def cir_market(seed, months=2400, shift=0.03):
    """A CIR rate less `shift`, which goes negative, with lambda = -0.1."""
    generator, fading = np.random.default_rng(seed), np.exp(-SPEED * STEP)
    scale, rate = 0.08**2 * (1 - fading) / (4 * SPEED), np.full(months + 1, LEVEL)
    for month in range(months):
        centre = rate[month] * fading / scale
        rate[month + 1] = scale * generator.noncentral_chisquare(
            4 * SPEED * LEVEL / 0.08**2, centre
        )
    neutral = SPEED - 0.1
    root = np.sqrt(neutral**2 + 2 * 0.08**2)
    below = 2 * root + (neutral + root) * np.expm1(root / 12)
    log_level = (
        2 * SPEED * LEVEL / 0.08**2 * np.log(2 * root * np.exp((neutral + root) / 24) / below)
    )
    longer = 12 * (2 * np.expm1(root / 12) / below * rate - log_level)
    rates = {"short_rate": quoted(rate - shift, 1e-4), "long_rate": quoted(longer - shift, STEP)}
    return {**rates, "short_tenor": 1e-4, "long_tenor": STEP, "shift": shift}


MIX_VARIANCE = 0.134**2 + 0.0264**2 + 2 * 0.3 * 0.134 * 0.0264
KNOWN = {
    vasicek_market: {
        "equity.drift": 0.08,
        "equity.volatility": 0.2,
        "equity.premium": 0.04,
        "property.drift": 0.055,
        "property.volatility": 0.08,
        "property.premium": 0.015,
        "mix.excess_return": 0.67 * 0.04 + 0.33 * 0.015 - MIX_VARIANCE / 2,
        "correlation.rates_equity": -0.4,
        "correlation.rates_property": 0.2,
        "correlation.equity_property": 0.3,
        "vasicek.mean_reversion": SPEED,
        "vasicek.long_run_level": LEVEL,
        "vasicek.volatility": 0.01,
        "vasicek.risk_price": -0.3,
        "short_rate.volatility_exponent": 0,
    },
    cir_market: {
        "cir.mean_reversion": SPEED,
        "cir.long_run_level": LEVEL,
        "cir.volatility": 0.08,
        "cir.risk_price": -0.1,
        "short_rate.volatility_exponent": 0.5,
    },
}


@pytest.mark.parametrize("market", KNOWN)
def test_known_parameters_are_recovered_and_the_errors_are_the_right_size(market):
    runs = [estimate(**{"shift": 0.02, **market(seed)}).parameters for seed in range(25)]
    for name, known in KNOWN[market].items():
        misses = np.array([(run[name].value - known) / run[name].standard_error for run in runs])
        assert np.abs(misses).max() < 4, name
        assert abs(misses.mean()) < 0.8, name
        assert 0.55 < np.sqrt(np.mean(misses**2)) < 1.5, name


def test_the_exponent_tells_the_two_models_apart():
    found = estimate(**cir_market(0)).parameters["short_rate.volatility_exponent"]
    assert found.value > 5 * found.standard_error


def test_a_hand_calculation_in_a_window_with_dividends():
    closes = 100 * np.exp(np.cumsum([0, *[0.03, -0.01] * 24, *[0.5] * 5]))
    found = estimate(equity=frame(closes)[::-1], end="1905-01-31", equity_yield=0.03).parameters
    variance = 12 * 0.02**2 * 48 / 47
    assert found["equity.volatility"].value == pytest.approx(np.sqrt(variance), rel=2e-3)
    assert found["equity.drift"].value == pytest.approx(0.12 + 0.03 + variance / 2, rel=2e-3)
    assert found["equity.drift"].changes == 48


def test_a_daily_history_counts_trading_days():
    days = pd.bdate_range("2010-01-01", periods=5000)
    closes = np.exp(np.random.default_rng(1).normal(0, 0.2 / np.sqrt(261), 5000).cumsum())
    found = estimate(equity=pd.DataFrame({"date": days, "close": closes})).parameters
    assert (
        abs(found["equity.volatility"].value - 0.2) < 3 * found["equity.volatility"].standard_error
    )


PRICES = frame(100 + np.arange(40.0) % 7)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"equity": PRICES.drop(20)}, "gap from 1902-08-31 to 1902-10-31.*--skip-gaps"),
        ({"equity": PRICES.assign(value=PRICES.value.mask(PRICES.index == 20))}, "gap from"),
        ({"equity": pd.concat([PRICES, PRICES[3:4]])}, "row 42.*earlier row has the same date"),
        ({"equity": PRICES[:8]}, "too few points: 7 changes, where 12"),
        ({"equity": PRICES, "start": "2020-01-01"}, "too few points: 0 changes"),
        ({"equity": PRICES.replace("1901-03-31", "1901-03-02")}, "row 4.*2 days after the last"),
        ({"equity": PRICES.assign(value=1.0)}, "never changes"),
        ({"equity": PRICES.assign(value=0.0)}, "row 2.*above 0"),
        ({"equity": PRICES.assign(other=1)}, r"FILE:COLUMN \(value, other\)"),
        ({"equity": "absent.csv"}, "equity: there is no file 'absent.csv'"),
        ({"equity": PRICES[:20], "property": PRICES[15:]}, "they share 4 changes"),
        ({"short_rate": PRICES.assign(value=PRICES.value * 2)}, "row 2.*200 is not a number"),
        ({"long_rate": PRICES}, "needs two rates"),
        ({"equity": PRICES, "start": "01/02/2011"}, "--from: '01/02/2011' is not a date"),
        ({"equity": PRICES, "equity_weight": 67}, "write 0.67 for 67%"),
        ({}, "no history is given"),
    ],
)
def test_a_bad_history_gets_a_clear_message(given, message):
    with pytest.raises(InputError, match=message):
        estimate(**given)


def test_a_skipped_gap_is_reported_and_its_change_left_out():
    jumped = PRICES.assign(value=PRICES.value * np.where(PRICES.index > 20, 5, 1)).drop(20)
    found, calm = (estimate(equity=given, skip_gaps=True) for given in (jumped, PRICES.drop(20)))
    assert "Changes across a gap are left out" in found.warnings[0]
    assert found.parameters["equity.drift"].changes == 37
    assert found.parameters["equity.drift"].value == pytest.approx(
        calm.parameters["equity.drift"].value
    )


def test_euribor_goes_negative_and_needs_a_shift_for_cir(public_data):
    given = {"short_rate": f"{public_data}/history/euribor_monthly.csv:euribor_3m_pct"}
    found = estimate(**given, start="2002-01-01")
    assert "vasicek.volatility" in found.parameters
    assert "cir.volatility" not in found.parameters
    assert "falls to -0.572% on 2021-12-01" in found.warnings[0]
    assert "--shift 0.01," in found.warnings[0]
    assert "cir.volatility" in estimate(**given, start="2002-01-01", shift=0.01).parameters


def test_the_lines_paste_into_a_study(cases):
    pasted = tomllib.loads(estimate(**vasicek_market(0)).study_lines)
    assert pasted["real_world"].keys() == {"equity_premium", "property_premium", "rate_risk_price"}
    assert euroalm.load(cases / "small-fund", pasted).economy.rates.name == "hull-white"


def test_a_value_that_a_study_would_refuse_is_left_as_a_comment():
    lines = estimate(equity=frame(np.exp(np.cumsum([0.2, 0.1] * 10)))).study_lines
    assert "out of this key's range" in lines
    assert tomllib.loads(lines)["real_world"] == {}


def test_the_command_reads_a_column_and_never_replaces_its_input(cli, tmp_path):
    file = tmp_path / "prices.csv"
    PRICES.assign(other=1).to_csv(file, index=False)
    before = file.read_bytes()
    found = cli("estimate", "--equity", f"{file}:value", "--from", "1902-01-01", "--json").json()
    assert (found["parameters"][0]["name"], found["parameters"][0]["changes"]) == (
        "equity.drift",
        27,
    )
    assert "equity_drift = " in cli("estimate", "--equity", f"{file}:value").out
    assert cli("estimate", "--equity", f"{file}:value", "--out", file).code == 2
    assert file.read_bytes() == before
