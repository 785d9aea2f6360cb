"""The statutory accounts of a year of the plan: its result, its flows and its closing books."""

from __future__ import annotations

from alm.fund.ledger import Ledger
from alm.rules.accounts import Year

# Each line is a sum of the year's records, and a "-" takes one off. The lines add up to the result.
_RESULT = {
    "financial_income": "financial_income capitalisation_tax",
    "charges": "loadings penalties",
    "expenses": "-contract_expenses -asset_expenses -overheads",
    "interest_credited": "-guaranteed_interest -exit_interest -discretionary_interest",
    "ppb_change": "ppb_released -ppb_allocated",
    "unit_linked": "unit_linked_fees unit_linked_loadings -unit_linked_expenses -death_floor_cost",
    "schedule": "scheduled_premiums -scheduled_benefits -scheduled_expenses",
}
_FLOWS = {
    "premiums": "premiums unit_linked_premiums",
    "surrenders": "surrenders partial_surrenders",
    "other_benefits": "deaths maturities annuities_mid_year annuities_year_end ppb_paid",
    "unit_linked_benefits": "unit_linked_benefits",
}
RESULT_LINES = (*_RESULT, "result", "tax", "dividend")
FLOW_LINES = tuple(_FLOWS)
BOOK_LINES = (
    *("book_assets", "reserves", "ppb", "capitalisation_reserve", "pre", "book_own_funds"),
    "unrealised_gains",
)


def income_statement(before: Year, now: Year) -> dict[str, float]:
    """`RESULT_LINES` and `FLOW_LINES`. Among the first, what lowers the result is negative."""
    lines = {name: _total(now, terms) for name, terms in _RESULT.items()}
    lines["schedule"] -= float(now.scheduled_reserve - before.scheduled_reserve)
    lines |= {name: float(now[name]) for name in ("result", "tax", "dividend")}
    return lines | {name: _total(now, terms) for name, terms in _FLOWS.items()}


def statutory_books(ledger: Ledger) -> dict[str, float]:
    """`BOOK_LINES`, without units. Book assets are the sum of the five lines after them."""
    book = sum(each.book_value for each in ledger.assets)
    provisions = [ledger.ppb, ledger.capitalisation_reserve, ledger.pre, ledger.book_own_funds]
    reserves = sum(each.reserve for each in ledger.products) + ledger.other_reserves
    gains = sum(each.market_value for each in ledger.assets) - book
    return dict(zip(BOOK_LINES, map(float, [book, reserves, *provisions, gains]), strict=True))


def _total(now: Year, terms: str) -> float:
    return float(sum(-now[t[1:]] if t[0] == "-" else now[t] for t in terms.split()))
