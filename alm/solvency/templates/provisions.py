"""The templates on technical provisions and their cash flows."""

from __future__ import annotations

import numpy as np

from alm.solvency.record import SolvencyRecord
from alm.solvency.templates.cells import Cells, label
from assumptions.support.notices import Notice

YEAR_BANDS = [(year, year) for year in range(1, 31)] + [(31, 40), (41, 50), (51, 150)]
# With-profit, unit-linked and other business.
LINES = ("C0020", "C0030", "C0060")
# For a best estimate, unit-linked business is split: without guarantees, then with them.
BEST_ESTIMATE_LINES = ("C0020", "C0040", "C0050", "C0070")
# For each line: guaranteed and discretionary benefits, expenses, premiums, inflows, recoverables.
FLOW_COLUMNS = (
    ("C0011", "C0015", "C0020", "C0030", "C0040", "C0045"),
    ("C0051", "C0055", "C0060", "C0070", "C0080", "C0085"),
    ("C0091", "C0095", "C0100", "C0110", "C0120", "C0125"),
)


def technical_provisions(result: SolvencyRecord) -> Cells:
    """S.12.01. Column C0150 is the total of the lines of business."""
    parts, bonuses = result.provisions, result.discretionary_benefits
    lines, units, nothing = (parts, parts.units, parts.scheduled), parts.units, np.zeros(3)
    own = result.best_estimate - parts.unit_linked - parts.other
    best, margins = np.array([own, parts.unit_linked, parts.other]), np.array(result.risk_margins)
    expenses, premiums, surrender = (
        np.array([getattr(line, name) for line in lines])
        for name in ("expenses", "premiums", "surrender_value")
    )
    benefits, unadjusted = best - expenses + premiums, result.best_estimates_without_va
    ceded = result.settings.recoverables
    split = [own, parts.unit_linked - units.with_guarantees, units.with_guarantees, parts.other]
    by_line = {
        "R0010": ("as_a_whole", nothing),
        "R0100": ("risk_margin", margins),
        "R0200": ("technical_provisions", best + margins),
        "R0210": ("net_technical_provisions", best + margins - [ceded, 0, 0]),
        "R0220": (
            "with_surrender_option",
            np.array([parts.with_surrender_option - result.surplus_funds, parts.unit_linked, 0]),
        ),
        "R0230": ("future_benefits", benefits),
        "R0260": ("future_expenses", expenses),
        "R0270": ("future_premiums", premiums),
        "R0280": ("other_inflows", nothing),
        "R0300": ("surrender_value", surrender),
        "R0330": ("subject_to_va", nothing if unadjusted is None else best),
        "R0340": ("provisions_without_va", nothing if unadjusted is None else margins + unadjusted),
        "R0370": ("profit_in_future_premiums", np.array(result.profits_in_future_premiums)),
    }
    best_estimates = {
        "R0030": ("gross_best_estimate", np.array(split)),
        "R0080": ("recoverables", np.array([ceded, 0, 0, 0])),
        "R0090": ("net_best_estimate", np.array([own - ceded, *split[1:]])),
    }
    with_profit = {
        "R0240": ("guaranteed_benefits", benefits[:1] - bonuses),
        "R0250": ("discretionary_benefits", np.array([bonuses])),
    }
    rows: Cells = {}
    totals = {"R0030": result.best_estimate, "R0090": result.best_estimate - ceded}
    for columns, found in (
        (LINES, by_line),
        (BEST_ESTIMATE_LINES, best_estimates),
        (LINES[:1], with_profit),
    ):
        for code, (name, amounts) in found.items():
            cells = dict(zip(columns, amounts.tolist(), strict=True))
            cells["C0150"] = totals.get(code, float(amounts.sum()))
            if code == "R0230":  # with-profit benefits are in the next two rows instead
                del cells["C0020"]
            rows[code] = (label(name), cells)
    return rows


def cash_flows(result: SolvencyRecord) -> Cells:
    """S.13.01, not discounted. What is paid at the valuation date counts in the first year."""
    parts, rows = result.provisions, Cells()
    for number, (first, last) in enumerate(YEAR_BANDS, 1):
        cells: dict[str, float] = {}
        all_flows = (parts.flows, parts.units.flows, parts.scheduled.flows)
        for columns, flows in zip(FLOW_COLUMNS, all_flows, strict=True):
            sums = flows[first if first > 1 else 0 : last + 1].sum(axis=0).tolist()
            cells |= zip(columns, [*sums, 0, 0], strict=True)
        rows[f"R{number:03}0"] = (_band(first, last), cells)
    return rows


def _band(first: int, last: int) -> Notice:
    if first == last:
        return Notice("templates.year", year=first)
    if (first, last) == YEAR_BANDS[-1]:
        return Notice("templates.later_years", first=first)
    return Notice("templates.years", first=first, last=last)
