"""Segregated funds equal their separate runs, in every command, and are never pooled in silence."""

import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from pytest import approx

import euroalm
from tests.alm.drawn_funds import fund_keys
from tests.alm.valuation.test_any_policy import MARKET, SEEDED
from tests.funds import BLANK, frame, fund, line
from tests.segregated_cases import ASSETS, COMMON, CONTRACTS, OWN_KEYS, alone, together

EXACT = {"rel": 1e-10, "abs": 1e-9}


def faults(study):
    return "\n".join(map(str, euroalm.check(study).problems))


@pytest.fixture(scope="module")
def valued():
    return euroalm.value(together()), {name: euroalm.value(alone(name)) for name in "AB"}


def test_the_reported_case(cases):
    result = euroalm.value(cases / "two-cantons")
    assert [own.best_estimate for own in result.funds.values()] == approx([530111, 556902], abs=1)
    assert result.best_estimate == approx(1087013, abs=1)


def test_each_fund_equals_its_own_run_and_the_total_is_their_sum(valued):
    total, apart = valued
    for name in ("best_estimate", "guaranteed", "certainty_equivalent", "tax", "assets"):
        expected = [getattr(own, name) for own in apart.values()]
        assert [getattr(own, name) for own in total.funds.values()] == approx(expected, **EXACT)
        assert getattr(total, name) == approx(sum(expected), **EXACT)
    products = pd.concat(own.by_product for own in apart.values()).groupby("product").sum()
    assert dict(total.by_product.best_estimate) == approx(dict(products.best_estimate), **EXACT)
    pd.testing.assert_frame_equal(total.cash_flows, apart["A"].cash_flows + apart["B"].cash_flows)
    assert total.leakage.accounting < 1e-10


def test_the_total_error_counts_the_correlation(valued):
    """Twins err together, so their errors add, where independent ones would add in squares."""
    one = valued[1]["A"]
    twins = [dict.fromkeys("AB", each["A"]) for each in (CONTRACTS, ASSETS, OWN_KEYS)]
    total = euroalm.value(together(*twins[:2], funds=twins[2]))
    assert total.standard_error == approx(2 * one.standard_error)
    assert total.by_product.standard_error["old"] == approx(2 * one.standard_error)
    pd.testing.assert_frame_equal(total.cash_flow_errors, 2 * one.cash_flow_errors)
    unlike, apart = valued
    gap = (
        apart["A"].change_from(apart["B"]).standard_error
    )  # var(A+B) + var(A-B) = 2 (var A + var B)
    squares = sum(own.standard_error**2 for own in apart.values())
    assert unlike.standard_error**2 + gap**2 == approx(2 * squares)


def test_a_target_error_is_that_of_the_total():
    first = euroalm.value(together(run={"scenarios": 2048}))
    result = euroalm.value(
        together(), target_error=0.8 * first.standard_error / first.best_estimate
    )
    assert result.scenarios > 2048
    assert result.standard_error <= 0.801 * first.standard_error
    same = euroalm.value(alone("B", run={"scenarios": result.scenarios}))
    assert result.funds["B"].best_estimate == approx(same.best_estimate, **EXACT)


def test_values_by_policy(valued):
    rows = euroalm.by_policy(together())
    assert list(zip(rows.fund, rows.row, strict=True)) == [("A", 2), ("B", 3), ("B", 4)]
    apart = pd.concat(euroalm.by_policy(alone(name)) for name in "AB")
    assert list(rows.best_estimate) == approx(list(apart.best_estimate), **EXACT)
    assert rows.best_estimate.sum() == approx(valued[0].best_estimate, **EXACT)


def test_trace():
    total, (a, b) = euroalm.trace(together(), 7), (euroalm.trace(alone(name), 7) for name in "AB")
    pd.testing.assert_frame_equal(total.funds["A"].accounts, a.accounts)
    pd.testing.assert_frame_equal(total.funds["B"].accounts, b.accounts)
    assert total.value == approx(a.value + b.value)
    year, a, b = (each.accounts.loc[1] for each in (total, a, b))
    assert (year.ppb, year.cash_rate) == approx((a.ppb + b.ppb, a.cash_rate))
    assert year.credited_rate == approx((1000 * a.credited_rate + 2000 * b.credited_rate) / 3000)
    assert year.portfolio_yield == approx(year.financial_income / year.yield_base)


