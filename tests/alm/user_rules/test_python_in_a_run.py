"""In a whole run, a rule gives what Python gives, or stops with the year and the cause."""

import math
import random

import numpy as np
import pytest
from pytest import approx

import euroalm
from tests.funds import fund

YEARS = (1, 2, 3, 4)


def targets(rule):
    study = fund(horizon=len(YEARS), management={"rules": {"target_rate": rule}})
    return list(euroalm.trace(study, 0).accounts.target_rate[1:])


def set_on_every_route(year):
    if year > 2:
        rate = 0.01
    elif year > 1:
        return 0.04
    else:
        rate = 0.02
    while True:
        step = 0.001
        if step:
            break
    return rate + step + sum([k * step for k in range(year)])


def powers(year):
    halved = 2
    halved **= -year
    large = 10 ** (year * 9) / 1e40 + (-1) ** year / 50
    return (2**-year + pow(3, -year) + halved + (year > 2) ** 2) / 10 + large


def limits(year):
    step = math.inf if year > 2 else 0.01
    return min(max(0.03, 0.05 - step), abs(step)) + round(year / 2) / 100 + (year // 3) / 100


@pytest.mark.parametrize("rule", [set_on_every_route, powers, limits])
def test_a_compiled_rule_gives_what_python_gives(rule):
    assert targets(rule) == approx([rule(year) for year in YEARS], rel=1e-14)


def one_branch(year):
    if year < 3:
        rate = 0.02
    return rate


def empty_loop(year):
    for _ in range(year - 1):
        rate = 0.02
    return 0.01 + rate


def through_a_helper(year):
    return one_branch(year)


def factorial(year):
    product = 1
    for k in range(1, 8 * year):
        product *= k
    return 1 / product


@pytest.mark.parametrize(
    ("rule", "code", "words"),
    [
        (one_branch, "unset", "'rate'"),
        (empty_loop, "unset", "'rate'"),
        (through_a_helper, "unset", f"line {one_branch.__code__.co_firstlineno + 3}"),
        (lambda year: max(0.0, math.sqrt(2.0 - year) / 9), "raised", "year 3"),
        (lambda year: 0.02 if np.log(1.5 - year) > 0 else 0.0, "raised", "year 2"),
        (lambda year: max(0.0, math.log(4.0 - year) / 9), "raised", "year 4"),
        (lambda year: max(0.0, (2.0 - year) ** 0.5 / 9), "raised", "year 3"),
        (lambda year, last_tax: min(0.01, last_tax / last_tax), "raised", "ZeroDivisionError"),
        (lambda year: 1 // (year - 2) / 100, "raised", "year 2"),
        (lambda year: min(0, int(math.inf * year)), "raised", "OverflowError"),
        (factorial, "not_repeated", "2**63"),
        (lambda: np.random.normal() / 100, "random", "repeat"),
        (lambda: random.random() / 100, "random", "repeat"),
    ],
)
def test_what_would_be_a_wrong_figure_stops_the_run(rule, code, words):
    with pytest.raises(euroalm.InputError) as caught:
        targets(rule)
    assert caught.value.problems[0].code == f"rules.{code}"
    assert words in str(caught.value)


def test_figures_that_the_rules_read_elsewhere_are_taken_at_each_load_and_recorded(tmp_path):
    home = tmp_path / "study"
    euroalm.init(home, example="simple-fund")
    (home / "rules.py").write_text(
        "from pathlib import Path\n"
        "RATE = float(Path(__file__).with_name('rate.txt').read_text())\n"
        "def target_rate():\n    return RATE\n"
    )
    keys = {"management.rules": home / "rules.py", "run.scenarios": 8, "horizon": 2}
    for rate in (0.01, 0.03):
        (home / "rate.txt").write_text(str(rate))
        study = euroalm.load(home, keys, trust=True)
        assert euroalm.trace(study, 0).accounts.target_rate[1] == rate
    report = euroalm.report(study, tmp_path / "report", only=[])
    assert report.record["rules"][1]["source"] == "RATE = 0.03\n"
    assert euroalm.rerun(tmp_path / "report", trust=True).reproduced
    (home / "rate.txt").write_text("0.02")
    changed = {each.name for each in euroalm.rerun(tmp_path / "report", trust=True).changes}
    assert "management.rules.globals_sha256" in changed
