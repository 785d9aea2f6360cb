"""Hull-White with a volatility by term, beyond the contract that every model keeps."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import esg
import euroalm
from esg.sampling.draws import Draws
from tests.credit_cases import INFLATION, credit

CURVE = esg.FlatCurve(0.02)
BY_YEAR = (0.012, 0.0, 0.004, 0.009)


def hull_white(volatility):
    return esg.HullWhite(curve=CURVE, mean_reversion=0.1, volatility=volatility)


class NoShocks(Draws):
    def normals(self, factor, per_year=1):
        return np.zeros((self.count, self.horizon, per_year))


def test_a_level_list_gives_the_constant_models_paths():
    listed, constant = (
        hull_white(each).simulate(Draws(1, 0, 4, 30), 20, -0.1) for each in ([0.008] * 3, 0.008)
    )
    np.testing.assert_allclose(listed.zero_coupon, constant.zero_coupon, rtol=1e-12)
    np.testing.assert_allclose(listed.discount, constant.discount, rtol=1e-12)


def test_the_path_without_shocks_has_the_textbook_convexity():
    def variance(start, end):
        def squared(time):
            return (BY_YEAR[min(int(time), 3)] * -np.expm1(-0.1 * (end - time)) / 0.1) ** 2

        return sum(quad(squared, year, year + 1)[0] for year in range(start, end))

    paths = hull_white(BY_YEAR).simulate(NoShocks(0, 0, 1, 6), 10, 0.0)
    assert paths.discount[0, 6] == approx(1.02**-6 * np.exp(-variance(0, 6) / 2), rel=1e-12)
    convexity = (variance(3, 13) - variance(0, 13) + variance(0, 3)) / 2
    assert paths.zero_coupon[0, 3, 10] == approx(1.02**-10 * np.exp(convexity), rel=1e-12)


@pytest.mark.parametrize("measure", ["Q", "P"])
def test_it_passes_validation_beside_every_other_kind_of_model(measure):
    smile = {"initial_variance": 0.04, "long_run_variance": 0.04, "mean_reversion": 1.0}
    smile |= {"variance_volatility": 0.3, "variance_correlation": -0.5}
    jumps = {"jump_intensity": 0.2, "jump_mean": -0.1, "jump_volatility": 0.1}
    keys = {
        "rates": {"model": "hull-white", "mean_reversion": 0.1, "volatility": list(BY_YEAR)},
        "calibration": None,
        "equity": {"model": "bates", **smile, **jumps},
        "credit": credit(),
        "inflation": INFLATION,
        "correlation": {"rates_equity": -0.4, "rates_real": 0.5},
        "real_world.rate_risk_price": -0.1,
        "run": {"scenarios": 1024, "measure": measure},
    }
    assert euroalm.validate(euroalm.load("simple-fund", keys | {"horizon": 8})).passed


def test_shocks_and_files_keep_the_list(tmp_path):
    keys = {"calibration.rate_volatility": "term", "horizon": 6, "run.scenarios": 16}
    study = euroalm.load("simple-fund", keys)
    rates = study.economy.rates
    assert rates.with_volatility_scaled(2).volatility == approx(2 * np.array(rates.volatility))
    assert euroalm.scr(study).valuation.books_balance
    euroalm.write_scenarios(study, tmp_path / "paths.csv")
    stored = euroalm.value(study.with_values({"scenarios.file": tmp_path / "paths.csv"}))
    assert stored.best_estimate == approx(euroalm.value(study).best_estimate)


def test_vasicek_keeps_one_volatility():
    keys = {"rates.model": "vasicek", "calibration.rate_volatility": "term"}
    assert isinstance(euroalm.calibrate(euroalm.load("simple-fund", keys)).rates.volatility, float)
    with pytest.raises(esg.InputError, match="is not a number"):
        euroalm.calibrate(euroalm.load("simple-fund", keys | {"rates.volatility": [0.01, 0.02]}))
