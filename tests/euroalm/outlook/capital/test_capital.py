import math
from functools import cache, partial

import numpy as np
import pytest
from scipy import integrate, optimize

import euroalm
from alm.outlook.capital.later_paths import payoffs
from alm.projection.engine import project_members
from alm.valuation.flows import deflators, flows_by_kind
from alm.valuation.gains import deflated_gains
from euroalm.outlook.capital.first_year import Continued, FirstYear
from tests.capital_cases import KNOWN, cliquet, guarantee, known_capital
from tests.segregated_cases import together

capital = partial(euroalm.capital, standard_formula=False, threads=1)
QUICK = {"run.scenarios": 16, "horizon": 5, "capital.outer": 16384}


@cache
def solved(name):
    return capital(KNOWN[name][0]())


@cache
def quick(name):
    return euroalm.load(name, QUICK, trust=True)


def codes(result):
    return [each.code for each in result.warnings]


def refusal(study):
    with pytest.raises(euroalm.InputError) as caught:
        capital(study)
    return caught.value.problems[0].code


@pytest.mark.parametrize(("name", "true"), [("guarantee", 144_674.14), ("cliquet", 2_669.19)])
def test_the_closed_forms(name, true):
    result = solved(name)
    assert known_capital(name) == pytest.approx(true, abs=0.01)
    assert abs(result.capital - true) < 3 * result.standard_error < 0.01 * true
    assert math.hypot(*result.error_sources.values()) == pytest.approx(result.standard_error)
    assert result.martingale.passed
    assert abs(result.martingale.gap) < 0.005 * true


@pytest.mark.parametrize("name", KNOWN)
def test_the_other_figures_of_the_closed_forms(name):
    result, (_, own_funds, discount) = solved(name), KNOWN[name]
    later = cache(lambda level: own_funds(level)[1])
    tail = integrate.fixed_quad(np.vectorize(lambda u: 3 * u**2 * later(0.005 * u**3)), 0, 1, n=12)
    ruin = optimize.brentq(later, 1e-6, 0.9)
    expected = {
        "expected_shortfall": own_funds(0.5)[0] - discount * tail[0],
        "ruin_probability": ruin,
    }
    for key, true in expected.items():
        assert abs(getattr(result, key) - true) < 4 * result.standard_errors[key] < 0.25 * true
    for level, value, error in result.percentiles:
        assert abs(value - later(level)) < max(4 * error, 0.005 * result.capital)


def test_the_scenario_at_the_quantile():
    result = solved("cliquet")
    assert result.scenario == {"equity_return": pytest.approx(0.647157 - 1, abs=0.004)}
    assert result.scenario_in_words.startswith("At the quantile, on average: equity loses 35.")
    assert "les actions perdent 35," in result.scenario_in_words.in_language("fr")
    assert [each.factor for each in solved("guarantee").factors] == ["rates"]


def test_plain_nesting_agrees_and_takes_off_the_bias_of_inner_noise():
    study = guarantee(run__scenarios=16, capital__outer=4096, capital__inner=4, capital__level=0.95)
    result = capital(study, "nested")
    assert (result.method, result.sizes.revalued) == ("nested", 4096)
    assert abs(result.capital - known_capital("guarantee", 0.05)) < 3 * result.standard_error < 4000


def test_intervals_cover_over_seeds():
    runs = [capital(cliquet(run__scenarios=16, run__seed=seed)) for seed in range(6)]
    gaps = [(each.capital - known_capital("cliquet")) / each.standard_error for each in runs]
    assert 0.3 < np.sqrt(np.mean(np.square(gaps))) < 1.8


@pytest.mark.parametrize("name", ["credit-inflation", "demo", "own-rules"])
def test_next_years_deflated_own_funds_have_todays_mean(name):
    result = capital(quick(name))
    assert abs(result.martingale.gap) < 4 * result.martingale.standard_error < 0.15 * result.capital
    parts = sum(each.part for each in result.factors) + result.drift
    assert parts == pytest.approx(result.capital, rel=0.15)
    if name == "credit-inflation":
        assert [each.factor for each in result.factors][3:] == ["credit", "inflation"]


@pytest.mark.parametrize("name", ["funds", "demo"])
def test_what_shareholders_get_is_the_assets_less_what_policyholders_get(name):
    """On every path, once the gains after year 1 are counted."""
    study = together() if name == "funds" else quick(name)
    year, fund = FirstYear.of(study.economy, study.economy), study.fund
    paths = Continued(study.economy, year.starts(year.draw(1, 0, 8), 8), 4, 4, 1)
    block, expected = paths(0, fund.horizon, fund.longest_tenor), 0.0
    for each in project_members(fund, block):
        first, total, weights = each.accounts[:, 1], flows_by_kind(each)["total"], deflators(each)
        held = ("bonds", "bond_funds", "equity", "property", "cash", "units", "tax", "dividend")
        owed = sum(
            (flow * weight)[:, 2:].sum(1) for flow, weight in zip(total, weights, strict=True)
        )
        gains = deflated_gains(each)[:, 1:].sum(axis=(1, 2))
        expected += sum(first[name] for name in held) + (gains - owed) / block.deflator[:, 1]
    assert payoffs(fund, block).own_funds == pytest.approx(expected, abs=1e-9 * fund.reserves)


