"""Numbers, dates, nesting and sizes that no study means are refused at their place."""

import shutil

import numpy as np
import polars as pl
import pytest

import euroalm
from assumptions.support import memory


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("seed = 1", "seed = " + "9" * 400, "study.toml, run.seed: a whole number has more"),
        ("seed = 1", "seed = " + "9" * 5000, "study.toml: a whole number has more"),
        ("seed = 1", "seed = 0x" + "f" * 5000, "run.seed: a whole number has more"),
        ("seed = 1", "seed = " + "[" * 5000 + "]" * 5000, "nested more than 30 deep"),
        ("seed = 1", "seed = " + "[" * 40 + "]" * 40, "nested more than 30 deep"),
        ("seed = 1", "a." * 400_000 + "a = 1", "nested more than 30 deep"),
        ("2017-12-31", "0001-01-01", "valuation_date: 0001-01-01 is not in the years"),
        ("2017-12-31", '"9999-12-31"', "valuation_date: 9999-12-31 is not in the years"),
        ("pre = 0.0", "pre = 1e300", "balance_sheet.pre: 1e+300 is beyond 1e+15"),
        (",6000000,", ",1e300,", "row 2, column 'reserve': 1e+300 is beyond 1e+15"),
    ],
    ids=range(10),
)
def test_in_a_file(cli, cases, tmp_path, old, new, said):
    for path in shutil.copytree(cases / "small-fund", tmp_path / "fund").iterdir():
        path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")
    run = cli("value", tmp_path / "fund")
    assert (run.code, run.err.count("\n")) == (2, 1)
    assert said in run.err


def test_in_python(cases):
    endless = []
    endless.append(endless)
    for values in ({"horizon": 10**5000}, {"horizon": endless}, {"a." * 2000 + "a": 1}):
        with pytest.raises(euroalm.InputError, match=r"digits|nested"):
            euroalm.load(cases / "small-fund", values)


@pytest.fixture
def little_memory(monkeypatch):
    monkeypatch.setattr(memory, "free_memory", lambda: (60e6, "cgroup"))


def many_cohorts():
    terms = {"reserve": 1e4, "age": 50, "sex": "F", "seniority": 3, "last_credited_rate": 0.02}
    return pl.DataFrame({"guaranteed_rate": [row / 1e6 for row in range(10_000)], **terms})


@pytest.mark.parametrize(
    ("values", "threads", "place"),
    [
        ({"run.scenarios": 10_000_000}, 1, "run.scenarios"),
        ({"run.scenarios": 8192}, 64, "threads"),
        ({"portfolio.contracts": many_cohorts(), "horizon": 100}, 1, "portfolio.contracts"),
    ],
)
@pytest.mark.parametrize("command", [euroalm.value, euroalm.scr])
def test_a_run_that_cannot_fit_does_not_start(
    cases, little_memory, command, values, threads, place
):
    study = euroalm.load(cases / "small-fund", values)
    with pytest.raises(euroalm.InputError) as refusal:
        command(study, threads=threads, progress=lambda *_: pytest.fail("a block was run"))
    (problem,) = refusal.value.problems
    assert (problem.place, problem.code) == (place, "machine.too_large")


def test_check_foresees_it(cases, little_memory):
    found = euroalm.check(cases / "small-fund", {"run.scenarios": 10_000_000})
    assert [problem.code for problem in found.problems] == ["machine.too_large"]


def test_a_table_or_a_scenario_file_that_cannot_fit(cases, little_memory, tmp_path):
    (tmp_path / "big.csv").write_text("reserve,age\n" + "1,2\n" * 1_000_000)
    with pytest.raises(euroalm.InputError, match=r"big\.csv: this needs about 0\.1 GB"):
        euroalm.value(
            euroalm.load(cases / "small-fund", {"portfolio.contracts": tmp_path / "big.csv"})
        )
    with pytest.raises(euroalm.InputError, match=r"run\.scenarios: this needs about"):
        euroalm.write_scenarios(
            euroalm.load(cases / "small-fund", {"run.scenarios": 100_000}), tmp_path / "s.csv"
        )


@pytest.mark.parametrize("volatility", [1e-200, 1e-16, 2e-10])
def test_a_vanishing_volatility_is_none(cases, volatility):
    study = euroalm.load(cases / "small-fund", {"run.scenarios": 32, "horizon": 3})
    paths = study.with_values({"rates.volatility": volatility}).source.block(0, 3, 1)
    assert paths.deflator[:, 3] == pytest.approx(float(study.curve.discount(3)), rel=1e-8)
    assert np.log(paths.indices["equity"][:, 1]).std() == pytest.approx(0.1034, rel=0.4)
