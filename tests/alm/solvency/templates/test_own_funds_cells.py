"""Every cell of the templates on the balance sheet, own funds, default and the MCR."""

from dataclasses import replace

import numpy as np
import pytest

from tests.alm.solvency.templates.test_cells import RESULT, assert_holds, written

GIVEN, DEBT = RESULT.settings, RESULT.settings.subordinated_debt


@pytest.mark.parametrize(("tax", "asset", "liability"), [(70, 0, 70), (-30, 30, 0)])
def test_the_balance_sheet(tax, asset, liability):
    held = {name: np.array(item) for name, item in RESULT.investments.items()}
    linked, linked_margin = RESULT.provisions.unit_linked, RESULT.risk_margins.unit_linked
    life, life_margin = RESULT.best_estimate - linked, RESULT.risk_margin - linked_margin
    equities = held["listed_equity"] + held["unlisted_equity"]
    bonds = held["government_bonds"] + held["corporate_bonds"]
    invested = held["property"] + held["participations"] + equities + bonds + held["funds"]
    owed_to_us, books = GIVEN.receivables + GIVEN.overdue_receivables, RESULT.book_provisions
    assets = invested + held["units"] + held["cash"] + owed_to_us + GIVEN.other_assets + (asset, 0)
    ceded = [GIVEN.reinsurers[0].recoverable] * 2
    assets += ceded
    provisions = np.array([life + life_margin, books["reserves"]])
    units = np.array([linked + linked_margin, held["units"][1]])
    debts = provisions + units + held["overdrafts"] + DEBT.total + GIVEN.other_liabilities
    debts += (liability, books["pre"])
    pairs = {
        "R0040": ("Deferred tax assets", (asset, 0)),
        "R0070": ("Investments", invested),
        "R0080": ("Property", held["property"]),
        "R0090": ("Participations", held["participations"]),
        "R0100": ("Equities", equities),
        "R0110": ("Listed equity", held["listed_equity"]),
        "R0120": ("Unlisted equity", held["unlisted_equity"]),
        "R0130": ("Bonds", bonds),
        "R0140": ("Government bonds", held["government_bonds"]),
        "R0150": ("Corporate bonds", held["corporate_bonds"]),
        "R0180": ("Collective investment undertakings", held["funds"]),
        "R0220": ("Assets of unit-linked contracts", held["units"]),
        "R0270": ("Recoverables from reinsurance", ceded),
        "R0310": ("Life recoverables, without unit-linked", ceded),
        "R0330": ("Life recoverables, without health and unit-linked", ceded),
        "R0360": ("Insurance and intermediaries receivables", [owed_to_us] * 2),
        "R0410": ("Cash", held["cash"]),
        "R0420": ("Other assets", [GIVEN.other_assets] * 2),
        "R0500": ("Total assets", assets),
        "R0600": ("Life provisions, without unit-linked", provisions),
        "R0650": ("Life provisions, without health and unit-linked", provisions),
        "R0690": ("Unit-linked provisions", units),
        "R0780": ("Deferred tax liabilities", (liability, 0)),
        "R0800": ("Debts to credit institutions", held["overdrafts"]),
        "R0850": ("Subordinated liabilities", [DEBT.total] * 2),
        "R0870": ("Subordinated liabilities in basic own funds", [DEBT.total] * 2),
        "R0880": ("Other liabilities", [GIVEN.other_liabilities] * 2),
        "R0900": ("Total liabilities", debts),
        "R1000": ("Excess of assets over liabilities", assets - debts),
    }
    expected = {row: (text, {"C0010": x, "C0020": y}) for row, (text, (x, y)) in pairs.items()} | {
        "R0670": ("Best estimate", {"C0010": life}),
        "R0680": ("Risk margin", {"C0010": life_margin}),
        "R0710": ("Best estimate", {"C0010": linked}),
        "R0720": ("Risk margin", {"C0010": linked_margin}),
        "R0730": ("Other technical provisions", {"C0020": books["pre"]}),
    }
    assert_holds("S.02.01", expected, replace(RESULT, deferred_tax=tax))


def test_own_funds():
    def tiers(*amounts):
        cells = {f"C00{column}0": x for column, x in enumerate(amounts, 2) if x is not None}
        return cells | {"C0010": sum(cells.values())}

    items, profit = (
        GIVEN.share_capital + RESULT.surplus_funds + 30,
        RESULT.profit_in_future_premiums,
    )
    reserve = RESULT.excess_of_assets - GIVEN.foreseeable_dividends - items
    expected = {
        "R0010": ("Share capital", tiers(GIVEN.share_capital)),
        "R0070": ("Surplus funds", tiers(RESULT.surplus_funds)),
        "R0130": ("Reconciliation reserve", tiers(reserve)),
        "R0140": ("Subordinated liabilities", tiers(None, DEBT.tier_1, DEBT.tier_2, DEBT.tier_3)),
        "R0160": ("Net deferred tax assets", tiers(None, None, None, 30)),
        "R0180": ("Other own funds", tiers(GIVEN.other_own_funds)),
        "R0290": ("Basic own funds", tiers(*RESULT.tiers["available"])),
        "R0500": ("Available to meet the SCR", tiers(*RESULT.tiers["available"])),
        "R0510": ("Available to meet the MCR", tiers(*RESULT.tiers["available"][:3])),
        "R0540": ("Eligible to meet the SCR", tiers(*RESULT.tiers["scr"])),
        "R0550": ("Eligible to meet the MCR", tiers(*RESULT.tiers["mcr"][:3])),
        "R0580": ("SCR", {"C0010": RESULT.scr}),
        "R0600": ("MCR", {"C0010": RESULT.mcr}),
        "R0620": ("Coverage of the SCR", {"C0010": RESULT.coverage_ratio}),
        "R0640": ("Coverage of the MCR", {"C0010": RESULT.mcr_coverage}),
        "R0700": ("Excess of assets over liabilities", {"C0060": RESULT.excess_of_assets}),
        "R0720": ("Foreseeable dividends", {"C0060": GIVEN.foreseeable_dividends}),
        "R0730": ("Other basic own fund items", {"C0060": items}),
        "R0760": ("Reconciliation reserve", {"C0060": reserve}),
        "R0770": ("Expected profit in future premiums, life", {"C0060": profit}),
        "R0790": ("Expected profit in future premiums", {"C0060": profit}),
    }
    assert_holds("S.23.01", expected, replace(RESULT, deferred_tax=-30))


