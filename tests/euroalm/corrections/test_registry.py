"""Each shipped correction is narrow, and is told to users."""

import json
import re
import tomllib
from pathlib import Path

import pytest

import euroalm
from euroalm.corrections import Correction, listed_corrections
from euroalm.corrections.registry import TABLES, matches
from euroalm.study.audit.audit_trail import resolved_settings
from tests.released.facts import json_keys, read_facts

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="module")
def released_names():
    """The figures and settings that a release had, with `[]` for a place in a list."""
    released, names = ROOT / "tests" / "released", set()
    for pattern in ("*/figures/*.json", "*/keys/*.json", "*/interface/study_keys.json"):
        names |= {name for path in released.glob(pattern) for name in read_facts(path)}
    for path in released.glob("*/stored/report/run.json"):
        for part, figures in json.loads(path.read_bytes())["figures"].items():
            names |= dict(json_keys(figures, part)).keys()
    return {re.sub(r"\[\d+\]", "[]", name) for name in names}


def numbers(version):
    return [int(part) for part in version.split(".")]


def faults_of(corrections, page, names):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    sections = {*type(euroalm.load().settings).model_fields, *TABLES, "warning"}
    ids = [each.id for each in corrections]
    for each in corrections:
        if ids.count(each.id) > 1:
            yield f"{each.id} is used twice"
        if f"`{each.id}`" not in page:
            yield f"{each.id} is not in docs/upgrading.md"
        if numbers(each.version) > numbers(version):
            yield f"{each.id} is of a later version"
        for move in each.moves:
            pattern = re.sub(r"\[\d+\]", "[]", move)
            if "*" in move.partition(".")[0]:
                yield f"{move} names no command"
            elif not move.startswith("problems.") and not any(matches(pattern, n) for n in names):
                yield f"{move} matches nothing"
        for key in (key for case in each.when or () for key in case):
            if key.partition(".")[0] not in sections:
                yield f"{key} is no key or column"


def test_every_correction_is_listed_for_users_and_names_real_figures(released_names):
    page = (ROOT / "docs" / "upgrading.md").read_text("utf-8")
    assert list(faults_of(listed_corrections(), page, released_names)) == []


def test_that_check_can_fail(released_names):
    good = Correction("a", "0.2.0", ".", ["scr.*.risk_margin", "summary.scr"])
    bad = Correction("b", "99.0.0", ".", ["*", "scr.*.risk_marge"], [{"asets.class": "bond"}])
    assert list(faults_of([good, bad], "`a`", released_names)) == [
        "b is not in docs/upgrading.md",
        "b is of a later version",
        "* names no command",
        "scr.*.risk_marge matches nothing",
        "asets.class is no key or column",
    ]
    assert "a is used twice" in faults_of([good, good], "`a`", released_names)


def test_brackets_in_a_pattern_are_plain_text():
    correction = Correction("a", "0.2.0", ".", ["value.cash_flows[*].tax"])
    assert correction.may_move("value.cash_flows[12].tax")
    assert not correction.may_move("value.cash_flows[12].tax_error")


@pytest.mark.parametrize(
    ("when", "concerned"),
    [
        (None, ["simple-fund", "credit-inflation", "market-2017"]),
        ([{"credit.model": "jlt"}], ["credit-inflation"]),
        ([{"assets.coupon_type": "floating"}], ["credit-inflation"]),
        ([{"investment.purchases[*].coupon_type": "floating"}], ["credit-inflation"]),
        ([{"tax.corporate": ">0"}], ["simple-fund", "credit-inflation"]),
        ([{"unit_linked.product": "*"}], ["market-2017"]),
        ([{"credit.model": "*", "portfolio.unit_linked": "*"}], []),
        ([{"credit.model": "*"}, {"expected_rate.years": 5}], ["credit-inflation", "market-2017"]),
    ],
)
def test_a_condition_picks_its_studies(when, concerned):
    def concerns(name):
        study, correction = euroalm.load(name), Correction("a", "0.2.0", ".", [], when)
        return correction.concerns(resolved_settings(study), lambda: study.portfolio)

    assert list(filter(concerns, ["simple-fund", "credit-inflation", "market-2017"])) == concerned
