"""Every cell of every template holds the figure that EIOPA's row and column codes call for."""

from dataclasses import replace

import pytest
from pytest import approx

from alm.solvency.templates import template_rows
from tests.solvency_cases import invented_solvency

RESULT = invented_solvency()


def written(template, result=RESULT):
    """The rows' labels, and every cell that is filled."""
    rows = template_rows(result)[template]
    cells = {
        (row["row"], column): value
        for row in rows
        for column, value in row.items()
        if column.startswith("C") and value is not None
    }
    return {row["row"]: row["label"] for row in rows}, cells


def assert_holds(template, expected):
    """`expected` has each row's label and cells. No other row or cell may be there."""
    labels, cells = written(template)
    assert labels == {row: label for row, (label, _) in expected.items()}
    wanted = {(row, column): x for row, (_, each) in expected.items() for column, x in each.items()}
    assert cells == approx(wanted, rel=1e-12)


def test_no_template_is_left_out_of_these_tests():
    assert list(template_rows(RESULT)) == ["S.12.01", "S.13.01", "S.25.01", "S.26.01", "S.26.03"]


def test_technical_provisions():
    parts, total, margin = RESULT.provisions, RESULT.best_estimate, RESULT.risk_margin
    with_profit, bonuses = total - parts.unit_linked - parts.other, RESULT.discretionary_benefits
    benefits = with_profit + parts.premiums - parts.expenses

    def both(amount):
        return {"C0020": amount * with_profit / total, "C0150": amount}

    expected = {
        "R0010": ("Provisions calculated as a whole", both(0)),
        "R0030": ("Gross best estimate", both(total)),
        "R0080": ("Recoverables from reinsurance", both(0)),
        "R0090": ("Best estimate less recoverables", both(total)),
        "R0100": ("Risk margin", both(margin)),
        "R0200": ("Technical provisions", both(total + margin)),
        "R0210": ("Technical provisions less recoverables", both(total + margin)),
        "R0220": ("Best estimate with a surrender option", {"C0020": parts.with_surrender_option}),
        "R0230": ("Future benefits", {"C0020": benefits}),
        "R0240": ("Future guaranteed benefits", {"C0020": benefits - bonuses}),
        "R0250": ("Future discretionary benefits", {"C0020": bonuses}),
        "R0260": ("Future expenses", {"C0020": parts.expenses}),
        "R0270": ("Future premiums", {"C0020": parts.premiums}),
        "R0280": ("Other inflows", {"C0020": 0}),
        "R0300": ("Surrender value", {"C0020": parts.surrender_value}),
        "R0330": ("Best estimate subject to the volatility adjustment", both(total)),
        "R0340": (
            "Technical provisions without it",
            both(RESULT.best_estimate_without_va + margin),
        ),
        "R0370": (
            "Expected profit in future premiums",
            {"C0020": RESULT.profit_in_future_premiums},
        ),
    }
    assert_holds("S.12.01", expected)


def test_with_no_volatility_adjustment_no_provision_is_subject_to_it():
    _, cells = written("S.12.01", replace(RESULT, best_estimate_without_va=None))
    assert (cells["R0330", "C0150"], cells["R0340", "C0150"]) == (0, 0)


def test_cash_flows():
    def paid(*years):
        guaranteed, bonuses, expenses, premiums = sum(RESULT.provisions.flows[y] for y in years)
        outgo = {"C0011": guaranteed, "C0015": bonuses, "C0020": expenses}
        return outgo | {"C0030": premiums, "C0040": 0, "C0045": 0}

    expected = {
        "R0010": ("Year 1", paid(0, 1)),
        **{f"R{10 * year:04}": (f"Year {year}", paid(year)) for year in range(2, 31)},
        "R0310": ("Year 31 to 40", paid(*range(31, 41))),
        "R0320": ("Year 41 to 50", paid(*range(41, 51))),
        "R0330": ("Year 51 and after", paid(*range(51, 61))),
    }
    assert_holds("S.13.01", expected)


