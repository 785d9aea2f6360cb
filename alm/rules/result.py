"""The year's result, its tax and its dividend."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.assets.capitalisation_reserve import taxable_result
from alm.rules.books import interest_paid, other_business_flows
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules


@rule
def distribute_result(rules: Rules, before: Year, now: Year) -> None:
    """Shareholders take the result after tax or make good the loss, so own funds stay level."""
    technical = now.loadings + now.penalties - now.contract_expenses - now.asset_expenses
    technical -= now.overheads
    interest = interest_paid(now) + now.discretionary_interest
    sharing = now.ppb_allocated - now.ppb_released
    reserved = now.scheduled_reserve - before.scheduled_reserve
    other_business = other_business_flows(now) + now.unit_linked_fees - reserved
    other_business -= now.death_floor_cost
    now.result = now.financial_income + technical - interest - sharing + other_business
    now.result += now.capitalisation_tax

    taxable = taxable_result(rules, now) - before.tax_losses
    now.tax = rules.tax.corporate * max(taxable, 0.0)
    now.tax_losses = max(-taxable, 0.0)
    now.dividend = now.result - now.tax
    now.cash -= now.tax + now.dividend
