"""The market of a later year end, against closed forms."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import esg
import euroalm
from assumptions.tables import read_table
from esg.curves.extrapolation_2027 import SWAP_COLUMNS
from esg.curves.regulatory import without_adjustment
from euroalm.outlook.plan.market import Gaps, PlannedMarket, forward_year, keys_on_path

YEARS = np.arange(1.0, 81)
HULL_WHITE = {"model": "hull-white", "mean_reversion": 0.1, "volatility": 0.01}
HELD = {"rates": HULL_WHITE, "calibration": None, "horizon": 12, "run.scenarios": 32}
TABLE = pl.DataFrame({"maturity": [1, 5, 30, 100], "rate": [0.01, 0.02, 0.03, 0.028]})


def study_with(keys=None, name="simple-fund"):
    return euroalm.load(name, (HELD if name == "simple-fund" else {"horizon": 12}) | (keys or {}))


def node(study, year, gaps=(), real_world=True):
    moved = PlannedMarket(study, year, real_world).year(study, year, Gaps(**dict(gaps)))
    return study.with_values(moved.keys)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"curve.volatility_adjustment": 0.003},
        {"curve.convergence_speed": None},
        {"curve": {"flat_rate": 0.02, "compounding": "continuous"}},
        {"curve": {"file": TABLE}},
        {"rates": HULL_WHITE | {"model": "vasicek", "long_run_level": 0.04, "initial_value": 0.01}},
    ],
)
def test_the_forward_path_restarts_on_the_forward_curve(keys):
    study = study_with(keys)
    today, later = study.source.curve, node(study, 5, real_world=False).source.curve
    assert later.discount(YEARS) == approx(today.discount(YEARS + 5) / today.discount(5), rel=1e-10)


def test_with_no_premium_the_central_path_is_the_forward_path():
    study = study_with({"real_world": None})
    central, forward = PlannedMarket(study, 1).year(study, 1).path, forward_year(study).path
    assert all(map(np.array_equal, central.arrays(), forward.arrays()))
    assert central.indices["equity"][0, 1] == approx(1.02076)


def test_the_central_path_adds_the_premiums():
    """Under Hull-White, P moves the factor's mean by lambda sigma B(t), and yields by B(m) / m."""
    study = study_with({"real_world.rate_risk_price": -0.2, "real_world.property_premium": None})
    study = study.with_values({"real_world.property_drift": 0.05})
    loading = (1 - np.exp(-0.1 * YEARS[:20])) / 0.1
    central, forward = (node(study, 3, real_world=each).curve for each in (True, False))
    found = np.log(central.discount(YEARS[:20]) / forward.discount(YEARS[:20]))
    assert found == approx(0.2 * 0.01 * loading[2] * loading, rel=1e-9)
    indices = PlannedMarket(study, 1).year(study, 1, shocks={"equity": -0.3}).path.indices
    assert indices["equity"][0, 1] == approx(1.02076 * np.exp(0.03) * 0.7)
    assert indices["property"][0, 1] == approx(np.exp(0.05))


def test_a_stress_moves_liquid_rates_and_leaves_the_ufr_and_the_adjustment():
    study = study_with({"curve.volatility_adjustment": 0.003})
    central, stressed = node(study, 2), node(study, 2, {"rates": 0.02, "slope": 0.009})
    terms = [1, 4, 10, 20]
    moves = stressed.curve.zero_rate(terms) - central.curve.zero_rate(terms)
    assert moves == approx([0.02, 0.023, 0.029, 0.029])
    assert stressed.curve.discount(149) / stressed.curve.discount(150) == approx(1.033, abs=1e-5)
    basic = without_adjustment(stressed.curve, stressed.settings.curve, None)
    assert stressed.curve.zero_rate(terms) - basic.zero_rate(terms) == approx([0.003] * 4)


def test_swap_rates_follow_the_path():
    swaps = pl.DataFrame({"maturity": [1, 5, 15, 20, 25, 30, 40, 50], "rate": [0.031] * 8})
    study = study_with({"solvency.curve_2027.swaps": swaps, "real_world": None})
    moved = node(study, 2, {"rates": 0.01}).settings.solvency.curve_2027.swaps
    assert read_table(moved, SWAP_COLUMNS)["rate"] == approx(0.041)


