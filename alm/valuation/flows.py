"""The flows that make the best estimate, out of the accounts. Outflows are positive."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from alm.projection.engine import Projection
from alm.projection.fields import add_up
from alm.rules.accounts import Accounts
from assumptions.support.arrays import Floats
from assumptions.support.jit import array_loop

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
    "premiums": (["-premiums", "-unit_linked_premiums", "-scheduled_premiums"], []),
}
OUTSIDE_KINDS: dict[str, tuple[list[str], list[str]]] = {
    "tax": ([], ["tax"]),
    "shareholders": ([], ["dividend", "final_shareholders"]),
}
_TOTAL = tuple([*chain(*names)] for names in zip(*KINDS.values(), strict=True))
# These belong to no contract.
_COMMON_COSTS = ["asset_expenses", "overheads"]
_COMMON_BONUSES = ["ppb_paid", "final_ppb", "final_gains"]
UNIT_LINKED, SCHEDULED = "(unit-linked)", "(not modelled)"


class Flow(NamedTuple):
    """Amounts by scenario and year. In year 0, both fall at the valuation date."""

    mid_year: Floats
    year_end: Floats

    def weighted(self, weights: Flow) -> Floats:
        """The sum over the years, by scenario."""
        mid_year, year_end = map(partial(np.einsum, "...t,...t->..."), self, weights)
        return np.asarray(mid_year + year_end)


def deflators(projection: Projection) -> Flow:
    """Mid-year flows carry half a year of the rate on cash, and are deflated from year end."""
    deflator = projection.scenarios.deflator
    return Flow(deflator * np.sqrt(1 + projection.accounts["cash_rate"]), deflator)


def flows_by_kind(projection: Projection, kinds: Iterable[str] = KINDS) -> dict[str, Flow]:
    """Each of `kinds`, with premiums negative, and the `total` of all `KINDS`.

    Then come the `guaranteed` part of that total, the `guaranteed_expenses` within it, and the
    `OUTSIDE_KINDS`, which are not part of the best estimate. `kinds` must hold the expenses.
    """
    accounts = projection.accounts
    lines = {kind: KINDS[kind] for kind in kinds} | {"total": _TOTAL} | OUTSIDE_KINDS
    common, *sums = add_up(accounts, [_COMMON_BONUSES, *chain(*lines.values())])
    flows = dict(zip(lines, map(Flow, sums[::2], sums[1::2]), strict=True))
    for kind in flows.keys() & {"horizon", "total"}:
        flows[kind].year_end[:, -1] += accounts["units"][:, -1]

    benefits, expenses, year_end = above = np.empty((3, *accounts.shape))
    _above_guarantee(projection.products, above)
    total, spent = flows["total"], flows["expenses"]
    guaranteed = Flow(total.mid_year - benefits - expenses, total.year_end - year_end - common)
    outside = {kind: flows.pop(kind) for kind in OUTSIDE_KINDS}
    flows["guaranteed"] = guaranteed
    flows["guaranteed_expenses"] = Flow(spent.mid_year - expenses, spent.year_end)
    return flows | outside


@array_loop
def _above_guarantee(products: Accounts, sums: Floats) -> None:
    """What mid-year benefits, expenses and year-end benefits owe to more than the guarantees."""
    count, dates, size = products.shape
    for s in range(count):
        for year in range(dates):
            benefits = expenses = year_end = 0.0
            for p in range(size):
                own = products[s, year, p]
                benefits += own.mid_year_benefits - own.guaranteed_mid_year_benefits
                expenses += own.expenses - own.guaranteed_expenses
                year_end += own.year_end_benefits - own.guaranteed_year_end_benefits
                if year == dates - 1:
                    year_end += own.reserve - own.guaranteed_reserve
            sums[0, s, year], sums[1, s, year], sums[2, s, year] = benefits, expenses, year_end


def product_names(projection: Projection) -> list[str]:
    business = projection.fund.liabilities
    others = [UNIT_LINKED] * bool(business.units) + [SCHEDULED] * bool(business.schedule)
    return business.products + others


def values_by_product(projection: Projection, deflator: Flow) -> Floats:
    """The best estimate, its guaranteed part and its commissions, by scenario and product.

    Asset expenses, overheads, the PPB paid out and the final gains are shared pro rata to opening
    reserves. What is switched stays with the row that it came from.
    """
    accounts, business = projection.accounts, projection.fund.liabilities
    values = np.zeros((len(accounts), projection.products.shape[-1], 3))
    costs, bonuses = add_up(accounts, [_COMMON_COSTS, _COMMON_BONUSES])
    _deflate_products(projection.products, *deflator, costs, bonuses, values)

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
        flow = Flow(paid - accounts["scheduled_premiums"], owed)
        parts.append(all_guaranteed(flow, np.zeros(accounts.shape)))
    return np.concatenate(parts, axis=1)


@array_loop
def _deflate_products(
    products: Accounts,
    mid_year: Floats,
    year_end: Floats,
    costs: Floats,
    bonuses: Floats,
    values: Floats,
) -> None:
    """A year that opens with no reserve shares its `costs` and `bonuses` as year 0 does."""
    count, dates, size = products.shape
    for s in range(count):
        for year in range(dates):
            shared_as, least, held = year, 0.0, _opening_reserves(products[s, year], 0.0)
            if not held > 0:
                shared_as, least, held = 0, 1e-300, _opening_reserves(products[s, 0], 1e-300)
            middle, end = mid_year[s, year], year_end[s, year]
            left = 1.0 if year == dates - 1 else 0.0
            for p in range(size):
                own = products[s, year, p]
                share = (products[s, shared_as, p].opening_reserve + least) / held
                net = share * costs[s, year] - own.premiums
                early = own.mid_year_benefits + own.expenses + net
                late = own.year_end_benefits + left * own.reserve + share * bonuses[s, year]
                values[s, p, 0] += early * middle + late * end
                early = own.guaranteed_mid_year_benefits + own.guaranteed_expenses + net
                late = own.guaranteed_year_end_benefits + left * own.guaranteed_reserve
                values[s, p, 1] += early * middle + late * end
                values[s, p, 2] += own.commissions * middle


@array_loop
def _opening_reserves(products: Accounts, least: float) -> float:
    held = 0.0
    for p in range(len(products)):
        held += products[p].opening_reserve + least
    return held


def common_costs(accounts: Accounts) -> Floats:
    """The expenses that belong to no contract."""
    return np.asarray(add_up(accounts, [_COMMON_COSTS])[0])


def _at_horizon(balances: Floats) -> Floats:
    paid = np.zeros(balances.shape)
    paid[:, -1] = balances[:, -1]
    return paid
