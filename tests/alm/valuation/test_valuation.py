import numpy as np
import polars as pl
import pytest
from pytest import approx

import euroalm
from tests.funds import fund


@pytest.fixture(scope="module")
def small(cases):
    return euroalm.load(cases / "small-fund")


@pytest.fixture(scope="module")
def base(small):
    return euroalm.value(small)


def test_a_guarantee_has_its_closed_form(cases):
    result = euroalm.value(cases / "guarantee")
    assert result.best_estimate == approx(925_473.589107, rel=1e-9)
    assert (result.standard_error, result.discretionary) == (0, 0)
    assert result.time_value_of_options == approx(0, abs=1e-6)


@pytest.mark.parametrize("sampling", ["plain", "sobol"])
@pytest.mark.parametrize("measure", ["Q", "P"])
def test_a_cliquet_is_a_bond_and_a_call(cases, measure, sampling):
    result = euroalm.value(euroalm.load(cases / "cliquet", {"run.sampling": sampling}), measure)
    for value, error in [(result.best_estimate, result.standard_error), result.plain]:
        assert abs(value - 50_125.39) < 3 * error < 1000
    assert result.guaranteed == approx(
        51_500 * np.exp(-0.05), abs=3 * result.standard_errors["guaranteed"] + 1e-6
    )


def test_p_and_q_give_one_value(small, base):
    real = euroalm.value(small.with_values({"run.seed": 2}), "P")
    error = np.hypot(base.standard_error, real.standard_error)
    assert abs(real.best_estimate - base.best_estimate) < 3 * error
    assert (
        abs(real.duration.total - base.duration.total) > 10 * real.standard_errors["total_duration"]
    )


def test_the_parts_add_up(base):
    assert base.guaranteed + base.discretionary == approx(base.best_estimate, rel=1e-12)
    assert base.net_of_expenses + base.expenses == approx(base.best_estimate, rel=1e-12)
    assert base.best_estimate + base.shareholder_value + base.tax == approx(1e8, rel=1e-10)
    assert base.scenario_values.best_estimate.mean() == approx(base.plain.best_estimate)
    flows = base.cash_flows
    np.testing.assert_allclose(flows.loc[:, "deaths":"premiums"].sum(axis=1), flows.total)


def test_control_variates_cut_the_error_of_plain_sampling(small):
    result = euroalm.value(small.with_values({"run.sampling": "plain"}))
    assert result.standard_error < result.plain.standard_error / 1.6
    values = result.scenario_values.best_estimate
    assert result.plain.standard_error == approx(values.std() / np.sqrt(2000))


def test_duration_is_the_mean_term_on_the_opening_curve():
    study = fund(horizon=2, lapse__structural=0.5, curve__flat_rate=0.1)
    terms, amounts = np.array([0.5, 1.5, 2]), np.array([500, 250, 250])
    expected = np.average(terms, weights=amounts * 1.1**-terms)
    assert euroalm.value(study).duration == approx((expected, expected))


def test_the_thread_count_changes_no_bit():
    study = euroalm.load("simple-fund", {"run.scenarios": 600})
    one, three = (euroalm.value(study, threads=threads) for threads in (1, 3))
    assert one.scenario_values.equals(three.scenario_values)
    assert one.cash_flows.equals(three.cash_flows)
    assert one.best_estimate == three.best_estimate


def test_splitting_or_reordering_rows_changes_nothing(cases, small, base):
    rows, assets = (pl.read_csv(cases / "small-fund" / f"{n}.csv") for n in ("contracts", "assets"))
    parts = [rows.head(1).with_columns(pl.col("reserve", "count") * share) for share in (0.3, 0.7)]
    split = pl.concat([*parts, rows.tail(-1)], how="vertical_relaxed")
    for changes in (
        {"portfolio.contracts": split},
        {"portfolio.contracts": split, "portfolio.merge": False},
        {"portfolio.contracts": rows.reverse(), "portfolio.assets": assets.reverse()},
    ):
        changed = euroalm.value(small.with_values(changes))
        assert changed.best_estimate == approx(base.best_estimate, rel=1e-10)


def test_merged_cohorts_give_the_value_of_the_rows_apart():
    study = euroalm.load("simple-fund", {"run.scenarios": 256})
    merged, apart = (
        euroalm.value(study.with_values({"portfolio.merge": m})) for m in (True, False)
    )
    assert merged.cohorts < apart.cohorts / 5 == 200
    np.testing.assert_allclose(merged.by_product, apart.by_product, rtol=1e-10)


def test_eiopas_workbook_gives_the_value_of_the_bundled_curve(cli, public_data):
    workbook = public_data / "eiopa" / "official" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    published = cli("value", "simple-fund", "--json", "--set", f"curve.file={workbook}").json()
    assert published["best_estimate"] == approx(
        euroalm.value("simple-fund").best_estimate, rel=2e-4
    )
    assert not [code for code in published["warning_codes"] if code.startswith("curves.")]
