"""The kernel's shortcuts change no result, and its cohort loops vectorise."""

import re
import runpy
from dataclasses import replace
from pathlib import Path

import numba
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import euroalm
from alm.projection.engine import project_block
from alm.rules.accounts import FIELDS, PRODUCT_FIELDS, as_numbers, blank_records
from alm.rules.contracts import exits, premiums
from alm.rules.sharing import crediting
from alm.rules.state import blank_state
from assumptions.support.linking import Whole
from portfolios.liabilities.cohorts import none_plain

INVENTED = runpy.run_path(Path(__file__).parents[3] / "benchmarks" / "invented.py")


@pytest.fixture(scope="module")
def study(cases):
    contracts = INVENTED["unmergeable"](1500, 70e6)
    return euroalm.load(cases / "small-fund", {"portfolio.contracts": contracts})


def blank(fund):
    state = blank_state(len(fund.liabilities.cohorts.reserve), fund.holdings.lines.starts)
    return state, blank_records(FIELDS, 1)[0], blank_records(PRODUCT_FIELDS, 1)[0]


@pytest.mark.parametrize("amount", [1.0, 2e4, 3e5, 5e6])
def test_bands_find_the_level_that_a_search_over_every_cohort_finds(study, amount):
    cohorts, (state, now, _) = study.fund.liabilities.cohorts, blank(study.fund)
    state.reserve[:] = cohorts.reserve
    crediting.record_needs(cohorts, state, 1, now)

    def credited(level):
        above = cohorts.profit_share * level - cohorts.fee_rate - cohorts.guarantee[0]
        return cohorts.reserve @ np.maximum(above, 0)

    level = brentq(lambda level: credited(level) - amount, 0, 1, xtol=1e-16)
    assert len(cohorts.bands) > 10
    assert crediting.level_for(cohorts, state, 1, amount, 0.0) == approx(level, rel=1e-12)
    assert crediting.amount_at(cohorts, state, 1, level) == approx(amount, abs=1e-7)


def test_the_plain_loops_give_the_accounts_of_the_general_ones(study):
    fund = study.with_values({"lapse.partial": 0.01}).fund
    cohorts = fund.liabilities.cohorts
    general = replace(fund.liabilities, cohorts=none_plain(cohorts))
    block = study.source.block(0, fund.horizon, fund.longest_tenor)
    plain, full = (project_block(f, block) for f in (fund, replace(fund, liabilities=general)))
    assert cohorts.is_plain.all()
    for name in ("accounts", "products"):
        found, expected = (as_numbers(getattr(each, name)) for each in (plain, full))
        np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-5)


def test_a_sample_of_single_policies_has_one_value_merged_or_not():
    policies = INVENTED["contracts"](4000, 1e9, products=20)
    study = euroalm.load("simple-fund", {"portfolio.contracts": policies, "run.scenarios": 64})
    merged, apart = (
        euroalm.value(study.with_values({"portfolio.merge": merge})) for merge in (True, False)
    )
    assert merged.cohorts < apart.cohorts / 5 == 800
    np.testing.assert_allclose(merged.by_product, apart.by_product, rtol=1e-10)


def vector_loops(function, *arguments):
    """How many loops LLVM has turned into vector arithmetic."""
    compiled = numba.njit(_nrt=False, pipeline_class=Whole)(function)
    compiled.compile(tuple(map(numba.typeof, arguments)))
    code = compiled.inspect_llvm(compiled.signatures[0]).split("\n}\n")[0]
    loops = re.findall(r"\nvector\.body[\w.]*:.*?\n\n", code, re.DOTALL)
    return sum(bool(re.search(r"<\d+ x double>", loop)) for loop in loops)


def test_the_cohort_loops_vectorise(study):
    def each_loop(cohorts, rules, state, now, own, year, level):
        exits.pay_exits(cohorts, rules, state, 0, year, now, own)  # plain and general
        premiums.collect_premiums(cohorts, rules.products[0], state, 0, year, now, own)
        crediting.record_needs(cohorts, state, year, now)
        level += crediting.amount_at(cohorts, state, year, level)
        crediting.credit(cohorts, rules, state, 0, year, level, 0.0, now, own)  # both too

    def each_step_waits_for_the_last(values):
        for index in range(1, len(values)):
            values[index] = values[index - 1] * values[index] + 1

    fund = study.fund
    assert vector_loops(each_loop, fund.liabilities.cohorts, fund.rules, *blank(fund), 1, 0.0) >= 7
    assert vector_loops(each_step_waits_for_the_last, np.ones(8)) == 0
