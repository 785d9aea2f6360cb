"""The report: every result of a study, on a page and in a workbook."""

from __future__ import annotations

import os
from pathlib import Path

from alm.fund.ledger import ledger_of
from alm.solvency.results import Solvency
from assumptions.solvency.parameters import rules_in_force
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from euroalm.api.allocate import allocate
from euroalm.api.calibrate import calibrate
from euroalm.api.compare import compare
from euroalm.api.orsa import orsa
from euroalm.api.scr import scr, scr_by_rules
from euroalm.api.sensitivities import sensitivities
from euroalm.api.validate import validate
from euroalm.api.value import value
from euroalm.outlook.capital.run import one_year_capital
from euroalm.report_plan import (
    Progress,
    distinct_warnings,
    refusal,
    report_title,
    running_section,
    sections_left_out,
    study_fans,
)
from euroalm.study.audit.audit_trail import freshly_read, record_of
from euroalm.study.study import Study, as_study
from reports.document.report import Report
from reports.document.sections import Names, chosen_sections
from reports.document.series import curve_points, reserves_by_guarantee
from reports.document.writing import check_folder
from reports.wording.language import Language


def report(
    study: Study | str | os.PathLike[str] = "demo",
    out: str | os.PathLike[str] | None = None,
    lang: str = "en",
    *,
    only: Names = None,
    skip: Names = None,
    solvency: bool = False,
    also: Names = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Report:
    """Run every calculation on a study, for a page, a workbook and an audit trail.

    Args:
        study: A loaded study, its folder or file, or the name of a bundled example.
        out: The folder for report.html, report.xlsx and run.json. With None nothing is written,
            and the result's `write` can do it later.
        lang: "en" or "fr", for the page and the workbook.
        only: The sections to compute, besides the summary. They are `portfolio`, `curve`,
            `calibration`, `scenarios`, `validation`, `cash-flows`, `crediting`, `compare`,
            `sensitivities`, `scr`, `coverage`, `capital`, `orsa`, `allocate` and `convergence`; by
            default, all but `coverage`, `capital`, `orsa` and `allocate`.
        skip: The sections to leave out. `sensitivities` and `scr` take most of the time.
        solvency: Whether to add `coverage`: own funds, the SCR and their ratio under each shock,
            and the reverse stresses. It costs one SCR for each shock.
        also: Sections to add to those, such as `orsa`.
        threads: The number of threads; all cores by default. It changes no figure.
        progress: Called with the work done and the total, as the run advances.

    Returns:
        A `Report`, with each section's result, the key figures, the checks and the warnings.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.report(study, "closing", only=["curve"])
        Report('demo' at 2025-12-31, 1 sections)
    """
    Language(lang)  # refuses an unknown language before the long run
    asked, given = chosen_sections(only, skip, solvency, also), freshly_read(as_study(study))
    study = given.under(None)
    if out is not None:
        _ = study.settings
        check_folder(Path(out), study.files)
    fund, portfolio, left_out = study.fund, study.portfolio, sections_left_out(study, asked)
    sections = [name for name in asked if name not in left_out]

    calibration = validation = comparison = varied = coverage = None
    one_year = plan = allocations = None
    capital, refusals = dict[str, Solvency](), list[Notice]()
    if "calibration" in sections:
        with running_section("calibration"):
            calibration = calibrate(study)
    if "validation" in sections:
        with running_section("validation", progress, sections) as advance:
            validation = validate(given, threads=threads, progress=advance)
    if "compare" in sections:
        with running_section("compare", progress, sections) as advance:
            comparison = compare(given, threads=threads, progress=advance)
    if "scr" in sections:
        with running_section("scr", progress, sections) as advance:
            capital, refusals = _solvency(given, threads, advance)
    if "sensitivities" in sections:
        with running_section("sensitivities", progress, sections) as advance:
            varied = sensitivities(given, threads=threads, progress=advance)
    if "coverage" in sections:
        with running_section("coverage", progress, sections) as advance:
            coverage = sensitivities(given, solvency=True, threads=threads, progress=advance)
    if "capital" in sections:
        with running_section("capital", progress, sections) as advance:
            one_year = one_year_capital(given, True, threads, advance)
    if "orsa" in sections:
        with running_section("orsa", progress, sections) as advance:
            plan = orsa(given, threads=threads, progress=advance)
    if "allocate" in sections:
        with running_section("allocate", progress, sections) as advance:
            allocations = allocate(given, threads=threads, progress=advance)
    if comparison:
        valuation = comparison.p if study.settings.run.measure == "P" else comparison.q
    else:
        valuation = varied.valuation if varied else value(given, threads=threads)

    results = [valuation, calibration, *capital.values(), varied, coverage, plan, validation]
    warnings = [text for result in results if result for text in result.warnings] + refusals
    warnings += [text for ahead in (one_year, allocations) if ahead for text in ahead.warnings]
    result = Report(
        name=report_title(given),
        valuation_date=study.settings.valuation_date,
        sections=sections,
        left_out=left_out,
        valuation=valuation,
        ledger=ledger_of(fund, portfolio),
        guarantees=reserves_by_guarantee(portfolio),
        curve=curve_points(study.source.curve, fund.horizon),
        fans=study_fans(study) if "scenarios" in sections else {},
        calibration=calibration,
        validation=validation,
        comparison=comparison,
        sensitivities=varied,
        solvency=capital,
        coverage=coverage,
        plan=plan,
        one_year=one_year,
        allocations=allocations,
        warnings=distinct_warnings(warnings, comparison, valuation.measure),
        record=record_of(given, asked),
    )
    if out is not None:
        result.write(out, lang)
    return result


def _solvency(
    study: Study, threads: int | None, progress: Progress | None
) -> tuple[dict[str, Solvency], list[Notice]]:
    """The SCR under both sets of rules, or under those in force if the others refuse the study."""
    try:
        return scr_by_rules(study, threads=threads, progress=progress, va_impact=True), []
    except InputError as error:
        rules, problem = rules_in_force(study.settings.valuation_date), error.problems[0]
    warnings = [Notice("report.one_set_of_rules", rules=rules), refusal(problem)]
    return {rules: scr(study, rules, threads=threads, progress=progress, va_impact=True)}, warnings
