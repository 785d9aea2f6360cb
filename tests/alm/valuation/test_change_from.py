"""The difference between two valuations, and its error."""

import numpy as np
import pytest
from pytest import approx

import euroalm


@pytest.fixture(scope="module")
def run(cases):
    cliquet = euroalm.load(cases / "cliquet")

    def run(scenarios, sampling="plain", seed=1, measure="Q"):
        keys = {"scenarios": scenarios, "sampling": sampling, "seed": seed}
        return euroalm.value(cliquet.with_values({"run": keys}), measure, threads=1)

    return run


def test_a_longer_run_shares_its_first_scenarios_with_a_shorter_one(run):
    """With n of m scenarios in common, the variance is s^2 (1/n - 1/m), not s^2 (1/n + 1/m)."""
    short, long = run(2000), run(4000)
    change, error = long.change_from(short)
    assert change == long.best_estimate - short.best_estimate
    assert error == approx(long.standard_error, rel=0.1)
    assert short.change_from(long) == (-change, error)


def test_runs_on_other_seeds_add_their_variances(run):
    short, long = run(2000, seed=2), run(4000)
    both = np.hypot(short.standard_error, long.standard_error)
    assert long.change_from(short).standard_error == approx(both, rel=0.05)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ((256, "sobol", "Q"), (1024, "sobol", "Q")),
        ((300, "plain", "Q"), (512, "antithetic", "P")),
    ],
)
def test_the_error_matches_the_spread_of_the_change_over_seeds(run, first, second):
    seeds, scores = 40, []
    for seed in range(seeds):
        one, other = (run(count, kind, seed, measure) for count, kind, measure in (first, second))
        change, error = one.change_from(other)
        scores.append(change / error)  # the fund is the same, so the true change is 0
    assert np.sqrt(np.mean(np.square(scores))) == approx(1, abs=3 / np.sqrt(2 * seeds))


def test_an_unknown_amount_is_refused_with_the_nearest_one(run):
    with pytest.raises(euroalm.InputError, match="Did you mean 'guaranteed'"):
        run(8).change_from(run(16), "guarantee")
