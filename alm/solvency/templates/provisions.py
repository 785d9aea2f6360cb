"""The templates on technical provisions and their cash flows."""

from __future__ import annotations

from alm.solvency.record import SolvencyRecord
from alm.solvency.templates.cells import Cells, label
from assumptions.support.notices import Notice

YEAR_BANDS = [(year, year) for year in range(1, 31)] + [(31, 40), (41, 50), (51, 150)]


def technical_provisions(result: SolvencyRecord) -> Cells:
    """S.12.01. Column C0020 is with-profit business, and C0150 all life business.

    Where a row has both, with-profit business takes its share of the best estimate.
    """
    parts, total, margin = result.provisions, result.best_estimate, result.risk_margin
    own, bonuses = total - parts.unit_linked - parts.other, result.discretionary_benefits
    share = own / total if total else 1.0
    benefits = own - parts.expenses + parts.premiums
    unadjusted = result.best_estimate_without_va
    subject = 0.0 if unadjusted is None else total
    without = 0.0 if unadjusted is None else unadjusted + margin
    whole = {
        "R0010": ("as_a_whole", 0.0),
        "R0030": ("gross_best_estimate", total),
        "R0080": ("recoverables", 0.0),
        "R0090": ("net_best_estimate", total),
        "R0100": ("risk_margin", margin),
        "R0200": ("technical_provisions", total + margin),
        "R0210": ("net_technical_provisions", total + margin),
        "R0330": ("subject_to_va", subject),
        "R0340": ("provisions_without_va", without),
    }
    with_profit = {
        "R0220": ("with_surrender_option", parts.with_surrender_option),
        "R0230": ("future_benefits", benefits),
        "R0240": ("guaranteed_benefits", benefits - bonuses),
        "R0250": ("discretionary_benefits", bonuses),
        "R0260": ("future_expenses", parts.expenses),
        "R0270": ("future_premiums", parts.premiums),
        "R0280": ("other_inflows", 0.0),
        "R0300": ("surrender_value", parts.surrender_value),
        "R0370": ("profit_in_future_premiums", result.profit_in_future_premiums),
    }
    rows = {
        code: (label(name), {"C0020": share * x, "C0150": x}) for code, (name, x) in whole.items()
    }
    rows |= {code: (label(name), {"C0020": amount}) for code, (name, amount) in with_profit.items()}
    return dict(sorted(rows.items()))


def cash_flows(result: SolvencyRecord) -> Cells:
    """S.13.01, not discounted. What is paid at the valuation date counts in the first year."""
    rows: Cells = {}
    for number, (first, last) in enumerate(YEAR_BANDS, 1):
        sums = result.provisions.flows[first if first > 1 else 0 : last + 1].sum(axis=0).tolist()
        cells = dict(zip(("C0011", "C0015", "C0020", "C0030"), sums, strict=True))
        rows[f"R{number:03}0"] = (_band(first, last), cells | {"C0040": 0, "C0045": 0})
    return rows


def _band(first: int, last: int) -> Notice:
    if first == last:
        return Notice("templates.year", year=first)
    if (first, last) == YEAR_BANDS[-1]:
        return Notice("templates.later_years", first=first)
    return Notice("templates.years", first=first, last=last)