def test_threads_change_no_bit_and_progress_ends():
    study, heard = together(run={"scenarios": 16}, capital__outer=8192), []
    one, two = capital(study), capital(study, threads=2, progress=lambda *x: heard.append(x))
    assert (one.capital, one.standard_error) == (two.capital, two.standard_error)
    assert heard == sorted(heard)
    assert heard[-1][0] == heard[-1][1]
    assert "capital.funds_pooled" in [each.code for each in one.notes]


def test_overrides_draw_the_first_year_and_value_nothing():
    overrides = {"equity.volatility": 0.3, "lapse.structural": 0.5}
    result = capital(cliquet(run__scenarios=16, real_world__overrides=overrides))
    # At this level of equity, the closed form's own volatility gives the same own funds.
    same = (0.1 - 0.045 - 0.3 * 2.575829 - 0.08) / 0.2
    today, later = KNOWN["cliquet"][1](0.5 * math.erfc(-same / math.sqrt(2)))
    assert (
        abs(result.capital - (today - math.exp(-0.05) * later)) < 3.5 * result.standard_error < 50
    )
    assert {"capital.overrides_applied", "capital.overrides_unused"} <= {*codes(result)}


def test_the_proxy_is_not_tested_on_markets_that_p_never_draws():
    result = capital(quick("paper-2017-deflator"))
    assert result.martingale is None
    assert [each.factor for each in result.factors] == ["rates"]


def test_the_standard_formula_is_for_the_same_risks():
    study = quick("simple-fund")
    charge, formula = capital(study, standard_formula=True).standard_formula, euroalm.scr(study)
    rates, equity, estate = (formula.modules[n].net for n in ("interest", "equity", "property"))
    link = 0.5 * (formula.kept["interest"] == "interest_down")
    squares = rates**2 + equity**2 + estate**2 + 1.5 * equity * estate
    assert charge.same_risks == pytest.approx(
        math.sqrt(squares + 2 * link * rates * (equity + estate))
    )
    assert charge.outside["spread"] == formula.modules["spread"].net > 0
    assert (charge.eligible_own_funds, charge.coverage_ratio) == pytest.approx(
        (formula.own_funds, formula.coverage_ratio)
    )
    assert {"life", "default", "operational"} < charge.outside.keys()


def test_what_is_outside_the_fund_counts_for_ruin_and_not_for_capital():
    result = capital(cliquet(run__scenarios=16, solvency__other_assets=2919.0))
    # The 0.5% quantile of the fund's own funds is worth -2,918.67 today.
    assert (
        abs(result.ruin_probability - 0.005)
        < 3.5 * result.standard_errors["ruin_probability"]
        < 1e-3
    )
    assert result.capital_coverage == pytest.approx(1, abs=0.02)


def test_a_study_with_no_premium_or_no_risk_says_so(cases):
    assert "capital.no_premium" in codes(capital(cliquet(run__scenarios=16, real_world=None)))
    certain = capital(euroalm.load(cases / "guarantee"))
    assert certain.capital == pytest.approx(0, abs=1e-6)
    assert certain.ruin_probability == 0
    assert math.isnan(certain.capital_coverage)
    assert "capital.nothing_random" in codes(certain)


@pytest.mark.parametrize("measure", ["P", "Q"])
def test_a_file_gets_the_regression(measure, tmp_path):
    study, file = cliquet(run__scenarios=8192, run__sampling="plain"), tmp_path / "paths.parquet"
    euroalm.write_scenarios(study, file, measure)
    study = study.with_values({"scenarios.file": str(file)})
    result = capital(study)
    assert (result.method, result.measure, result.proxy.error) == ("regression", measure, None)
    assert ("capital.file_under_q" in codes(result)) == (measure == "Q")
    # Without its premium, equity stands a quarter of a standard deviation lower.
    true = known_capital("cliquet", 0.005 if measure == "P" else 0.0023579)
    assert abs(result.capital - true) < 3 * result.standard_error < 0.3 * true
    assert refusal(study.with_values({"capital.method": "nested"})) == "capital.no_nesting"
    assert refusal(study.with_values({"run.scenarios": 128})) == "capital.small_file"


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"capital__inner": 100}, "capital.not_a_power"),
        ({"capital__fitting": 5000}, "capital.not_a_multiple"),
        ({"capital__level": 99.5}, "keys.per_cent"),
        ({"capital__outer": 500}, "capital.few_outer"),
    ],
)
def test_bad_sizes_are_refused(keys, code):
    with pytest.raises(euroalm.InputError) as caught:
        capital(cliquet(**keys))
    assert caught.value.problems[0].code == code


def test_the_command(cli, cases, tmp_path):
    words = ["capital", cases / "cliquet", "--set", "horizon=2", "--scenarios", 16, "--threads", 1]
    shown = cli(*words, "--level", 0.99, "--outer", 8192, "--out", tmp_path / "out")
    assert shown.code == 0
    assert "one year at 99%" in shown.out
    assert "Standard formula" in shown.out
    names = {"capital.json", "figures.csv", "percentiles.csv", "factors.csv", "revalued.csv"}
    assert names < {path.name for path in (tmp_path / "out").iterdir()}
    document = cli(*words, "--json", "--no-standard-formula", "--outer", 16384).json()
    assert abs(document["capital"] - 2669.19) < 3.5 * document["standard_error"]
    assert document["own_funds"] == pytest.approx(-249.48, abs=20)
