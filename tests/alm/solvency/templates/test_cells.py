"""Every cell of every template holds the figure that EIOPA's row and column codes call for."""

from dataclasses import replace

import numpy as np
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


def assert_holds(template, expected, result=RESULT):
    """`expected` has each row's label and cells. No other row or cell may be there."""
    labels, cells = written(template, result)
    assert labels == {row: label for row, (label, _) in expected.items()}
    wanted = {(row, column): x for row, (_, each) in expected.items() for column, x in each.items()}
    assert cells == {
        at: x if isinstance(x, str) else approx(x, rel=1e-12) for at, x in wanted.items()
    }


def test_no_template_is_left_out_of_these_tests():
    old, new = "12.01 13.01 25.01 26.01 26.03", "02.01 22.01 23.01 26.02 28.01"
    assert list(template_rows(RESULT)) == sorted(f"S.{code}" for code in f"{old} {new}".split())


def test_technical_provisions():
    parts, total, bonuses = RESULT.provisions, RESULT.best_estimate, RESULT.discretionary_benefits
    own, units, other = total - parts.unit_linked - parts.other, parts.units, parts.scheduled
    best = np.array([own, parts.unit_linked, parts.other])
    expenses = np.array([parts.expenses, units.expenses, other.expenses])
    premiums = np.array([parts.premiums, units.premiums, other.premiums])
    benefits, margins = best + premiums - expenses, np.array(RESULT.risk_margins)

    def lines(first, second, third):
        return {"C0020": first, "C0030": second, "C0060": third, "C0150": first + second + third}

    split = {"C0020": own, "C0040": parts.unit_linked - units.with_guarantees}
    split |= {"C0050": units.with_guarantees, "C0070": parts.other, "C0150": total}
    surrenderable = parts.with_surrender_option - RESULT.surplus_funds
    ceded = RESULT.settings.reinsurers[0].recoverable
    recoverables = dict.fromkeys(split, 0) | {"C0020": ceded, "C0150": ceded}
    retained = {column: split[column] - recoverables[column] for column in split}
    expected = {
        "R0010": ("Provisions calculated as a whole", lines(0, 0, 0)),
        "R0030": ("Gross best estimate", split),
        "R0080": ("Recoverables from reinsurance", recoverables),
        "R0090": ("Best estimate less recoverables", retained),
        "R0100": ("Risk margin", lines(*margins)),
        "R0200": ("Technical provisions", lines(*best + margins)),
        "R0210": ("Technical provisions less recoverables", lines(*best + margins - [ceded, 0, 0])),
        "R0220": ("Best estimate with a surrender option", lines(surrenderable, best[1], 0)),
        "R0230": (
            "Future benefits",
            {"C0030": benefits[1], "C0060": benefits[2], "C0150": sum(benefits)},
        ),
        "R0240": (
            "Future guaranteed benefits",
            dict.fromkeys(("C0020", "C0150"), benefits[0] - bonuses),
        ),
        "R0250": ("Future discretionary benefits", dict.fromkeys(("C0020", "C0150"), bonuses)),
        "R0260": ("Future expenses", lines(*expenses)),
        "R0270": ("Future premiums", lines(*premiums)),
        "R0280": ("Other inflows", lines(0, 0, 0)),
        "R0300": ("Surrender value", lines(*(x.surrender_value for x in (parts, units, other)))),
        "R0330": ("Best estimate subject to the volatility adjustment", lines(*best)),
        "R0340": (
            "Technical provisions without it",
            lines(*margins + RESULT.best_estimates_without_va),
        ),
        "R0370": ("Expected profit in future premiums", lines(*RESULT.profits_in_future_premiums)),
    }
    assert_holds("S.12.01", expected)


def test_with_no_volatility_adjustment_no_provision_is_subject_to_it():
    _, cells = written("S.12.01", replace(RESULT, best_estimates_without_va=None))
    assert (cells["R0330", "C0150"], cells["R0340", "C0150"]) == (0, 0)


def test_cash_flows():
    def paid(*years):
        parts, cells = RESULT.provisions, {}
        for line, columns in (
            (parts, (11, 15, 20, 30, 40, 45)),
            (parts.units, (51, 55, 60, 70, 80, 85)),
            (parts.scheduled, (91, 95, 100, 110, 120, 125)),
        ):
            amounts = [*sum(line.flows[year] for year in years), 0, 0]
            cells |= {f"C{column:04}": x for column, x in zip(columns, amounts, strict=True)}
        return cells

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


@pytest.mark.parametrize(
    ("tax", "assets", "liabilities", "justified"),
    [
        (90, (0, 0), (90, 20), (-70, 0)),
        (30, (0, 40), (30, 0), (-30, -40)),
        (-5, (5, 75), (0, 0), (0, -70)),
    ],
)
def test_the_requirement(tax, assets, liabilities, justified):
    """Deferred tax absorbs 70."""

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
        "R0150": ("Loss absorption by deferred taxes", {"C0100": -70}),
        "R0200": ("SCR before any add-on", {"C0100": RESULT.scr}),
        "R0220": ("SCR", {"C0100": RESULT.scr}),
        "R0460": ("Net future discretionary benefits", {"C0100": RESULT.discretionary_benefits}),
        "R0600": ("Deferred tax assets", {"C0110": assets[0], "C0120": assets[1]}),
        "R0630": ("Deferred tax liabilities", {"C0110": liabilities[0], "C0120": liabilities[1]}),
        "R0640": ("Loss absorption by deferred taxes", {"C0130": -70}),
        "R0650": ("Justified by deferred tax liabilities", {"C0130": justified[0]}),
        "R0660": ("Justified by future profits", {"C0130": justified[1]}),
    }
    assert_holds(
        "S.25.01", expected, replace(RESULT, deferred_tax=tax, deferred_tax_adjustment=-70)
    )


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


def holding(kind):
    return {"C0020": RESULT.equities[kind].before, "C0040": RESULT.equities[kind].after}


def currencies(*codes):
    after = [RESULT.shocks[f"currency_{code}"] for code in codes]
    lost = np.array([RESULT.assets - each.assets for each in after])
    net = np.array([each.best_estimate for each in after]) - RESULT.best_estimate
    gross = net + RESULT.discretionary_benefits - [each.discretionary_benefits for each in after]
    held, owed = sum(each.exposure for each in after), RESULT.best_estimate
    charges = {"C0060": (lost + net).clip(0).sum(), "C0080": (lost + gross).clip(0).sum()}
    before = {"C0020": held, "C0030": owed, "C0040": held - lost.sum()}
    return before | charges | {"C0050": owed + net.sum(), "C0070": owed + gross.sum()}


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
        "R0221": ("Other than strategic and long-term", holding("1")),
        "R0230": ("Strategic participations", holding("strategic")),
        "R0231": ("Long-term equity", holding("long-term")),
        "R0261": ("Other than strategic and long-term", holding("2")),
        "R0270": ("Strategic participations", holding("strategic-2")),
        "R0271": ("Long-term equity", holding("long-term-2")),
        "R0291": ("Infrastructure companies", shocked("equity_infrastructure_corporate")),
        "R0292": ("Infrastructure projects", shocked("equity_infrastructure")),
        "R0293": (
            "Companies, other than strategic and long-term",
            holding("infrastructure-corporate"),
        ),
        "R0296": ("Projects, other than strategic and long-term", holding("infrastructure")),
        "R0300": ("Property", shocked("property")),
        "R0412": ("Bonds other than infrastructure", shocked("spread")),
        "R0610": ("Rise in foreign currencies", currencies("CHF")),
        "R0620": ("Fall in foreign currencies", currencies("GBP", "USD")),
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
