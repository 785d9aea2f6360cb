"""Each formula against a simulation of its own definition, within three standard errors."""

import numpy as np
import pytest
from pytest import approx

from assumptions.support.errors import InputError
from euroalm.closed_forms.capital import TwoAssets, Vasicek, best_allocation, target_assets
from euroalm.closed_forms.guarantee import guaranteed_contract, one_period_margin
from euroalm.closed_forms.mortality_margin import death_claims
from euroalm.closed_forms.ruin import AssetLiabilityModel
from euroalm.closed_forms.surrender import Cir, surrender_by_gain, surrender_by_history

COUNT = 400_000
RATES = Cir(0.3, 0.045, 0.1, 0.03)


@pytest.fixture
def random():
    return np.random.default_rng(8)


def agrees(value, sample):
    return abs(value - sample.mean()) < 3 * sample.std() / len(sample) ** 0.5


@pytest.mark.parametrize("share", [0, 0.85])
def test_guaranteed_contract(random, share):
    assets = 120 * random.lognormal((0.03 - 0.15**2 / 2) * 8, 0.15 * 8**0.5, COUNT)
    paid = np.minimum(126, assets) + share * np.maximum(assets - 126, 0)
    found, discount = guaranteed_contract(120, 126, 8, 0.03, 0.15, share), np.exp(-0.24)
    assert agrees(found.policyholders, discount * paid)
    assert agrees(found.shareholders, discount * (assets - paid))
    assert agrees(found.put, discount * np.maximum(126 - assets, 0))
    assert found.bond + found.call - found.put == approx(120)
    assert not agrees(found.policyholders + found.put, discount * paid)


def test_one_period_margin(random):
    returns = random.choice([0.3, 0.02, -0.2], COUNT, p=[0.3, 0.5, 0.2])
    results = 100 * (1 + returns) - 100 * np.maximum(1.01, 1 + 0.8 * returns)
    found = one_period_margin(100, {0.3: 0.3, 0.02: 0.5, -0.2: 0.2}, 0.01, 0.8)
    assert agrees(found, results / 1.06)


def simulated_surrenders(random, intensity, term=8, guaranteed=0.03, steps=24, count=30_000):
    """Each path draws its own date of surrender, and is paid by its own discount factors."""
    k, theta, sigma, step = 0.3, 0.045, 0.1, 1 / steps
    scale = sigma**2 * (1 - np.exp(-k * step)) / (4 * k)
    rate, patience = np.full(count, 0.03), random.exponential(size=count)
    interest, paid = np.zeros(count), np.zeros(count)
    for middle in (np.arange(term * steps) + 0.5) * step:
        centre = rate * np.exp(-k * step) / scale
        following = scale * random.noncentral_chisquare(4 * k * theta / sigma**2, centre)
        mean, rate = (rate + following) / 2, following
        patience -= intensity(middle, mean) * step
        leaves = (patience < 0) & (paid == 0)
        paid[leaves] = np.exp(guaranteed * middle - interest - mean * step / 2)[leaves]
        interest += mean * step
    return np.where(paid > 0, paid - np.exp(guaranteed * term - interest), 0)


def textbook_bond(tenor, rate, k=0.3, theta=0.045, sigma=0.1):
    root = np.sqrt(k**2 + 2 * sigma**2)
    below = (root + k) * np.expm1(root * tenor) + 2 * root
    level = (2 * root * np.exp((k + root) * tenor / 2) / below) ** (2 * k * theta / sigma**2)
    return level * np.exp(-2 * np.expm1(root * tenor) / below * rate)


def test_surrender_by_history(random):
    lapses = [0.02, 0.03, 0.1, 0.3, 0, 0.05, 0.05, 0.2]
    sample = simulated_surrenders(random, lambda time, _: -np.log(1 - lapses[int(time)]))
    assert agrees(surrender_by_history(RATES, 0.03, lapses), sample)


def test_surrender_by_gain(random):
    def intensity(time, rate):
        gain = 0.99 * np.exp(0.03 * (time - 8)) / textbook_bond(8 - time, rate)
        return -np.log(0.9) + 1.5 * np.log(gain)

    sample = simulated_surrenders(random, intensity)
    assert agrees(surrender_by_gain(RATES, 0.03, 8, 0.9, 1.5, 0.99), sample)
    assert not agrees(surrender_by_gain(RATES, 0.03, 8, 0.9, 0, 0.99), sample)


def test_the_two_lapse_laws_meet_where_gain_does_not_matter():
    by_history = surrender_by_history(RATES, 0.03, [0.1] * 8)
    assert surrender_by_gain(RATES, 0.03, 8, 0.9, 0) == approx(by_history, rel=1e-7)


def simulated_year(random, rate, steps=40):
    """What 1 becomes in the risky asset and in cash."""
    if not isinstance(rate, Vasicek):
        return random.lognormal(0.08 - 0.25**2 / 2, 0.25, COUNT), np.exp(rate)
    short, interest, walk = np.full(COUNT, rate.initial_value), 0, 0
    for _ in range(steps):
        move, damping = random.normal(0, steps**-0.5, COUNT), rate.mean_reversion / steps
        change = damping * (rate.long_run_level - short) + rate.volatility * move
        change /= 1 + damping / 2
        short, interest, walk = short + change, interest + (short + change / 2) / steps, walk + move
    shock = rate.correlation * walk + (1 - rate.correlation**2) ** 0.5 * random.normal(size=COUNT)
    return np.exp(0.08 - 0.25**2 / 2 + 0.25 * shock), np.exp(interest)


