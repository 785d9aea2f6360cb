"""Another generator's file, from the study to each output."""

import json

import numpy as np
import polars as pl
import pytest

import euroalm
from esg.files.stored import gather

HORIZON, COUNT, DRIFT = 10, 512, 0.005
SHORT = {"horizon": HORIZON, "run.scenarios": COUNT}


def vendor(path, values=None, drift=0.0):
    """Write `simple-fund`'s scenarios in a wide table, and give the keys that read it."""
    paths = gather(euroalm.load("simple-fund", SHORT | (values or {})).source, HORIZON, 30)
    scenario, time = np.divmod(np.arange(COUNT * (HORIZON + 1)), HORIZON + 1)
    columns = {"D": paths.deflator, "R": paths.indices["property"]}
    columns["S"] = paths.indices["equity"] * (1 + drift) ** np.arange(HORIZON + 1)
    columns |= {f"P{m}": paths.zero_coupon[..., m] for m in range(1, 31)}
    table = {"scenario": scenario + 1, "time": time} | {k: v.ravel() for k, v in columns.items()}
    pl.DataFrame(table).write_parquet(path)
    names = {"deflator": "D", "equity": "S", "property": "R", "rates": "P{maturity}"}
    keys = {"file": str(path), "layout": "wide", "rates.kind": "price"}
    keys |= {f"{series}.name": name for series, name in names.items()}
    return SHORT | {f"scenarios.{key}": value for key, value in keys.items()}


def codes(result):
    return [warning.code for warning in result.warnings if warning.code.startswith("validation")]


def test_a_drift_is_priced_and_adjusted_away(tmp_path):
    sound = euroalm.load("simple-fund", vendor(tmp_path / "a.parquet"))
    study = euroalm.load("simple-fund", vendor(tmp_path / "b.parquet", drift=DRIFT))
    before, after = euroalm.validate(sound), euroalm.validate(study)
    base, result = euroalm.value(sound), euroalm.value(study)
    assert (before.passed, after.passed, codes(base)) == (True, False, [])
    assert codes(result) == ["validation.failed_tests"]

    bonds, equity, _, total = after.leaks
    assert [bonds.name, equity.name] == ["bonds and cash", "equity"]
    paid = result.best_estimate + result.tax + result.shareholder_value
    assert total.leak == pytest.approx(paid - result.assets, rel=1e-6)
    discount = study.curve.discount(np.arange(HORIZON))
    held = result.accounts["equity"].to_numpy()[:-1] @ discount
    assert equity.leak - before.leaks[1].leak == pytest.approx(DRIFT * held, rel=0.05)
    added = equity.best_estimate - before.leaks[1].best_estimate
    assert added == pytest.approx(result.best_estimate - base.best_estimate, rel=0.02)

    fixed = study.with_values({"run.martingale_adjustment": True})
    checked, value = euroalm.validate(fixed), euroalm.value(fixed)
    assert checked.verdicts == after.verdicts
    assert checked.adjustments[2].change == pytest.approx((1 + DRIFT) ** -HORIZON - 1, abs=0.01)
    assert codes(value) == ["validation.failed_tests", "validation.adjusted"]
    assert value.plain.best_estimate == pytest.approx(result.best_estimate - total.best_estimate)
    assert value.standard_error < value.plain.standard_error


def test_half_the_rate_volatility_fails_in_every_output(tmp_path, cli):
    keys = vendor(tmp_path / "a.parquet", {"rates.mean_reversion": 0.03, "rates.volatility": 0.004})
    study = euroalm.load("simple-fund", keys)
    assert codes(euroalm.value(study)) == ["validation.failed_tests", "validation.market_missed"]
    unquoted = euroalm.value(study.with_values({"calibration": None}))
    assert codes(unquoted) == ["validation.market_not_tested"]

    flags = [f"--set={key}={json.dumps(value)}" for key, value in keys.items()]
    run = cli("validate", "simple-fund", *flags, "--out", str(tmp_path / "out"))
    assert run.code == 1
    for words in ("FAIL", "What the gaps are worth", "Not tested", "a mean gap of 15%"):
        assert words in run.out
    document = json.loads((tmp_path / "out" / "validate.json").read_bytes())
    assert [test["passed"] for test in document["market_tests"]] == [False]
    assert pl.read_csv(tmp_path / "out" / "leaks.csv")["name"][-1] == "total"
    assert pl.read_csv(tmp_path / "out" / "volatilities.csv")["error"].drop_nulls().max() < -0.3

    fixed = study.with_values({"run.martingale_adjustment": True})
    euroalm.report(fixed, out=tmp_path / "fr", only=["validation"], lang="fr")
    page = next((tmp_path / "fr").glob("*.html")).read_text("utf-8")
    for words in ("Swaptions face au marché", "Valeur des écarts", "Ajustement martingale"):
        assert words in page


def test_scenarios_are_tested_where_the_fund_cannot_be_valued():
    study = euroalm.load("simple-fund", {"horizon": 2, "run.scenarios": 64})
    empty = study.with_values({"portfolio.assets": pl.DataFrame({"class": ["bond"]})})
    result = euroalm.validate(empty)
    assert (result.passed, result.leaks) == (True, [])
    assert "validation.no_leaks" in codes(result)
