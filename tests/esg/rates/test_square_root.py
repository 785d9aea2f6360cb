import numpy as np
import pytest
from scipy import integrate, special, stats

from esg.rates.square_root.process import SquareRoot, bessel_ratio, central_chi_square

FACTORS = {
    "paper": SquareRoot(0.0312, 0.0312 * 0.9998, 0.0306),
    "past Feller": SquareRoot(0.3, 0.006, 0.14),
    "far past Feller": SquareRoot(0.1, 0.002, 0.15),
    "fast": SquareRoot(2.0, 0.08, 0.3),
}
each_factor = pytest.mark.parametrize("factor", FACTORS.values(), ids=FACTORS)


def transition(factor, start):
    decay = np.exp(-factor.speed)
    scale = factor.volatility**2 * (1 - decay) / (4 * factor.speed)
    degrees = 4 * factor.inflow / factor.volatility**2
    return stats.ncx2(degrees, start * decay / scale, scale=scale)


def textbook_bond(factor, level, tenor):
    root = np.sqrt(factor.speed**2 + 2 * factor.volatility**2)
    below = 2 * root + (factor.speed + root) * np.expm1(root * tenor)
    power = 2 * factor.inflow / factor.volatility**2
    level_term = (2 * root * np.exp((factor.speed + root) * tenor / 2) / below) ** power
    return level_term * np.exp(-2 * np.expm1(root * tenor) / below * level)


@pytest.mark.parametrize("order", [0.01, 0.5, 3, 66])
def test_bessel_ratio_matches_scipy(order):
    arguments = np.geomspace(0.1, 1e5, 60)
    expected = special.ive(order, arguments) / special.ive(order - 1, arguments)
    np.testing.assert_allclose(bessel_ratio(order, arguments), expected, rtol=1e-11)


@each_factor
def test_transitions_follow_the_non_central_chi_square(factor):
    normals = np.random.default_rng(1).standard_normal((20_000, 1, 2))
    ends = factor.simulate(0.02, 1.0, normals)[:, 1]
    assert stats.kstest(ends, transition(factor, 0.02).cdf).pvalue > 0.001
    assert stats.kstest(ends, transition(factor, 0.024).cdf).pvalue < 0.001 or factor.speed > 1


@each_factor
@pytest.mark.parametrize("tenor", [0, 20])
def test_a_discounted_bond_is_a_martingale_over_one_step(factor, tenor):
    law = transition(factor, 0.02)

    def integrand(root):  # in the fourth root of x, where the density has no pole
        end = root**4
        discount = np.exp(factor.log_discounts(np.array([[0.02, end]]))[0, 0])
        return 4 * root**3 * law.pdf(end) * discount * textbook_bond(factor, end, tenor)

    mean, _ = integrate.quad(integrand, 0, law.isf(1e-14) ** 0.25, epsabs=1e-11)
    assert mean == pytest.approx(textbook_bond(factor, 0.02, tenor + 1), rel=1e-8)


@each_factor
def test_the_density_is_the_ratio_of_the_two_transition_laws(factor):
    ends = transition(factor, 0.02).ppf([0.05, 0.5, 0.99])
    path = np.column_stack([np.full(3, 0.02), ends])
    real = transition(factor.with_risk_price(-0.0136), 0.02)
    expected = transition(factor, 0.02).logpdf(ends) - real.logpdf(ends)
    np.testing.assert_allclose(factor.log_densities(path, -0.0136)[:, 0], expected, atol=1e-9)


@pytest.mark.parametrize("degrees", [0.3, 4, 30, 133, 1e5])
def test_the_fast_chi_square_has_scipys_quantiles(degrees):
    normals = np.linspace(-4, 5, 1001)
    exact = stats.chi2.isf(stats.norm.sf(normals), degrees)
    np.testing.assert_allclose(central_chi_square(degrees, normals), exact, rtol=2e-12)
