import math
from functools import partial

import numpy as np
import pytest

import euroalm
from alm.outlook.allocation.grid import Weights, grid
from euroalm.closed_forms import TwoAssets, best_allocation
from tests.capital_cases import course
from tests.funds import frame, fund, line, years
from tests.segregated_cases import together

allocate = partial(euroalm.allocate, standard_formula=False, threads=1)
SMALL = {"run__scenarios": 16, "capital__outer": 8192}
MARKET = TwoAssets(0.08, 0.25, 0.04)


@pytest.fixture(scope="module")
def searched():
    return allocate(course(), bounds={"equity": (0, 0.2)}, steps=3)


def codes(result):
    return [each.code for each in result.warnings]


def test_the_courses_allocation_comes_back(searched):
    assert best_allocation(MARKET, 1, 0.005) == pytest.approx(0.0834, abs=5e-5)
    best = searched.best
    # The capital is in proportion to the weight, so they have the same relative error.
    error = best.weights["equity"] * best.standard_errors["capital"] / best.capital
    assert abs(best.weights["equity"] - best_allocation(MARKET, 1, 0.005)) < 3 * error < 2e-4
    assert 0.0048 < searched.best.ruin_probability <= 0.005


def test_each_row_has_the_courses_figures(searched):
    today = 1000 * (1 - math.exp(-0.04))
    for row in searched.allocations:
        weight, errors = row.weights["equity"], row.standard_errors
        capital = today - 1000 * math.exp(-0.04) * (MARKET.quantile(weight, 0.005) - 1)
        assert row.capital == pytest.approx(capital, abs=4 * errors["capital"] + 1e-6)
        gain = 1000 * (MARKET.mean(weight) - 1) / today - 1
        assert row.shareholder_return == pytest.approx(
            gain, abs=4 * errors["shareholder_return"] + 1e-6
        )
        assert row.feasible == (weight <= searched.best.weights["equity"])
    assert searched.efficient == searched.allocations


def test_the_floor_is_on_the_coverage_of_the_scr():
    """The best allocation's is that of a fund whose inventory holds those weights."""
    study = course(solvency__counterparty_default=0.0, **SMALL)
    options = {"bounds": {"equity": (0.01, 0.2)}, "steps": 2, "coverage_floor": 0.8}
    result = allocate(study, standard_formula=True, **options)
    best, equity = result.best, 1000 * result.best.weights["equity"]
    held = frame([line("equity", equity), line("cash", 1000 - equity)])
    keys = {"portfolio.assets": held, "investment.allocation": best.weights}
    formula = euroalm.scr(study.with_values(keys), threads=1)
    assert formula.modules["equity"].net == pytest.approx(0.39 * equity)
    assert (best.scr, best.eligible_own_funds) == pytest.approx((formula.scr, formula.own_funds))
    assert 0.8 <= best.coverage_ratio == pytest.approx(formula.coverage_ratio)
    assert best.coverage_ratio < 0.805
    assert best.capital_coverage == pytest.approx(best.own_funds / best.capital)
    assert result.ruin_limit is None
    with pytest.raises(euroalm.InputError, match="standard formula is switched off"):
        allocate(study, **options)


def test_today_is_after_the_studys_own_opening_trade():
    weights = {"equity": 0.1, "cash": 0.9}
    study = course(investment={"allocation": weights, "trade_at_opening": True}, **SMALL)
    result = allocate(study, [weights])
    assert result.current.weights == pytest.approx(result.allocations[0].weights)
    assert result.current.capital == result.allocations[0].capital
    assert math.isnan(result.current.coverage_ratio)


def test_none_may_be_feasible():
    result = allocate(course(**SMALL), [{"equity": 0.3, "cash": 0.7}, {"equity": 0.2, "cash": 0.8}])
    assert result.best is None
    assert "allocate.none_feasible" in codes(result)
    assert "allocate.today_is_better" in codes(result)
    assert "nearest is equity 20.0%, cash 80.0%" in result.verdict


def test_a_tie_is_told_and_a_riskier_twin_is_not_efficient():
    study = course(property={"volatility": 0.05}, real_world={"equity_premium": -0.02}, **SMALL)
    result = allocate(
        study, [{"cash": 1}, {"property": 0.1, "cash": 0.9}, {"equity": 0.05, "cash": 0.95}]
    )
    assert len(result.tied_with_best) == 1
    assert "allocate.within_noise" in codes(result)
    assert not result.allocations[-1].efficient


