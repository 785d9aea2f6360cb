"""The report: every result of a study, on a page and in a workbook."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from alm.fund.ledger import ledger_of
from alm.solvency.results import Solvency
from assumptions.solvency.parameters import rules_in_force
from assumptions.support.errors import InputError, Problem
from esg.files.stored import StoredScenarios
from esg.scenarios.paths import INDICES
from esg.validation.suite import FEWEST_SCENARIOS
from euroalm.api.calibrate import calibrate
from euroalm.api.compare import compare
from euroalm.api.scr import scr, scr_by_rules
from euroalm.api.sensitivities import sensitivities
from euroalm.api.validate import validate
from euroalm.api.value import value
from euroalm.study.audit_trail import freshly_read, record_of
from euroalm.study.study import Study, as_study
from euroalm.study.study_file import STUDY_FILE
from reports.document.results import Report
from reports.document.sections import SECTIONS, Names, chosen_sections
from reports.document.series import LONG_TENOR, Fan, curve_points, fans_of, reserves_by_guarantee
from reports.document.writing import check_folder
from reports.wording.language import Language

Progress = Callable[[int, int], None]
NOT_ASKED = "not asked for"
# Each run's share of the time, in their order: those that can still refuse the study go first.
_SHARES = {"validation": 2, "compare": 6, "scr": 40, "sensitivities": 52}


def report(
    study: Study | str | os.PathLike[str] = "demo",
    out: str | os.PathLike[str] | None = None,
    lang: str = "en",
    *,
    only: Names = None,
    skip: Names = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Report:
    """Run the sections, and write report.html, report.xlsx and run.json into the folder `out`.

    `only` and `skip` name sections. With no `out`, the result's `write` can do it later.
    """
    Language(lang)
    asked, given = chosen_sections(only, skip), freshly_read(as_study(study))
    study = given.under(None)
    if out is not None:
        _ = study.settings
        check_folder(Path(out), study.files)
    fund, portfolio, obstacles = study.fund, study.portfolio, _obstacles(study)
    left_out = {name: obstacles.get(name) if name in asked else NOT_ASKED for name in SECTIONS}
    sections = [name for name, reason in left_out.items() if not reason]

    calibration = validation = comparison = varied = None
    solvency, refusals = dict[str, Solvency](), list[str]()
    if "calibration" in sections:
        with _section("calibration"):
            calibration = calibrate(study)
    if "validation" in sections:
        with _section("validation", progress) as advance:
            validation = validate(given, threads=threads, progress=advance)
    if "compare" in sections:
        with _section("compare", progress) as advance:
            comparison = compare(given, threads=threads, progress=advance)
    if "scr" in sections:
        with _section("scr", progress) as advance:
            solvency, refusals = _solvency(given, threads, advance)
    if "sensitivities" in sections:
        with _section("sensitivities", progress) as advance:
            varied = sensitivities(given, threads=threads, progress=advance)
    if comparison:
        valuation = comparison.p if study.settings.run.measure == "P" else comparison.q
    else:
        valuation = varied.valuation if varied else value(given, threads=threads)

    results = [valuation, calibration, *solvency.values(), varied, validation]
    warnings = [text for result in results if result for text in result.warnings]
    warnings += refusals
    for text in comparison.warnings if comparison else ():
        if text.removeprefix(f"Under {valuation.measure}: ") not in warnings:
            warnings.append(text)
    result = Report(
        name=_title(given),
        valuation_date=study.settings.valuation_date,
        sections=sections,
        left_out={name: reason for name, reason in left_out.items() if reason},
        valuation=valuation,
        ledger=ledger_of(fund, portfolio),
        guarantees=reserves_by_guarantee(portfolio),
        curve=curve_points(study.source.curve, fund.horizon),
        fans=study_fans(study) if "scenarios" in sections else {},
        calibration=calibration,
        validation=validation,
        comparison=comparison,
        sensitivities=varied,
        solvency=solvency,
        warnings=list(dict.fromkeys(warnings)),
        record=record_of(given, asked),
    )
    if out is not None:
        result.write(out, lang)
    return result


def _title(study: Study) -> str:
    """The folder's name: the path that was typed means nothing to a reader."""
    is_usual = study.path.name.startswith(STUDY_FILE)
    return study.path.parent.resolve().name if is_usual else study.path.stem


def study_fans(study: Study) -> dict[str, Fan]:
    """An index with no model only follows the short rate, and has no fan."""
    source, settings = study.source, study.settings
    tenor = source.longest_tenor if isinstance(source, StoredScenarios) else LONG_TENOR
    unmodelled = (
        set() if settings.scenarios.is_given() else {*INDICES} - {*settings.index_settings()}
    )
    fans = fans_of(source, settings.horizon, tenor)
    return {name: fan for name, fan in fans.items() if name not in unmodelled}


def _obstacles(study: Study) -> dict[str, str]:
    """Why a section has nothing to say of this study."""
    settings, source, found = study.settings, study.source, {}
    quotes, world = settings.calibration, settings.real_world
    if not ((quotes.has_rate_quotes and settings.rates) or any(map(quotes.calls_on, INDICES))):
        found["calibration"] = "the study has no quotes to fit"
    if not world.model_fields_set:
        found["compare"] = "the study has no [real_world]"
    if settings.scenarios.is_given():
        found |= dict.fromkeys(("calibration", "compare"), "the scenarios come from a file")
    if not source.is_random:
        found |= dict.fromkeys(("scenarios", "convergence"), "every scenario is the same")
    elif source.count < FEWEST_SCENARIOS:
        found["validation"] = "there are too few scenarios to test"
    return found


def _solvency(
    study: Study, threads: int | None, progress: Progress | None
) -> tuple[dict[str, Solvency], list[str]]:
    """Rules that are not in force may refuse the study without stopping its report."""
    try:
        return scr_by_rules(study, threads=threads, progress=progress), []
    except InputError as error:
        rules, problem = rules_in_force(study.settings.valuation_date), error.problems[0]
    warning = f"The SCR is given under the {rules} rules only. The others refuse the study."
    return {rules: scr(study, rules, threads=threads, progress=progress)}, [warning, str(problem)]


@contextmanager
def _section(name: str, progress: Progress | None = None) -> Iterator[Progress | None]:
    """Yields its part of the progress. If it refuses the study, says how to go without it."""

    def advance(done: int, total: int) -> None:
        assert progress is not None
        before = sum(list(_SHARES.values())[: list(_SHARES).index(name)])
        progress(10 * before + 10 * _SHARES[name] * done // total, 10 * sum(_SHARES.values()))

    try:
        yield progress and advance
    except InputError as error:
        first, *others = error.problems
        mend = f"Mend the study, or leave the section out with --skip {name}."
        last = Problem(f"section '{name}'", "cannot be computed", mend)
        raise InputError(*first, others=[*others, last]) from None
