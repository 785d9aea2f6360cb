"""What the standard formula tells its user: what was supplied, assumed or doubtful."""

from __future__ import annotations

from alm.fund.fund_settings import Portfolio
from assumptions.solvency.parameters import StandardFormula
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.notices import Notice

_MAY_BE_SUPPLIED = ("counterparty_default", "deferred_tax", "deferred_tax_adjustment")


def settled(
    given: SolvencySettings, rules: StandardFormula, portfolio: Portfolio, corporate_tax: float
) -> tuple[SolvencySettings, list[Notice]]:
    """The settings as they are applied, and a warning for each that had to be interpreted."""
    rate = corporate_tax if given.tax_rate is None else given.tax_rate
    adjustment, warnings = _symmetric_adjustment(given, rules, portfolio)
    changes = {"tax_rate": rate, "symmetric_adjustment": adjustment}
    if given.other_own_funds < 0 < rate and given.deferred_tax == "computed":
        # This key was once the only place for the deferred tax, which must not be counted twice.
        changes |= {"deferred_tax": -given.other_own_funds, "other_own_funds": 0.0}
        if given.deferred_tax_adjustment == "computed":  # a guess must not lower the SCR
            changes["deferred_tax_adjustment"] = 0.0
        warnings.append(Notice("solvency.other_own_funds_as_tax"))
    elif given.other_own_funds > 0:
        warnings.append(Notice("solvency.other_own_funds_in_tier_1"))
    if not rate and (keys := _needing_a_rate(given)):
        warnings.append(Notice("solvency.no_tax_rate", keys=keys))
    return given.model_copy(update=changes), warnings


def _needing_a_rate(given: SolvencySettings) -> list[str]:
    """The keys from which a deferred tax, or its absorption of losses, would be computed."""
    computes, absorbs = (
        each == "computed" for each in (given.deferred_tax, given.deferred_tax_adjustment)
    )
    is_used = {
        "deferred_tax": absorbs and not isinstance(given.deferred_tax, str) and given.deferred_tax,
        "tax_net_assets": computes and given.tax_net_assets is not None,
        "future_taxable_profits": (computes or absorbs) and given.future_taxable_profits,
    }
    return [f"solvency.{key}" for key, used in is_used.items() if used]


def _symmetric_adjustment(
    settings: SolvencySettings, rules: StandardFormula, portfolio: Portfolio
) -> tuple[float, list[Notice]]:
    """Article 172: the study's adjustment, held within 10% either way, or 13% from 2027."""
    given, limit = settings.symmetric_adjustment, rules.equity.corridor
    if given is None:
        matters = "equity" in portfolio.assets.table["class"] or portfolio.unit_linked is not None
        return 0.0, [Notice("solvency.no_symmetric_adjustment")] * matters
    within = min(max(given, -limit), limit)
    held = Notice("solvency.symmetric_adjustment_limited", rules=rules.name, limit=within)
    return within, [held] * (within != given)


def method_notes(given: SolvencySettings, has_ppb: bool, funds: int) -> list[Notice]:
    """`given` is what `settled` returns."""
    notes = []
    amounts = (*_MAY_BE_SUPPLIED, "surplus_funds")
    if keys := [f"solvency.{key}" for key in amounts if not isinstance(getattr(given, key), str)]:
        notes.append(Notice("solvency.supplied_amounts", keys=keys))
    if given.tax_rate and given.deferred_tax == "computed" and given.tax_net_assets is None:
        notes.append(Notice("solvency.tax_basis", rate=given.tax_rate))
    if given.tax_rate and given.deferred_tax_adjustment == "computed":
        profits = given.future_taxable_profits
        notes.append(Notice("solvency.tax_absorption", profits=profits))
    if given.surplus_funds in ("simplified", "flat"):
        notes.append(Notice("solvency.surplus_funds_method", method=given.surplus_funds))
    elif given.surplus_funds == "none" and has_ppb:
        notes.append(Notice("solvency.no_surplus_funds"))
    by_drivers = given.risk_margin_run_off == "drivers"
    notes.append(
        Notice("solvency.run_off_by_drivers" if by_drivers else "solvency.proportional_run_off")
    )
    if given.earned_premiums is None:
        notes.append(Notice("solvency.no_earned_premiums"))
    if funds > 1:
        notes.append(Notice("solvency.no_ring_fencing"))
    return notes
