import numpy as np
import polars as pl
import pytest
from pytest import approx

import euroalm
from tests.funds import frame, fund, line
from tests.solvency_cases import invented_solvency

UNITS = {"reserve": 5e6, "fee_rate": 0.008, "equity_share": 0.7, "age": 50, "sex": "F"}


OTHER_ASSETS = [
    line("equity", 2e6, 1e6, equity_type="strategic-2", currency="USD"),
    line("equity", 1e6, equity_type="infrastructure"),
    line("bond-fund", 3e6, duration=5.0, rating="A"),
    line("cash", -2e5, currency="CHF"),
]
SOLVENCY = {
    **{"receivables": 3e5, "overdue_receivables": 2e4, "other_assets": 7e4, "share_capital": 1e6},
    **{"other_liabilities": 4e5, "foreseeable_dividends": 1e5, "other_own_funds": 5e4},
    **{"surplus_funds": "simplified", "future_taxable_profits": 2e6, "tax_rate": 0.25},
    "reinsurers": [{"name": "Re", "rating": "A", "recoverable": 6e5}],
    "subordinated_debt": {"tier_1": 9e6, "tier_2": 8e6, "tier_3": 1e6},
}


@pytest.fixture(scope="module")
def study(cases):
    """A fund with something in every template."""
    contracts = pl.read_csv(cases / "small-fund" / "contracts.csv").with_columns(premium=5e4)
    assets = pl.read_csv(cases / "small-fund" / "assets.csv").to_dicts()
    others = [row | {"id": f"other {number}"} for number, row in enumerate(OTHER_ASSETS)]
    units = [{"death_floor": 0.0, "premium": 1e5}, {"death_floor": 6e6, "premium": 0.0}]
    keys = {
        "portfolio.contracts": contracts,
        "portfolio.assets": frame(assets + others),
        "portfolio.unit_linked": frame([UNITS | {"seniority": 2} | row for row in units]),
        "portfolio.schedule": frame(
            [{"year": 2, "benefits": 9e4, "expenses": 1e3, "premiums": 2e4}]
        ),
        "curve.volatility_adjustment": 0.002,
        "solvency": SOLVENCY,
        "horizon": 55,
        "run.scenarios": 64,
    }
    return euroalm.load(cases / "small-fund", keys)


@pytest.fixture(scope="module")
def result(study):
    return euroalm.scr(study)


def test_provisions_tie_to_the_valuation(study, result):
    table, whole = result.templates["S.12.01"].fillna(0), euroalm.value(study)
    own, total, surplus = table["C0020"], table["C0150"], result.surplus_funds
    assert total["R0030"] == approx(whole.best_estimate - surplus)
    assert total["R0090"] == approx(total["R0030"] - 6e5)
    assert total["R0200"] == approx(total["R0030"] + result.risk_margin)
    assert own["R0030"] == approx(whole.by_product["best_estimate"][:3].sum() - surplus)
    assert (own["R0300"], table["C0030"]["R0300"], surplus > 0) == (70e6, 10e6, True)
    assert (total["R0260"], total["R0270"]) == approx(
        (whole.expenses, whole.estimate("premiums").value)
    )
    without = euroalm.value(study.with_values({"curve.volatility_adjustment": False}))
    unadjusted = without.best_estimate - result.without_va.surplus_funds
    assert total["R0340"] == approx(unadjusted + result.risk_margin)


def test_provisions_add_up_by_row_and_by_line(result):
    table = result.templates["S.12.01"].drop(columns="label").fillna(0)
    lines = table.drop(columns="C0150")
    assert list(lines.sum(axis=1).drop("R0230")) == approx(list(table["C0150"].drop("R0230")))
    assert lines.loc["R0230":"R0250"].sum().sum() == approx(table["C0150"]["R0230"])
    for columns in (["C0020"], ["C0030", "C0040", "C0050"], ["C0060", "C0070"]):
        own = table[columns].sum(axis=1)
        assert own["R0030"] + own["R0100"] == approx(own["R0200"])
        assert own["R0230":"R0260"].sum() - own["R0270"] == approx(own["R0030"])
        assert min(own["R0100"], own["R0260"], own["R0270"]) > 0
    assert min(table["C0040"]["R0030"], table["C0050"]["R0030"]) > 0


def test_cash_flows_tie_to_the_valuation(study, result):
    sums, whole = result.templates["S.13.01"].sum(), euroalm.value(study)
    accounts = whole.accounts.sum()
    units = accounts["unit_linked_benefits"] + accounts["death_floor_cost"]
    linked = [units + whole.accounts["units"].iloc[-1], 0, accounts["unit_linked_expenses"]]
    linked.append(accounts["unit_linked_premiums"])
    assert list(sums[["C0051", "C0055", "C0060", "C0070"]]) == approx(linked)
    assert list(sums[["C0091", "C0095", "C0100", "C0110"]]) == approx([9e4, 0, 1e3, 2e4])
    outside = sum(linked[:3]) - linked[3] + 9e4 + 1e3 - 2e4
    outgo = sums["C0011"] + sums["C0015"] + sums["C0020"]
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


