"""A fund of many products is projected a few scenarios at a time, which changes no figure."""

import tracemalloc

import numpy as np
import pandas as pd
from pytest import approx

import euroalm
from alm.projection import engine
from alm.projection.execution import Execution
from alm.solvency.shocks.runs import ShockedFund, run_together


def test_slices_change_no_figure(cases, monkeypatch):
    study = euroalm.load(cases / "small-fund", {"run.scenarios": 100})

    def figures():
        (outcome,) = run_together([ShockedFund(study.fund, "none", "")], study.source, Execution())
        return euroalm.value(study), outcome

    whole, outcome = figures()
    monkeypatch.setattr(engine, "MOST_PRODUCT_RECORDS", 1000)
    assert len(list(engine.slices(study.fund, study.source.block(0, 20, 20)))) > 2
    sliced, again = figures()
    assert sliced.best_estimate == approx(whole.best_estimate, rel=1e-13)
    assert again[:3] == approx(outcome[:3], rel=1e-13)
    assert outcome[:2] == approx((whole.assets, whole.best_estimate), rel=1e-13)
    np.testing.assert_allclose(sliced.product_values, whole.product_values, rtol=1e-13)
    np.testing.assert_array_equal(sliced.account_means.mean, whole.account_means.mean)


def test_memory_does_not_grow_as_products_by_scenarios_by_years(cases):
    products, rows = 1000, pd.read_csv(cases / "small-fund" / "contracts.csv")
    contracts = rows.iloc[[0] * products].assign(product=[f"p{n}" for n in range(products)])
    keys = {"portfolio.contracts": contracts, "lapse.structural": 0.05, "horizon": 40}
    study = euroalm.load(cases / "small-fund", keys | {"run.scenarios": 128})
    euroalm.value(study.with_values({"run.scenarios": 2}))  # so that no compiling is counted
    tracemalloc.start()
    try:
        euroalm.value(study)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 128 * 41 * products * 88 / 5  # a product's year takes 88 bytes
