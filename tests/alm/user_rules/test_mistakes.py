"""A mistake in a rule is reported at the user's own line, in plain words."""

import pickle
import textwrap

import pytest

import euroalm
from alm.rules.state import DECISIONS
from tests import segregated_cases
from tests.funds import fund

SMALL = {"run.scenarios": 300, "horizon": 4}


@pytest.fixture
def written(tmp_path):
    def load(source, **constants):
        (file := tmp_path / "rules.py").write_text(textwrap.dedent(source).lstrip("\n"))
        keys = {"management.rules": file, "management.constants": constants}
        return euroalm.load("simple-fund", SMALL | keys, trust=True)

    return load


def refusal(run):
    with pytest.raises(euroalm.InputError) as caught:
        run()
    problem = caught.value.problems[0]
    assert "numba" not in str(problem).lower()
    assert problem.in_language("fr") != str(problem)
    return problem


@pytest.mark.parametrize(
    ("source", "code", "line", "words"),
    [
        ("\n\ndef target_rat(year):\n return 0", "stray", 1, ["'target_rate'", *DECISIONS]),
        ("def target_rate(yeer):\n return 0", "unknown_parameter", 1, ["'year'", "pdd", "memory"]),
        ("def target_rate(deflator):\n return 0", "unknown_parameter", 1, ["portfolio_yield"]),
        ("def target_rate(last_deflator):\n return 0", "unknown_parameter", 1, []),
        ("def allocation(ppb):\n return 0", "not_yet_known", 1, ["'last_ppb'"]),
        ("def dynamic_lapse(equity_return):\n return 0", "not_yet_known", 1, []),
        ("def expected_rate(rate_10y):\n return 0", "not_yet_known", 1, ["'last_rate_10y'"]),
        ("def target_rate(**lines):\n return 0", "starred", 1, []),
        ("def target_rate():\n x = 1\n return pdd", "undefined", 3, ["'pdd'"]),
        ("def target_rate():\n return (1 +)", "not_loaded", 2, ["SyntaxError"]),
        ("import math\nimport my_tables", "not_loaded", 2, ["my_tables"]),
        ("def target_rate(year):\n x = 1\n return year + 'a'", "not_compiled", 3, ["year + 'a'"]),
        ("def f(x):\n return x.mean\ndef target_rate(pdd):\n return f(pdd)", "not_compiled", 2, []),
        ("R = [0.1]\ndef target_rate():\n return R[0]", "not_compiled", 3, ["tuple"]),
        ("def dynamic_lapse(memory):\n memory[0] = 1\n return 0", "not_compiled", 2, []),
        ("def target_rate(year):\n if year > 9:\n  return 0.1", "wrong_shape", 1, ["a rate"]),
        ("def allocation():\n return 0.5, 0.5", "wrong_shape", 1, ["bonds, equity and property"]),
        ("def target_rate(year):\n if year:\n  return 0\n return 0, 1", "mixed_returns", 1, []),
        ("def target_rate(year):\n if year > 2:\n  return 3.0\n return 0.0", "bad_result", 3, []),
        ("def ppb_release(pre):\n return 1 / (pre - pre)", "raised", 2, ["ZeroDivisionError"]),
        ("import math\ndef ppb_release():\n return math.inf", "bad_result", 3, ["returned inf"]),
        ("def gains_to_realise():\n return -1", "bad_result", 2, ["0 or more"]),
        ("def allocation():\n return 0.9, 0.2, 0", "bad_result", 2, ["(0.9, 0.2, 0)"]),
        ("def bonds_to_buy():\n return (0.9,)", "bad_result", 2, ["1 share,"]),
        ("def target_rate(memory):\n memory[8] = 1\n return 0", "raised", 2, ["IndexError"]),
        ("def target_rate(year):\n assert year < 3, 'late'\n return 0", "raised", 2, ["late"]),
    ],
)
def test_a_mistake_is_reported_at_its_line(written, source, code, line, words):
    problem = refusal(lambda: euroalm.value(written(source), threads=1))
    assert problem.code == f"rules.{code}", problem
    assert problem.place == f"rules.py, line {line}", problem
    assert [word for word in words if word not in str(problem)] == [], problem


def test_a_bad_result_names_the_rule_the_scenario_the_year_and_the_inputs(written):
    rates = euroalm.load("simple-fund", SMALL).source.block(1, 4, 1).zero_coupon[40, 2, 1]
    source = """
        def dynamic_lapse(cash_rate, guaranteed_rate, odd_rate):
            if abs(cash_rate - odd_rate) < 1e-13 and guaranteed_rate == 0.035:
                return float("nan")
            return 0.0
    """
    source = "        import math" + source.replace('float("nan")', "math.nan")
    study = written(source, odd_rate=1 / rates - 1)
    rate = f"{1 / rates - 1:.12g}"
    inputs = f"dynamic_lapse(cash_rate={rate}, guaranteed_rate=0.035, odd_rate={rate})"
    for run in (euroalm.value, lambda study: euroalm.trace(study, 169)):
        fault = refusal(lambda run=run: run(study)).fault
        assert fault == f"in scenario 169, year 3, {inputs} returned nan"
    assert euroalm.trace(study, 170).accounts.dynamic_lapse_rate.abs().max() < 1e-15


def test_a_failure_names_its_fund_and_can_come_back_from_a_worker():
    own = {"A": {}, "B": {"management": {"rules": {"target_rate": lambda: 2.0}}}}
    with pytest.raises(euroalm.InputError, match="scenario 1, fund B, year 1") as caught:
        euroalm.value(segregated_cases.together(funds=own))
    assert pickle.loads(pickle.dumps(caught.value)).problems == caught.value.problems


def test_uncompiled_rules_run_any_python_on_one_scenario(written, capsys):
    study = written("def target_rate(year):\n print(f'year {year:02d}')\n return 0.02")
    assert refusal(lambda: euroalm.trace(study, 2)).code == "rules.not_compiled"
    assert list(euroalm.trace(study, 2, uncompiled=True).accounts.target_rate[1:]) == [0.02] * 4
    assert capsys.readouterr().out == "year 01\nyear 02\nyear 03\nyear 04\n"
    assert [problem.code for problem in euroalm.check(study).problems] == ["rules.not_compiled"]


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"rules": {"lapse": lambda: 0}}, "rules.no_decision"),
        ({"rules": 3}, "rules.not_rules"),
        ({"rules": {"target_rate": abs}}, "rules.not_a_function"),
        ({"constants": {"ppb": 1}}, "rules.constant_taken"),
        ({"constants": {"my rate": 1}}, "rules.constant_name"),
        ({"constants": {"lead": "1%"}}, "keys.not_a_number"),
    ],
)
def test_bad_keys_are_refused(keys, code):
    assert refusal(lambda: fund(management=keys)).code == code


def test_a_constant_that_no_rule_reads_raises_a_warning():
    study = fund(management={"constants": {"lead": 0.01}})
    assert "rules.unused" in [warning.code for warning in euroalm.check(study).warnings]
