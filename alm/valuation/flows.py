"""The flows that make the best estimate, out of the accounts. Outflows are positive."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.projection.engine import Projection
from alm.rules.accounts import PRODUCT_FIELDS, Accounts, as_numbers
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
_GUARANTEED_TOO = ("mid_year_benefits", "expenses", "year_end_benefits", "reserve")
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

    own = _by_field(np.einsum("stpf->stf", as_numbers(projection.products)))
    above = {name: own[name] - own[f"guaranteed_{name}"] for name in _GUARANTEED_TOO}
    year_end = above["year_end_benefits"] + _at_horizon(above["reserve"])
    bonuses = Flow(above["mid_year_benefits"] + above["expenses"], year_end)
    flows["guaranteed"] = flows["total"].plus(bonuses, -1).plus(_common_bonuses(projection), -1)
    flows["guaranteed_expenses"] = flows["expenses"].plus(Flow(above["expenses"], nothing), -1)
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
    records, reserves = (
        as_numbers(projection.products),
        projection.products["opening_reserve"].copy(),
    )
    held = np.einsum("stp->st", reserves)
    if not (held > 0).all():
        reserves = np.where(held[..., None] > 0, reserves, reserves[:, :1] + 1e-300)
        held = np.einsum("stp->st", reserves)
    weights = reserves / held[..., None]
    expenses = np.einsum("st,stp->sp", common_costs(accounts) * deflator.mid_year, weights)
    bonuses = np.einsum(
        "st,stp->sp", _common_bonuses(projection).year_end * deflator.year_end, weights
    )
    mid_year, year_end = (_by_field(np.einsum("stpf,st->spf", records, each)) for each in deflator)
    left = _by_field(records[:, -1] * deflator.year_end[:, -1, None, None])

    def own_flows(prefix: str) -> Floats:
        paid = mid_year[f"{prefix}mid_year_benefits"] + mid_year[f"{prefix}expenses"]
        paid += year_end[f"{prefix}year_end_benefits"] + left[f"{prefix}reserve"]
        return paid - mid_year["premiums"] + expenses

    values = np.dstack([own_flows("") + bonuses, own_flows("guaranteed_"), mid_year["commissions"]])

    def all_guaranteed(flow: Flow, commissions: Floats) -> Floats:
        worth, paid = flow.weighted(deflator), (commissions * deflator.mid_year).sum(axis=1)
        return np.column_stack([worth, worth, paid])[:, None]

    parts = [values[:, : len(business.products)]]
    if units := projection.unit_flows:
        in_euros = values[:, len(business.products) :].sum(axis=1, keepdims=True)
        parts.append(all_guaranteed(Flow(*units[:2]), units.commissions) + in_euros)
    if business.schedule:
        paid = accounts["scheduled_benefits"] + accounts["scheduled_expenses"]
        owed = _at_horizon(accounts["scheduled_reserve"])
        parts.append(all_guaranteed(Flow(paid - accounts["scheduled_premiums"], owed), nothing))
    return np.concatenate(parts, axis=1)


def common_costs(accounts: Accounts) -> Floats:
    """The expenses that belong to no contract."""
    return accounts["asset_expenses"] + accounts["overheads"]


def _by_field(numbers: Floats) -> dict[str, Floats]:
    """Name the last axis. Summing products' records whole is much quicker than field by field."""
    return dict(zip(PRODUCT_FIELDS, np.moveaxis(numbers, -1, 0), strict=True))


def _common_bonuses(projection: Projection) -> Flow:
    """What policyholders get without its being credited to any contract."""
    accounts = projection.accounts
    paid = accounts["ppb_paid"] + accounts["final_ppb"] + accounts["final_gains"]
    return Flow(np.zeros(accounts.shape), paid)


def _at_horizon(balances: Floats) -> Floats:
    paid = np.zeros(balances.shape)
    paid[:, -1] = balances[:, -1]
    return paid
