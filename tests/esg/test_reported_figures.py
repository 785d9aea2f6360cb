"""What is only reported, with no test of its own to betray it, on cases worked by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import esg
from esg.history.files import Hints
from esg.history.series import Window, read_rate
from esg.real_world.health import Health, concentration_warnings
from esg.validation.observations import Observations


def test_the_deflators_warnings_give_the_worst_year_and_its_own_figures():
    sizes, errors = np.array([1000.0, 500, 40, 70]), np.full(4, 0.001)
    means, forwards = np.array([0.01, 0.06, 0.03, 0.02]), np.array([0.01, 0.02, 0.025, 0.03])
    uneven, stray = Health(1000, sizes, means, errors, forwards).warnings()
    assert "in year 2 its effective sample size is 4.0% of" in uneven
    assert "in year 1 the mean one-year rate is 6.00% against 2.00%." in stray
    assert "en année 1, le taux à un an moyen est de 6,00\xa0% contre 2,00" in stray.in_language(
        "fr"
    )
    (heavy,) = concentration_warnings(np.append(np.ones(99), 33.0))  # 33 of 132
    assert "1% of the scenarios give 25% of it" in heavy


def test_extreme_rates_are_counted_at_year_ends_one_to_the_horizon():
    rates = np.array(
        [
            [-0.01, -0.01, 0.02, 0.31],
            [-0.01, -0.02, -0.01, 0.50],
            [-0.01, 0.29, 0.40, 0.35],
            [-0.01, 0.00, 0.02, 0.02],
        ]
    )
    prices = (1 + rates[..., None]) ** -np.arange(2)
    observed = Observations()
    for rows in (slice(1), slice(1, 4)):
        flat = np.ones_like(rates[rows])
        observed.add(esg.Scenarios(flat, prices[rows], {"equity": flat}))
    assert observed.negative_rates == [0.5, 0.25, 0]
    assert observed.explosive_rates == [0, 0.25, 0.75]


def test_an_index_is_correlated_with_the_rates_surprise_of_the_same_year():
    surprises = np.random.default_rng(1).normal(0, 0.01, (50, 4))
    rates = 0.02 + np.pad(surprises.cumsum(axis=1), ((0, 0), (1, 0)))  # of a flat curve
    returns = rates[:, :-1] - 3 * surprises
    equity = np.exp(np.pad(returns.cumsum(axis=1), ((0, 0), (1, 0))))
    prices, observed = np.exp(-rates[..., None] * np.arange(3)), Observations()
    observed.add(esg.Scenarios(np.ones_like(rates), prices, {"equity": equity}))
    assert observed.correlations == approx({"rates and equity": -1})


@pytest.mark.parametrize(("tenor", "growth"), [(0.25, 1.02), (1, 1.08), (2, 1.08**2)])
def test_a_quoted_rate_is_simple_up_to_a_year_and_annual_beyond(tenor, growth):
    dates = pd.date_range("2020-01-01", periods=14, freq="MS")
    history = pd.DataFrame({"date": dates, "rate": [0.08, 0.07] * 7})
    continuous = read_rate(history, "short_rate", Window(), tenor, Hints()).values[0, 0]
    assert np.exp(continuous * tenor) == approx(growth)
