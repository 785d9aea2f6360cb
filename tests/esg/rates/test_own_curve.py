"""Vasicek and CIR in a study: their own curve stands in for the study's."""

import numpy as np
import pytest

import esg
import euroalm
from esg.rates.gaussian.factors import decayed_time
from esg.sampling.draws import Draws
from tests.esg.rates.test_contract import example
from tests.real_world_cases import small_fund_on

both = pytest.mark.parametrize("name", ["vasicek", "cir"])


@both
def test_the_studys_curve_moves_nothing_but_the_warning(name):
    study = small_fund_on(name, scenarios=128)
    own, flat = map(euroalm.value, [study, study.with_values({"curve": {"flat_rate": 0.06}})])
    assert own.best_estimate == flat.best_estimate
    assert own.leakage.accounting < 1e-10
    (warning,) = [text for text in flat.warnings if f"{name} cannot fit the curve" in text]
    assert "against 6.00%" in warning


@both
def test_a_fit_follows_the_curve_and_warns_once(name):
    study = euroalm.load("simple-fund", {"rates.model": name, "run.scenarios": 128})
    fit = euroalm.calibrate(study)
    assert np.abs(fit.rates.curve_gaps()).max() < 0.003
    assert fit.instruments.market_normal_vol[0] == pytest.approx(
        euroalm.calibrate("simple-fund").instruments.market_normal_vol[0]
    )
    for result in (fit, euroalm.value(study), euroalm.validate(study)):
        assert sum("cannot fit the curve" in text for text in result.warnings) == 1


@both
def test_a_shock_opens_on_the_curve_that_it_asks_for(name):
    model, shocked, years = example(name), esg.FlatCurve(-0.01), np.arange(11)
    for moved, curve in [
        (model.changed(curve=shocked), shocked),
        (model.with_volatility_scaled(1.5), model.curve),
    ]:
        opening = moved.simulate(Draws(1, 0, 1, 1), 10, 0.0).zero_coupon[0, 0]
        np.testing.assert_allclose(opening, curve.discount(years), 1e-13)
    assert model.changed(long_run_level=0.1).curve.discount(10) < model.curve.discount(10)


@both
def test_with_no_volatility_the_short_rate_runs_to_its_level(name):
    model = example(name).changed(volatility=0)
    gap = (model.initial_value - model.long_run_level) * decayed_time(model.mean_reversion, 10.0)
    assert model.curve.discount(10) == pytest.approx(np.exp(-10 * model.long_run_level - gap))


@both
def test_scenario_files_carry_the_models_curve(name, cli, cases, tmp_path):
    study, file = small_fund_on(name, scenarios=128), tmp_path / "paths.parquet"
    keys = {"model": name, **example(name).parameters}
    sets = [part for key, value in keys.items() for part in ("--set", f"rates.{key}={value}")]
    assert (
        cli("scenarios", cases / "small-fund", *sets, "--scenarios", 128, "--out", file).code == 0
    )
    read = euroalm.value(
        small_fund_on("cir++", scenarios=128).with_values({"scenarios.file": file})
    )
    assert read.plain.best_estimate == pytest.approx(
        euroalm.value(study).plain.best_estimate, 1e-12
    )
    assert any(f"{name} cannot fit the curve" in text for text in read.warnings)


def test_the_scr_shocks_the_models_curve_or_refuses():
    study = small_fund_on("vasicek", scenarios=128)
    assert euroalm.scr(study).modules["interest_down"].gross > 0
    for values in ({"solvency.recalibrate": True}, {"curve.volatility_adjustment": 0.002}):
        with pytest.raises(esg.InputError, match="hull-white"):
            euroalm.scr(study.with_values(values))
