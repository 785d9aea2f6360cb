"""The standard formula from end to end, given the scenarios of each curve."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from alm.projection.execution import Execution
from alm.solvency.aggregation import INTEREST, LAPSE, SIDES, kept_shock
from alm.solvency.capital.calculation import CapitalCalculation
from alm.solvency.provisions import split_provisions
from alm.solvency.record import Module, ShockResult
from alm.solvency.results import Solvency
from alm.solvency.shocks.basis import PAID_UP, Basis
from alm.solvency.shocks.losses import sampled_inputs
from alm.solvency.shocks.market import AssetShock, asset_shocks, asset_warnings
from alm.solvency.shocks.runs import run_together
from alm.valuation.results import ACCOUNTING_TOLERANCE
from assumptions.solvency.parameters import StandardFormula
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.scenarios.paths import ScenarioSource
from portfolios.assets.holdings import held_bonds

WITHOUT_VA = "without_va"
MODULES = (
    *("market", "interest", *INTEREST, "equity", "equity_type_1", "equity_type_2", "property"),
    *("spread", "concentration", "currency", "default"),
    *("life", "mortality", "longevity", "lapse", *LAPSE, "expense", "catastrophe"),
)


def assess(
    basis: Basis,
    sources: Mapping[str, ScenarioSource],
    rules: StandardFormula,
    settings: SolvencySettings,
    execution: Execution,
) -> Solvency:
    """Run every shock, and compute the requirements and own funds.

    `sources` has the scenarios of each interest shock, under the names of `INTEREST`. If the base
    curve has a volatility adjustment, `WITHOUT_VA` names those of the curve without it.
    """
    policies, base = basis.policies, basis.base
    fund, portfolio, valuation = policies.fund, policies.portfolio, policies.valuation
    symmetric, warnings = _symmetric_adjustment(basis, rules, settings)
    market = asset_shocks(portfolio, basis.source.curve, rules, symmetric)
    outcomes = basis.shocked(market, execution)
    paid_up = outcomes.pop(PAID_UP)
    outcomes |= {name: run_together([fund], sources[name], execution)[0] for name in INTEREST}
    basic, unadjusted = sources.get(WITHOUT_VA, basis.source), None
    if WITHOUT_VA in sources:
        held = fund.with_assets(portfolio.assets, basic.curve)
        unadjusted = run_together([held], basic, execution)[0].best_estimate

    provisions = split_provisions(policies, basis.source.curve)
    discount = basic.curve.discount(np.arange(1, fund.horizon + 1))
    capital = CapitalCalculation(rules, settings, provisions, base.assets, discount)
    inputs, scores = sampled_inputs(base, outcomes)
    figures, errors = capital.figures(inputs), capital.standard_errors(inputs, scores)
    if figures["scr", ""] < 0:
        fault = f"it is {-figures['scr', '']:,.0f} more than the loss that it absorbs"
        raise InputError("solvency.deferred_tax_adjustment", fault, "Lower it.")

    modules = {
        name: Module(*(each[name, side] for each in (figures, errors) for side in SIDES))
        for name in MODULES
    }
    gross, net = ({name: figures[name, side] for name in MODULES} for side in SIDES)
    warnings += asset_warnings(portfolio.assets)
    warnings += [
        Notice("solvency.accounting_leak", shock=name, share=outcome.accounting_leak)
        for name, outcome in outcomes.items()
        if outcome.accounting_leak > ACCOUNTING_TOLERANCE
    ]
    if base.best_estimate <= 0:
        warnings.append(Notice("solvency.level_run_off"))
    return Solvency(
        rules=rules.name,
        assets=base.assets,
        **{name: figure for (name, side), figure in figures.items() if not side},
        standard_errors={name: error for (name, side), error in errors.items() if not side},
        modules=modules,
        kept={"interest": kept_shock(INTEREST, gross, net), "lapse": kept_shock(LAPSE, gross, net)},
        shocks={
            name: ShockResult(_exposure(basis, name, market), *outcome[:5])
            for name, outcome in outcomes.items()
        },
        adverse_reserves={name: each.reserves for name, each in basis.selections.items()},
        notes=_notes(settings),
        warnings=[*valuation.warnings, *warnings],
        valuation=valuation,
        provisions=provisions,
        best_estimate_without_va=unadjusted,
        profit_in_future_premiums=max(paid_up.best_estimate - base.best_estimate, 0.0),
    )


def _exposure(basis: Basis, name: str, market: Mapping[str, AssetShock]) -> float:
    """The value, before a shock, of the assets that it hits; all of them for a life shock."""
    portfolio = basis.policies.portfolio
    assets, linked = portfolio.assets, portfolio.unit_linked
    if name in INTEREST:
        return float(assets.market_value[held_bonds(assets)].sum())
    if name not in market:
        return basis.base.assets
    units = linked.values[:, market[name].units != 0].sum() if linked else 0.0
    return float(assets.market_value[market[name].lines != 0].sum() + units)


def _symmetric_adjustment(
    basis: Basis, rules: StandardFormula, settings: SolvencySettings
) -> tuple[float, list[Notice]]:
    """Article 172: the study's adjustment, held within 10% either way, or 13% from 2027."""
    given, limit = settings.symmetric_adjustment, rules.equity.corridor
    portfolio = basis.policies.portfolio
    if given is None:
        matters = "equity" in portfolio.assets.table["class"] or portfolio.unit_linked is not None
        return 0.0, [Notice("solvency.no_symmetric_adjustment")] * matters
    within = min(max(given, -limit), limit)
    held = Notice("solvency.symmetric_adjustment_limited", rules=rules.name, limit=within)
    return within, [held] * (within != given)


def _notes(settings: SolvencySettings) -> list[Notice]:
    default, tax = settings.counterparty_default, settings.deferred_tax_adjustment
    notes = [
        Notice("solvency.supplied_amounts", default=default, deferred_tax=tax),
        Notice("solvency.own_funds_basis", other=settings.other_own_funds),
        Notice("solvency.proportional_run_off"),
    ]
    if settings.earned_premiums is None:
        notes.append(Notice("solvency.no_earned_premiums"))
    return notes
