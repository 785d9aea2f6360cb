import numpy as np
import pytest
from scipy import stats

import esg
from esg.sampling import sobol
from esg.sampling.draws import _COORDINATES, Draws, group_size
from esg.sampling.estimator import Estimator, student_widening
from esg.sampling.running_mean import RunningMean
from esg.scenarios.paths import BLOCK_SIZE, block_count

SAMPLINGS = ["plain", "antithetic", "sobol"]


def normals(sampling, count, seed, years=10, factor="rates", per_year=1):
    size = group_size(sampling, count)
    blocks = [
        Draws(seed, number, min(BLOCK_SIZE, count - number * BLOCK_SIZE), years, sampling, size)
        for number in range(block_count(count))
    ]
    return np.concatenate([block.normals(factor, per_year) for block in blocks])


@pytest.mark.parametrize("size", [2, 16, 128])
def test_the_points_are_scipys(size):
    theirs = stats.qmc.Sobol(sobol.COORDINATES, scramble=False).random(size) * size
    assert sorted(sobol.sobol_cells(size).T.tolist()) == sorted(theirs.tolist())


def test_no_two_components_share_a_coordinate():
    used = [coordinate for stream in _COORDINATES.values() for coordinate in stream]
    assert sorted(used) == list(range(sobol.COORDINATES))


def test_a_scramble_keeps_one_point_in_every_box():
    first, second = sobol.scrambled_cells(np.random.default_rng(1), [0, 1], 1, 128)[:, 0]
    for digits in range(8):
        assert len(set(zip(first >> digits, second >> (7 - digits), strict=True))) == 128


@pytest.mark.parametrize("years", [1, 2, 50])
def test_the_rotation_gives_a_random_walks_principal_components(years):
    rotation = sobol.principal_components(years)
    np.testing.assert_allclose(rotation.T @ rotation, np.eye(years), atol=1e-13)
    walks = np.cumsum(rotation, axis=0)
    dates = np.arange(1, years + 1)
    variances = np.linalg.eigvalsh(np.minimum.outer(dates, dates))[::-1]
    np.testing.assert_allclose(walks.T @ walks, np.diag(variances), atol=1e-9)


@pytest.mark.parametrize("scenario", [0, 36])
def test_each_sobol_scenario_is_independent_standard_normals(scenario):
    drawn = []
    for seed in range(600):
        draws = Draws(seed, 0, 37, 14, "sobol", 16)
        both = [draws.normals("rates", 2)[scenario], draws.normals("equity")[scenario]]
        drawn.append(np.hstack(both).ravel())
    assert stats.kstest(np.ravel(drawn), "norm").pvalue > 0.001
    assert np.abs(np.corrcoef(np.transpose(drawn)) - np.eye(42)).max() < 4.5 / np.sqrt(600)


@pytest.mark.parametrize("count", [1, 2, 3, 30, 31, 127, 129, 1000, 1921, 2001])
@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_any_count_works_and_leaves_enough_groups(sampling, count):
    drawn, size = normals(sampling, count, 1, years=3, per_year=3), group_size(sampling, count)
    assert drawn.shape == (count, 3, 3)
    assert len(np.unique(drawn)) == drawn.size
    assert BLOCK_SIZE % size == 0
    assert size == 1 or np.ceil(count / size) >= 16


def test_antithetic_scenarios_mirror_each_other():
    drawn = normals("antithetic", 200, 1)
    np.testing.assert_array_equal(drawn[::2], -drawn[1::2])


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_numbers_depend_on_neither_the_order_of_calls_nor_the_curve(sampling):
    def source(rate):
        rates = esg.HullWhite(curve=esg.FlatCurve(rate), mean_reversion=0.1, volatility=0.01)
        economy = esg.Economy(rates, {"equity": esg.BlackScholes(volatility=0.2)})
        return esg.Simulation(economy, 500, 3, "Q", sampling)

    base = [source(0.01).block(number, 8, 2) for number in range(4)]
    for number in (3, 1, 2, 0):
        shocked = source(0.03).block(number, 8, 5)
        np.testing.assert_array_equal(shocked.drivers["equity"], base[number].drivers["equity"])


def test_the_widening_is_students_quantile_from_the_tables():
    assert 1.96 * student_widening(16, 128) == pytest.approx(2.131, abs=1e-3)


def test_both_estimators_give_the_same_error_bar():
    values = np.exp(normals("sobol", 2000, 1)[:, 0, 0])
    running = RunningMean(128)
    for start in range(0, 2000, BLOCK_SIZE):
        running.add(values[start : start + BLOCK_SIZE])
    expected = Estimator(2000, 128).estimate(values)
    assert (running.mean, running.standard_error) == pytest.approx(expected)


def call_errors(sampling, count, controls, seeds=300):
    """Errors and error bars of a call on a random walk's mean, whose value is known."""
    exact = np.sqrt(sum(k**2 for k in range(1, 21))) / 20 / np.sqrt(2 * np.pi)
    found = []
    for seed in range(seeds):
        steps = normals(sampling, count, seed, years=20)[..., 0]
        estimator = Estimator(count, group_size(sampling, count), steps if controls else None)
        found.append(estimator.estimate(np.maximum(steps.cumsum(axis=1).mean(axis=1), 0)))
    values, bars = np.transpose(found)
    return values - exact, bars


@pytest.mark.parametrize(
    ("sampling", "count", "controls"),
    [("antithetic", 501, False), ("sobol", 75, False), ("sobol", 1000, True)],
)
def test_intervals_cover_95_percent(sampling, count, controls):
    errors, bars = call_errors(sampling, count, controls)
    assert abs(np.mean(np.abs(errors) < 1.96 * bars) - 0.95) < 3 * np.sqrt(0.95 * 0.05 / 300)


def test_sobol_beats_antithetic_which_beats_plain():
    plain, mirrored, even = (call_errors(name, 2000, False, 20)[1].mean() for name in SAMPLINGS)
    assert 10 * even < mirrored < plain


def test_controls_leave_no_bias():
    """Fitted on its own 50 scenarios, this control would take 2 / 50 off the mean: 5 errors."""
    drawn = np.random.default_rng(1).standard_normal((800, 50, 1))
    found = [Estimator(50, 1, z).estimate(z[:, 0] ** 2).value for z in drawn]
    assert abs(np.mean(found) - 1) < 3 * np.std(found) / np.sqrt(800)


@pytest.mark.parametrize("size", [1, 8])
def test_each_fold_takes_its_slopes_from_the_others(size):
    generator = np.random.default_rng(2)
    controls = generator.standard_normal((128, 3))
    values = np.exp(controls @ [0.5, 0.2, -0.3])
    corrected = values.copy()
    for rows in np.split(np.arange(128), 16):
        design = np.delete(np.column_stack([controls, np.ones(128)]), rows, axis=0)
        corrected[rows] -= controls[rows] @ np.linalg.lstsq(design, np.delete(values, rows))[0][:3]
    repeated = np.column_stack([controls, controls[:, 0], np.zeros(128)])
    expected = Estimator(128, size).estimate(corrected)
    assert Estimator(128, size, repeated).estimate(values) == pytest.approx(expected)


def test_a_control_that_varies_in_one_fold_alone_does_no_harm():
    controls = np.zeros((64, 1))
    controls[3] = 1
    assert Estimator(64, 1, controls).weights.sum() == pytest.approx(1)
