"""A study under one or more sets of solvency rules: their curves, scenarios and shared runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from alm.projection.execution import Execution
from alm.solvency.assessment import WITHOUT_VA, assess
from alm.solvency.results import Solvency
from alm.solvency.shocks.basis import Basis, value_basis
from alm.solvency.shocks.market import asset_shocks
from assumptions.solvency.parameters import Life, standard_formula
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.curves.regulatory import RegulatoryCurves, regulatory_curves
from esg.generator.simulation import Simulation
from esg.scenarios.paths import ScenarioSource
from euroalm.study.study import Study
from euroalm.variations.kept import KeptBlocks
from euroalm.variations.market import model_with_own_curve, on_curve

Progress = Callable[[int, int], None]
# For the progress bar: the usual number of runs on each base curve, and for each set of rules.
_RUNS_A_BASE, _RUNS_A_SET = 16, 2


def solvency_under(
    study: Study, names: Sequence[str], threads: int | None, progress: Progress | None
) -> dict[str, Solvency]:
    """The standard formula under each named set of rules. Runs in common are made once."""
    study = study.under("Q")
    settings, own = study.settings, study.settings.solvency
    model = model_with_own_curve(study)
    if model and (settings.curve.volatility_adjustment or own.curve_2027.swaps):
        fault = f"{model} has a curve of its own, which takes neither a VA nor swap rates"
        raise InputError("rates.model", fault, "Use one that fits the curve, such as hull-white.")
    plans, kept = [], KeptBlocks(study.source, study.fund.horizon, study.fund.longest_tenor)
    for rules in map(standard_formula, names):  # bad input is refused before anything runs
        given = (settings.curve, own.curve_2027, settings.valuation_date)
        curves = regulatory_curves(rules, study.source.curve, *given)
        asset_shocks(study.portfolio, curves.base, rules, 0.0)
        plans.append((rules, curves, *_sources(study, curves, kept)))

    runs = _RUNS_A_BASE * len({curves.base for _, curves, *_ in plans}) + _RUNS_A_SET * len(plans)
    execution = Execution(threads, progress and _over_runs(progress, runs))
    results, bases = {}, dict[tuple[Curve, Life], Basis]()
    for rules, curves, sources, warnings in plans:
        if (key := (curves.base, rules.life)) not in bases:
            fund, portfolio = study.fund, study.portfolio
            if curves.base is not study.source.curve:
                fund = fund.with_assets(portfolio.assets, curves.base)
            bases[key] = value_basis(fund, portfolio, sources["base"], rules.life, execution)
        result = assess(bases[key], sources, rules, own, execution)
        found = [*study.warnings, *curves.warnings, *warnings, *result.warnings]
        notes = [*result.notes, *curves.notes, *_scenario_notes(study)]
        results[str(rules.name)] = replace(result, notes=notes, warnings=[*dict.fromkeys(found)])
    if progress:
        progress(1, 1)
    return results


def _sources(
    study: Study, curves: RegulatoryCurves, kept: KeptBlocks
) -> tuple[dict[str, ScenarioSource], list[Notice]]:
    """The scenarios of each curve, on the same random numbers, and any new warnings of models."""
    wanted = {"base": curves.base, "interest_up": curves.up, "interest_down": curves.down}
    if curves.basic is not curves.base:
        wanted[WITHOUT_VA] = curves.basic
    sources, warnings, recalibrate = {}, [], study.settings.solvency.recalibrate
    for name, curve in wanted.items():
        curve_name = Notice(f"solvency.curve.{name}")
        try:
            source, found = on_curve(study, curve, recalibrate)
            is_refitted = recalibrate and source is not study.source
            sources[name] = source if is_refitted else kept.standing_for(source)
            sources[name].block(0, study.fund.horizon, study.fund.longest_tenor)
        except InputError as error:
            if curve is study.source.curve:
                raise
            held = "" if recalibrate else " Only solvency.recalibrate fits a model on that curve."
            first, *others = (
                Problem(
                    place,
                    f"on the {curve_name} curve, {fault}",
                    mend + held * place.startswith("rates."),
                )
                for place, fault, mend in error.problems
            )
            raise InputError(*first, others=others) from None
        if isinstance(study.source, Simulation):
            warnings += [
                Notice("solvency.on_curve", message=warning, curve=curve_name)
                for warning in found
                if warning not in study.warnings
            ]
    return sources, warnings


def _scenario_notes(study: Study) -> list[Notice]:
    if not isinstance(study.source, Simulation):
        return [Notice("solvency.file_rebased")]
    if not (study.source.is_random and study.settings.calibration.has_rate_quotes):
        return []
    refitted = study.settings.solvency.recalibrate
    return [Notice("solvency.models_refitted" if refitted else "solvency.models_held")]


def _over_runs(progress: Progress, runs: int) -> Progress:
    """Report the blocks of about `runs` runs as one task, which ends only when all is done."""
    heard = 0

    def advance(_: int, blocks: int) -> None:
        nonlocal heard
        heard += 1
        progress(heard, max(runs * blocks, heard + 1))

    return advance
