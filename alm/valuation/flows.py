"""The flows that make the best estimate, out of the accounts. Outflows are positive."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.projection.engine import Projection
from assumptions.support.arrays import Floats

# Each kind, and the accounts that it adds up at mid-year and at year end.
KINDS = {
    "deaths": (["deaths"], []),
    "surrenders": (["surrenders"], []),
    "partial_surrenders": (["partial_surrenders"], []),
    "annuities": (["annuities_mid_year"], ["annuities_year_end"]),
    "maturities": ([], ["maturities"]),
    "ppb_paid": ([], ["ppb_paid"]),
    "unit_linked": ([], ["unit_linked_benefits"]),
    "scheduled": (["scheduled_benefits"], []),
    "horizon": ([], ["final_reserves", "final_ppb", "final_gains"]),
    "levies": ([], ["levies"]),
    "expenses": (
        ["contract_expenses", "asset_expenses", "unit_linked_expenses", "scheduled_expenses"],
        [],
    ),
    "premiums": (["premiums", "scheduled_premiums"], []),
}
OUTSIDE_KINDS: dict[str, tuple[list[str], list[str]]] = {
    "tax": ([], ["tax"]),
    "shareholders": ([], ["dividend", "final_shareholders"]),
}
UNIT_LINKED, SCHEDULED = "(unit-linked)", "(not modelled)"


class Flow(NamedTuple):
    """Amounts by scenario and year. In year 0, both fall at the valuation date."""

    mid_year: Floats
    year_end: Floats

    def plus(self, other: Flow, sign: float = 1.0) -> Flow:
        return Flow(self.mid_year + sign * other.mid_year, self.year_end + sign * other.year_end)

    def weighted(self, weights: Flow) -> Floats:
        """The sum over the years, by scenario."""
        return (self.mid_year * weights.mid_year + self.year_end * weights.year_end).sum(axis=1)


def deflators(projection: Projection) -> Flow:
    """Mid-year flows carry half a year of the rate on cash, and are deflated from year end."""
    deflator = projection.scenarios.deflator
    return Flow(deflator * np.sqrt(1 + projection.accounts["cash_rate"]), deflator)


def flows_by_kind(projection: Projection) -> dict[str, Flow]:
    """Each of `KINDS`, with premiums negative, and their `total`.

    Then come the `guaranteed` part of that total, the `guaranteed_expenses` within it, and the
    `OUTSIDE_KINDS`, which are not part of the best estimate.
    """
    accounts, nothing = projection.accounts, np.zeros(projection.accounts.shape)

    def add_up(mid_year: list[str], year_end: list[str]) -> Flow:
        return Flow(*(sum((accounts[n] for n in names), nothing) for names in (mid_year, year_end)))

    flows = {kind: add_up(*names) for kind, names in KINDS.items()}
    flows["premiums"] = Flow(-flows["premiums"].mid_year, nothing)
    flows["horizon"] = Flow(nothing, flows["horizon"].year_end + _at_horizon(accounts["units"]))
    flows["total"] = Flow(*(sum(parts, nothing) for parts in zip(*flows.values(), strict=True)))

    products = projection.products
    own, guaranteed = (_own_flows(projection, prefix) for prefix in ("", "guaranteed_"))
    bonuses = Flow(*(part.sum(axis=-1) for part in own.plus(guaranteed, -1)))
    flows["guaranteed"] = flows["total"].plus(bonuses, -1).plus(_common_bonuses(projection), -1)
    spared = (products["expenses"] - products["guaranteed_expenses"]).sum(axis=-1)
    flows["guaranteed_expenses"] = flows["expenses"].plus(Flow(spared, nothing), -1)
    return flows | {kind: add_up(*names) for kind, names in OUTSIDE_KINDS.items()}


def product_names(projection: Projection) -> list[str]:
    business = projection.fund.liabilities
    others = [UNIT_LINKED] * bool(business.units) + [SCHEDULED] * bool(business.schedule)
    return business.products + others


def values_by_product(projection: Projection) -> Floats:
    """The best estimate and its guaranteed part, on a last axis, by scenario and product.

    Asset expenses, the PPB paid out and the final gains are shared pro rata to opening reserves.
    """
    accounts, business = projection.accounts, projection.fund.liabilities
    deflator, nothing = deflators(projection), np.zeros(accounts.shape)
    by_year = Flow(deflator.mid_year[..., None], deflator.year_end[..., None])
    reserves = projection.products["opening_reserve"]
    weights = np.where(reserves.sum(axis=-1, keepdims=True) > 0, reserves, reserves[:, :1] + 1e-300)
    weights /= weights.sum(axis=-1, keepdims=True)
    expenses = (accounts["asset_expenses"] * deflator.mid_year)[..., None] * weights
    bonuses = (_common_bonuses(projection).year_end * deflator.year_end)[..., None] * weights
    total = _own_flows(projection, "").weighted(by_year) + (expenses + bonuses).sum(axis=1)
    guaranteed = _own_flows(projection, "guaranteed_").weighted(by_year) + expenses.sum(axis=1)

    others = []
    if business.units:
        paid = accounts["unit_linked_benefits"] + _at_horizon(accounts["units"])
        others.append(Flow(accounts["unit_linked_expenses"], paid))
    if business.schedule:
        paid = accounts["scheduled_benefits"] + accounts["scheduled_expenses"]
        left = nothing + _at_horizon(accounts["scheduled_reserve"])
        others.append(Flow(paid - accounts["scheduled_premiums"], left))
    values = [flow.weighted(deflator) for flow in others]
    return np.stack([np.column_stack([part, *values]) for part in (total, guaranteed)], axis=-1)


def _own_flows(projection: Projection, prefix: str) -> Flow:
    """By product, on the actual reserve or, with the prefix `guaranteed_`, the guaranteed one."""
    products = projection.products
    mid_year = products[f"{prefix}mid_year_benefits"] + products[f"{prefix}expenses"]
    year_end = products[f"{prefix}year_end_benefits"] + _at_horizon(products[f"{prefix}reserve"])
    return Flow(mid_year - products["premiums"], year_end)


def _common_bonuses(projection: Projection) -> Flow:
    """What policyholders get without its being credited to any contract."""
    accounts = projection.accounts
    paid = accounts["ppb_paid"] + accounts["final_ppb"] + accounts["final_gains"]
    return Flow(np.zeros(accounts.shape), paid)


def _at_horizon(balances: Floats) -> Floats:
    paid = np.zeros(balances.shape)
    paid[:, -1] = balances[:, -1]
    return paid
