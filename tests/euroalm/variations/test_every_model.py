"""Shocks to the market reach every model, or say why they cannot."""

import pytest
from pytest import approx

import euroalm
from assumptions.support.errors import InputError
from esg.rates.rate_settings import RateSettings
from euroalm.variations.kept import KeptBlocks
from tests.esg.indices.examples import PARAMETERS
from tests.esg.rates.test_contract import example
from tests.funds import fund, line

BOND = {"coupon_rate": 0.0, "maturity": 5.0, "rating": "A", "issuer_type": "corporate"}


def study(model="hull-white", **keys):
    assets = [line("bond", 900.0, **BOND), line("equity", 200.0)]
    rates = {"model": model, **example(model).parameters}
    given = {"horizon": 4, "curve__flat_rate": 0.03, "run__scenarios": 64, "rates": rates}
    return fund([{"profit_share": 0.9}], assets, **given | keys)


@pytest.mark.parametrize("model", RateSettings.catalogue)
def test_a_rate_model_opens_on_each_shocked_curve(model):
    own = study(model)
    rate = float(own.source.curve.zero_rate(5))

    def assets(shocked):
        return 900 * ((1 + rate) / (1 + shocked)) ** 5 + 200

    shocks = euroalm.scr(own).shocks
    assert shocks["interest_up"].assets == approx(assets(rate + max(0.55 * rate, 0.01)))
    assert shocks["interest_down"].assets == approx(assets(rate - 0.46 * max(rate, 0)))
    table = euroalm.sensitivities(own, ["rates", "rate-volatility"]).table
    assert table["assets"]["Rates -100 bp"] == approx(assets(rate - 0.01))
    assert len(table) == (4 if model == "deterministic" else 6)
    assert max(*table["accounting_leak"], *(x.accounting_leak for x in shocks.values())) < 1e-10


@pytest.mark.parametrize("model", PARAMETERS)
def test_a_wilder_index_makes_the_guarantee_dearer(model):
    own = study("deterministic", equity={"model": model, **PARAMETERS[model]}, run__scenarios=512)
    up, down = euroalm.sensitivities(own, "equity-volatility").rows
    assert up.change > 3 * up.standard_error
    assert down.change < -3 * down.standard_error


def test_a_case_may_bring_a_model_with_a_curve_of_its_own():
    vasicek = study("vasicek")
    case = {
        "name": "vasicek",
        "set": {f"rates.{k}": x for k, x in vasicek.document["rates"].items()},
    }
    row = euroalm.sensitivities(study(sensitivities__cases=[case]), "vasicek").rows[0]
    assert (row.assets, row.best_estimate) == approx((1100, euroalm.value(vasicek).best_estimate))


def test_what_such_a_model_cannot_take_is_refused():
    adjusted = study("vasicek", curve__volatility_adjustment=0.002)
    with pytest.raises(InputError, match="takes neither a VA nor swap rates"):
        euroalm.scr(adjusted)
    with pytest.raises(InputError, match="cannot be fitted to a shocked one"):
        euroalm.scr(study("vasicek", solvency__recalibrate=True))
    skipped = euroalm.sensitivities(adjusted, "va").skipped
    assert skipped == [("No VA", "va", "vasicek has a curve of its own")]


@pytest.mark.parametrize(("model", "draws_again"), [("cir++", False), ("lmm", True)])
def test_kept_paths_are_rebased_only_where_that_is_the_models_own_result(model, draws_again):
    base, higher = (study(model, curve__flat_rate=x, run__scenarios=200) for x in (0.03, 0.04))
    found = KeptBlocks(base.source, 4, 5).standing_for(higher.source)
    assert (found is higher.source) == draws_again
    ours, drawn = found.block(1, 4, 5), higher.source.block(1, 4, 5)
    assert ours.zero_coupon == approx(drawn.zero_coupon, rel=1e-12)
    assert ours.deflator == approx(drawn.deflator, rel=1e-12)


def test_a_curve_that_the_model_cannot_reach_is_named():
    with pytest.raises(InputError, match=r"rates.shift: on the interest down curve.*recalibrate"):
        euroalm.scr(study("lmm", curve__flat_rate=0.0, rates__shift=0.005), 2027)


def test_a_floating_bond_bears_spreads_and_not_rates():
    floater = line("bond", 1000.0, nominal=1000.0, coupon_type="floating", **BOND)
    cases = [{"name": "wider", "shock": {"spreads": 0.01}}]
    cases += [{"name": "higher", "set": {"curve.flat_rate": 0.04}, "reprice_bonds": True}]
    own = fund(assets=[floater], curve__flat_rate=0.03, sensitivities__cases=cases)
    wider, higher = euroalm.sensitivities(own, ["wider", "higher"]).rows
    assert (wider.assets, higher.assets) == approx((1000 - 10 * (1 - 1.04**-5) / 0.04, 1000))
    result = euroalm.scr(own)
    assert result.shocks["interest_up"].assets == approx(1000)
    assert result.modules["spread"].net == approx(14 * (1 - 1.03**-5) / 0.03)


def test_the_expense_shock_comes_on_top_of_the_price_index():
    still = {"volatility": 0.0, "real_rate_volatility": 0.0, "real_mean_reversion": 0.1}
    own = fund(horizon=2, inflation={"break_evens": 0.02, **still}, expenses__per_contract=10.0)
    assert euroalm.scr(own).modules["expense"].net == approx(1 + 10.2 * (1.1 * 1.01 - 1))


@pytest.mark.parametrize("example", ["credit-inflation", "credit-intensity"])
def test_books_balance_and_rows_add_up_with_credit_and_inflation(example):
    own = euroalm.load(example, {"run.scenarios": 32, "horizon": 8})
    result, rows = euroalm.scr(own), euroalm.sensitivities(own, ["rates", "spreads", "ufr"]).rows
    assert max(each.accounting_leak for each in (*result.shocks.values(), *rows)) < 1e-10
    assert [row.assets for row in rows[-2:]] == approx([result.assets] * 2)
    assert euroalm.by_policy(own)["best_estimate"].sum() == approx(result.best_estimate, rel=1e-11)


def test_what_a_sensitivity_changes_is_not_taken_for_a_slip(cases):
    study = euroalm.load(cases / "small-fund", {"run.scenarios": 64})
    result = euroalm.sensitivities(study, only="tmg")
    assert "TMG +50 bp" in [row.name for row in result.rows]
    assert not [text for text in result.warnings if "guaranteed rate" in text]
