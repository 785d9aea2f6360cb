import numpy as np
import pytest

import esg
import euroalm
from esg.calibration.indices.calls import reprice
from esg.calibration.quotes.call_quotes import Calls
from esg.rates.square_root.process import SquareRoot
from esg.sampling.andersen import variance_years
from esg.sampling.draws import Draws
from tests.esg.indices.examples import PARAMETERS, example
from tests.esg.rates.test_contract import EXAMPLES
from tests.esg.rates.test_contract import example as rate_example
from tests.real_world_cases import SMALL_FUND, gaps_in_errors

CURVE = esg.FlatCurve(0.02)
STILL = esg.Deterministic(curve=CURVE)
CHI_SQUARE = esg.CirPlusPlus(
    curve=CURVE, mean_reversion=0.05, long_run_level=0.2, volatility=0.08, initial_value=0.01
)
WILD = {"variance_volatility": 1.0, "mean_reversion": 0.4}


def simulate(economy, count, horizon, measure="Q"):
    source = esg.Simulation(economy, count, 3, measure)
    blocks = [source.block(number, horizon, 1) for number in range(count // 128)]
    indices = {
        name: np.vstack([block.indices[name] for block in blocks]) for name in economy.indices
    }
    return np.vstack([block.deflator for block in blocks]), indices


def errors_from(values, expected):
    return np.abs(values.mean(axis=0) - expected) / values.std(axis=0) * np.sqrt(len(values))


@pytest.mark.parametrize("steps", [1, 12])
@pytest.mark.parametrize("changes", [{}, WILD, {"variance_correlation": 0.5}])
def test_variance_is_never_negative_and_has_its_exact_moments(steps, changes):
    law = example("heston", **changes).variance
    normals = np.random.default_rng(1).standard_normal((50_000, 2, steps))
    integrals, explained, ends = variance_years(normals, *law)
    assert ends.min() >= 0
    assert integrals.min() > 0
    exact = SquareRoot(law.speed, law.speed * law.level, law.volatility)
    mean = exact.mean(law.start, 2)
    assert errors_from(ends[:, 1], mean) < 3.5
    assert errors_from((ends[:, 1] - mean) ** 2, exact.variance(law.start, 2)) < 3.5
    assert errors_from(np.exp(explained), 1).max() < 3.5


@pytest.mark.parametrize("changes", [{}, WILD])
def test_the_mean_volatility_is_that_of_the_paths(changes):
    model = example("heston", **changes)
    normals = np.random.default_rng(2).standard_normal((20_000, 3, 48))
    integrals, explained, _ = variance_years(normals, *model.variance)
    weighted = np.sqrt(integrals) * np.exp(explained)
    assert errors_from(weighted, model.yearly_volatility(3)).max() < 3.5


@pytest.mark.parametrize(
    ("name", "changes", "rates"),
    [
        ("heston", WILD, STILL),
        *((name, {}, CHI_SQUARE) for name in PARAMETERS),
    ],
)
def test_simulated_options_are_worth_what_the_fit_says(name, changes, rates):
    model, strikes = example(name, **changes), np.array([0.6, 1.0, 1.4])
    correlation = esg.Correlation(rates_equity=-0.5)
    deflator, indices = simulate(esg.Economy(rates, {"equity": model}, correlation), 25_600, 8)
    assert errors_from((deflator * indices["equity"])[:, 1:], 1).max() < 3.5
    puts = deflator[:, 8:] * np.maximum(strikes * 1.02**8 - indices["equity"][:, 8:], 0)
    calls = Calls(np.full(3, 8.0), strikes, np.ones(3), np.ones(3))
    assert (
        errors_from(puts, reprice(model, calls, rates, -0.5).model_prices - 1 + strikes).max() < 3
    )
    if rates.is_random:
        assert (
            errors_from(puts, reprice(model, calls, rates, 0).model_prices - 1 + strikes).max() > 6
        )


def test_each_index_earns_its_premium_under_p():
    models = {"equity": example("bates"), "property": example("heston", variance_correlation=-0.4)}
    world = esg.RealWorld(equity_premium=0.04, property_drift=0.05)
    economy = esg.Economy(STILL, models, esg.Correlation(equity_property=0.5), world)
    deflator, indices = simulate(economy, 51_200, 2, "P")
    for name, growth in [("equity", 1.02 * np.exp(0.04)), ("property", np.exp(0.05))]:
        assert errors_from(indices[name][:, 1:] / indices[name][:, :-1], growth).max() < 3.5
        assert errors_from((deflator * indices[name])[:, 1:], 1).max() < 3.5


def test_the_correlation_with_rates_is_that_of_the_whole_diffusion():
    rates = esg.HullWhite(curve=CURVE, mean_reversion=0.1, volatility=0.01)
    model = example("heston", variance_volatility=0.02, variance_correlation=-0.8)
    economy = esg.Economy(rates, {"equity": model}, esg.Correlation(rates_equity=0.5))
    blocks = [esg.Simulation(economy, 1280).block(number, 20, 1) for number in range(10)]
    returns = np.vstack([np.diff(np.log(b.deflator * b.indices["equity"])) for b in blocks])
    innovations = np.vstack([block.drivers["rates"] for block in blocks])
    found = np.corrcoef(returns.ravel(), innovations.ravel())[0, 1]
    assert abs(found - 0.5) < 3.5 * 0.75 / np.sqrt(returns.size)


@pytest.mark.parametrize("measure", ["Q", "P"])
def test_paths_fall_back_to_those_of_the_parent(measure):
    def paths(model):
        world = esg.RealWorld(equity_premium=0.03, rate_risk_price=-0.01)
        economy = esg.Economy(
            CHI_SQUARE, {"equity": model}, esg.Correlation(rates_equity=-0.5), world
        )
        found = economy.simulate(Draws(1, 0, 16, 10), 1, measure)
        return found.indices["equity"], found.deflator

    still = {"initial_variance": 0.15**2, "long_run_variance": 0.15**2, "variance_volatility": 0}
    for child, parent in [
        (example("merton", jump_intensity=0), esg.BlackScholes(volatility=0.15)),
        (example("heston", **still), esg.BlackScholes(volatility=0.15)),
        (example("bates", **still), example("merton")),
        (example("bates", jump_intensity=0), example("heston")),
    ]:
        np.testing.assert_allclose(paths(child), paths(parent), rtol=1e-12)


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_fund_validates_and_has_one_value_under_p_and_q(name):
    values = {"equity": {"model": name, "income_yield": 0.025, **PARAMETERS[name]}}
    study = euroalm.load(SMALL_FUND, values)
    q, p = (euroalm.value(study, measure=measure) for measure in "QP")
    assert np.abs(gaps_in_errors(q, p)).max() < 3
    assert max(q.leakage.accounting, p.leakage.accounting) < 1e-10
    change, error = q.change_from(euroalm.value(euroalm.load(SMALL_FUND)))
    assert change > 5 * error
    for measure in "QP":
        found = euroalm.validate(study, measure=measure, leaks=False)
        assert found.passed
        assert name in found.models


def test_correlations_that_cannot_hold_together_are_refused():
    values = {"equity": {"model": "heston", **PARAMETERS["heston"], "variance_correlation": -0.9}}
    with pytest.raises(esg.InputError, match=r"equity\.variance_correlation.*within 0\.8435 of 0"):
        euroalm.value(euroalm.load(SMALL_FUND, values))


@pytest.mark.parametrize("name", [*EXAMPLES, "sankaran"])
def test_every_rate_model_takes_an_exposure_by_scenario(name):
    """A random volatility gives each path its own exposure to rates, and its own convexity."""
    rates = CHI_SQUARE.changed(dependence=name) if name == "sankaran" else rate_example(name)
    if innovation := rates.simulate(Draws(1, 0, 3, 4), 1, 0.0).innovation:
        exposures = np.linspace(-0.3, 0.2, 12).reshape(3, 4)
        alone = [
            np.broadcast_to(innovation.risk_neutral_cumulant(row), (3, 4))[scenario]
            for scenario, row in enumerate(exposures)
        ]
        np.testing.assert_allclose(innovation.risk_neutral_cumulant(exposures), alone, atol=1e-12)
