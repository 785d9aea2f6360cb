import numpy as np
import polars as pl
import pytest
from pytest import approx

import euroalm
from tests.funds import frame, fund

UNITS = {"reserve": 5e6, "fee_rate": 0.008, "equity_share": 0.7, "age": 50, "sex": "F"}


@pytest.fixture(scope="module")
def study(cases):
    contracts = pl.read_csv(cases / "small-fund" / "contracts.csv").with_columns(premium=5e4)
    keys = {
        "portfolio.contracts": contracts,
        "portfolio.unit_linked": frame([UNITS | {"seniority": 2}]),
        "portfolio.schedule": frame(
            [{"year": 2, "benefits": 9e4, "expenses": 1e3, "premiums": 2e4}]
        ),
        "curve.volatility_adjustment": 0.002,
        "solvency": {"counterparty_default": 1e5, "deferred_tax_adjustment": 2e5},
        "horizon": 55,
        "run.scenarios": 64,
    }
    return euroalm.load(cases / "small-fund", keys)


@pytest.fixture(scope="module")
def result(study):
    return euroalm.scr(study)


def test_provisions_tie_to_the_valuation(study, result):
    table, whole = result.templates["S.12.01"], euroalm.value(study)
    own, total = table["C0020"], table["C0150"]
    assert total["R0030"] == total["R0090"] == whole.best_estimate
    assert total["R0200"] == approx(whole.best_estimate + result.risk_margin)
    assert own["R0030"] == approx(whole.by_product["best_estimate"][:3].sum())
    assert own["R0200"] == approx(own["R0030"] + own["R0100"])
    assert own["R0240"] + own["R0250"] + own["R0260"] - own["R0270"] == approx(own["R0030"])
    assert own["R0300"] == 70e6
    without = euroalm.value(study.with_values({"curve.volatility_adjustment": False}))
    assert total["R0340"] == approx(without.best_estimate + result.risk_margin)


def test_cash_flows_tie_to_the_valuation(study, result):
    sums, whole = result.templates["S.13.01"].sum(), euroalm.value(study)
    accounts, outgo = whole.accounts.sum(), sums["C0011"] + sums["C0015"] + sums["C0020"]
    units = accounts["unit_linked_benefits"] + accounts["unit_linked_expenses"]
    outside = units + whole.accounts["units"].iloc[-1] + 9e4 + 1e3 - 2e4
    assert outgo - sums["C0030"] == approx(whole.cash_flows["total"].sum() - outside)


def test_each_cell_of_the_provisions_by_hand():
    """At a rate of 25%, 80% of it is credited on 1,000 and on half of a premium of 100."""
    contract = {"profit_share": 0.8, "guaranteed_rate": 0.1, "premium": 100.0}
    result = euroalm.scr(fund([contract], curve__flat_rate=0.25, expenses__per_contract=10.0))
    credited = 0.8 * (250 + 90 * (1.25**0.5 - 1)) / 1045
    guaranteed, bonuses = 1100 + 0.1 * 1050, (credited - 0.1) * 1050
    flows = result.templates["S.13.01"].loc["R0010", ["C0011", "C0015", "C0020", "C0030"]]
    assert list(flows) == approx([guaranteed, bonuses, 10, 100])
    values = [guaranteed / 1.25, bonuses / 1.25, 10 / 1.25**0.5, 100 / 1.25**0.5]
    own = result.templates["S.12.01"]["C0020"]
    assert list(own[["R0240", "R0250", "R0260", "R0270"]]) == approx(values)


def test_the_profit_in_future_premiums_by_hand():
    result = euroalm.scr(fund([{"premium": 100.0, "premium_loading": 0.03}]))
    assert result.templates["S.12.01"]["C0020"]["R0370"] == approx(3)


def test_the_requirement_ties_to_the_scr(result):
    table = result.templates["S.25.01"]
    for column, bscr in (("C0040", result.bscr), ("C0030", result.net_bscr)):
        assert table[column]["R0010":"R0070"].sum() == approx(bscr) == table[column]["R0100"]
    parts = table["C0040"]["R0100"] + table["C0100"]["R0130":"R0150"].sum()
    assert parts == approx(result.scr) == table["C0100"]["R0220"]
    assert table["C0100"]["R0460"] == result.templates["S.12.01"]["C0020"]["R0250"]


@pytest.mark.parametrize(
    ("name", "rows", "total", "above"),
    [("S.26.01", "1234567", "R0800", "R0010"), ("S.26.03", "124578", "R0900", "R0030")],
)
def test_modules_add_up_and_follow_from_their_balance_sheets(result, name, rows, total, above):
    table, summary = result.templates[name], result.templates["S.25.01"]
    shocked = table.dropna()
    assert len(shocked) >= 6
    for charge, owed, column in (("C0060", "C0050", "C0030"), ("C0080", "C0070", "C0040")):
        assert sum(table[charge][f"R0{row}00"] for row in rows) == approx(table[charge][total])
        assert table[charge][total] == summary[column][above]
        loss = shocked["C0020"] - shocked["C0030"] - (shocked["C0040"] - shocked[owed])
        assert list(shocked[charge]) == approx(list(np.maximum(loss, 0)), abs=1e-6)


def test_every_code_is_one_of_eiopas(result, public_data):
    codes = pl.read_csv(public_data / "qrt_codes.csv", infer_schema=False)
    for (_,), taxonomy in codes.group_by("taxonomy"):
        for name, table in result.templates.items():
            known = set(taxonomy.filter(pl.col("table").str.starts_with(name))["code"])
            assert {*table.index, *table.columns} - known == {"label"}