def test_the_impact_of_the_volatility_adjustment():
    figures = {
        "R0010": ("Technical provisions", lambda r: r.best_estimate + r.risk_margin),
        "R0020": ("Basic own funds", lambda r: r.basic_own_funds),
        "R0030": ("Excess of assets over liabilities", lambda r: r.excess_of_assets),
        "R0050": ("Eligible to meet the SCR", lambda r: r.own_funds),
        "R0060": ("Tier 1", lambda r: sum(r.tiers["scr"][:2])),
        "R0070": ("Tier 2", lambda r: r.tiers["scr"].tier_2),
        "R0080": ("Tier 3", lambda r: r.tiers["scr"].tier_3),
        "R0090": ("SCR", lambda r: r.scr),
        "R0100": ("Eligible to meet the MCR", lambda r: r.mcr_own_funds),
        "R0110": ("MCR", lambda r: r.mcr),
        "R0120": ("Coverage of the SCR", lambda r: r.coverage_ratio),
        "R0130": ("Coverage of the MCR", lambda r: r.mcr_coverage),
    }
    expected = {}
    for row, (text, of) in figures.items():
        base, without = of(RESULT), of(RESULT.without_va)
        amounts = (base, base, 0, base, 0, without, without - base, without, 0, without - base)
        expected[row] = (text, {f"C{10 * n:04}": x for n, x in enumerate(amounts, 1)})
    assert_holds("S.22.01", expected)


def test_with_no_adjustment_it_has_no_impact_and_one_that_was_not_computed_is_left_empty():
    skipped = replace(RESULT, without_va_source=None)
    assert ("R0090", "C0070") not in written("S.22.01", skipped)[1]
    _, cells = written("S.22.01", replace(skipped, best_estimate_without_va=None))
    assert (cells["R0090", "C0060"], cells["R0090", "C0070"]) == (RESULT.scr, 0)


def test_counterparty_default():
    risk, module = RESULT.counterparty_default, RESULT.modules["default"]
    expected = {
        "R0100": ("Type 1 exposures", {"C0080": risk.type_1}),
        "R0300": ("Type 2 exposures", {"C0080": risk.type_2}),
        "R0310": ("Owed by intermediaries for over 3 months", {"C0050": GIVEN.overdue_receivables}),
        "R0320": ("Other type 2 exposures", {"C0050": GIVEN.receivables}),
        "R0330": ("Diversification", {"C0080": risk.total - risk.type_1 - risk.type_2}),
        "R0400": ("Default", {"C0070": module.net, "C0080": module.gross}),
    }
    for number, bank in enumerate(risk.banks[:10], 1):
        cells = {"C0020": bank.name, "C0050": bank.loss_given_default, "C0060": bank.probability}
        expected[f"R0{10 + number}0"] = (f"Single name {number}", cells)
    assert_holds("S.26.02", expected)


def test_the_mcr():
    result = replace(RESULT, best_estimate=5e6, linear_mcr=2e6)
    parts, limits, bonuses = result.provisions, result.mcr_limits, result.discretionary_benefits
    guaranteed = 5e6 - GIVEN.reinsurers[0].recoverable - bonuses - parts.unit_linked - parts.other
    expected = {
        "R0200": ("Linear MCR, life", {"C0040": 2e6}),
        "R0210": ("With-profit: guaranteed benefits", {"C0050": guaranteed}),
        "R0220": ("With-profit: discretionary benefits", {"C0050": bonuses}),
        "R0230": ("Unit-linked obligations", {"C0050": parts.unit_linked}),
        "R0240": ("Other life obligations", {"C0050": parts.other}),
        "R0250": ("Capital at risk", {"C0060": parts.capital_at_risk}),
        "R0300": ("Linear MCR", {"C0070": 2e6}),
        "R0310": ("SCR", {"C0070": result.scr}),
        "R0320": ("MCR cap", {"C0070": limits.highest}),
        "R0330": ("MCR floor", {"C0070": limits.lowest}),
        "R0340": ("Combined MCR", {"C0070": limits.highest}),
        "R0350": ("Absolute floor of the MCR", {"C0070": limits.floor}),
        "R0400": ("MCR", {"C0070": result.mcr}),
    }
    assert_holds("S.28.01", expected, result)
