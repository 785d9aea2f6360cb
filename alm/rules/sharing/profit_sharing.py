"""The crediting policy: how much goes to policyholders above their guarantees, and from where."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.assets.index_assets import realise_gains, unrealised_gain
from alm.rules.books import set_yield, technical_balance
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules
from alm.rules.sharing.crediting import amount_at, level_for
from alm.rules.sharing.legal_minimum import legal_amount, settle_legal_minimum
from alm.rules.sharing.ppb import release_ppb
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts


@rule
def share_profits(
    cohorts: Cohorts, rules: Rules, state: State, year: int, before: Year, now: Year
) -> None:
    """Decide `discretionary_interest`, the amount credited above the guarantees.

    With smoothing, the target is met from the PPB, then by realising gains, then from the insurer's
    margin. The guarantee is paid apart, so the PPB never pays for it.
    """
    owed = _owed(cohorts, rules, state, year, before, now)
    if not rules.profit_sharing.smoothing:
        release_ppb(state.ppb, 0.0, 0.0, now)
        now.discretionary_interest = owed + now.ppb_released
        return
    if now.target_amount > before.ppb + owed:
        _realise_for(cohorts, rules, state, year, now.target_amount - before.ppb, before, now)
        owed = _owed(cohorts, rules, state, year, before, now)
        missing = now.target_amount - before.ppb - owed
        now.margin_given_up = max(min(missing, _spare_margin(rules, owed, before, now)), 0.0)
    release_ppb(state.ppb, owed, now.target_amount, now)
    now.discretionary_interest = now.ppb_released + now.margin_given_up


@rule
def _owed(
    cohorts: Cohorts, rules: Rules, state: State, year: int, before: Year, now: Year
) -> float:
    """The contractual amount at the year's yield, topped up to the legal minimum."""
    set_yield(rules, now)
    now.contractual_amount = amount_at(cohorts, state, year, now.portfolio_yield)
    settle_legal_minimum(rules, before, now)
    return max(now.contractual_amount, now.legal_minimum)


@rule
def _realise_for(
    cohorts: Cohorts, rules: Rules, state: State, year: int, wanted: float, before: Year, now: Year
) -> None:
    """Realise the gains that raise the yield until `wanted` is owed, by contract or by law."""
    limit = rules.profit_sharing.gains_limit * unrealised_gain(state, now)
    if limit <= 0 or now.yield_base <= 0:
        return
    rise = level_for(cohorts, state, year, wanted, 0.0) - now.portfolio_yield
    legal_slope = rules.profit_sharing.financial_share * now.mean_provisions
    if rules.profit_sharing.legal_minimum and legal_slope > 0:
        rise = min(rise, (wanted - legal_amount(rules, before, now)) / legal_slope)
    now.gains_for_target = realise_gains(state, min(max(rise, 0.0) * now.yield_base, limit), now)


@rule
def _spare_margin(rules: Rules, owed: float, before: Year, now: Year) -> float:
    """The insurer's margin on the contracts, less `margin_floor` x the opening reserves.

    Income on own funds is not part of the margin, so it is never given up.
    """
    earned = now.portfolio_yield * now.mean_provisions + technical_balance(rules, now)
    return (
        earned
        - now.guaranteed_interest
        - owed
        - rules.profit_sharing.margin_floor * before.reserves
    )
