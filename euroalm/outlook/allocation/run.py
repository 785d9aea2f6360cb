"""The steps of `euroalm allocate`."""

from __future__ import annotations

from dataclasses import replace

from alm.fund.fund import check_reach
from alm.fund.segregated import AnyFund
from alm.outlook.allocation.choice import next_to_try
from alm.outlook.allocation.grid import Weights, grid, traded_to, usual_bounds
from alm.outlook.allocation.results import Allocations, compared
from alm.outlook.allocation.trial import CREDITED_YEARS, Limits, Trial, credited_rate
from assumptions.investment import Allocation
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.generator.simulation import Simulation
from esg.scenarios.paths import INDICES
from euroalm.outlook.allocation.coverage import Formula
from euroalm.outlook.capital.run import (
    Steps,
    formula_refused,
    one_blas_thread,
    open_market,
    outside_notes,
    position_of,
    sizes_for,
    under_q,
)
from euroalm.study.study import Study
from euroalm.variations.opening_trade import once_traded
from euroalm.variations.solvency_rules import Progress

# Common draws make the gaps between allocations precise with fewer paths than one capital needs.
_SHARE_OF_PATHS = 0.125
_SEARCH_STEPS = 4


def compare_allocations(
    given: Study, standard_formula: bool, threads: int | None, progress: Progress | None
) -> Allocations:
    study = under_q(given)
    settings, fund = study.settings, study.fund
    keys, is_nested = settings.allocate, settings.capital.method == "nested"
    usual = None if keys.coverage_floor else round(1 - settings.capital.level, 12)
    limits = Limits(keys.ruin_limit or usual, keys.coverage_floor)
    if limits.coverage and not standard_formula:
        raise InputError.of("allocate.coverage_floor", "allocate.floor_needs_formula")
    sizes = sizes_for(study, is_nested, _SHARE_OF_PATHS)
    with one_blas_thread():
        market = open_market(study, sizes, Steps(threads, None, 0))
    factors, real = market.supply.outer.state.factors, market.real
    if isinstance(real, Simulation):
        real = replace(real, count=real.count // 2)

    held = held_weights(once_traded(study))
    planned = _planned(study, held, factors)
    for weights in planned:  # a fund that cannot be run is refused before any is
        _check(study, traded_to(fund, weights))
    searches = 0 if keys.weights else _SEARCH_STEPS
    formula = Formula.of(study, _SHARE_OF_PATHS) if standard_formula else None
    cost = market.sizes.paths + real.count + (formula.cost if formula else 0)
    steps, refusals = Steps(threads, progress, cost * (len(planned) + searches + 1)), []

    def trial(weights: Weights, variant: AnyFund) -> Trial:
        try:
            solvency = formula(variant, steps) if formula else None
        except InputError as error:
            if limits.coverage:
                raise
            solvency = None
            refusals.append(formula_refused(error))
        position = position_of(study, variant, market, steps, is_nested)
        credited = credited_rate(variant, real, steps.next(real.count))
        return Trial.of(weights, position, credited, solvency, limits)

    with one_blas_thread():
        current = trial(held, fund)
        trials = [trial(weights, traded_to(fund, weights)) for weights in planned]
        for _ in range(searches):
            if not (found := next_to_try(trials, keys.objective)):
                break
            trials.append(trial(found, traded_to(fund, found)))
    steps.finish()

    result = compared(current, trials, keys.objective, limits, settings.capital.level, market.sizes)
    years = min(CREDITED_YEARS, settings.horizon)
    notes = [*result.notes, Notice("allocate.basis"), Notice("allocate.returns", years=years)]
    if formula and not refusals:
        notes.append(Notice("allocate.coverage", count=formula.study.source.count))
    notes += [*_scope(fund), Notice("capital.basis"), *outside_notes(study, factors)]
    warnings = [*study.warnings, *current.warnings, *market.warnings, *result.warnings]
    warnings += [*refusals[:1], *_doubts(fund, planned, factors)]
    return replace(result, notes=notes, warnings=[*dict.fromkeys(warnings)])


def held_weights(study: Study) -> Weights:
    """By market value, over all the funds. An inventory that is worth nothing counts as cash."""
    assets = study.portfolio.assets
    values, classes = assets.market_value, assets.table["class"]
    if not (total := float(values.sum())) > 0:
        return Weights(0.0, 0.0, 0.0, 1.0)
    equity, estate, cash = (float(values[classes == n].sum()) / total for n in (*INDICES, "cash"))
    is_debt = ~((classes == "cash") | (classes == "equity") | (classes == "property"))
    return Weights(float(values[is_debt].sum()) / total, equity, estate, cash)


def _weights(allocation: Allocation) -> Weights:
    return Weights(*(getattr(allocation, name) for name in Weights._fields))


def _planned(study: Study, held: Weights, factors: list[str]) -> list[Weights]:
    keys, fund = study.settings.allocate, study.fund
    if keys.weights:
        return list(dict.fromkeys(map(_weights, keys.weights)))
    targets = {member.settings.investment.allocation for member in fund.members.values()}
    if len(targets) == 1 and (target := targets.pop()):
        centre = _weights(target)
    else:  # a target cannot be an overdraft
        scale = 1 - min(held.cash, 0)
        centre = Weights(*(round(max(weight, 0) / scale, 3) for weight in held))
    bounds = {name: ends for name, ends in keys.bounds or () if ends}
    if not bounds:
        may_buy_bonds = True
        try:
            _check(study, traded_to(fund, Weights(1.0, 0.0, 0.0, 0.0)))
        except InputError:
            centre = centre._replace(bond=0.0, cash=centre.bond + centre.cash)
            may_buy_bonds = False
        found = grid(usual_bounds(centre, factors, may_buy_bonds), centre, keys.steps)
        return list(dict.fromkeys([*found, *grid({}, centre, None)]))
    return grid(bounds, centre, keys.steps)


def _check(study: Study, fund: AnyFund) -> None:
    """Buying bonds needs longer rates, which the curve or a file may lack."""
    for member in fund.members.values():
        check_reach(member, study.source.curve)
    if not isinstance(study.source, Simulation):
        study.source.block(0, 1, fund.longest_tenor)


def _scope(fund: AnyFund) -> list[Notice]:
    dated = any(each.settings.investment.allocation_by_year for each in fund.members.values())
    found = [Notice("allocate.by_year_replaced")] * dated
    return found + [Notice("allocate.every_fund")] * (len(fund.members) > 1)


def _doubts(fund: AnyFund, planned: list[Weights], factors: list[str]) -> list[Notice]:
    members = fund.members.values()
    has_rule = any("allocation" in each.settings.management.by_decision for each in members)
    return [Notice("allocate.users_rule")] * has_rule + [
        Notice("allocate.riskless_index", name=Notice(f"common.name.{name}"), section=name)
        for name in INDICES
        if name not in factors and any(getattr(weights, name) for weights in planned)
    ]
