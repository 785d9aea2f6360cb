import json

import pytest

import euroalm
from euroalm.api.calibrate import calibrate
from euroalm.cli import main

QUOTES = "expiry,tenor,normal_vol_bp\n1,1,50\n1,10,65\n2,5,65\n5,1,70\n5,5,70\n10,2,68\n10,10,60\n"
CIR_KEYS = ("mean_reversion", "long_run_level", "volatility", "initial_value")


@pytest.fixture
def files(tmp_path):
    (tmp_path / "swaptions.csv").write_text(QUOTES, encoding="utf-8")
    (tmp_path / "calls.csv").write_text("expiry,implied_vol\n3,0.17\n", encoding="utf-8")
    return {
        "calibration.swaptions": tmp_path / "swaptions.csv",
        "calibration.equity_calls": tmp_path / "calls.csv",
        "equity.volatility": None,
        **{f"rates.{key}": None for key in CIR_KEYS},
    }


def run(cases, values, *flags):
    sets = [part for key, value in values.items() for part in ("--set", f"{key}={value or ''}")]
    with pytest.raises(SystemExit) as stop:
        main(["calibrate", str(cases / "small-fund"), *sets, *flags])
    return stop.value.code


def test_json_has_the_promised_keys(cases, files, capsys):
    assert run(cases, files | {"rates.model": "hull-white"}, "--json") == 0
    found = json.loads(capsys.readouterr().out)
    assert found["model"] == "hull-white"
    assert list(found["parameters"]) == ["mean_reversion", "volatility"]
    rows = found["instruments"]
    assert [rows[1][key] for key in ("kind", "expiry", "tenor")] == ["swaption", 1, 10]
    assert rows[1]["market_normal_vol"] == pytest.approx(0.0065)
    errors = [abs(row["model_price"] / row["market_price"] - 1) for row in rows]
    assert found["mean_relative_error"] == pytest.approx(sum(errors) / 7)
    assert found["max_relative_error"] == pytest.approx(max(errors))
    assert abs(found["indices"]["equity"]["calls"][0]["relative_error"]) < 1e-8


def test_the_terminal_shows_the_repricing_and_files_are_written(cases, files, capsys, tmp_path):
    assert run(cases, files | {"rates.initial_value": 0.01}, "--out", str(tmp_path / "out")) == 0
    shown = " ".join(capsys.readouterr().out.split())
    for text in ("payer 10 x 10", "initial_value held 0.01", "Calls on equity", "squared prices"):
        assert text in shown
    written = {path.name for path in (tmp_path / "out").iterdir()}
    assert written == {"calibrate.json", "instruments.csv", "equity_calls.csv"}


def test_a_study_without_quotes_is_refused(cases, capsys):
    assert run(cases, {}) == 2
    assert "has no quotes" in capsys.readouterr().err


@pytest.mark.parametrize("model", ["hull-white", "g2++", "cir++", "cir2++", "lmm"])
def test_a_study_with_quotes_is_valued_with_the_fitted_parameters(cases, files, model):
    study = euroalm.load(cases / "small-fund", files | {"rates.model": model, "run.scenarios": 64})
    result = calibrate(study)
    given = {f"rates.{name}": value for name, value in result.parameters.items()}
    given |= {"equity.volatility": result.indices["equity"].model.volatility, "calibration": None}
    valued = euroalm.value(study)
    assert valued.best_estimate == euroalm.value(study.with_values(given)).best_estimate
    assert set(result.warnings) <= set(valued.warnings)
    assert valued.leakage.accounting < 1e-10
