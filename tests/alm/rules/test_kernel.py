"""The kernel's shortcuts change no result, and its cohort loops vectorise."""

import re
import runpy
from dataclasses import replace
from pathlib import Path

import numba
import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy.optimize import brentq

import euroalm
from alm.projection.engine import project_block
from alm.rules.accounts import FIELDS, PRODUCT_FIELDS, as_numbers, blank_records
from alm.rules.bands import all_bands
from alm.rules.contract_year import close_contracts, run_contracts
from alm.rules.sharing import crediting
from alm.rules.state import blank_state
from assumptions.support.linking import Whole
from esg.scenarios.paths import forward_path
from portfolios.liabilities.cohorts import Cohorts

INVENTED = runpy.run_path(Path(__file__).parents[3] / "benchmarks" / "invented.py")
CASH = pl.DataFrame({"class": ["cash"], "market_value": 1000.0, "book_value": 1000.0})


@pytest.fixture(scope="module")
def study(cases):
    contracts = INVENTED["unmergeable"](1500, 70e6)
    return euroalm.load(cases / "small-fund", {"portfolio.contracts": contracts})


def blank(fund):
    state = blank_state(len(fund.liabilities.cohorts.reserve), fund.holdings.lines.starts)
    return state, blank_records(FIELDS, 1)[0], blank_records(PRODUCT_FIELDS, 1)


@pytest.mark.parametrize("amount", [1.0, 2e4, 3e5, 5e6])
def test_bands_find_the_level_that_a_search_over_every_cohort_finds(study, amount):
    cohorts, (state, now, _) = study.fund.liabilities.cohorts, blank(study.fund)
    state.reserve[:] = cohorts.reserve
    crediting.record_needs(cohorts, study.fund.rules, state, 1, now)

    def credited(level):
        above = cohorts.profit_share * level - cohorts.fee_rate - cohorts.guarantee[0]
        return cohorts.reserve @ np.maximum(above, 0)

    level = brentq(lambda level: credited(level) - amount, 0, 1, xtol=1e-16)
    found = crediting.level_for(cohorts, state, all_bands(cohorts), 1, amount, 0.0)
    assert len(cohorts.bands) > 10
    assert found == approx(level, rel=1e-12)
    assert crediting.amount_at(cohorts, state, 1, level) == approx(amount, abs=1e-7)


def test_skipping_what_a_band_lacks_changes_no_account():
    study = euroalm.load("simple-fund", {"horizon": 25, "run.scenarios": 16})
    fund = study.fund
    cohorts = fund.liabilities.cohorts
    flags = ("is_shocked", "has_penalties", "has_premiums", "has_maturities")
    nothing_skipped = {name: np.ones_like(getattr(cohorts, name)) for name in flags}
    nothing_skipped["last_year"] = np.full_like(cohorts.last_year, np.inf)
    nothing_skipped["lowest_kink"] = np.full_like(cohorts.lowest_kink, -np.inf)
    nothing_skipped["highest_kink"] = np.full_like(cohorts.highest_kink, np.inf)
    slow = replace(fund.liabilities, cohorts=Cohorts(**cohorts._asdict() | nothing_skipped))
    block = study.source.block(0, fund.horizon, fund.longest_tenor)
    quick, full = (project_block(f, block) for f in (fund, replace(fund, liabilities=slow)))
    assert cohorts.last_year.min() < 25
    assert not any(getattr(cohorts, name).all() for name in flags)
    for name in ("accounts", "products"):
        found, expected = (as_numbers(getattr(each, name)) for each in (quick, full))
        np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-4)


@pytest.mark.parametrize(
    ("table", "value", "line", "expected"),
    [
        ("matures", 0.25, "maturities", 250),
        ("premium", 7.0, "premiums", 7),
        ("guarantee", 0.21, "deaths", 0.5 * 1000 * 1.1),
        ("penalty", 0.1, "penalties", 0.1 * 0.5 * 1000),
    ],
)
def test_no_shortcut_outlives_a_change_of_the_cohorts(study, table, value, line, expected):
    row = pl.DataFrame({"reserve": [1000.0], "age": 50, "sex": "F"})
    keys = {"mortality.male": "none", "mortality.female": "none", "lapse.structural": 0.0}
    keys |= {"lapse.dynamic": "none", "portfolio.contracts": row, "horizon": 2}
    keys |= {"balance_sheet": None, "portfolio.assets": CASH, "profit_sharing.smoothing": False}
    study = study.with_values(keys | {"profit_sharing.legal_minimum": False})
    half = {"guarantee": "death", "penalty": "structural"}.get(table)
    changes = {table: np.full((1, 1), value)} | ({half: np.full((1, 1), 0.5)} if half else {})
    fund = study.fund.with_cohorts(study.fund.liabilities.cohorts._replace(**changes))
    path = forward_path(study.curve, 2, fund.longest_tenor)
    assert project_block(fund, path).accounts[0, 1][line] == approx(expected)


def test_cohorts_refuse_a_shortcut_or_a_table_that_the_rules_would_read_past(study):
    cohorts = study.fund.liabilities.cohorts
    with pytest.raises(TypeError, match=r"not \['has_premiums'\]"):
        cohorts._replace(has_premiums=cohorts.has_premiums)
    for table in (cohorts.matures[:, 1:], cohorts.matures[:0]):
        with pytest.raises(ValueError, match="matures has the wrong shape"):
            cohorts._replace(matures=table)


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
    code = compiled.inspect_llvm(compiled.signatures[0])
    loops = re.findall(r"\nvector\.body[\w.]*:.*?\n\n", code, re.DOTALL)
    return sum(bool(re.search(r"<\d+ x double>", loop)) for loop in loops)


def test_the_cohort_loops_vectorise(study):
    def each_loop(cohorts, rules, state, now, products, year, values):
        run_contracts(cohorts, rules, state, year, values, now, products)  # 8 loops
        crediting.record_needs(cohorts, rules, state, year, now)
        level = crediting.amount_at(cohorts, state, year, values[0])
        close_contracts(cohorts, rules, state, year, level, 0.0, values, now, products)  # 3 loops

    def each_step_waits_for_the_last(values):
        for index in range(1, len(values)):
            values[index] = values[index - 1] * values[index] + 1

    fund, (state, now, products) = study.fund, blank(study.fund)
    inputs = fund.liabilities.cohorts, fund.rules, state, now, products, 1, np.ones(8)
    assert vector_loops(each_loop, *inputs) >= 13
    assert vector_loops(each_step_waits_for_the_last, np.ones(8)) == 0
