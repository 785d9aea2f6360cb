"""What a user's rule reads, what it decides, and what the engine holds to whatever it returns."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import euroalm
from alm.rules.state import DECISIONS as ORDER
from alm.rules.year import project_scenarios
from alm.user_rules.inputs import COHORT_TERMS, DECISIONS, LAST_LINES
from tests import segregated_cases
from tests.alm.drawn_funds import fund_keys
from tests.alm.valuation.test_any_policy import MARKET
from tests.funds import BLANK, fund, line, products, years

REWRITTEN = Path(__file__).parents[3] / "benchmarks" / "built_in_rules.py"
SMALL = {"run.scenarios": 32, "horizon": 20}
MIX = [{"weight": 0.3, "maturity": 5}, {"weight": 0.7, "maturity": 15}]
RICH = SMALL | {
    "target_rate.spread": 0.002,
    "investment.purchases": MIX,
    "profit_sharing.ppb_floor": 0.01,
    "profit_sharing.ppb_cap": 0.03,
    "profit_sharing.ppb_look_ahead": 3,
}
CONSTANTS = runpy.run_path(str(REWRITTEN))["CONSTANTS"] | {
    **{"spread": 0.002, "shares": [0.3, 0.7]},
    **{"ppb_floor": 0.01, "ppb_cap": 0.03, "look_ahead": 3},
}
# The study's own setting is spoilt, so the figures agree only if the user's rule is obeyed.
SPOILT = {
    "expected_rate": {"expected_rate.fixed": 0.0},
    "dynamic_lapse": {},
    "allocation": {"investment.allocation": None},
    "bonds_to_buy": {"investment.purchases": [each | {"weight": 0.5} for each in MIX]},
    "target_rate": {"target_rate.spread": -0.02},
    "gains_to_realise": {"profit_sharing.gains_limit": 0.0},
    "ppb_release": {"profit_sharing.ppb_cap": None, "profit_sharing.ppb_look_ahead": 0},
}


def with_rules(study, constants=None, **rules):
    return study.with_values({"management": {"rules": rules, "constants": constants or {}}})


def assert_same(found, expected):
    assert found.best_estimate == approx(expected.best_estimate, rel=1e-10)
    gaps = (found.accounts - expected.accounts).abs().max()
    assert (gaps <= 1e-10 * expected.accounts.abs().max().clip(lower=1e-3)).all(), gaps.idxmax()


@pytest.fixture(scope="module")
def simple():
    return euroalm.load("simple-fund", RICH)


@pytest.mark.parametrize("decision", ORDER)
def test_a_built_in_rule_written_again_gives_the_same_figures(simple, decision):
    spoilt, expected = simple.with_values(SPOILT[decision]), euroalm.value(simple)
    rule = {decision: runpy.run_path(str(REWRITTEN))[decision]}
    assert_same(euroalm.value(with_rules(spoilt, CONSTANTS, **rule)), expected)
    if SPOILT[decision]:
        assert euroalm.value(spoilt).best_estimate != approx(expected.best_estimate, rel=1e-7)


def test_all_of_them_together_give_the_same_scr_and_compile_no_second_engine(simple):
    keys = {"management.rules": REWRITTEN, "management.constants": CONSTANTS}
    found, expected = (
        euroalm.scr(euroalm.load("simple-fund", RICH | keys, trust=True)),
        euroalm.scr(simple),
    )
    assert found.scr == approx(expected.scr, rel=1e-10)
    assert len(project_scenarios.signatures) == 1


def test_a_rule_that_gives_back_the_built_in_answer_changes_nothing(simple):
    study = with_rules(simple, **dict.fromkeys(ORDER, lambda built_in: built_in))
    found, expected = (euroalm.trace(s, 5, uncompiled=s is study).rows for s in (study, simple))
    assert found == approx(expected, rel=1e-10, abs=1e-4)


def spy(names, seen):
    """A rule that notes its arguments by name, and leaves the decision as it was."""
    source = f"lambda {', '.join(names)}: seen.append(dict(locals())) or built_in"
    return eval(source, {"seen": seen})


def spied(study, decision, names, scenario=3):
    seen = []
    rules = with_rules(study, **{decision: spy(names, seen)})
    return seen, euroalm.trace(rules, scenario, uncompiled=True).accounts


def assert_lines_are_known(study, decision):
    seen, accounts = spied(study, decision, DECISIONS[decision].names, 1)
    for inputs in seen:
        row = inputs["year"] - study.settings.elapsed.years
        now, before = accounts.iloc[row], accounts.iloc[row - 1]
        settled = DECISIONS[decision].settled
        assert {name: inputs[name] for name in settled} == {name: now[name] for name in settled}
        assert [inputs[name] for name in LAST_LINES] == [before[name[5:]] for name in LAST_LINES]
    return seen, accounts


@pytest.mark.parametrize("decision", ORDER)
def test_each_line_is_set_by_the_time_that_it_may_be_read(decision):
    keys = {"horizon": 6, "run.scenarios": 4, "investment.corridor": 0.0}
    keys["investment.allocation"] = {"bond": 0.9, "equity": 0.1}
    seen, _ = assert_lines_are_known(euroalm.load("credit-inflation", keys), decision)
    assert seen


def test_standing_lines_are_those_of_the_moment():
    """With no trade, no turnover and no gain taken, nothing later in the year moves them."""
    keys = {"investment.corridor": 1.0, "investment.turnover": 0.0, "horizon": 6}
    study = euroalm.load("simple-fund", SMALL | keys | {"profit_sharing.gains_limit": 0.0})
    for decision in ("allocation", "target_rate", "gains_to_realise"):
        seen, accounts = spied(study, decision, DECISIONS[decision].names)
        assert len(seen) == 6
        for inputs, (_, now) in zip(seen, accounts[1:].iterrows(), strict=True):
            for name in set(DECISIONS[decision].standing) - {"cash"}:
                assert inputs[name] == approx(now[name], rel=1e-12), (decision, name)
            paid = now.maturities + now.levies + now.tax + now.dividend
            assert inputs["cash"] - paid == approx(now.cash)


def test_market_rates_are_those_of_the_year_end_that_they_name(simple):
    seen, _ = spied(simple, "target_rate", ["built_in", "rate_7y", "last_rate_2y"])
    prices = simple.source.block(0, 20, 15).zero_coupon[2]
    assert [each["rate_7y"] for each in seen] == approx(prices[1:, 7] ** (-1 / 7) - 1)
    assert [each["last_rate_2y"] for each in seen] == approx(prices[:-1, 2] ** (-1 / 2) - 1)


def test_a_cohort_reads_its_own_terms():
    terms = {"guaranteed_rate": 0.02, "profit_share": 0.9, "fee_rate": 0.005, "seniority": 7.5}
    row = terms | {"last_credited_rate": 0.031, "surrender_penalty": 0.04}
    study = fund([row], lapse__structural=0.06, lapse__penalty_years=8, horizon=2)
    (first, second), accounts = spied(study, "dynamic_lapse", ["built_in", *COHORT_TERMS], 0)
    assert [first[name] for name in COHORT_TERMS] == [0.031, 0.02, 0.9, 0.005, 0.06, 0.04, 7]
    assert (second["seniority"], second["surrender_penalty"]) == (8, 0)
    assert second["credited_rate"] == approx(accounts.credited_rate[1])


def test_a_lapse_rule_adds_to_the_structural_rate():
    rule = {"dynamic_lapse": lambda year: 0.1 if year == 1 else -0.5}
    accounts = years(lapse__structural=0.05, management__rules=rule, horizon=2)
    assert list(accounts.surrenders[1:]) == approx([150, 0])


def test_merging_and_values_by_policy_stay_exact_under_a_lapse_rule():
    def dynamic_lapse(credited_rate, seniority, guaranteed_rate):
        return 5 * abs(0.04 - credited_rate - guaranteed_rate) + 0.1 * (seniority >= 8)

    rows = [
        {"age": age, "sex": "F", "seniority": held, "last_credited_rate": rate, "profit_share": 0.9}
        for age in (50, 85)
        for held in (2.0, 2.5, 7.0)
        for rate in (0.01, 0.03)
    ]
    keys = segregated_cases.COMMON | products(
        lapses_to_units=0.3, unit_fee_rate=0.01, unit_equity_share=1
    )
    keys |= {"lapse": {"structural": 0.05}, "management__rules": dynamic_lapse}
    merged = fund(rows, [line("cash", 13_000.0)], **keys)
    apart = merged.with_values({"portfolio.merge": False})
    whole, values = euroalm.value(merged), euroalm.by_policy(merged).best_estimate
    assert whole.cohorts == 4
    assert whole.accounts.switches_to_units[1] > 0
    assert values.sum() == approx(whole.best_estimate, rel=1e-10)
    assert list(values) == approx(list(euroalm.by_policy(apart).best_estimate), rel=1e-10)


def counting(memory, step):
    memory[7] += step
    return memory[7]


def test_memory_starts_again_in_each_scenario_and_each_fund_has_its_own():
    own = {"A": {"management": {"constants": {"step": 0.002}}}, "B": {}}
    management = {"rules": {"target_rate": counting}, "constants": {"step": 0.001}}
    funds = euroalm.value(segregated_cases.together(funds=own, management=management)).funds
    assert list(funds["A"].accounts.target_rate) == approx(0.002 * np.arange(9))
    assert list(funds["B"].accounts.target_rate) == approx(0.001 * np.arange(9))


def test_a_sensitivity_varies_a_constant_and_compiles_nothing(simple):
    from alm.user_rules.compiling import _compiled

    study = with_rules(simple, {"step": 0.001}, target_rate=counting)
    expected = euroalm.value(study.with_values({"management.constants.step": 0.003}))
    case, known = {"name": "steep", "add": {"management.constants.step": 0.002}}, len(_compiled)
    varied = study.with_values({"sensitivities": {"defaults": False, "cases": [case]}})
    (row,) = euroalm.sensitivities(varied).rows
    assert row.best_estimate == approx(expected.best_estimate, rel=1e-12)
    assert row.change != 0
    assert len(_compiled) == known


def test_the_built_in_target_follows_the_users_expected_rate():
    keys = {"target_rate": {"spread": 0.001, "largest_change": 0.015, "last": 0.0}, "horizon": 3}
    rule = {"expected_rate": lambda: 0.04}
    accounts = years(management__rules=rule, profit_sharing__smoothing=True, **keys)
    assert list(accounts.target_rate[1:]) == approx([0.015, 0.03, 0.041])


def test_a_changed_global_is_a_new_rule_and_an_older_study_keeps_its_own():
    level = 0.01

    def target_rate():
        return level

    first = fund(management__rules=target_rate)
    level = 0.02
    second = fund(management__rules=target_rate)
    assert [euroalm.trace(s, 0).accounts.target_rate[1] for s in (first, second)] == [0.01, 0.02]


def erratic(draws, year, turn, state):
    """Anything from 0 to 1, with both ends, that differs by year and by scenario."""
    draw = draws[(year + turn) % len(draws)]
    return draw if draw in (0.0, 1.0) else (draw + 1e3 * abs(state)) % 1


def any_allocation(draws, year, cash_rate):
    bonds = erratic(draws, year, 0, cash_rate)
    equity = (1 - bonds) * erratic(draws, year, 1, cash_rate)
    return bonds, equity, (1 - bonds - equity) * erratic(draws, year, 2, cash_rate)


def any_bonds(draws, year, cash_rate):
    short = erratic(draws, year, 3, cash_rate)
    return short, 1 - short


ANYTHING = {
    "expected_rate": lambda draws, year, cash_rate: 2 * erratic(draws, year, 4, cash_rate) - 1,
    "dynamic_lapse": lambda draws, year, fee_rate: 2 * erratic(draws, year, 5, fee_rate) ** 2 - 1,
    "allocation": any_allocation,
    "bonds_to_buy": any_bonds,
    "target_rate": lambda draws, year, cash_rate: 2 * erratic(draws, year, 6, cash_rate) - 1,
    "gains_to_realise": lambda draws, year: math.expm1(30 * erratic(draws, year, 7, 0.0)),
    "ppb_release": lambda draws, year: math.expm1(30 * erratic(draws, year, 8, 0.0)),
}


@settings(
    max_examples=20,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
    derandomize=True,
    deadline=None,
    database=None,
)
@given(
    fund_keys(), st.lists(st.sampled_from([0.0, 1.0]) | st.floats(0, 1), min_size=11, max_size=11)
)
def test_the_books_and_the_law_hold_whatever_the_rules_return(keys, draws):
    study = euroalm.load(BLANK, MARKET | keys)
    changes = {"investment.purchases": MIX, "profit_sharing.legal_minimum": True}
    study = with_rules(study.with_values(changes), {"draws": draws}, **ANYTHING)
    whole, rows = euroalm.value(study, threads=1), euroalm.by_policy(study, threads=1)
    rounding = 1e-10 * (whole.assets + rows.best_estimate.abs().sum())
    assert whole.leakage.accounting * whole.assets < rounding
    assert np.ptp(whole.accounts.own_funds) < 10 * rounding
    assert rows.best_estimate.sum() == approx(whole.best_estimate, abs=rounding)

    now = euroalm.trace(study, 1).accounts
    shared = now.discretionary_interest + now.ppb_allocated - now.ppb_released
    assert (shared >= now.legal_minimum - rounding).all()
    assert (now.discretionary_interest >= -rounding).all()  # so no one is under their guarantee
    # What is left in the PPB came in within eight years.
    opening = [sum(study.settings.balance_sheet.ppb[: max(8 - t, 0)]) for t in now.index]
    assert (now.ppb <= now.ppb_allocated.rolling(8, min_periods=1).sum() + opening + rounding).all()


@settings(
    max_examples=6,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
    derandomize=True,
    deadline=None,
    database=None,
)
@given(fund_keys())
def test_lines_are_known_in_time_in_any_fund(keys):
    study = euroalm.load(BLANK, MARKET | keys)
    for decision in ("allocation", "target_rate", "gains_to_realise", "ppb_release"):
        assert_lines_are_known(study, decision)


def test_a_rule_that_never_releases_cannot_keep_a_vintage_past_eight_years():
    keys = {"balance_sheet__ppb": [10.0, 0, 0, 0, 0, 0, 0, 30.0], "horizon": 8}
    accounts = years([{"profit_share": 0.9}], management__rules={"ppb_release": lambda: 0}, **keys)
    assert list(accounts.ppb_released[1:]) == approx([30, 0, 0, 0, 0, 0, 0, 10])


def test_no_more_gains_are_realised_than_there_are():
    assets = [line("equity", 600.0, 400.0), line("property", 550.0, 600.0)]
    keys = {"management__rules": {"gains_to_realise": lambda: 1e9}, "curve__flat_rate": 0.0}
    assert years(assets=assets, **keys).gains_for_target[1] == approx(150)
