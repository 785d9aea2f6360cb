"""The standard formula from end to end, given the scenarios of each curve."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from alm.projection.execution import Execution
from alm.solvency.aggregation import INTEREST, LAPSE, SIDES, Aggregation, Figures, kept_shock
from alm.solvency.basis import PAID_UP, Basis
from alm.solvency.market import AssetShock, asset_shocks, asset_warnings
from alm.solvency.provisions import split_provisions
from alm.solvency.results import Module, ShockResult, Solvency
from alm.solvency.runs import RunOutcome, run_together
from alm.valuation.value import ACCOUNTING_TOLERANCE
from assumptions.solvency.parameters import StandardFormula
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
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
    """`sources` has the two of `INTEREST`, and `WITHOUT_VA` if the base curve has an adjustment."""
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
    aggregation = Aggregation(rules, settings, provisions, base.assets, discount)
    inputs, scores = _sampled_inputs(base, outcomes)
    figures, errors = aggregation.figures(inputs), aggregation.standard_errors(inputs, scores)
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
        f"Under {name}, the books miss by {outcome.accounting_leak:.1e} of assets."
        for name, outcome in outcomes.items()
        if outcome.accounting_leak > ACCOUNTING_TOLERANCE
    ]
    if base.best_estimate <= 0:
        warnings.append("The best estimate is not positive: the risk margin's SCR stays level.")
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


def _sampled_inputs(
    base: RunOutcome, outcomes: Mapping[str, RunOutcome]
) -> tuple[Figures, dict[tuple[str, str], Floats]]:
    """The losses of own funds, and what else the aggregation takes from the scenarios."""
    found = {
        ("best_estimate", ""): (base.best_estimate, base.best_estimate_scores),
        ("discretionary_benefits", ""): (base.bonuses, base.bonus_scores),
    }
    for name, after in outcomes.items():
        loss = base.assets - after.assets + after.best_estimate - base.best_estimate
        scores = after.best_estimate_scores - base.best_estimate_scores
        found[name, "net"] = (loss, scores)
        # Article 83(1): the gross loss holds the discretionary benefits at their value.
        absorbed = (base.bonuses - after.bonuses, base.bonus_scores - after.bonus_scores)
        found[name, "gross"] = (loss + absorbed[0], scores + absorbed[1])
    return {key: pair[0] for key, pair in found.items()}, {k: pair[1] for k, pair in found.items()}


def _exposure(basis: Basis, name: str, market: Mapping[str, AssetShock]) -> float:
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
) -> tuple[float, list[str]]:
    given, limit = settings.symmetric_adjustment, rules.equity.corridor
    portfolio = basis.policies.portfolio
    if given is None:
        matters = "equity" in portfolio.assets.table["class"] or portfolio.unit_linked is not None
        return 0.0, ["There is no solvency.symmetric_adjustment: it is taken as 0."] * matters
    within = min(max(given, -limit), limit)
    held = f"The {rules.name} rules hold solvency.symmetric_adjustment to {within:.0%}."
    return within, [held] * (within != given)


def _notes(settings: SolvencySettings) -> list[str]:
    notes = [
        f"Counterparty default ({settings.counterparty_default:,.0f}) and the deferred-tax "
        f"adjustment ({settings.deferred_tax_adjustment:,.0f}) are not computed: they are the "
        "amounts that the user supplies under [solvency].",
        "Own funds are assets less the best estimate and the risk margin, plus "
        f"solvency.other_own_funds ({settings.other_own_funds:,.0f}). No deferred tax is counted.",
        "The risk margin runs the SCR without market risk off in proportion to the best estimate.",
    ]
    if settings.earned_premiums is None:
        notes.append("With no solvency.earned_premiums, operational risk rests on provisions.")
    return notes
