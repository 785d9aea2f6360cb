"""Whatever `estimate` prints to paste must run. The histories are invented."""

import tomllib

import numpy as np
import pandas as pd
import pytest

import euroalm


def history(values, frequency="MS"):
    dates = pd.date_range("2000-01-01", periods=len(values), freq=frequency)
    return pd.DataFrame({"date": dates, "value": values})


def index(returns, frequency="MS"):
    return history(100 * np.exp(np.cumsum(returns)), frequency)


def shocks(count, seed=1):
    return np.random.default_rng(seed).standard_normal(count)


def many_small_jumps():
    counts = np.random.default_rng(2).poisson(0.7, 1000)
    return index(0.005 * shocks(1000) + 0.013 * np.sqrt(counts) * shocks(1000, 3), "B")


CASES = {
    "jumps too frequent": lambda: {"equity": many_small_jumps(), "jumps": True},
    "a rate that runs away": lambda: {
        "short_rate": history(0.005 * 1.03 ** np.arange(90) + 1e-4 * np.cumsum(shocks(90)))
    },
    "a rate with no memory": lambda: {"short_rate": history(0.02 + 0.001 * shocks(300))},
    "a volatility over 100%": lambda: {"equity": index(0.4 * (-1.0) ** np.arange(121))},
}


@pytest.mark.parametrize("case", CASES)
def test_the_lines_run_once_pasted(cases, case):
    pasted = tomllib.loads(euroalm.estimate(**CASES[case]()).study_lines)
    blank = dict.fromkeys(("rates", "calibration", "equity", "correlation", "real_world"))
    study = euroalm.load(cases / "small-fund", blank | pasted | {"run.scenarios": 8})
    assert euroalm.value(study.under("P")).books_balance


def test_jumps_that_a_study_would_refuse_leave_the_whole_volatility():
    found = euroalm.estimate(equity=many_small_jumps(), jumps=True)
    assert found.parameters["equity.merton.jump_intensity"].value > 100
    whole = np.sqrt(261 * (0.005**2 + 0.7 * 0.013**2))
    assert tomllib.loads(found.study_lines)["equity"] == {"volatility": pytest.approx(whole, 0.1)}
    assert '# model = "merton"' in found.study_lines
