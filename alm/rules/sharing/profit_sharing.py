"""The crediting policy: how much goes to policyholders above their guarantees, and from where."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.asking import GAINS, PPB_RELEASE, answer, is_users
from alm.rules.assets.index_assets import realise_gains, record_lines, unrealised_gain
from alm.rules.bands import all_bands
from alm.rules.books import interest_paid, set_yield, technical_balance
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules
from alm.rules.sharing.crediting import amount_at, level_for
from alm.rules.sharing.legal_minimum import legal_amount, settle_legal_minimum
from alm.rules.sharing.ppb import ppb_kept, ppb_release, release_ppb
from alm.rules.sharing.product_accounts import (
    close_accounts,
    level_above_least,
    settle_accounts,
    yield_for,
)
from alm.rules.state import UNREALISED, State
from portfolios.liabilities.cohorts import Cohorts


@rule
def share_profits(
    cohorts: Cohorts, rules: Rules, state: State, year: int, before: Year, now: Year
) -> None:
    """Decide `discretionary_interest`, the amount credited above the guarantees.

    With smoothing, the target is met from the PPB, then by realising gains, then from the insurer's
    margin. The guarantee is paid apart, so the PPB never pays for it.
    """
    owed, smooths = _owed(cohorts, rules, state, year, before, now), rules.profit_sharing.smoothing
    usable = before.ppb - ppb_kept(rules, before)
    is_short = smooths and _missing(state, usable, owed, now) > 0
    if is_short or is_users(state, GAINS):
        gains = gains_to_realise(cohorts, rules, state, year, is_short, usable, before, now)
        now.gains_for_target = realise_gains(state, gains, now)
        if now.gains_for_target:
            owed = _owed(cohorts, rules, state, year, before, now)
    if is_short:
        spare = _spare_margin(rules, owed, before, now)
        now.margin_given_up = max(min(_missing(state, usable, owed, now), spare), 0.0)
    at_once = now.contractual_in_year if smooths else owed
    wanted = now.target_amount - at_once if smooths else 0.0
    release = ppb_release(rules, state.ppb, owed - at_once, wanted, before, now)
    if is_users(state, PPB_RELEASE):
        now.ppb_allocated = owed - at_once
        if now.gains_for_target > 0:
            show_position(rules, state, now)
        release = answer(state, PPB_RELEASE, year, max(release, 0.0), max(wanted, 0.0))
    release_ppb(state.ppb, owed - at_once, release, now)
    now.discretionary_interest = at_once + now.ppb_released + now.margin_given_up


@rule
def show_position(rules: Rules, state: State, now: Year) -> None:
    """Bring the yield and the holdings up to date, for a user's rule to read."""
    set_yield(rules, now)
    record_lines(state, now)
    state.desk[UNREALISED] = unrealised_gain(state, now)


@rule
def common_level(
    cohorts: Cohorts,
    rules: Rules,
    state: State,
    year: int,
    amount: float,
    least_share: float,
    now: Year,
) -> float:
    """The level that shares `amount` between all the cohorts."""
    if not rules.has_product_clauses:
        return level_for(cohorts, state, all_bands(cohorts), year, amount, least_share)
    close_accounts(cohorts, rules, state, year, now)
    amount -= now.contractual_in_year
    return level_above_least(cohorts, state, year, amount, least_share)


@rule
def _owed(
    cohorts: Cohorts, rules: Rules, state: State, year: int, before: Year, now: Year
) -> float:
    """The contractual amount at the year's yield, topped up to the legal minimum."""
    set_yield(rules, now)
    if rules.has_product_clauses:
        settle_accounts(cohorts, rules, state, year, now)
    else:
        now.contractual_amount = amount_at(cohorts, state, year, now.portfolio_yield)
        now.contractual_in_year = 0.0 if rules.profit_sharing.smoothing else now.contractual_amount
    settle_legal_minimum(rules, before, now)
    return max(now.contractual_amount, now.legal_minimum)


@rule
def _missing(state: State, usable: float, owed: float, now: Year) -> float:
    """What the target lacks. The vintage in its eighth year goes out even under the PPB's floor."""
    return now.target_amount - max(usable + owed, now.contractual_in_year + state.ppb[-1])


@rule
def gains_to_realise(
    cohorts: Cohorts,
    rules: Rules,
    state: State,
    year: int,
    is_short: bool,
    usable: float,
    before: Year,
    now: Year,
) -> float:
    """What the target needs beyond the `usable` PPB, within `gains_limit`.

    A user's rule may go up to the net unrealised gain: more would leave a loss with no PRE.
    """
    available, is_asked = max(unrealised_gain(state, now), 0.0), is_users(state, GAINS)
    limit, needed = rules.profit_sharing.gains_limit * available, 0.0
    if is_short and now.yield_base > 0 and (limit > 0 or is_asked):
        needed = _gains_needed(cohorts, rules, state, year, now.target_amount - usable, before, now)
    if not is_asked:
        return min(needed, limit)
    return min(answer(state, GAINS, year, min(needed, limit), needed), available)


@rule
def _gains_needed(
    cohorts: Cohorts, rules: Rules, state: State, year: int, wanted: float, before: Year, now: Year
) -> float:
    """The gains that raise the yield until `wanted` is owed, by contract or by law."""
    if rules.has_product_clauses:
        rise = yield_for(cohorts, rules, state, year, wanted) - now.portfolio_yield
    else:
        rise = (
            level_for(cohorts, state, all_bands(cohorts), year, wanted, 0.0) - now.portfolio_yield
        )
    legal_slope = rules.profit_sharing.financial_share * now.mean_provisions
    if rules.profit_sharing.legal_minimum and legal_slope > 0:
        rise = min(rise, (wanted - legal_amount(rules, before, now)) / legal_slope)
    return max(rise, 0.0) * now.yield_base


@rule
def _spare_margin(rules: Rules, owed: float, before: Year, now: Year) -> float:
    """The insurer's margin on the contracts, less `margin_floor` x the opening reserves.

    Income on own funds is not part of the margin, so it is never given up.
    """
    earned = now.portfolio_yield * now.mean_provisions + technical_balance(rules, now)
    return earned - interest_paid(now) - owed - rules.profit_sharing.margin_floor * before.reserves
