"""`demo` is what docs/explanation/market.md says, and the fund that it replaced is still found."""

import json
import tomllib

import numpy as np
import pandas as pd
import pytest

import euroalm
from euroalm.study.recommended import with_recommended
from euroalm.study.study_file import EXAMPLES


def test_its_tables_give_the_markets_averages():
    study = euroalm.load("demo")
    portfolio, sheet = study.portfolio, study.settings.balance_sheet
    savings, assets = portfolio.contracts.table, portfolio.assets.table
    reserves, values = savings["reserve"].sum(), assets["market_value"]
    bonds, gains = assets["class"] == "bond", values - assets["book_value"]

    def share(rows, of=True):
        return values[rows & of].sum() / (values * of).sum()

    for name, mean in (("guaranteed_rate", 32), ("fee_rate", 63), ("last_credited_rate", 263)):
        found = 1e4 * np.average(savings[name], weights=savings["reserve"])
        assert found == pytest.approx(mean, abs=0.1)
    found = [
        sum(sheet.ppb) / reserves,
        sheet.capitalisation_reserve / reserves,
        portfolio.unit_linked.values.sum() / reserves,
        *(share(assets["class"] == name) for name in ("bond", "equity", "property")),
        share(assets["issuer_type"] == "corporate", bonds),
        gains[bonds].sum() / values.sum(),
        gains.sum() / values.sum(),
    ]
    averages = [0.04, 0.016, 612 / 1361, 0.765, 0.092, 0.071, 0.591, -0.02, 0.02]
    assert found == pytest.approx(averages, abs=1e-4)
    ratings = [share(assets["rating"] == grade, bonds) for grade in ("AA", "A", "BBB", "BB")]
    assert ratings == pytest.approx([0.20, 0.61, 0.18, 0.01], abs=0.005)
    first = euroalm.trace(study, 0).accounts["structural_lapse_rate"][1]
    assert first + study.settings.lapse.partial == pytest.approx(0.044, abs=5e-4)


@pytest.mark.parametrize(("measure", "most"), [("Q", 0.02), ("P", 0.0075)])
def test_its_rates_stay_near_the_forwards_for_fifty_years(measure, most):
    study = euroalm.load("demo", {"horizon": 50, "run.measure": measure})
    rates = 1 / study.source.block(0, 50, 1).zero_coupon[..., 1] - 1
    prices = study.curve.discount(np.arange(52.0))
    assert np.abs(rates.mean(axis=0) - (prices[:-1] / prices[1:] - 1)).max() < most


def test_nothing_in_it_deserves_a_warning():
    """The SCR and the sensitivities, at their full size, are left to benchmarks/report.py."""
    study = euroalm.load("demo")
    few = study.with_values({"run.scenarios": 128})
    results = [euroalm.check(study), euroalm.compare(study), euroalm.validate(study, leaks=False)]
    results += [euroalm.calibrate(study), *euroalm.scr_by_rules(few).values()]
    assert [warning for result in results for warning in result.warnings] == []


@pytest.mark.parametrize("name", ["study.toml", "short.toml"])
def test_it_has_the_recommended_settings(name):
    text = (EXAMPLES / "demo" / name).read_text("utf-8")
    assert with_recommended(text) == text


def test_init_writes_its_fund_in_euros_unless_asked_for_all(cli, tmp_path):
    def keys(folder, *flags):
        assert cli("init", tmp_path / folder, *flags).code == 0
        document = tomllib.loads((tmp_path / folder / "study.toml").read_text("utf-8"))
        sections = {name: part for name, part in document.items() if isinstance(part, dict)}
        return {f"{name}.{key}": x for name, part in sections.items() for key, x in part.items()}

    short, whole = keys("short"), keys("whole", "--whole")
    others = [key for key in short if short[key] != whole.get(key)]
    assert others == ["expenses.reserve_rate", "solvency.curve_2027"]  # which has no adjustment
    assert {"portfolio.products", "portfolio.unit_linked"} <= whole.keys() - short.keys()
    assert euroalm.check(tmp_path / "short").warnings == []
    assert len((tmp_path / "short" / "study.toml").read_text("utf-8").splitlines()) <= 100


