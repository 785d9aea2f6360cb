"""The standard-formula SCR."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from alm.projection.execution import Execution
from alm.solvency.assessment import WITHOUT_VA, assess
from alm.solvency.basis import Basis, value_basis
from alm.solvency.market import asset_shocks
from alm.solvency.results import Solvency
from assumptions.solvency.parameters import RULE_SETS, Life, rules_in_force, standard_formula
from assumptions.support.errors import InputError, Problem
from esg.curves.curve import Curve
from esg.curves.regulatory import RegulatoryCurves, regulatory_curves
from esg.generator.simulation import Simulation
from esg.scenarios.paths import ScenarioSource
from euroalm.study.study import Study, as_study
from euroalm.variations.kept import KeptBlocks
from euroalm.variations.market import model_with_own_curve, on_curve

Progress = Callable[[int, int], None]
# For the progress bar: about so many runs on each base curve, and so many for each set of rules.
_RUNS_A_BASE, _RUNS_A_SET = 16, 2


def scr(
    study: Study | str = "demo",
    rules: str | int | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Solvency:
    """Under the "2015" or the "2027" rules; by default, those in force at the valuation date."""
    study = as_study(study)
    name = rules_in_force(study.settings.valuation_date) if rules is None else str(rules)
    return _under(study, [name], threads, progress)[name]


def scr_by_rules(
    study: Study | str = "demo", *, threads: int | None = None, progress: Progress | None = None
) -> dict[str, Solvency]:
    """Under each set of rules. A run that they have in common is made once."""
    return _under(as_study(study), RULE_SETS, threads, progress)


def _under(
    study: Study, names: Sequence[str], threads: int | None, progress: Progress | None
) -> dict[str, Solvency]:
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
) -> tuple[dict[str, ScenarioSource], list[str]]:
    """Scenarios on each curve, with the same random numbers; and what refitting warns of."""
    wanted = {"base": curves.base, "interest_up": curves.up, "interest_down": curves.down}
    if curves.basic is not curves.base:
        wanted[WITHOUT_VA] = curves.basic
    sources, warnings, recalibrate = {}, [], study.settings.solvency.recalibrate
    for name, curve in wanted.items():
        where = f"on the {name.replace('_', ' ')} curve"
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
                Problem(place, f"{where}, {fault}", mend + held * place.startswith("rates."))
                for place, fault, mend in error.problems
            )
            raise InputError(*first, others=others) from None
        if isinstance(study.source, Simulation):
            warnings += [f"{text} This is {where}." for text in found if text not in study.warnings]
    return sources, warnings


def _scenario_notes(study: Study) -> list[str]:
    if not isinstance(study.source, Simulation):
        return [
            "The file's scenarios are rebased on each new curve: forward rates move, and the "
            "surprises and volatilities stay."
        ]
    if not (study.source.is_random and study.settings.calibration.has_rate_quotes):
        return []
    done = "are fitted again" if study.settings.solvency.recalibrate else "keep their parameters"
    return [f"On each new curve the models {done} (solvency.recalibrate)."]


def _over_runs(progress: Progress, runs: int) -> Progress:
    heard = 0

    def advance(_: int, blocks: int) -> None:
        nonlocal heard
        heard += 1
        progress(heard, max(runs * blocks, heard + 1))

    return advance