def totals(*names):
    """The net and the gross charges of some modules, added up."""
    modules = [RESULT.modules[name] for name in names]
    return sum(module.net for module in modules), sum(module.gross for module in modules)


def test_the_requirement():
    def sides(net, gross):
        return {"C0030": net, "C0040": gross}

    net, gross = totals("market", "default", "life")
    expected = {
        "R0010": ("Market", sides(*totals("market"))),
        "R0020": ("Default", sides(*totals("default"))),
        "R0030": ("Life", sides(*totals("life"))),
        "R0060": ("Diversification", sides(RESULT.net_bscr - net, RESULT.bscr - gross)),
        "R0070": ("Intangible assets", sides(0, 0)),
        "R0100": ("Basic requirement", sides(RESULT.net_bscr, RESULT.bscr)),
        "R0130": ("Operational risk", {"C0100": RESULT.operational}),
        "R0140": ("Loss absorption by provisions", {"C0100": RESULT.adjustment}),
        "R0150": ("Loss absorption by deferred taxes", {"C0100": RESULT.deferred_tax_adjustment}),
        "R0200": ("SCR before any add-on", {"C0100": RESULT.scr}),
        "R0220": ("SCR", {"C0100": RESULT.scr}),
        "R0460": ("Net future discretionary benefits", {"C0100": RESULT.discretionary_benefits}),
    }
    assert_holds("S.25.01", expected)


def charge(name):
    return {"C0060": RESULT.modules[name].net, "C0080": RESULT.modules[name].gross}


def shocked(name):
    after = RESULT.shocks[name]
    without_bonuses = after.best_estimate - after.discretionary_benefits
    return charge(name) | {
        "C0020": after.exposure,
        "C0030": RESULT.best_estimate,
        "C0040": after.exposure - (RESULT.assets - after.assets),
        "C0050": after.best_estimate,
        "C0070": without_bonuses + RESULT.discretionary_benefits,
    }


def diversification(whole, parts):
    net, gross = totals(*parts.split())
    return {"C0060": RESULT.modules[whole].net - net, "C0080": RESULT.modules[whole].gross - gross}


def test_market_risk():
    concentrated = charge("concentration") | {"C0020": RESULT.shocks["concentration"].exposure}
    parts = "interest equity property spread concentration currency"
    expected = {
        "R0100": ("Interest", charge("interest")),
        "R0110": ("Interest down", shocked("interest_down")),
        "R0120": ("Interest up", shocked("interest_up")),
        "R0200": ("Equity", charge("equity")),
        "R0210": ("Equity type 1", shocked("equity_type_1")),
        "R0250": ("Equity type 2", shocked("equity_type_2")),
        "R0300": ("Property", shocked("property")),
        "R0400": ("Spread", charge("spread")),
        "R0410": ("Spread", shocked("spread")),
        "R0500": ("Concentration", concentrated),
        "R0600": ("Currency", charge("currency")),
        "R0700": ("Diversification", diversification("market", parts)),
        "R0800": ("Market", charge("market")),
    }
    assert_holds("S.26.01", expected)


def test_life_risk():
    parts = "mortality longevity lapse expense catastrophe"
    expected = {
        "R0100": ("Mortality", shocked("mortality")),
        "R0200": ("Longevity", shocked("longevity")),
        "R0400": ("Lapse", charge("lapse")),
        "R0410": ("Lapse up", shocked("lapse_up")),
        "R0420": ("Lapse down", shocked("lapse_down")),
        "R0430": ("Lapse mass", shocked("lapse_mass")),
        "R0500": ("Expense", shocked("expense")),
        "R0700": ("Catastrophe", shocked("catastrophe")),
        "R0800": ("Diversification", diversification("life", parts)),
        "R0900": ("Life", charge("life")),
    }
    assert_holds("S.26.03", expected)


@pytest.mark.parametrize(
    ("template", "row", "french"),
    [("S.26.01", "R0110", "Baisse des taux"), ("S.13.01", "R0310", "Années 31 à 40")],
)
def test_labels_are_translated(template, row, french):
    assert written(template)[0][row].in_language("fr") == french