def test_compare():
    total, apart = euroalm.compare(together()), {n: euroalm.compare(alone(n)) for n in "AB"}
    for name, own in apart.items():
        found = total.funds[name]
        assert (found.gap, found.gap_standard_error) == approx((own.gap, own.gap_standard_error))
        np.testing.assert_allclose(found.outlook.fan, own.outlook.fan)
    assert total.gap == approx(apart["A"].gap + apart["B"].gap)


def test_sensitivities():
    small = {"run": {"scenarios": 32}, "horizon": 4}
    groups = ["rates", "equity", "lapses", "expenses", "tmg", "profit-share"]
    total = euroalm.sensitivities(together(**small), only=groups).rows
    for name in "AB":
        apart = euroalm.sensitivities(alone(name, **small), only=groups).rows
        found = {row.name: row.funds[name]["change"] for row in total}
        assert [found[row.name] for row in apart] == approx([row.change for row in apart], abs=1e-8)


def test_movement():
    richer = {"A": ASSETS["A"], "B": [*ASSETS["B"], line("cash", 100.0)]}
    keys = {"assets": richer, "curve__flat_rate": 0.02}
    own_key = {"funds.A.profit_sharing.margin_floor": 0.01}
    total = euroalm.movement(together(), together(**keys).with_values(own_key))
    assert total.steps[-1].keys == tuple(own_key)
    changed = {"A": {"profit_sharing.margin_floor": 0.01}, "B": {}}
    # Fund A holds the same assets in both studies, but their table has changed: its bonds follow
    # the curve in that step, and come back in the next.
    apart = {n: euroalm.movement(alone(n), alone(n, **keys).with_values(changed[n])) for n in "AB"}
    assert list(total.funds["B"].table.change) == approx(list(apart["B"].table.change), **EXACT)
    assert total.funds["A"].change == approx(apart["A"].change, **EXACT)
    assert total.funds["A"].steps[-1].change == approx(apart["A"].steps[-1].change, **EXACT)
    summed = sum(own.table.change for own in total.funds.values())
    assert list(total.table.change) == approx(list(summed), **EXACT)


def test_a_movement_into_segregated_funds_never_values_them_pooled(valued):
    result = euroalm.movement(alone("A"), together())
    assert "assets and contracts" in result.table.index
    assert result.change == approx(valued[1]["B"].best_estimate, **EXACT)
    assert not result.funds
    assert "funds.renamed" in [each.code for each in result.warnings]


def test_check_gives_each_funds_books():
    ledger = euroalm.check(together()).ledger
    assert ledger.funds == {name: euroalm.check(alone(name)).ledger for name in "AB"}
    assert (ledger.ppb, ledger.book_own_funds) == approx((90, 3380 - 3000 - 90 - 25))


def test_units_annuities_and_the_schedule_go_with_their_fund():
    life = {"age": 70, "sex": "F"}
    tables = {
        "annuities": life | {"annuity": 10.0, "technical_rate": 0.01, "profit_share": 0.9},
        "unit_linked": life | {"reserve": 300.0, "fee_rate": 0.01, "equity_share": 0.5},
    }
    schedule = frame(
        [{"year": 0, "reserve": 50, "benefits": 0}, {"year": 1, "benefits": 55, "reserve": 0}]
    )
    keys = {f"portfolio.{name}": frame([row | {"fund": "B"}]) for name, row in tables.items()}
    keys["portfolio.schedule"] = schedule
    assert "holds_schedule = true" in faults(together().with_values(keys))
    total = euroalm.value(together().with_values(keys | {"funds.B.holds_schedule": True}))
    apart = euroalm.value(alone("A")), euroalm.value(alone("B").with_values(keys))
    for own, expected in zip(total.funds.values(), apart, strict=True):
        assert own.best_estimate == approx(expected.best_estimate, **EXACT)


@settings(
    max_examples=8, phases=[Phase.generate], suppress_health_check=list(HealthCheck), **SEEDED
)
@given(fund_keys())
def test_any_fund_keeps_its_value_beside_a_twin(keys):
    """The twin's rows come first and in reverse. Between them they bear twice the overheads."""
    tables = {key: each for key, each in keys["portfolio"].items() if key != "schedule"}
    single = euroalm.load(BLANK, MARKET | keys | {"portfolio": tables})
    twins = {"balance_sheet": None, "expenses.overhead": 2 * keys["expenses"]["overhead"]}
    twins["funds"] = {name: {"balance_sheet": keys["balance_sheet"]} for name in "AB"}
    for key in tables.keys() & {"contracts", "annuities", "unit_linked", "assets"}:
        a, b = (tables[key].with_columns(fund=pl.lit(name)) for name in "AB")
        twins[f"portfolio.{key}"] = pl.concat([b.reverse(), a])
    expected, total = euroalm.value(single), euroalm.value(single.with_values(twins))
    rounding = 1e-9 * (expected.assets + abs(expected.best_estimate))
    assert total.leakage.accounting * total.assets < rounding
    for own in total.funds.values():
        assert own.best_estimate == approx(expected.best_estimate, abs=rounding)


