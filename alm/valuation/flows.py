"""The flows that make the best estimate, out of the accounts. Outflows are positive."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from alm.projection.engine import Projection
from alm.projection.fields import add_terms, terms_of
from alm.rules.accounts import Accounts, Year, as_numbers
from alm.rules.compiled import loop_rule, measure_entry_point, rule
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
    "premiums": (["-premiums", "-unit_linked_premiums", "-scheduled_premiums"], []),
}
OUTSIDE_KINDS: dict[str, tuple[list[str], list[str]]] = {
    "tax": ([], ["tax"]),
    "shareholders": ([], ["dividend", "final_shareholders"]),
}
# The `total` is that of `KINDS`. Then come its `guaranteed` part and the expenses within that part.
FLOWS = (*KINDS, "total", "guaranteed", "guaranteed_expenses", *OUTSIDE_KINDS)
_HORIZON, _EXPENSES, TOTAL, GUARANTEED, _GUARANTEED_EXPENSES = map(
    FLOWS.index, ("horizon", "expenses", "total", "guaranteed", "guaranteed_expenses")
)
_LINES = [(KINDS | OUTSIDE_KINDS).get(name, ([], [])) for name in FLOWS]
_MID_YEAR_TERMS, _YEAR_END_TERMS = map(terms_of, zip(*_LINES, strict=True))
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
    deflator = projection.scenarios.deflator.copy()
    return Flow(deflator * np.sqrt(1 + projection.accounts["cash_rate"]), deflator)


def flows_by_kind(projection: Projection) -> dict[str, Flow]:
    """Each of `FLOWS`, with premiums negative. `OUTSIDE_KINDS` are not in the best estimate."""
    accounts = projection.accounts
    flows = np.empty((len(accounts), 2, len(FLOWS), accounts.shape[1]))
    _fill_block(accounts, as_numbers(accounts), projection.products, flows)
    return {name: Flow(flows[:, 0, kind], flows[:, 1, kind]) for kind, name in enumerate(FLOWS)}


@measure_entry_point
def _fill_block(accounts: Accounts, numbers: Floats, products: Accounts, flows: Floats) -> None:
    for s in range(len(accounts)):
        fill_flows(accounts[s], numbers[s], products[s], flows[s, 0], flows[s, 1])


@rule
def fill_flows(
    years: Accounts, numbers: Floats, products: Accounts, mid_year: Floats, year_end: Floats
) -> None:
    """One scenario's flows, by kind of `FLOWS` and year. `numbers` are its accounts too."""
    last = len(years) - 1
    add_terms(numbers, _MID_YEAR_TERMS, mid_year)
    add_terms(numbers, _YEAR_END_TERMS, year_end)
    year_end[_HORIZON, last] += years[last].units
    _add_kinds(mid_year)
    _add_kinds(year_end)
    for year in range(len(years)):
        # What is paid above the guarantees.
        benefits, expenses, closing = 0.0, 0.0, _common_bonuses(years[year])
        for product in range(products.shape[1]):
            own = products[year, product]
            benefits += own.mid_year_benefits - own.guaranteed_mid_year_benefits
            expenses += own.expenses - own.guaranteed_expenses
            closing += own.year_end_benefits - own.guaranteed_year_end_benefits
            if year == last:
                closing += own.reserve - own.guaranteed_reserve
        mid_year[GUARANTEED, year] = mid_year[TOTAL, year] - benefits - expenses
        year_end[GUARANTEED, year] = year_end[TOTAL, year] - closing
        mid_year[_GUARANTEED_EXPENSES, year] = mid_year[_EXPENSES, year] - expenses


@loop_rule
def _add_kinds(flows: Floats) -> None:
    for kind in range(TOTAL):
        for year in range(flows.shape[1]):
            flows[TOTAL, year] += flows[kind, year]


@rule
def _common_bonuses(now: Year) -> float:
    """The bonuses that belong to no contract."""
    return now.ppb_paid + now.final_ppb + now.final_gains


@rule
def common_costs(now: Year) -> float:
    """The expenses that belong to no contract."""
    return now.asset_expenses + now.overheads


def product_names(projection: Projection) -> list[str]:
    business = projection.fund.liabilities
    others = [UNIT_LINKED] * bool(business.units) + [SCHEDULED] * bool(business.schedule)
    return business.products + others


def values_by_product(projection: Projection, values: Floats) -> Floats:
    """The `values` of `deflate_products`, with the unit-linked and the scheduled business.

    What is switched stays with the row that it came from.
    """
    accounts, business = projection.accounts, projection.fund.liabilities

    def all_guaranteed(flow: Flow, commissions: Floats) -> Floats:
        deflator = deflators(projection)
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


@rule
def deflate_products(
    years: Accounts, products: Accounts, mid_year: Floats, year_end: Floats, values: Floats
) -> None:
    """Add up one scenario's best estimate, its guaranteed part and its commissions, by product.

    Common costs and bonuses are shared pro rata to opening reserves. A year that opens with no
    reserve shares them as year 0 does.
    """
    for year in range(len(years)):
        shared_as, least, held = year, 0.0, _opening_reserves(products[year], 0.0)
        if not held > 0:
            shared_as, least, held = 0, 1e-300, _opening_reserves(products[0], 1e-300)
        costs, bonuses = common_costs(years[year]), _common_bonuses(years[year])
        middle, end, left = mid_year[year], year_end[year], 1.0 if year == len(years) - 1 else 0.0
        for p in range(products.shape[1]):
            own, share = products[year, p], (products[shared_as, p].opening_reserve + least) / held
            net = share * costs - own.premiums
            early = own.mid_year_benefits + own.expenses + net
            late = own.year_end_benefits + left * own.reserve + share * bonuses
            values[p, 0] += early * middle + late * end
            early = own.guaranteed_mid_year_benefits + own.guaranteed_expenses + net
            late = own.guaranteed_year_end_benefits + left * own.guaranteed_reserve
            values[p, 1] += early * middle + late * end
            values[p, 2] += own.commissions * middle


@rule
def _opening_reserves(products: Accounts, least: float) -> float:
    held = 0.0
    for p in range(len(products)):
        held += products[p].opening_reserve + least
    return held


def _at_horizon(balances: Floats) -> Floats:
    paid = np.zeros(balances.shape)
    paid[:, -1] = balances[:, -1]
    return paid
