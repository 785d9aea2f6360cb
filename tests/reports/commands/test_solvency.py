"""Every figure that `euroalm scr` prints or writes stands under its own name."""

import json
import re

import pytest
from rich.console import Console

from reports.commands.solvency import solvency_output
from reports.output import json_text
from tests.solvency_cases import TOTALS, invented_solvency

RESULTS = [invented_solvency("2015"), invented_solvency("2027")]
MODULE_ROWS = [
    *(("Market", "market"), ("interest up", "interest_up")),
    *(("interest down (kept)", "interest_down"), ("equity", "equity"), ("property", "property")),
    *(("spread", "spread"), ("concentration", "concentration"), ("currency", "currency")),
    *(("Default", "default"), ("Life", "life"), ("mortality", "mortality")),
    *(("longevity", "longevity"), ("lapse up (kept)", "lapse_up"), ("lapse down", "lapse_down")),
    *(("mass lapse", "lapse_mass"), ("expense", "expense"), ("catastrophe", "catastrophe")),
]
TOTAL_ROWS = {
    "Basic SCR, gross": "bscr",
    "net": "net_bscr",
    "Absorbed by provisions": "adjustment",
    "Absorbed by deferred tax": "deferred_tax_adjustment",
    "Operational risk": "operational",
    "SCR": "scr",
    "MCR": "mcr",
    "Assets": "assets",
    "Other assets less debts": "net_outside",
    "Best estimate": "best_estimate",
    "discretionary benefits": "discretionary_benefits",
    "Risk margin": "risk_margin",
    "Deferred tax liability": "deferred_tax",
    "Excess of assets": "excess_of_assets",
    "surplus funds": "surplus_funds",
    "Basic own funds": "basic_own_funds",
    "Own funds": "own_funds",
    "for the MCR": "mcr_own_funds",
    "Coverage of the SCR": "coverage_ratio",
    "Coverage of the MCR": "mcr_coverage",
}


def printed(results):
    """The cells of each line that has several."""
    screen = Console(width=200, color_system=None)
    with screen.capture() as captured:
        solvency_output(results, "A fund").show(screen)
    lines = (re.split(r" {2,}", line.strip()) for line in captured.get().splitlines())
    return [cells for cells in lines if len(cells) > 1]


@pytest.mark.parametrize("results", [RESULTS[:1], RESULTS], ids=["one set of rules", "both"])
def test_every_printed_figure(results):
    expected = []
    for result in results:
        expected.append([f"{result.rules} rules", "Gross", "Std error", "Net", "Std error"])
        for label, name in MODULE_ROWS:
            of = result.modules[name]
            figures = (of.gross, of.gross_standard_error, of.net, of.net_standard_error)
            expected.append([label, *(f"{figure:,.0f}" for figure in figures)])
    expected.append([text for each in results for text in (f"{each.rules} rules", "Std error")])
    for label, name in TOTAL_ROWS.items():
        form = ".1%" if label.startswith("Coverage") else ",.0f"
        pairs = ((getattr(each, name), each.standard_errors.get(name)) for each in results)
        expected.append(
            [label, *(format(x, form) for pair in pairs for x in pair if x is not None)]
        )
    tiers = {"Tier 1": "tier_1", "Tier 1, restricted": "restricted_tier_1"}
    for result in results:
        expected.append(
            [f"{result.rules} rules", "Available", "For the SCR", "Std error", "For the MCR"]
        )
        for label, name in (tiers | {"Tier 2": "tier_2", "Tier 3": "tier_3"}).items():
            available, scr, mcr = result.by_tier.loc[name, ["available", "scr", "mcr"]]
            figures = (available, scr, result.standard_errors[name], mcr)
            expected.append([label, *(f"{figure:,.0f}" for figure in figures)])
    assert printed(results) == expected


def test_each_segregated_fund_has_its_column():
    result = invented_solvency(with_funds=True)
    lines, funds = printed([result]), result.funds.values()
    table = {label: cells for label, *cells in lines[lines.index(["2015 rules", "Main", "PER"]) :]}
    assert table["Best estimate"] == [f"{fund.best_estimate:,.0f}" for fund in funds]
    assert table["Net loss, lapse mass"] == [f"{fund.net['lapse_mass']:,.0f}" for fund in funds]


def test_every_figure_of_the_json():
    document = json.loads(json_text(solvency_output(RESULTS, "")))
    for result in RESULTS:
        own = document[result.rules]
        for name in (*TOTALS, "assets", "standard_errors", "kept", "adverse_reserves"):
            assert own[name] == getattr(result, name)
        for name in ("modules", "shocks", "tiers"):
            assert own[name] == {key: of._asdict() for key, of in getattr(result, name).items()}
        assert own["note_codes"] == ["solvency.proportional_run_off", "solvency.no_earned_premiums"]
        assert own["warning_codes"] == ["solvency.no_symmetric_adjustment"]
        assert own["warnings"] == ["There is no solvency.symmetric_adjustment: it is taken as 0."]


def test_each_table_holds_its_own_rules():
    tables = solvency_output(RESULTS, "").tables
    modules = {(row["rules"], row["module"]): row for row in tables["modules"]()}
    for result in RESULTS:
        rows = {row["row"]: row for row in tables[f"S.25.01_{result.rules}"]()}
        assert rows["R0220"]["C0100"] == result.scr
        for name, module in result.modules.items():
            assert modules[result.rules, name].items() >= module._asdict().items()
