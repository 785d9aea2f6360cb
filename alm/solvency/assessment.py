"""The standard formula from end to end, given the scenarios of each curve."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from alm.projection.execution import Execution
from alm.solvency.aggregation import INFRASTRUCTURE, INTEREST, LAPSE, SIDES, Figures, kept_shock
from alm.solvency.capital.calculation import TIER_SIDES, WITHOUT_VA, Books, CapitalCalculation
from alm.solvency.capital.counterparty_default import DefaultRisk, default_risk, reinsurance_charge
from alm.solvency.capital.mcr import mcr_limits
from alm.solvency.capital.own_funds import Tiers
from alm.solvency.capital.risk_margin import ReferenceUndertaking
from alm.solvency.capital.standard_errors import sampling_errors
from alm.solvency.capital.surplus_funds import surplus_funds
from alm.solvency.holdings import book_provisions, equity_holdings, investments
from alm.solvency.issuers import DEBT, classify_issuers
from alm.solvency.notes import method_notes, settled
from alm.solvency.provisions import Provisions, split_provisions
from alm.solvency.record import ByLine, FundLosses, Module, ShockResult
from alm.solvency.results import Solvency
from alm.solvency.run_off import project_run_off
from alm.solvency.shocks.basis import PAID_UP, Basis, Outcomes
from alm.solvency.shocks.future_premiums import later_mass_lapses, profit_in_premiums
from alm.solvency.shocks.losses import sampled_inputs
from alm.solvency.shocks.market import AssetShock, asset_shocks
from alm.solvency.shocks.runs import RunOutcome, added
from alm.valuation.late_benefits import late_discount
from alm.valuation.results import ACCOUNTING_TOLERANCE
from assumptions.solvency.parameters import StandardFormula
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.scenarios.paths import ScenarioSource
from portfolios.liabilities.unit_linked import UNITS

MODULES = (
    *("market", "interest", *INTEREST, "equity", "equity_type_1", "equity_type_2", *INFRASTRUCTURE),
    *("property", "spread", "concentration", "currency", "default"),
    *("life", "mortality", "longevity", "lapse", *LAPSE, "expense", "catastrophe"),
)


def assess(
    basis: Basis,
    basic: Basis,
    sources: Mapping[str, ScenarioSource],
    rules: StandardFormula,
    settings: SolvencySettings,
    execution: Execution,
    paid_up: bool = True,
) -> Solvency:
    """Run every shock, and compute the requirements and own funds.

    `basic` is the fund on the curve without the volatility adjustment, or `basis` itself where
    there is none. `sources` has the scenarios of each interest shock, by the names of `INTEREST`.
    Without `paid_up`, a run is saved and the profit in future premiums is NaN.
    """
    portfolio, study = basis.portfolio, basis.fund.settings
    given, warnings = settled(settings, rules, portfolio, study.tax.corporate)
    issuers = classify_issuers(portfolio.assets.table, rules.states, study.valuation_date)
    adjustment = given.symmetric_adjustment or 0.0
    market, on_durations = asset_shocks(portfolio, issuers, basis.source.curve, rules, adjustment)
    default, on_banks = default_risk(portfolio.assets, issuers, given, rules.default)
    supplied = None if isinstance(given.counterparty_default, str) else given.counterparty_default
    warnings += issuers.warnings + on_durations + on_banks * (supplied is None)

    wanted_surplus, surplus_scores = _surplus_funds(basis, given)
    may_absorb = supplied is None and basis.valuation.values["discretionary"].any()
    by_fund = basis.shocked(execution, market, default.total if may_absorb else 0.0, paid_up)
    base, in_premiums = added(basis.base), (np.nan, np.nan)
    if paid_up:
        pairs = zip(by_fund.pop(PAID_UP), basis.base, strict=True)
        rises = [after.best_estimate - before.best_estimate for after, before in pairs]
        in_premiums = profit_in_premiums(basis.policies, rises, rules.future_premiums.groups_offset)
    by_fund |= {name: basis.on_scenarios(name, sources[name], execution) for name in INTEREST}
    outcomes = {name: added(each) for name, each in by_fund.items()}

    inputs, scores = sampled_inputs(base, outcomes)
    # The formula gives the gross charge. The run, if there is one, gives the net charge.
    inputs["default", "gross"] = default.total if supplied is None else supplied
    inputs.setdefault(("default", "net"), inputs["default", "gross"])
    scores.pop(("default", "gross"), None)
    inputs["surplus_funds", ""] = wanted_surplus
    if surplus_scores is not None:
        scores["surplus_funds", ""] = surplus_scores
    # The risk margin takes the life shocks without the volatility adjustment.
    life = {name: added(each) for name, each in basic.shocked(execution, {}).items()}
    reference, reference_scores = sampled_inputs(added(basic.base), life)
    if basic is not basis:
        inputs |= {(name, side + WITHOUT_VA): x for (name, side), x in reference.items()}
        scores |= {(name, side + WITHOUT_VA): x for (name, side), x in reference_scores.items()}

    computed = default if supplied is None else None
    capital = _calculation(basis, basic, rules, given, computed, reference["expense", "gross"])
    figures, parts = capital.figures(inputs), capital.provisions
    if (scr := figures["scr", ""]) < 0:
        raise InputError.of(
            "solvency.deferred_tax_adjustment", "solvency.absorbs_too_much", by=-scr
        )
    errors, figure_scores = sampling_errors(capital.figures, inputs, scores, base.assets)

    names = [name for name in MODULES if (name, "net") in figures]
    gross, net = ({name: figures[name, side] for name in names} for side in SIDES)
    surplus, funds = figures["surplus_funds", ""], [each.fund for each in basis.policies]
    if surplus < wanted_surplus:
        warnings.append(Notice("solvency.surplus_funds_limited", limit=surplus))
    unadjusted = None if basic is basis else _without_va(basic, capital)
    return Solvency(
        rules=rules.name,
        assets=base.assets,
        **_totals(figures),
        standard_errors=_totals(errors) | {name: errors[name, "scr"] for name in Tiers._fields},
        scores=_totals(figure_scores),
        modules={
            name: Module(*(each[name, side] for each in (figures, errors) for side in SIDES))
            for name in names
        },
        kept={"interest": kept_shock(INTEREST, gross, net), "lapse": kept_shock(LAPSE, gross, net)},
        shocks={
            name: _after_shock(_exposure(basis, name, market), outcome, surplus)
            for name, outcome in outcomes.items()
        },
        adverse_reserves={n: sum(s.reserves for s in each) for n, each in basis.selections.items()},
        tiers={side: Tiers(*(figures[n, side] for n in Tiers._fields)) for side in TIER_SIDES},
        counterparty_default=computed,
        future_scr=capital.future_scr(inputs),
        funds=_by_fund(basis, by_fund),
        notes=method_notes(given, any(fund.opening.ppb.any() for fund in funds), len(funds)),
        warnings=[*basis.valuation.warnings, *warnings, *_doubts(capital, outcomes)],
        valuation=basis.valuation,
        provisions=parts,
        best_estimate_without_va=None if unadjusted is None else sum(unadjusted),
        profit_in_future_premiums=sum(in_premiums),
        profits_in_future_premiums=ByLine(*in_premiums, 0.0),
        without_va_source=None,
        settings=given,
        risk_margins=_risk_margins(figures, parts, capital.unit_linked_share(inputs)),
        best_estimates_without_va=unadjusted,
        mcr_limits=mcr_limits(rules.mcr, scr, given.mcr_floor),
        investments=investments(portfolio),
        book_provisions=book_provisions(funds),
        equities=equity_holdings(portfolio, market),
    )


def _calculation(
    basis: Basis,
    basic: Basis,
    rules: StandardFormula,
    given: SolvencySettings,
    default: DefaultRisk | None,
    expense_loss: float,
) -> CapitalCalculation:
    parts = split_provisions(basis.policies, basis.source.curve)
    plain = parts if basic is basis else split_provisions(basic.policies, basic.source.curve)
    unit_losses = {n: sum(s.unit_linked_loss for s in each) for n, each in basic.selections.items()}
    funds = [each.fund for each in basic.policies]
    curve, hit = (
        basic.source.curve,
        zip(basic.policies, basic.selections["lapse_mass"], strict=True),
    )
    payers = np.sum([later_mass_lapses(*each, rules.life.lapse_mass, curve) for each in hit], 0)
    run_off = project_run_off(funds, curve, unit_losses, max(expense_loss, 0.0), payers)
    expenses = given.unit_linked_expenses
    expenses = parts.unit_linked_expenses if expenses is None else expenses
    receivables = default.type_2 if default else 0.0
    reinsurers = reinsurance_charge(given, rules.default) if default else 0.0
    reference = ReferenceUndertaking(rules, given, run_off, receivables, expenses, reinsurers)
    net_assets = sum(fund.book_own_funds + fund.opening.capitalisation_reserve for fund in funds)
    books = Books(added(basis.base).assets, net_assets, given.tax_rate or 0.0)
    return CapitalCalculation(rules, given, books, parts, plain, reference)


def _surplus_funds(basis: Basis, given: SolvencySettings) -> tuple[float, Floats | None]:
    ppb = np.sum([each.fund.opening.ppb for each in basis.policies], axis=0)
    return surplus_funds(given, ppb, partial(late_discount, basis.valuation))


def _without_va(basic: Basis, capital: CapitalCalculation) -> ByLine:
    base, parts = added(basic.base), capital.basic_provisions
    surplus = min(_surplus_funds(basic, capital.settings)[0], max(base.bonuses, 0.0))
    own = base.best_estimate - surplus - parts.unit_linked - parts.other
    return ByLine(own, parts.unit_linked, parts.other)


def _risk_margins(figures: Figures, parts: Provisions, unit_share: float) -> ByLine:
    """What is not unit-linked is shared by best estimate, as a schedule has no risk of its own."""
    margin, total = figures["risk_margin", ""], figures["best_estimate", ""]
    own, other = max(total - parts.unit_linked - parts.other, 0.0), max(parts.other, 0.0)
    rest, other_share = margin * (1 - unit_share), other / (own + other) if other else 0.0
    return ByLine(rest * (1 - other_share), margin * unit_share, rest * other_share)


def _totals(figures: Mapping[tuple[str, str], Any]) -> dict[str, Any]:
    return {name: figure for (name, side), figure in figures.items() if not side}


def _after_shock(exposure: float, after: RunOutcome, surplus: float) -> ShockResult:
    """Surplus funds stay out of the liabilities after a shock, at their value before it."""
    owed, bonuses = after.best_estimate - surplus, after.bonuses - surplus
    return ShockResult(
        exposure, after.assets, owed, after.guaranteed, after.accounting_leak, bonuses
    )


def _by_fund(basis: Basis, outcomes: Outcomes) -> dict[str, FundLosses]:
    found = {}
    for place, name in enumerate(basis.valuation.funds):
        base = basis.base[place]
        losses, _ = sampled_inputs(base, {shock: each[place] for shock, each in outcomes.items()})
        gross, net = ({shock: losses[shock, side] for shock in outcomes} for side in SIDES)
        found[name] = FundLosses(base.assets, base.best_estimate, gross, net)
    return found


def _exposure(basis: Basis, name: str, market: Mapping[str, AssetShock]) -> float:
    """The value, before a shock, of the assets that it hits; all of them for any other shock."""
    assets, linked = basis.portfolio.assets, basis.portfolio.unit_linked
    if name in INTEREST:
        lines, units = np.isin(assets.table["class"], DEBT), np.array(UNITS) == "bond"
    elif name in market:
        lines, units = market[name].lines != 0, market[name].units != 0
    else:
        return added(basis.base).assets
    return float(
        assets.market_value[lines].sum() + ((linked.values * units).sum() if linked else 0)
    )


def _doubts(capital: CapitalCalculation, outcomes: Mapping[str, RunOutcome]) -> list[Notice]:
    found = [
        Notice("solvency.accounting_leak", shock=name, share=outcome.accounting_leak)
        for name, outcome in outcomes.items()
        if outcome.accounting_leak > ACCOUNTING_TOLERANCE
    ]
    run_off = capital.basic_provisions.run_off
    if capital.settings.risk_margin_run_off == "best-estimate":
        if len(run_off) > 1 and (run_off == 1).all():
            found.append(Notice("solvency.level_run_off"))
        elif run_off.max() > 1:
            found.append(Notice("solvency.growing_run_off", peak=float(run_off.max())))
    return found
