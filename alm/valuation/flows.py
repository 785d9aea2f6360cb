"""The flows that make the best estimate, out of the accounts. Outflows are positive."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.projection.engine import Projection
from alm.rules.accounts import Accounts
from assumptions.support.arrays import Floats

# Each kind, and the accounts that it adds up at mid-year and at year end.
KINDS = {
    "deaths": (["deaths"], []),
    "surrenders": (["surrenders"], []),
    "partial_surrenders": (["partial_surrenders"], []),
    "annuities": (["annuities_mid_year"], ["annuities_year_end"]),
    "maturities": ([], ["maturities"]),
    "ppb_paid": ([], ["ppb_paid"]),
    "unit_linked": ([], ["unit_linked_benefits", "death_floor_cost"]),
    "scheduled": (["scheduled_benefits"], []),
    "horizon": ([], ["final_reserves", "final_ppb", "final_gains"]),
    "levies": ([], ["levies"]),
    "expenses": (
        [
            "contract_expenses",
            "asset_expenses",
            "overheads",
            "unit_linked_expenses",
            "scheduled_expenses",
        ],
        [],
    ),
    "premiums": (["premiums", "unit_linked_premiums", "scheduled_premiums"], []),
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
    """The best estimate, its guaranteed part and its commissions, by scenario and product.

    Asset expenses, overheads, the PPB paid out and the final gains are shared pro rata to opening
    reserves. What is switched stays with the row that it came from.
    """
    accounts, business = projection.accounts, projection.fund.liabilities
    deflator, nothing = deflators(projection), np.zeros(accounts.shape)
    by_year = Flow(deflator.mid_year[..., None], deflator.year_end[..., None])
    reserves = projection.products["opening_reserve"]
    weights = np.where(reserves.sum(axis=-1, keepdims=True) > 0, reserves, reserves[:, :1] + 1e-300)
    weights /= weights.sum(axis=-1, keepdims=True)
    expenses = (common_costs(accounts) * deflator.mid_year)[..., None] * weights
    bonuses = (_common_bonuses(projection).year_end * deflator.year_end)[..., None] * weights
    total = _own_flows(projection, "").weighted(by_year) + (expenses + bonuses).sum(axis=1)
    guaranteed = _own_flows(projection, "guaranteed_").weighted(by_year) + expenses.sum(axis=1)
    commissions = np.einsum("stp,st->sp", projection.products["commissions"], deflator.mid_year)
    values = np.stack([total, guaranteed, commissions], axis=-1)

    def all_guaranteed(flow: Flow, commissions: Floats) -> Floats:
        worth, paid = flow.weighted(deflator), (commissions * deflator.mid_year).sum(axis=1)
        return np.column_stack([worth, worth, paid])[:, None]

    parts = [values[:, : len(business.products)]]
    if units := projection.unit_flows:
        in_euros = values[:, len(business.products) :].sum(axis=1, keepdims=True)
        parts.append(all_guaranteed(Flow(*units[:2]), units.commissions) + in_euros)
    if business.schedule:
        paid = accounts["scheduled_benefits"] + accounts["scheduled_expenses"]
        left = _at_horizon(accounts["scheduled_reserve"])
        parts.append(all_guaranteed(Flow(paid - accounts["scheduled_premiums"], left), nothing))
    return np.concatenate(parts, axis=1)


def common_costs(accounts: Accounts) -> Floats:
    """The expenses that belong to no contract."""
    return accounts["asset_expenses"] + accounts["overheads"]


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
