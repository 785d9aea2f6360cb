import numpy as np
import pytest
from pytest import approx

from esg.pricing.merton import merton
from esg.pricing.volatility import black

STRIKES = np.array([70.0, 100, 140])


@pytest.mark.parametrize("sign", [1, -1])
def test_matches_a_simulation(sign):
    random, count = np.random.default_rng(1), 400_000
    jumps = random.poisson(2.5, count)
    logs = random.normal(-0.1 * jumps, np.sqrt(0.2**2 + 0.15**2 * jumps))
    mean = np.exp(0.2**2 / 2 + 2.5 * np.expm1(-0.1 + 0.15**2 / 2))
    payoffs = np.maximum(sign * (100 * np.exp(logs)[:, None] / mean - STRIKES), 0)
    gaps = merton(100, STRIKES, 0.2, sign, 2.5, -0.1, 0.15) - payoffs.mean(axis=0)
    assert np.all(np.abs(gaps) < 3 * payoffs.std(axis=0) / count**0.5)


def test_with_no_jumps_it_is_black():
    assert merton(100, STRIKES, 0.2, 1, 0, -0.1, 0.15) == approx(black(100, STRIKES, 0.2, 1))


@pytest.mark.parametrize("jump_mean", [-0.3, 0.4])
def test_parity_holds_with_many_jumps(jump_mean):
    jumps = np.array([0.1, 10, 200])
    call, put = (merton(100, STRIKES, 0.2, sign, jumps, jump_mean, 0.2) for sign in (1, -1))
    assert call - put == approx(100 - STRIKES, abs=1e-8)
