"""Armel and Planchet's transforms from a chi-square to the driver that indices follow."""

import numpy as np
import pytest
from scipy import integrate, stats

import esg
from esg.rates.square_root.process import SquareRoot
from esg.rates.square_root.sankaran import from_normal, sankaran_innovation, to_normal
from esg.sampling.draws import Draws

PAPER = SquareRoot(0.0312, 0.0312 * 0.9998, 0.0306)
SKEWED = {"mean_reversion": 0.2, "long_run_level": 0.01, "volatility": 0.12, "initial_value": 0.002}


@pytest.mark.parametrize(("centre", "linear", "sankaran"), [(42.06, 6, 0.06), (1.54, 7, 0.05)])
def test_the_papers_worst_quantile_errors(centre, linear, sankaran):
    ranks = np.arange(1, 991) / 1000
    exact, normals = stats.ncx2.ppf(ranks, 133.26, centre), stats.norm.ppf(ranks)
    straight = 133.26 + centre + np.sqrt(2 * (133.26 + 2 * centre)) * normals
    bent = from_normal(normals, 133.26, centre)
    assert linear - 1 < 100 * np.abs(straight / exact - 1).max() < linear
    assert sankaran - 0.01 < 100 * np.abs(bent / exact - 1).max() < sankaran
    np.testing.assert_allclose(to_normal(bent, 133.26, centre), normals, atol=1e-12)


@pytest.mark.parametrize("start", [0.0, 0.0007, 0.03])
@pytest.mark.parametrize(
    ("factor", "bound"),
    [(PAPER, 1e-8), (SquareRoot(0.2, 0.002, 0.12), 1e-5)],
    ids=["paper", "skewed"],
)
def test_the_convexity_of_an_index_is_that_of_the_transformed_law(factor, bound, start):
    scale = factor.volatility**2 * -np.expm1(-factor.speed) / (4 * factor.speed)
    degrees, centre = factor.degrees_of_freedom, start * np.exp(-factor.speed) / scale
    law = stats.ncx2(degrees, centre)
    mean, _ = integrate.quad(
        lambda z: (
            stats.norm.pdf(z) * np.exp(0.15 * to_normal(law.ppf(stats.norm.cdf(z)), *law.args))
        ),
        -7,
        7,
    )
    innovation = sankaran_innovation(factor, np.array([[start, 0.01]]), 0.0)
    found = innovation.risk_neutral_cumulant(np.array([0.15]))
    assert found[0, 0] == pytest.approx(np.log(mean), abs=bound)


def test_sankaran_removes_the_skew_and_leaves_rates_alone():
    model = esg.CirPlusPlus(curve=esg.FlatCurve(0.02), **SKEWED | {"volatility": 0.06})
    linear, bent = (
        model.changed(dependence=name).simulate(Draws(1, 0, 128, 100), 1, 0.0)
        for name in ("linear", "sankaran")
    )
    np.testing.assert_array_equal(linear.discount, bent.discount)
    error = np.sqrt(6 / 12_800)
    assert stats.skew(linear.innovation.values, axis=None) > 20 * error
    assert abs(stats.skew(bent.innovation.values, axis=None)) < 4 * error


@pytest.mark.parametrize("measure", ["Q", "P"])
@pytest.mark.parametrize("dependence", ["linear", "sankaran"])
def test_indices_stay_martingales_however_skewed_the_rates(dependence, measure):
    economy = esg.Economy(
        esg.CirPlusPlus(curve=esg.FlatCurve(0.02), dependence=dependence, **SKEWED),
        {"equity": esg.BlackScholes(volatility=0.2)},
        esg.Correlation(rates_equity=0.7),
        esg.RealWorld(rate_risk_price=-0.05, equity_premium=0.02),
    )
    source = esg.Simulation(economy, 12_800, 1, measure, "sobol")
    blocks = [source.block(number, 3, 0) for number in range(100)]
    means = [(each.deflator * each.indices["equity"])[:, -1].mean() for each in blocks]
    assert abs(np.mean(means) - 1) < 3.5 * np.std(means) / 10 < 0.01
