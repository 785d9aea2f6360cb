"""A study under one or more sets of solvency rules: their curves, scenarios and shared runs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from alm.projection.execution import Execution
from alm.solvency.aggregation import INTEREST
from alm.solvency.assessment import assess
from alm.solvency.issuers import classify_issuers
from alm.solvency.results import Solvency
from alm.solvency.shocks.basis import Basis, value_basis
from assumptions.solvency.parameters import Life, StandardFormula, standard_formula
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.curves.curve_settings import build_curve
from esg.curves.regulatory import RegulatoryCurves, regulatory_curves
from esg.generator.simulation import Simulation
from esg.scenarios.paths import ScenarioSource
from euroalm.study.study import Study
from euroalm.variations.kept import KeptBlocks
from euroalm.variations.market import model_with_own_curve, on_curve
from euroalm.variations.opening_trade import once_traded

Progress = Callable[[int, int], None]
# For the progress bar: the usual number of runs on each base curve, and for each set of rules.
_RUNS_A_BASE, _RUNS_A_SET = 17, 2
_WITHOUT_VA = "without_va"


def solvency_under(
    study: Study,
    names: Sequence[str],
    threads: int | None,
    progress: Progress | None,
    *,
    kept: KeptBlocks | None = None,
    va_impact: bool | None = True,
    paid_up: bool = True,
    curves_of: Callable[[StandardFormula], RegulatoryCurves] | None = None,
) -> dict[str, Solvency]:
    """The standard formula under each named set of rules. Runs in common are made once.

    `kept` holds the study's scenarios under Q, if they are drawn already. With a volatility
    adjustment, `va_impact` also computes the whole SCR without it, which only S.22.01 shows;
    None leaves that until it is read. `curves_of` gives each set of rules its curves, where the
    settings no longer describe them; there is then no `va_impact`. `paid_up` makes the run
    without future premiums, which only the templates need.
    """
    study = once_traded(study if study.settings.run.measure == "Q" else study.under("Q"))
    settings, own = study.settings, study.settings.solvency
    model = model_with_own_curve(study)
    uses_swaps = own.curve_2027.swaps and any(standard_formula(n).extrapolation for n in names)
    if model and (settings.curve.volatility_adjustment or uses_swaps):
        raise InputError.of("rates.model", "solvency.own_curve", model=model)
    kept = kept or KeptBlocks(study.source, study.fund.horizon, study.fund.longest_tenor)
    plans, va_impact = [], False if curves_of else va_impact
    for rules in map(standard_formula, names):  # bad input is refused before anything runs
        given = (settings.curve, own.curve_2027, settings.valuation_date)
        curves = (
            curves_of(rules) if curves_of else regulatory_curves(rules, study.source.curve, *given)
        )
        classify_issuers(study.portfolio.assets.table, rules.states, settings.valuation_date)
        wanted = _wanted(study, rules, curves, bool(va_impact))
        plans.append((rules, curves, *_sources(study, wanted, kept)))

    bases = {c.base: 1 + (_WITHOUT_VA in sources) for _, c, sources, _ in plans}
    runs = _RUNS_A_BASE * sum(bases.values()) + _RUNS_A_SET * len(plans)
    execution = Execution(threads, progress and _over_runs(progress, runs))
    results, valued = {}, dict[tuple[Curve, Life], tuple[Basis, Basis]]()
    for rules, curves, sources, warnings in plans:
        if (key := (curves.base, rules.life)) not in valued:
            basis = basic = _basis(study, curves.base, sources["base"], rules, execution)
            if _WITHOUT_VA in sources:
                basic = _basis(study, curves.basic, sources[_WITHOUT_VA], rules, execution)
            valued[key] = basis, basic
        basis, basic = valued[key]
        result = assess(basis, basic, sources, rules, own, execution, paid_up)
        if basic is not basis and va_impact:
            shocked = {name: sources[f"{name}_{_WITHOUT_VA}"] for name in INTEREST}
            without = assess(basic, basic, shocked, rules, own, execution)
            result = replace(result, without_va_source=without)
        elif basic is not basis and va_impact is None:
            result = replace(result, without_va_source=_later(study, rules, basic, threads))
        found = [*study.warnings, *curves.warnings, *warnings, *result.warnings]
        notes = [*result.notes, *curves.notes, *_scenario_notes(study)]
        results[str(rules.name)] = replace(result, notes=notes, warnings=[*dict.fromkeys(found)])
    if progress:
        progress(1, 1)
    return results


def _later(
    study: Study, rules: StandardFormula, basic: Basis, threads: int | None
) -> Callable[[], Solvency]:
    """What computes the SCR without the VA. It lets the kept scenarios go, as they are large."""
    if not study.settings.solvency.recalibrate:
        basic = replace(basic, source=on_curve(study, basic.source.curve, False)[0])
    return partial(_without_va, study, rules, basic, threads)


def _without_va(
    study: Study, rules: StandardFormula, basic: Basis, threads: int | None
) -> Solvency:
    kept = KeptBlocks(study.source, study.fund.horizon, study.fund.longest_tenor)
    found, _ = _sources(study, _shocked_without_va(study, rules), kept)
    shocked = {name: found[f"{name}_{_WITHOUT_VA}"] for name in INTEREST}
    return assess(basic, basic, shocked, rules, study.settings.solvency, Execution(threads))


def _basis(
    study: Study, curve: Curve, source: ScenarioSource, rules: StandardFormula, execution: Execution
) -> Basis:
    fund, portfolio = study.fund, study.portfolio
    if curve is not study.source.curve:
        fund = fund.with_assets(portfolio.assets, curve)
    fixed_share = study.settings.solvency.fixed_expense_share
    return value_basis(fund, portfolio, source, rules.life, fixed_share, execution)


def _wanted(
    study: Study, rules: StandardFormula, curves: RegulatoryCurves, va_impact: bool
) -> dict[str, Curve]:
    """Each curve that needs scenarios, by name."""
    wanted = {"base": curves.base, "interest_up": curves.up, "interest_down": curves.down}
    if curves.basic is curves.base:
        return wanted
    wanted[_WITHOUT_VA] = curves.basic
    return wanted | _shocked_without_va(study, rules) if va_impact else wanted


def _shocked_without_va(study: Study, rules: StandardFormula) -> dict[str, Curve]:
    settings, curve = study.settings, study.source.curve
    plain = settings.curve.model_copy(update={"volatility_adjustment": False})
    if settings.curve.volatility_adjustment:
        curve = build_curve(plain, settings.valuation_date)[0]
    amended = settings.solvency.curve_2027
    if amended.volatility_adjustment:
        amended = amended.model_copy(update={"volatility_adjustment": 0.0})
    shocked = regulatory_curves(rules, curve, plain, amended, settings.valuation_date)
    pairs = zip(INTEREST, (shocked.up, shocked.down), strict=True)
    return {f"{name}_{_WITHOUT_VA}": each for name, each in pairs}


def _sources(
    study: Study, wanted: Mapping[str, Curve], kept: KeptBlocks
) -> tuple[dict[str, ScenarioSource], list[Notice]]:
    """The scenarios of each curve, on the same random numbers, and any new warnings of models."""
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
            first, *others = (_on_curve(each, curve_name, recalibrate) for each in error.problems)
            raise InputError(*first, others=others) from None
        if isinstance(study.source, Simulation):
            warnings += [
                Notice("solvency.on_curve", message=warning, curve=curve_name)
                for warning in found
                if warning not in study.warnings
            ]
    return sources, warnings


def _on_curve(problem: Problem, curve: Notice, is_refitted: bool) -> Problem:
    place, fault, fix = problem
    if place.startswith("rates.") and not is_refitted:
        fix = Notice("solvency.only_recalibrate", message=fix)
    return Problem(place, Notice("solvency.fault_on_curve", message=fault, curve=curve), fix)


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
