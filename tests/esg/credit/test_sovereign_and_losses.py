"""A sovereign spread with a cycle of its own, and a loss given default by rating."""

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy.linalg import expm, logm

import esg
import euroalm
from esg.calibration.credit_fit import fit_credit
from esg.credit.credit_settings import CreditSettings
from esg.files.stored import gather
from tests.credit_cases import MATRIX, SPREADS, credit, economy, errors, spreads
from tests.funds import line, years

LOSSES = {"A": 0.3, "BBB": 0.5, "BB": 0.8}
STATE = pl.DataFrame({"maturity": [1, 5, 10], "spread": [0.002, 0.005, 0.008]})
SOVEREIGN = {"spreads": STATE, "loss_given_default": 0.4, "volatility": 0.5, "mean_reversion": 0.2}
BOTH = {"loss_given_default": LOSSES, "sovereign": SOVEREIGN}
both_models = pytest.mark.parametrize("model", ["cir++-intensity", "jlt"])


def fit(model="jlt", **keys):
    return fit_credit(CreditSettings.parse(credit(model, **keys), "credit"))


def test_a_bond_loses_the_share_of_the_rating_that_it_defaults_from():
    # The same chain with a state of default for each rating tells where each default came from.
    rates = logm(np.vstack([[*MATRIX.values()], [0, 0, 0, 1]]))[:3]
    chain = np.block([[rates[:, :3], np.diag(rates[:, 3])], [np.zeros((3, 6))]])
    lost = {years: expm(years * chain)[:3, 3:] @ [*LOSSES.values()] for years in (1, 10)}
    still = {"premium": 1.0, "volatility": 0.0, "long_run_level": 1.0}
    forward = fit(loss_given_default=LOSSES, **still).model.forward
    assert forward.relative_prices(0, 10)[0, :, 10] == approx(1 - lost[10], abs=1e-12)
    first = forward.transitions[0]
    assert forward.recovered(first) == approx(first[:, -1] - lost[1], abs=1e-12)


@both_models
def test_the_same_loss_for_each_rating_is_one_loss(model):
    by_rating = fit(model, loss_given_default=dict.fromkeys(LOSSES, 0.6)).model.forward
    one = fit(model).model.forward
    assert by_rating.relative_prices(3, 10) == approx(one.relative_prices(3, 10), abs=1e-9)


def test_every_spread_comes_back():
    rows = fit("cir++-intensity", **BOTH).rows()
    quoted = [*np.ravel([*SPREADS.values()]), *STATE["spread"]]
    assert [row["model_spread"] for row in rows] == approx(quoted)
    assert rows[-1]["rating"] == "sovereign"


@both_models
@pytest.mark.parametrize("measure", ["Q", "P"])
def test_each_pool_with_its_recoveries_is_worth_its_price(model, measure):
    market = {
        "correlation": esg.Correlation(credit_sovereign=0.6),
        "real_world": esg.RealWorld(credit_risk_price=-0.1, sovereign_risk_price=-0.15),
        "rates": esg.Deterministic(curve=esg.FlatCurve(0.0)),
    }
    paths = gather(esg.Simulation(economy(credit(model, **BOTH), **market), 4096, 1, measure), 5, 8)
    risky, held, recovered = paths.credit, np.eye(4), 0.0
    for year in range(5):
        moves = risky.transitions[:, year]
        recovered += (held @ risky.forward.recovered(moves)[..., None])[..., 0]
        held = held @ moves[..., :-1]
    worth = recovered + (held @ risky.relative_prices[:, 5, :, 3, None])[..., 0]
    # Less 1, so that the deflator's own noise does not hide a fault.
    lost, price = paths.deflator[:, 5, None] * (1 - worth), risky.relative_prices[0, 0, :, 8]
    assert errors(lost, 1 - price).max() < 3.5 < errors(lost, 1.1 * (1 - price)).min()
    drivers = [paths.drivers[name].ravel() for name in ("credit", "sovereign")]
    assert np.corrcoef(drivers)[0, 1] == approx(0.6, abs=3.5 * 0.64 / (5 * 4096) ** 0.5)


def test_the_sovereign_spread_leaves_the_ratings_paths_alone():
    plain, joined = (
        esg.Simulation(economy(credit(**keys)), 8).block(0, 4, 5).credit
        for keys in ({}, {"sovereign": SOVEREIGN})
    )
    np.testing.assert_array_equal(joined.relative_prices[:, :, :3], plain.relative_prices)
    assert joined.relative_prices[:, 4, 3, 5].std() > 0.001


def test_a_year_of_sovereign_defaults_by_hand():
    # A tenth defaults each year and loses 40%, so a bond of one year is worth 96%.
    table = pl.DataFrame({"maturity": [1], "spread": [-np.log(0.96)]})
    state = SOVEREIGN | {"spreads": table, "volatility": 0.0}
    price = 1000 * (1 - 0.4 * (1 - 0.9**2))
    bond = line("bond", price, 1000, coupon_rate=0.0, maturity=2, issuer_type="sovereign")
    year = years(assets=[bond], credit=credit(sovereign=state)).loc[1]
    assert (year.recoveries, year.default_losses) == approx((60, 40))
    assert (year.bonds_book, year.bonds) == approx((900, 900 * 0.96))


@pytest.fixture(scope="module")
def study():
    losses = {"AAA": 0.3, "AA": 0.4, "A": 0.5, "BBB": 0.6, "BB": 0.7, "B": 0.8, "CCC": 0.9}
    keys = {"credit.loss_given_default": losses, "credit.sovereign": SOVEREIGN}
    keys |= {"correlation.credit_sovereign": 0.5, "correlation.equity_sovereign": -0.3}
    return euroalm.load("credit-inflation", keys | {"horizon": 8, "run.scenarios": 256})


def test_the_books_balance_and_a_file_gives_the_same_value(study, tmp_path):
    drawn = euroalm.value(study)
    assert drawn.books_balance
    assert drawn.sampling_leak_within_error
    euroalm.write_scenarios(study, tmp_path / "paths.parquet")
    stored = euroalm.value(study.with_values({"scenarios.file": tmp_path / "paths.parquet"}))
    assert stored.values["best_estimate"] == approx(drawn.values["best_estimate"], rel=1e-10)
    assert euroalm.validate(study).passed


def test_sovereign_bonds_stay_exempt_from_the_spread_shock(study):
    few = study.with_values({"run.scenarios": 16})
    risky, riskless = euroalm.scr(few), euroalm.scr(few.with_values({"credit.sovereign": None}))
    assert risky.valuation.books_balance
    assert risky.shocks["spread"].assets == approx(riskless.shocks["spread"].assets)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"loss_given_default": {"A": 0.5}}, "credit.loss_missing"),
        ({"loss_given_default": LOSSES | {"A+": 0.5}}, "credit.loss_of_no_grade"),
        (
            {"loss_given_default": LOSSES | {"A": 0.05}, "spreads": spreads()},
            "credit.spread_too_high",
        ),
    ],
)
def test_bad_losses_are_refused(keys, code):
    with pytest.raises(esg.InputError) as refused:
        fit("cir++-intensity", **keys)
    assert refused.value.problems[0].code == code


def test_impossible_correlations_are_refused():
    with pytest.raises(esg.InputError, match="cannot both hold"):
        esg.Correlation.parse({"equity_credit": -0.8, "credit_sovereign": 0.8})
