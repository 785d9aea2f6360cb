import pickle
from dataclasses import replace

import numpy as np
import pytest

import euroalm
from esg.adjustment.sources import adjusted, adjustment_sizes, unadjusted
from esg.files.stored import StoredScenarios, gather
from esg.generator.provenance import Provenance
from esg.scenarios.paths import forward_path
from tests.esg.validation.test_suite import CURVE, simulation

ADJUSTED = {"run.martingale_adjustment": True}


def worst_gap(source, horizon=30, tenor=15):
    paths = gather(source, horizon, tenor)
    today = source.curve.discount(np.arange(horizon + tenor + 1))
    ends = np.add.outer(np.arange(horizon + 1), np.arange(tenor + 1))
    ratios = [paths.deflator[..., None] * paths.zero_coupon / today[ends]]
    ratios += [paths.deflator * index for index in paths.indices.values()]
    if inflation := paths.inflation:
        linked = (paths.deflator * inflation.index)[..., None] * inflation.real_zero_coupon
        ratios.append(linked / (today[ends] * inflation.forward.index[ends]))
    return max(np.abs(each.mean(axis=0) - 1).max() for each in ratios)


@pytest.mark.parametrize("measure", ["Q", "P"])
@pytest.mark.parametrize("name", ["hull-white", "cir++", "lmm", "vasicek"])
def test_adjusted_scenarios_are_martingales(name, measure):
    source = simulation(name, measure, "plain", count=300)
    assert worst_gap(source) > 1e-3
    assert worst_gap(adjusted(source)) < 1e-10
    assert unadjusted(adjusted(source)) == source


def test_so_is_inflation():
    source = euroalm.load(
        "credit-inflation", {"run.scenarios": 64, "horizon": 10} | ADJUSTED
    ).source
    assert source.block(0, 1, 1).inflation
    assert worst_gap(source, 10) < 1e-10


def test_a_shocked_or_pickled_copy_is_adjusted_too():
    source = adjusted(simulation(count=200))
    source.block(0, 30, 15)
    rates = source.economy.rates.with_volatility_scaled(1.5)
    assert worst_gap(replace(source, economy=replace(source.economy, rates=rates))) < 1e-10
    assert worst_gap(pickle.loads(pickle.dumps(source))) < 1e-10


def test_the_size_is_that_of_the_fault():
    path = forward_path(CURVE, 10, 5)
    path = replace(path, indices={**path.indices, "equity": 1.01 ** np.arange(11) / path.deflator})
    sizes = adjustment_sizes(adjusted(StoredScenarios("", path, Provenance(), CURVE)), 10)
    assert [size.name for size in sizes] == ["deflator", "bonds", "equity", "property"]
    assert [size.change for size in sizes] == pytest.approx([0, 0, 1.01**-10 - 1, 0], abs=1e-14)
    assert sizes[2].year == 10


def test_the_best_estimate_agrees_with_a_long_run():
    study = euroalm.load("simple-fund", {"horizon": 20, "run.sampling": "plain"})
    long = euroalm.value(study.with_values({"run.scenarios": 12_800, "run.seed": 2}))
    result = euroalm.value(study.with_values(ADJUSTED))
    assert "validation.adjusted" in [warning.code for warning in result.warnings]
    error = np.hypot(result.standard_error, long.standard_error)
    assert abs(result.best_estimate - long.best_estimate) < 3 * error


def test_no_scenarios_are_added_to_an_adjusted_set():
    with pytest.raises(euroalm.InputError, match="adjusted set"):
        euroalm.value(euroalm.load("simple-fund", {"horizon": 2} | ADJUSTED), target_error=0.1)


def test_other_commands_run_on_adjusted_scenarios():
    study = euroalm.load("simple-fund", {"horizon": 5, "run.scenarios": 64} | ADJUSTED)
    base, plain = euroalm.value(study), euroalm.value(study.with_values(dict.fromkeys(ADJUSTED)))
    assert base.plain.best_estimate != plain.plain.best_estimate
    assert euroalm.scr(study).best_estimate == pytest.approx(base.best_estimate, rel=1e-9)
    assert euroalm.compare(study).q.best_estimate == pytest.approx(base.best_estimate, rel=1e-9)
