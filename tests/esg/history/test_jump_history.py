import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import euroalm
from esg.history.jumps import from_moments
from euroalm.api.estimate import estimate

STEP = 7 / 365.25
KNOWN = {"volatility": 0.12, "jump_intensity": 4.0, "jump_mean": -0.04, "jump_volatility": 0.06}


def weekly(seed, weeks=2000, **changes):
    given, generator = KNOWN | changes, np.random.default_rng(seed)
    counts = generator.poisson(given["jump_intensity"] * STEP, weeks)
    variances = given["volatility"] ** 2 * STEP + counts * given["jump_volatility"] ** 2
    returns = generator.normal(0.2 * STEP + counts * given["jump_mean"], np.sqrt(variances))
    dates = np.datetime64("1901-01-04") + 7 * np.arange(weeks)
    return pd.DataFrame({"date": dates.astype(str), "close": np.exp(returns.cumsum())})


def test_the_moments_of_the_mixture_give_back_its_parameters():
    counts = np.arange(40)
    odds, variances = stats.poisson.pmf(counts, 4 * STEP), 0.12**2 * STEP + counts * 0.06**2
    found = from_moments(odds @ variances, 3 * odds @ variances**2, 15 * odds @ variances**3, STEP)
    assert found == pytest.approx({key: KNOWN[key] for key in found})
    assert np.isnan(from_moments(1.0, 2.5, 9.0, STEP)["jump_intensity"])


def test_likelihood_recovers_known_parameters_with_errors_of_the_right_size():
    runs = [estimate(equity=weekly(seed), jumps=True).parameters for seed in range(5)]
    found = [(run[f"equity.merton.{key}"], known) for run in runs for key, known in KNOWN.items()]
    misses = np.array([(each.value - known) / each.standard_error for each, known in found])
    assert np.abs(misses).max() < 3.5
    assert 0.5 < np.sqrt(np.mean(misses**2)) < 1.6


def test_moments_recover_symmetric_jumps():
    found = estimate(equity=weekly(1, 5000, jump_mean=0.0), jumps=True).parameters
    for key in ("volatility", "jump_intensity", "jump_volatility"):
        each = found[f"equity.moments.{key}"]
        assert abs(each.value - KNOWN[key]) < 3 * each.standard_error < 1.5 * KNOWN[key]


def test_a_history_without_jumps_stays_black_scholes():
    found = estimate(equity=weekly(2, jump_intensity=0.0), jumps=True)
    assert "which chance can do" in found.warnings[0]
    assert list(tomllib.loads(found.study_lines)["equity"]) == ["volatility"]


def test_the_command_prints_a_merton_section_that_a_study_takes(cli, cases, tmp_path):
    weekly(3, 800).to_csv(tmp_path / "index.csv", index=False)
    found = cli("estimate", "--equity", tmp_path / "index.csv", "--jumps", "--json").json()
    pasted = {"equity": tomllib.loads(found["study_lines"])["equity"]}
    assert euroalm.load(cases / "small-fund", pasted).economy.indices["equity"].has_jumps