def test_sub_rows_add_up_to_their_rows(result):
    table = result.templates["S.26.01"]
    details = {"R0210": "R0221 R0230 R0231", "R0250": "R0261 R0270 R0271"}
    for row, parts in (details | {"R0291": "R0293", "R0292": "R0296", "R0410": "R0412"}).items():
        for column in ("C0020", "C0040"):
            assert table[column][parts.split()].sum() == approx(table[column][row])
    for column in ("C0060", "C0080"):
        assert table[column]["R0610":"R0620"].sum() == approx(table[column]["R0600"])
        assert table[column]["R0610":"R0620"].min() > 0
    default = result.templates["S.26.02"]["C0080"]
    assert default[["R0100", "R0300", "R0330"]].sum() == approx(default["R0400"])


def test_the_same_figure_is_the_same_in_every_template(result):
    """Each line lists cells, as template/row/column; a plus sign adds cells."""
    same = """
        02.01/R1000/C0010 23.01/R0700/C0060 22.01/R0030/C0010
        02.01/R0600/C0010+02.01/R0690/C0010 12.01/R0200/C0150 22.01/R0010/C0010
        02.01/R0670/C0010 12.01/R0030/C0020+12.01/R0030/C0070
        02.01/R0680/C0010 12.01/R0100/C0020+12.01/R0100/C0060
        02.01/R0710/C0010 12.01/R0030/C0040+12.01/R0030/C0050 28.01/R0230/C0050
        02.01/R0720/C0010 12.01/R0100/C0030
        02.01/R0870/C0010 23.01/R0140/C0010
        02.01/R0040/C0010 23.01/R0160/C0010 25.01/R0600/C0110
        02.01/R0780/C0010 25.01/R0630/C0110
        02.01/R0270/C0010 12.01/R0080/C0150
        12.01/R0090/C0020 28.01/R0210/C0050+28.01/R0220/C0050
        12.01/R0250/C0020 25.01/R0460/C0100 28.01/R0220/C0050
        12.01/R0340/C0150 22.01/R0010/C0060
        12.01/R0370/C0150 23.01/R0790/C0060
        22.01/R0020/C0010 23.01/R0290/C0010
        22.01/R0050/C0010 23.01/R0540/C0010 22.01/R0060/C0010+22.01/R0070/C0010+22.01/R0080/C0010
        22.01/R0090/C0010 23.01/R0580/C0010 25.01/R0220/C0100 28.01/R0310/C0070
        22.01/R0100/C0010 23.01/R0550/C0010
        22.01/R0110/C0010 23.01/R0600/C0010 28.01/R0400/C0070
        22.01/R0120/C0010 23.01/R0620/C0010
        23.01/R0130/C0010 23.01/R0760/C0060
        25.01/R0020/C0030 26.02/R0400/C0070
        25.01/R0020/C0040 26.02/R0400/C0080
        25.01/R0150/C0100 25.01/R0640/C0130 25.01/R0650/C0130+25.01/R0660/C0130
    """
    tables = result.templates

    def amount(cells):
        codes = (cell.split("/") for cell in cells.split("+"))
        return sum(tables[f"S.{name}"][column][row] for name, row, column in codes)

    for first, *others in map(str.split, same.strip().splitlines()):
        assert list(map(amount, others)) == approx([amount(first)] * len(others)), first


def test_the_printed_balance_sheet_adds_up(result):
    owed = result.best_estimate + result.risk_margin + result.deferred_tax
    assert result.net_outside == 3e5 + 2e4 + 6e5 + 7e4 - 4e5 - 18e6
    assert result.assets + result.net_outside - owed == approx(result.excess_of_assets)


def test_own_funds_add_up_from_their_items(result):
    table = result.templates["S.23.01"].drop(columns="label").fillna(0)
    assert list(table.loc["R0010":"R0180"].sum()) == approx(list(table.loc["R0290"]))
    ratio = table["C0010"]["R0540"] / table["C0010"]["R0580"]
    assert table["C0010"]["R0620"] == approx(ratio)
    assert table["C0010"]["R0540"] < table["C0010"]["R0500"]


def test_the_balance_sheet_ties_to_the_inventory_and_the_books(study, result):
    table, ledger = result.templates["S.02.01"], euroalm.check(study).ledger
    held = table["C0010"][["R0090", "R0120", "R0180", "R0220", "R0800"]]
    assert list(held) == [2e6, 1e6, 3e6, 10e6, 2e5]
    outside = 3e5 + 2e4 + 6e5 + 7e4 - 4e5 - 18e6
    statutory = ledger.book_own_funds + ledger.capitalisation_reserve + outside
    assert table["C0020"]["R1000"] == approx(statutory)


def closed_cells(tables, public_data):
    opened = {
        (table[:7], row, column)
        for table, row, _, columns in pl.read_csv(public_data / "qrt_open_cells.csv").iter_rows()
        for column in (columns or "").split()
    }
    return {
        (name, row, column)
        for name, table in tables.items()
        for column in table.columns.drop("label")
        for row in table[column].dropna().index
    } - opened


def test_only_cells_that_exist_are_written(result, public_data):
    for each in (result, invented_solvency()):
        assert closed_cells(each.templates, public_data) == set()
    wrong = result.templates["S.12.01"].loc[["R0230"], ["label", "C0020"]].fillna(1.0)
    assert closed_cells({"S.12.01": wrong}, public_data) == {("S.12.01", "R0230", "C0020")}
