from datetime import date

import numpy as np
import pytest

import euroalm
from alm.analysis.sampled import Sampled
from euroalm.api.movement import movement
from euroalm.api.scenarios import write_scenarios
from tests.funds import frame, fund, line

FEW = {"run.scenarios": 64}


def moved(result):
    return {step.name: step.change for step in result.steps if step.change or step.keys}


@pytest.fixture
def small(cases):
    return euroalm.load(cases / "small-fund", FEW)


def test_each_step_by_hand():
    def closing(rate, reserve, bond, **keys):
        contract = {"reserve": reserve, "guaranteed_rate": 0.02, "term": 10.0}
        assets = [line("bond", bond, coupon_rate=0.0, maturity=5.0)]
        return fund([contract], assets, horizon=10, curve__flat_rate=rate, **keys)

    new = closing(0.04, 1200.0, 1250.0, lapse__structural=1.0, curve__volatility_adjustment=0.01)
    result = movement(closing(0.03, 1000.0, 1100.0), new)
    held = [1000 * (1.02 / 1.03) ** 10, *(x * (1.02 / 1.05) ** 10 for x in (1000, 1000, 1200))]
    changes = np.diff([*held, 1200 * (1.02 / 1.05) ** 0.5])
    names = ["curve", "assets", "contracts", "assumptions"]
    assert moved(result) == pytest.approx(dict(zip(names, changes, strict=True)), abs=1e-9)
    repriced = 1100 * (1.03 / 1.04) ** 5  # the VA moves no market value
    assets = [step.assets_change for step in result.steps if step.keys]
    assert assets == pytest.approx([repriced - 1100, 1250 - repriced, 0, 0], abs=1e-9)


def test_steps_add_up_between_studies_with_nothing_in_common(small):
    new = euroalm.load(
        "simple-fund", {"run.scenarios": 100, "run.seed": 7, "run.sampling": "plain"}
    )
    result = movement(small, new)
    whole = euroalm.value(new).best_estimate - euroalm.value(small).best_estimate
    assert result.change == whole
    assert sum(step.change for step in result.steps) == pytest.approx(whole, rel=1e-15)
    assert len(result.steps) == 7
    assert all(step.change and step.standard_error for step in result.steps)


@pytest.mark.parametrize(
    ("key", "value", "group"),
    [
        ("run.seed", 2, "run"),
        ("horizon", 10, "run"),
        ("curve.volatility_adjustment", 0.002, "curve"),
        ("equity.volatility", 0.2, "volatilities"),
        ("balance_sheet.capitalisation_reserve", 0, "assets"),
        ("balance_sheet.ppb", [1e6], "contracts"),
        ("expenses.per_contract", 40, "assumptions"),
    ],
)
def test_a_key_falls_in_its_own_step(small, key, value, group):
    alone = small.with_values({key: value})
    result = movement(small, alone.with_values({"investment.turnover": 0.5}))
    step, last = (step for step in result.steps if step.change)
    assert (step.name, step.keys, last.name) == (group, (key,), "management")
    expected = euroalm.value(alone).change_from(result.old)
    assert (step.change, step.standard_error) == pytest.approx(expected, rel=1e-12)


def test_a_step_that_cannot_stand_alone_joins_the_next():
    def closing(product, rate):
        lapses = frame([{"product": product, "rate": rate}])
        return fund([{"product": product}], curve__flat_rate=0.03, lapse__structural=lapses)

    result = movement(closing("A", 0.0), closing("B", 1.0))
    assert moved(result) == pytest.approx(
        {"contracts and assumptions": 1e3 / 1.03**0.5 - 1e3 / 1.03}
    )
    assert "The step 'contracts' cannot stand alone" in result.warnings[-1]


def test_dated_tables_are_read_at_their_own_date():
    def closing(year):
        bond = line("bond", 1000.0, coupon_rate=0.0, maturity=f"{year + 1}-06-30")
        return fund(assets=[bond], valuation_date=date(year, 12, 31), curve__flat_rate=year / 1e5)

    result = movement(closing(2024), closing(2025))
    assert list(moved(result)) == ["curve", "assets", "contracts"]


def test_a_schedule_follows_the_horizon():
    schedule = frame([{"year": 2, "benefits": 100.0}])
    old = fund(portfolio__schedule=schedule)
    result = movement(old, old.with_values({"horizon": 3, "investment.turnover": 0.5}))
    assert moved(result) == pytest.approx({"run": 100, "management": 0})


def test_scenario_files_give_the_steps_of_their_models(small, tmp_path):
    new = small.with_values({"curve.volatility_adjustment": 0.003, "rates.volatility": 0.04})
    on_files = []
    for name, study in (("old", small), ("new", new)):
        write_scenarios(study, path := tmp_path / f"{name}.parquet")
        keys = {"scenarios.file": path, "scenarios.control_variates": True}
        on_files.append(study.with_values(keys))
    assert moved(movement(*on_files)) == pytest.approx(moved(movement(small, new)), rel=1e-4)


def test_errors_of_runs_of_other_sizes():
    short, long = Sampled(1, np.array([3.0]), 1), Sampled(2, np.array([3.0, 4.0]), 1)
    assert (long - short).estimate == (1, 4)
    assert (Sampled(2, np.array([4.0]), 8) - short).estimate == (1, 5)


def test_the_command(cli, tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    for folder in (old, new):
        euroalm.init(folder, "paper-2017")
    arguments = ["movement", old, new, "--scenarios", 32]
    same = cli(*arguments, "--json").json()
    assert (same["change"], same["standard_error"]) == (0, 0)
    assert not any(step["keys"] for step in same["steps"])

    contracts = new / "contracts.csv"
    contracts.write_text(contracts.read_text().replace(",0.9,", ",0.95,"))
    document = cli(*arguments, "--json", "--out", tmp_path / "out").json()
    steps = [(step["keys"], step["change"]) for step in document["steps"] if step["change"]]
    assert steps == [(["portfolio.contracts"], document["change"])]
    assert (tmp_path / "out" / "steps.csv").is_file()
    assert f"{document['change']:+,.0f}" in cli(*arguments).out

    assert "is an input" in cli(*arguments, "--out", contracts).err
    contracts.write_text("reserve\nmuch\n")
    refused = cli(*arguments)
    assert refused.code == 2
    assert "the new study, contracts.csv, row 2" in refused.err
    assert cli("movement", old).code == 2


def test_the_bonds_of_units_follow_the_curve_in_its_step():
    def study(rate, reserve):
        row = {"reserve": reserve, "fee_rate": 0.0, "equity_share": 0.0, "bond_share": 1.0}
        units = frame([row | {"bond_duration": 4.0, "bond_rating": "sovereign"}])
        return fund(curve__flat_rate=rate, portfolio__unit_linked=units)

    moved = euroalm.movement(study(0.03, 800.0), study(0.04, 700.0)).table.assets_change
    repriced = 800 * (1.03 / 1.04) ** 4
    assert [moved["curve"], moved["contracts"]] == pytest.approx([repriced - 800, 700 - repriced])