def test_an_old_report_of_an_example_that_borrowed_from_demo_is_reproduced(tmp_path):
    study = euroalm.load("with-deterministic", {"run.scenarios": 2, "horizon": 2})
    euroalm.report(study, tmp_path, only=[])
    text = (tmp_path / "run.json").read_text("utf-8").replace("../simple-fund/", "../demo/")
    old = json.loads(text.replace("The simple fund's", "The demo's"))
    old["inputs"][0]["sha256"] = "0" * 64
    del old["corrections"]
    (tmp_path / "run.json").write_text(json.dumps(old), "utf-8")
    result = euroalm.rerun(tmp_path)
    assert result.reproduced
    assert [note.code for note in result.notes] == ["rerun.example_renamed"]

    old["inputs"][1]["sha256"] = "0" * 64
    (tmp_path / "run.json").write_text(json.dumps(old), "utf-8")
    assert not euroalm.rerun(tmp_path).reproduced


def test_its_plan_sells_in_euros_and_in_units():
    study = euroalm.load("demo", {"run.scenarios": 16, "horizon": 12, "orsa.years": 1})
    sold, closed = (
        euroalm.orsa(study.with_values(keys), "central").years[1].best_estimate
        for keys in ({}, {"orsa.new_business": []})
    )
    assert sold - closed == pytest.approx(70e6 + 45e6, rel=0.1)


SMALL = {"run.scenarios": 16, "horizon": 3}
LEFT_OUT = "study.demo_keys_left_out"


def codes(result):
    return [warning.code for warning in result.warnings]


def test_contracts_of_other_products_are_valued_without_its_units(tmp_path):
    contracts = pd.read_csv(EXAMPLES / "demo" / "contracts.csv")
    contracts.assign(product="Mine").to_csv(tmp_path / "mine.csv", index=False)
    keys = SMALL | {"portfolio.contracts": tmp_path / "mine.csv"}
    report = euroalm.report(euroalm.load("demo", keys), tmp_path / "report", only=[])
    assert report.valuation.products == ["Mine"]
    assert LEFT_OUT in codes(report.valuation)
    assert LEFT_OUT in codes(euroalm.check("demo", keys))
    assert euroalm.rerun(tmp_path / "report").reproduced

    same = euroalm.load("demo", {"portfolio.contracts": contracts})
    assert same.portfolio.unit_linked
    assert same.warnings == []
    meant = euroalm.load("demo", keys | {"portfolio.products": "products.csv"})
    with pytest.raises(euroalm.InputError, match="matches no product"):
        euroalm.value(meant)


@pytest.mark.parametrize(
    "keys",
    [
        {"lapse.structural": pd.DataFrame({"product": ["Gone", None], "rate": [0.05, 0.03]})},
        {"curve": {"flat_rate": 0.02}},
        {"curve.flat_rate": 0.02}
        | dict.fromkeys(("curve.file", "curve.ultimate_forward_rate", "curve.convergence_speed")),
        {"rates.model": "vasicek", "rates.mean_reversion": 0.1, "rates.volatility": 0.01},
    ],
)
def test_what_the_first_release_could_do_to_it_still_runs(keys):
    study = euroalm.load("demo", SMALL).with_values(keys)
    assert LEFT_OUT in codes(euroalm.scr(study, rules=2027))


def test_scenarios_of_the_former_fund_still_open(tmp_path):
    euroalm.write_scenarios(euroalm.load("simple-fund", SMALL), tmp_path / "old.parquet")
    study = euroalm.load("demo", SMALL | {"scenarios.file": tmp_path / "old.parquet"})
    assert LEFT_OUT in codes(euroalm.value(study))


def test_inits_study_warns_only_once_its_curve_leaves_its_swaps(tmp_path):
    euroalm.init(tmp_path)
    study = euroalm.load(tmp_path, SMALL)
    higher = pd.read_csv(tmp_path / "curve.csv").eval("rate = rate + 0.001")
    found = [
        [code for code in codes(euroalm.scr(each, rules=2027)) if code.startswith("curves.")]
        for each in (study, study.with_values({"curve.file": higher}))
    ]
    assert found == [[], ["curves.swaps_far_from_curve"]]