def test_fitted_parameters_are_held_and_lists_by_year_move_on():
    study = euroalm.load("simple-fund", {"equity.volatility": [0.3, 0.25, 0.2, 0.15]})
    later = node(study, 2, {"rates": 0.03})
    assert not later.settings.calibration.has_rate_quotes
    assert later.economy.rates.parameters == study.economy.rates.parameters
    assert later.economy.indices["equity"].volatility == (0.2, 0.15)
    assert node(study, 7).economy.indices["equity"].volatility == (0.15,)


@pytest.mark.parametrize("model", ["g2++", "cir", "cir2++", "ho-lee", "lmm", "lmm+"])
def test_each_rate_model_opens_on_the_nodes_curve(model):
    later = node(study_with({"run.scenarios": 32}, f"with-{model}"), 2, {"rates": 0.01})
    opening = later.source.block(0, 2, 10).zero_coupon[0, 0, 1:]
    assert opening == approx(later.curve.discount(YEARS[:10]), rel=1e-12)


def test_square_root_states_stand_at_their_means():
    cir = {"model": "cir++", "mean_reversion": 0.2, "long_run_level": 0.05, "volatility": 0.05}
    heston = {"model": "heston", "initial_variance": 0.09, "long_run_variance": 0.04}
    heston |= {"mean_reversion": 0.5, "variance_volatility": 0.3, "variance_correlation": -0.5}
    keys = {"rates": cir | {"initial_value": 0.01}, "equity": heston}
    later = node(study_with(keys | {"real_world.rate_risk_price": -0.05}), 2).economy
    level = 0.2 * 0.05 / 0.25  # under P the factor reverts at k - lambda
    assert later.rates.initial_value == approx(level + (0.01 - level) * np.exp(-0.5))
    assert later.indices["equity"].initial_variance == approx(0.04 + 0.05 * np.exp(-1))


def test_a_path_gives_back_the_factor_that_drew_it():
    study = study_with(name="with-cir")
    path = study.source.block(0, 1, 60).map_arrays(lambda values: values[5:6])
    start = keys_on_path(study, path)["rates"]["initial_value"]
    own = study.economy.rates.changed(initial_value=start).curve
    assert own.discount(YEARS[:60]) == approx(path.zero_coupon[0, 1, 1:], rel=1e-10)


def test_spreads_and_break_evens_follow_their_forwards_and_the_stress():
    study = study_with({"real_world": None}, "credit-intensity")
    model = {"volatility": 0.01, "real_rate_volatility": 0.005, "real_mean_reversion": 0.1}
    study = study.with_values({"inflation": model | {"break_evens": 0.02}})
    later = node(study, 3, {"inflation": 0.01})
    assert later.forwards.inflation.index[:30] == approx(1.03 ** np.arange(30))
    credit, wider = study.forwards.credit, node(study, 3, {"spreads": 0.01}).forwards.credit
    rated = [place for place, pool in enumerate(credit.ratings) if pool != "sovereign"]
    expected = credit.relative_prices(3, 7)[3]
    expected[rated] *= np.exp(-0.01 * np.arange(8))
    assert wider.relative_prices(0, 7)[0] == approx(expected, rel=1e-10)


def test_a_lognormal_floor_is_lowered_with_a_warning_when_rates_fall_through_it():
    study = study_with({"rates.shift": 0.01}, "with-black-karasinski")
    assert not PlannedMarket(study, 1).year(study, 1).warnings
    fallen = PlannedMarket(study, 1).year(study, 1, Gaps(rates=-0.04))
    assert [each.code for each in fallen.warnings] == ["plan.floor_lowered"]
    before, after = study.economy.rates, study.with_values(fallen.keys).economy.rates
    assert after.shift > 0.02
    normal = [each.volatility * (0.02863 + each.shift) for each in (before, after)]
    assert normal[1] == approx(normal[0])


def test_a_file_moved_onto_another_curve_is_the_model_on_that_curve(tmp_path):
    """In Hull-White the curve only shifts the paths."""
    study = study_with()
    euroalm.write_scenarios(study, tmp_path / "paths.parquet")
    from_file = study.with_values({"scenarios.file": tmp_path / "paths.parquet"})
    read, drawn = (node(s, 2, {"rates": 0.01}, False).source for s in (from_file, study))
    assert isinstance(drawn, esg.Simulation)
    assert not isinstance(read, esg.Simulation)
    for ours, theirs in zip(*(s.block(0, 12, 10).arrays()[:4] for s in (read, drawn)), strict=True):
        assert ours == approx(theirs, rel=1e-10)