@pytest.mark.parametrize("rate", [0.04, Vasicek(0.5, 0.05, 0.02, 0.03, -0.6)])
def test_target_assets_and_best_allocation(random, rate):
    market, (risky, cash) = TwoAssets(0.08, 0.25, rate), simulated_year(random, rate)
    for weight in (0.02, 0.3, 1):
        growth = weight * risky + (1 - weight) * cash
        assert agrees(market.mean(weight), growth)
        assert agrees(0.005, target_assets(market, 100, 0.005, weight) * growth < 100)
    best = best_allocation(market, 1.02, 0.005)
    assert agrees(0.005, 1.02 * (best * risky + (1 - best) * cash) < 1)
    more = best + 0.005
    assert (1.02 * (more * risky + (1 - more) * cash) < 1).mean() > 0.006


def test_the_lognormal_approximation_has_the_simulated_moments(random):
    rate = Vasicek(0.5, 0.05, 0.04, 0.03, -0.6)
    market, (risky, cash) = TwoAssets(0.08, 0.25, rate), simulated_year(random, rate)
    median, one_up = (market.lognormal_quantile(0.1, level) for level in (0.5, 0.8413447461))
    spread, growth = np.log(one_up / median) ** 2, 0.1 * risky + 0.9 * cash
    mean = median * np.exp(spread / 2)
    assert agrees(mean, growth)
    assert agrees(mean**2 * np.expm1(spread), (growth - growth.mean()) ** 2)


def test_allocation_at_its_ends():
    assert best_allocation(TwoAssets(0.08, 0.25, 0.04), 2, 0.005) == 1
    assert best_allocation(TwoAssets(0.03, 0.25, 0.04), 2, 0.005) == 0
    with pytest.raises(InputError, match=r"coverage above 0\.960789"):  # exp(-0.04)
        best_allocation(TwoAssets(0.08, 0.25, 0.04), 0.95, 0.005)


def test_the_risky_asset_can_be_the_hedge_that_makes_ruin_rare_enough():
    market = TwoAssets(0.08, 0.25, Vasicek(0.5, 0.04, 0.04, 0.04, -0.9))
    assert market.quantile(0, 0.005) < 1
    assert market.quantile(best_allocation(market, 1, 0.005), 0.005) == approx(1)


@pytest.mark.parametrize("intensity", [0, 1.5])
def test_ruin_at_the_term_and_target_capital(random, intensity):
    model = AssetLiabilityModel(0.07, 0.2, 0.03, 0.1, intensity, 0.25)
    jumps = random.normal(0, 0.25 * np.sqrt(random.poisson(intensity * 3, COUNT)))
    assets = random.lognormal(3 * (0.07 - 0.02), 0.2 * 3**0.5, COUNT) * np.exp(jumps)
    liabilities = random.lognormal(3 * (0.03 - 0.005), 0.1 * 3**0.5, COUNT)
    assert agrees(model.ruin_at(1.3, 3), 1.3 * assets < liabilities)
    assert agrees(0.01, (100 + model.target_capital(100, 0.01, 3)) * assets < 100 * liabilities)


def test_ruin_before_the_term(random):
    """Between two dates the chance of touching zero is the Brownian bridge's."""
    model, count, step = AssetLiabilityModel(0.07, 0.2, 0.03, 0.1), 100_000, 0.25
    margin, alive = np.full(count, np.log(1.3)), np.ones(count, dtype=bool)
    for _ in range(12):
        moves = random.normal([0.05 * step, 0.025 * step], [0.1, 0.05], (count, 2))
        following = margin + moves[:, 0] - moves[:, 1]
        alive &= random.exponential(size=count) < 2 * margin * following / (0.05 * step)
        margin = following
    assert agrees(model.ruin_before(1.3, 3), ~alive)
    assert not agrees(model.ruin_at(1.3, 3), ~alive)
    assert model.ruin_before(0.9, 3) == 1


def test_death_claims(random):
    lives, rates, sums = [400_000, 300_000], [0.01, 0.03], [1.7, np.pi]
    claims = random.binomial(lives, rates, (50_000, 2)) @ sums
    found = death_claims(lives, rates, 0.75, sums)
    assert agrees(found.mean, claims)
    assert agrees(0.75, claims <= found.quantile)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: guaranteed_contract(100, 90, 8, 3, 0.1), "rate: .*write 0.03"),
        (lambda: one_period_margin(100, {0.2: 0.7}, 0, 0.5), "returns: .*add up to 1"),
        (lambda: surrender_by_history(RATES, 0.03, [5, 5]), "lapse_rates"),
        (lambda: surrender_by_gain(RATES, 0.03, 8, 0, 1), "loyalty"),
        (lambda: TwoAssets(0.08, 25), "volatility: .*write 0.25"),
        (lambda: target_assets(TwoAssets(0.08, 0.25), 100, 0.995), "limit"),
        (lambda: AssetLiabilityModel(0.1, 0.2, 0, 0, 1, 0.2).ruin_before(2, 1), "no closed form"),
        (lambda: death_claims([10], [2.8], 0.75), "death_rates"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
