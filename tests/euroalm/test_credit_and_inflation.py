"""Whole studies with credit and inflation, through every command."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import euroalm
from alm.rules.year import project_scenarios
from assumptions.support.errors import InputError
from tests.credit_cases import INFLATION, spreads

SHORT = {"horizon": 12, "run.scenarios": 128}
RATINGS = ("AAA", "AA", "A", "BBB", "BB")
both_examples = pytest.mark.parametrize("example", ["credit-inflation", "credit-intensity"])


@pytest.fixture(scope="module")
def study():
    return euroalm.load("credit-inflation", SHORT)


@both_examples
def test_the_books_balance_and_p_agrees_with_q(example):
    found = euroalm.compare(euroalm.load(example, {"horizon": 20, "run.scenarios": 1024}))
    assert max(found.q.leakage.accounting, found.p.leakage.accounting) < 1e-10
    assert abs(found.gap) < 3.5 * found.gap_standard_error
    assert 0 < found.p.accounts.default_losses[1] < found.q.accounts.default_losses[1]
    assert np.ptp(found.q.accounts.own_funds) < 1e-10 * found.q.assets


def test_a_migration_that_the_books_miss_shows_as_a_leak(study, monkeypatch):
    # In plain Python, so that one rule can be taken out.
    monkeypatch.setattr("alm.projection.engine.project_scenarios", project_scenarios.py_func)
    few = study.with_values({"horizon": 2})

    def leak():
        return euroalm.trace(few, 0).accounting_leak

    assert leak() < 1e-10
    monkeypatch.setattr("alm.rules.assets.defaults._migrate", lambda *_: None)
    assert leak() > 1e-6


@pytest.mark.parametrize("model", ["cir++-intensity", "jlt"])
def test_with_no_spread_a_credit_model_changes_nothing(study, model):
    nothing = spreads(dict.fromkeys(RATINGS, (0.0, 0.0, 0.0)))
    riskless = euroalm.value(study.with_values({"credit": None}))
    limit = euroalm.value(study.with_values({"credit.model": model, "credit.spreads": nothing}))
    assert limit.best_estimate == approx(riskless.best_estimate, rel=1e-11)
    assert abs(euroalm.value(study).best_estimate / riskless.best_estimate - 1) > 1e-4


def test_with_no_volatility_inflation_is_the_fixed_rate_of_expenses(cases):
    fixed = euroalm.load(cases / "small-fund", {"rates": None, "expenses.inflation": 0.03})
    still = INFLATION | {"break_evens": 0.03, "volatility": 0.0, "real_rate_volatility": 0.0}
    fixed = fixed.with_values({"run.scenarios": 64})
    indexed = fixed.with_values({"expenses.inflation": 0.0, "inflation": still})
    assert euroalm.value(indexed).expenses == approx(euroalm.value(fixed).expenses, rel=1e-12)
    twice = fixed.with_values({"inflation": still})
    assert any("comes on top of the scenarios' price index" in w for w in twice.fund.warnings)


def test_with_no_volatility_the_certainty_equivalent_is_the_best_estimate(study):
    keys = ["rates", "equity", "property", "credit", "inflation"]
    still = {f"{key}.volatility": 0.0 for key in keys} | {"inflation.real_rate_volatility": 0.0}
    result = euroalm.value(study.with_values(still))
    assert result.time_value_of_options == approx(0, abs=1e-3)
    assert result.leakage.sampling == approx(0, abs=1e-12)


@pytest.mark.parametrize("name", ["scenarios.parquet", "scenarios.csv"])
def test_a_file_gives_the_same_value_to_the_last_bit(study, tmp_path, name):
    euroalm.write_scenarios(study, tmp_path / name, "P")
    keys = {"scenarios.file": str(tmp_path / name), "credit": None, "inflation": None}
    read, drawn = (euroalm.value(each, measure="P") for each in (study.with_values(keys), study))
    assert read.plain.best_estimate == drawn.plain.best_estimate
    assert read.certainty_equivalent == drawn.certainty_equivalent
    assert euroalm.value(study.with_values({**keys, "horizon": 5})).leakage.accounting < 1e-10
    models = euroalm.validate(study.with_values(keys), "P").models
    assert {"jlt", "jarrow-yildirim"} < set(models)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("transition_A_D", "scenario 1, year 1, column 'transition_A_A'.*do not sum to 1"),
        ("relative_price_BB_3", "year 0, column 'relative_price_BB_3'.*does not start from"),
        ("real_zero_coupon_2", "year 0, column 'real_zero_coupon_2'.*does not start from"),
    ],
)
def test_a_changed_file_names_its_column(study, tmp_path, column, message):
    path = tmp_path / "scenarios.parquet"
    euroalm.write_scenarios(study.with_values({"run.scenarios": 20}), path)
    header = {"euroalm-scenarios": pl.read_parquet_metadata(path)["euroalm-scenarios"]}
    changed = pl.read_parquet(path.read_bytes()).with_columns(pl.col(column) / 2)
    changed.write_parquet(path, metadata=header)
    with pytest.raises(InputError, match=message):
        euroalm.value(study.with_values({"scenarios.file": str(path)}))


def test_the_scr_shocks_spreads_and_expenses_with_balanced_books(study):
    found = euroalm.scr(study.with_values({"run.scenarios": 32}))
    assert found.assets == approx(study.portfolio.assets.market_value.sum(), rel=1e-12)
    assert found.modules["spread"].gross > found.modules["spread"].net > 0
    assert found.modules["expense"].gross > 0
    assert max(shock.accounting_leak for shock in found.shocks.values()) < 1e-10


def test_the_commands_show_the_models(cli):
    short = ["credit-inflation", "--scenarios", 200, "--set", "horizon=8"]
    verdict = cli("validate", *short, "--json").json()
    assert verdict["passed"]
    assert {"risky bonds", "10-year inflation-linked"} < {t["name"] for t in verdict["tests"]}
    assert "default_losses" in cli("trace", *short, "--scenario", 3, "--year", 2).out
    assert cli("check", *short).code == 0
    assert len(cli("calibrate", *short, "--json").json()["credit"]["spreads"]) == 30