def test_overheads_are_shared_by_opening_reserves():
    funds = euroalm.trace(together(expenses={"overhead": 9.0}), 0).funds
    assert [own.accounts.overheads[1] for own in funds.values()] == approx([3, 6])


def test_a_product_may_give_its_contracts_their_fund():
    products = frame([{"product": "old", "fund": "A"}, {"product": "new", "fund": "B"}])
    assets = [line("cash", 1000.0, fund=name) for name in "AB"]
    study = fund([{"product": "old"}, {"product": "new"}], assets, portfolio__products=products)
    assert [own.products for own in euroalm.value(study).funds.values()] == [["old"], ["new"]]


def test_a_warning_names_its_fund():
    poor = ASSETS | {"A": [line("cash", 500.0)]}
    warnings = euroalm.check(together(assets=poor)).warnings
    (found,) = (each for each in warnings if each.code == "fund.negative_own_funds")
    assert found.startswith("Fund A: ")
    assert found.in_language("fr").startswith("Canton A")


def two(assets, **keys):
    contracts = [{"fund": "Retraite"}, {"fund": "Epargne"}]
    return fund(contracts, [line("cash", 1000.0, **each) for each in assets], **keys)


@pytest.mark.parametrize(
    ("assets", "keys", "words"),
    [
        (["Retraite", "Epargn"], {}, "row 3, column 'fund': no savings .* Did you mean 'Epargne'"),
        (["Retraite", None], {}, "row 3, column 'fund': the row is in no fund"),
        (["Retraite"], {}, "no asset is in the fund 'Epargne'"),
        ([], {}, "there is no column 'fund'"),
        (["Retraite", "Epargne"], {"funds": {"Retraire": {}}}, "Did you mean 'Retraite'"),
        (["Retraite", "Epargne"], {"balance_sheet__ppb": [10]}, r"\[funds.Retraite.balance_sheet"),
    ],
)
def test_what_does_not_match_is_refused(assets, keys, words):
    with pytest.raises(euroalm.InputError, match=words):
        euroalm.value(two([{"fund": name} for name in assets] or [{}], **keys))


def test_funds_named_by_the_assets_alone_are_pooled_with_a_warning():
    study = fund(assets=[line("cash", 500.0, fund=name) for name in "AB"])
    assert "funds.pooled" in [each.code for each in euroalm.value(study).warnings]


@pytest.mark.parametrize("command", ["value", "trace", "compare", "movement", "check"])
def test_each_command_shows_and_writes_each_fund(cli, cases, tmp_path, command):
    study = [cases / "two-cantons"] * (1 + (command == "movement"))
    run = cli(command, *study, "--out", tmp_path / "out")
    assert run.code == 0
    document = json.loads((tmp_path / "out" / f"{command}.json").read_text())
    assert list(document.get("ledger", document)["funds"]) == ["A", "B"]
    assert "fund" in run.out.lower()
    assert list((tmp_path / "out").glob("*_by_fund.csv"))


def test_the_report_gives_each_fund_and_reruns(cases, tmp_path):
    market = {key: COMMON[key] for key in ("rates", "real_world", "equity")} | {"horizon": 3}
    study = euroalm.load(
        cases / "two-cantons", market | {"run.scenarios": 32, "sensitivities.key_rates": [5]}
    )
    euroalm.report(
        study, tmp_path, "fr", only=["portfolio", "cash-flows", "compare", "sensitivities", "scr"]
    )
    page = (tmp_path / "report.html").read_text("utf-8")
    for title in ("Meilleure estimation", "Q et P", "Sensibilités"):
        assert f"{title} par canton" in page
    changed = study.with_values({"funds.B.balance_sheet.ppb": [9000]})
    moved = {change.name for change in euroalm.rerun(tmp_path, changed).changes}
    assert "value.funds.B.best_estimate" in moved
    assert "scr.2015.funds.B.best_estimate" in moved
    assert not [name for name in moved if ".funds.A.best_estimate" in name]