def test_policyholders_gain_from_the_premium_and_from_their_option():
    contract = {"guaranteed_rate": 0.0, "profit_share": 0.9}
    keys = {"equity": {"volatility": 0.25}, "real_world": {"equity_drift": 0.08}}
    study = fund([contract], **keys, investment={"turnover": 1.0}, run__scenarios=100)
    result = allocate(
        study, [{"cash": 1}, {"equity": 1}], objective="policyholders", ruin_limit=0.5
    )
    call = 0.9 * (math.exp(0.08) * 0.671840 - 0.577303)  # N(0.445) and N(0.195)
    row = result.best
    assert (
        abs(row.policyholder_return - call) < 4 * row.standard_errors["policyholder_return"] < 0.01
    )
    assert "allocate.no_return" in codes(result)
    assert math.isnan(row.shareholder_return)


def test_segregated_funds_all_take_the_weights():
    study = together(run={"scenarios": 16}, horizon=3, capital__outer=8192)
    safe, bold = allocate(
        study, [{"bond": 0.5, "cash": 0.5}, {"bond": 0.5, "equity": 0.5}]
    ).allocations
    assert bold.capital > 2 * safe.capital


def test_a_study_with_no_risk_runs_with_no_argument(cases):
    result = allocate(euroalm.load(cases / "guarantee", {"allocate.steps": 2}))
    assert [row.weights["bond"] for row in result.allocations] == [0, 1]
    assert [row.shareholder_return for row in result.allocations] == pytest.approx([0.03, 0.03])


def test_the_opening_trade_books_its_gains_in_year_one():
    assets = [line("equity", 600.0, 300.0), line("cash", 700.0)]
    keys = {"allocation": {"equity": 0.2, "cash": 0.8}, "corridor": 0.9}
    before = years([{}], assets, investment=keys)
    after = years([{}], assets, investment=keys | {"trade_at_opening": True})
    assert (before["equity"][0], after["equity"][0]) == (600, pytest.approx(260))
    assert after["own_funds"][0] == pytest.approx(before["own_funds"][0])
    assert (after["index_gains"][0], after["index_gains"][1]) == (0, pytest.approx(170))


@pytest.mark.parametrize("weights", [{"bond": 0.4, "equity": 0.6}, {"bond": 0.95, "cash": 0.05}])
def test_the_books_balance_after_an_opening_trade(weights):
    keys = {"investment.allocation": weights, "investment.trade_at_opening": True}
    study = euroalm.load("credit-inflation", {"run.scenarios": 16, "horizon": 5} | keys)
    assert euroalm.value(study, threads=1).books_balance


def test_the_grid():
    centre = Weights(0.8, 0.1, 0.06, 0.04)
    found = grid({"equity": (0, 1)}, centre, None)
    assert np.array(found) == pytest.approx(
        np.array([(0.9 - x, x, 0.06, 0.04) for x in (0, 0.25, 0.5, 0.75)])
    )
    assert grid({"bond": (0.5, 0.9)}, centre, 2) == [Weights(0.5, 0.1, 0.06, 0.34)]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--weights", "bond=0.5"], "allocate.weights[1]"),
        (["--weights", "bond=0.5,bond=0.5"], "cannot be read"),
        (["--weights", "gold=1"], "gold"),
        (["--bounds", "equity=0.3:0.1"], "the smaller first"),
        (["--bounds", "equity=0.8:1", "--bounds", "property=50%:60%"], "add up to 1"),
        (["--bounds", "equity=0:1", "--weights", "cash=1"], "Keep one or the other"),
        (["--coverage-floor", "150"], "1.5"),
        (["--set", "investment={trade_at_opening=true}"], "no allocation to trade to"),
    ],
)
def test_bad_input(cli, cases, words, said):
    refused = cli("allocate", cases / "cliquet", "--scenarios", 16, *words)
    assert refused.code == 2
    assert said in refused.err


def test_the_command(cli, cases, tmp_path):
    words = [
        "allocate",
        cases / "cliquet",
        "--scenarios",
        16,
        "--threads",
        1,
        "--ruin-limit",
        "50%",
    ]
    words += ["--set", "horizon=2", "--set", "capital.outer=8192"]
    words += ["--weights", "cash=1", "--weights", "equity=10%,cash=90%"]
    shown = cli(*words, "--out", tmp_path / "rows.csv")
    assert "the best allocation for shareholders is cash 100.0%" in shown.out
    assert (
        (tmp_path / "rows.csv")
        .read_text()
        .startswith("bond,equity,property,cash,shareholder_return,")
    )
    assert "by the standard formula on 16 common scenarios" in shown.out
    rows = cli(*words, "--json", "--no-standard-formula").json()["allocations"]
    assert [row["coverage_ratio"] for row in rows] == [None, None]
    assert [row["weights"]["equity"] for row in rows] == [0, 0.1]
