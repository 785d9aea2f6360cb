"""The regression, its correction and the figures, on invented values whose law is known."""

import numpy as np
import pytest
from scipy import special, stats

from alm.outlook.capital.distribution import Nested, Sample
from alm.outlook.capital.later_paths import Payoffs
from alm.outlook.capital.noisy import Noisy
from alm.outlook.capital.proxy import Term, fit_proxy
from alm.outlook.capital.revaluation import (
    Checks,
    Correction,
    inner_means,
    local_misfit,
    normal_scores,
    plan_revaluation,
)
from esg.sampling.estimator import Estimator

QUANTILE = special.ndtri(0.005)


def sample(values):
    return Sample(values, Estimator(len(values), 16))


def test_the_proxy_finds_a_kink_a_product_and_a_control():
    random = np.random.default_rng(1)
    points, controls = random.standard_normal((3, 4096)), random.standard_normal((4096, 2))
    true = 5 + 2 * points[0] * points[1] + 4 * np.maximum(-1 - points[0], 0)
    paths = Payoffs(true + 3 * controls[:, 0] + 0.1 * random.standard_normal(4096), controls)
    proxy = fit_proxy(points, paths, Estimator(4096))
    assert {Term((0, 1)), Term((0,), -1.0)} <= set(proxy.terms)
    assert np.std(proxy(points) - true) < 0.01
    assert proxy.slopes == pytest.approx([3, 0], abs=0.01)


def test_the_figures_of_a_normal_law_and_their_errors():
    count = 200_000
    found = sample(np.random.default_rng(2).standard_normal(count))
    density, spread = stats.norm.pdf(QUANTILE), np.sqrt(0.005 * 0.995 / count)
    for figure, true, error in [
        (found.quantile(0.005), QUANTILE, spread / density),
        (found.share_below(QUANTILE), 0.005, spread),
        (found.mean_below(0.005), -density / 0.005, 0.0137),
    ]:
        assert abs(figure.value - true) < 3 * figure.error
        assert figure.error == pytest.approx(error, rel=0.35)
    assert found.share_below(-10).estimate == (0, 1 / count)


def test_nesting_takes_off_the_bias_of_inner_noise():
    random = np.random.default_rng(3)
    halves = random.standard_normal(400_000) + 0.4 * random.standard_normal((2, 400_000))
    nested = Nested(sample(halves.mean(axis=0)), tuple(map(sample, halves)))
    assert abs(nested.quantile(0.005).value - QUANTILE) < 3 * nested.quantile(0.005).error < 0.08
    assert QUANTILE - nested.whole.quantile(0.005).value > 0.08


def test_the_correction_finds_the_proxys_bias_and_missing_spread_under_inner_noise():
    random, count = np.random.default_rng(4), 100_000
    plan = plan_revaluation(count, 0.005, [0.2], 4000)
    scores = normal_scores(count)[plan.ranks]
    true = 1.1 * scores + 0.3 * random.standard_normal(4000)
    sets = true[:, None] + 0.5 * random.standard_normal((4000, 2))
    correction = Correction.fit(Checks(scores, scores, *inner_means(sets)), plan.knots, 0.005)
    at = np.array([QUANTILE])
    assert (
        abs(correction(at)[0] - 0.1 * QUANTILE)
        < 3 * Noisy(0, correction.scores(at, 0)).error
        < 0.05
    )
    assert correction.variance == pytest.approx(0.09, abs=0.025)
    assert correction.inner_share == pytest.approx(0.125 / 0.215, abs=0.08)


def test_errors_on_common_draws_cancel():
    one, other = (
        Noisy(4.0, {"outer": np.array([3.0, 4.0])}),
        Noisy(2.0, {"inner": np.array([12.0])}),
    )
    assert ((one - one).error, (one - other).error, one.over(one * 2).error) == (0, 13, 0)


def test_a_files_error_counts_what_the_proxy_misses_nearby():
    values, noise = np.arange(10_000.0)[::-1], np.resize([3.0, -3.0], 10_000)
    near = np.flatnonzero(np.abs(values - 50) < 10)
    assert local_misfit(values, noise + 2.0 * (values < 400), near) == pytest.approx(2, abs=0.02)
    # A misfit far away does not count. The 264 neighbours could not show one under 3 / sqrt(264).
    assert local_misfit(values, noise + 2.0 * (values > 400), near) == pytest.approx(
        0.185, abs=0.01
    )
