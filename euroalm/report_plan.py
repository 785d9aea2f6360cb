"""What a report has to say of a study: its sections, its title, its fans and its warnings."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from alm.analysis.comparison import Comparison
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from esg.files.stored import StoredScenarios
from esg.scenarios.paths import INDICES
from esg.validation.suite import FEWEST_SCENARIOS
from euroalm.study.study import Study
from euroalm.study.study_file import STUDY_FILE
from reports.document.ranking import ranked
from reports.document.sections import ON_REQUEST, SECTIONS
from reports.document.series import LONG_TENOR, Fan, fans_of

Progress = Callable[[int, int], None]
# Each run's share of the time, in their order: those that can still refuse the study go first.
_SHARES = {
    "validation": 2,
    "compare": 6,
    "scr": 40,
    "sensitivities": 52,
    "coverage": 250,
    "capital": 60,
    "orsa": 420,
    "allocate": 100,
}


def sections_left_out(study: Study, asked: Collection[str]) -> dict[str, Notice]:
    """Each section that was not asked for, or has nothing to say of the study, with the reason."""
    settings, source, reasons = study.settings, study.source, {}
    quotes = settings.calibration
    if quotes.has_rate_quotes and not settings.rates:
        reasons["calibration"] = Notice("report.left_out.no_rate_model")
    elif not (quotes.has_rate_quotes or any(map(quotes.calls_on, INDICES)) or settings.credit):
        reasons["calibration"] = Notice("report.left_out.no_quotes")
    if not settings.real_world.model_fields_set:
        reasons["compare"] = Notice("report.left_out.no_real_world")
    if settings.scenarios.is_given():
        reasons |= dict.fromkeys(("calibration", "compare"), Notice("report.left_out.from_file"))
    if not source.is_random:
        reasons |= dict.fromkeys(("scenarios", "convergence"), Notice("report.left_out.not_random"))
    elif source.count < FEWEST_SCENARIOS:
        reasons["validation"] = Notice("report.left_out.too_few_scenarios")
    reasons |= {name: Notice("report.left_out.not_asked") for name in SECTIONS if name not in asked}
    return {name: reasons[name] for name in SECTIONS if name in reasons and name not in ON_REQUEST}


def report_title(study: Study) -> str:
    """The name of the study's folder, or of its file if that is not study.toml."""
    is_usual = study.path.name.startswith(STUDY_FILE)
    return study.path.parent.resolve().name if is_usual else study.path.stem


def study_fans(study: Study) -> dict[str, Fan]:
    """The fan of each series, less any index with no model, which only follows the short rate."""
    source, settings = study.source, study.settings
    tenor = source.longest_tenor if isinstance(source, StoredScenarios) else LONG_TENOR
    unmodelled = (
        set() if settings.scenarios.is_given() else {*INDICES} - {*settings.index_settings()}
    )
    fans = fans_of(source, settings.horizon, tenor)
    return {name: fan for name, fan in fans.items() if name not in unmodelled}


def distinct_warnings(
    warnings: list[Notice], comparison: Comparison | None, measure: str
) -> list[Notice]:
    """Each of `warnings` once, with those that only the comparison gives, from the dearest.

    The comparison repeats the valuation's warnings in a frame that names their measure.
    """
    found = dict.fromkeys(warnings)
    for warning in comparison.warnings if comparison else ():
        is_framed = warning.entry == "comparison.under" and warning.figures["measure"] == measure
        if not (is_framed and warning.figures["message"] in found):
            found[warning] = None
    return ranked(found)


def refusal(problem: Problem) -> Notice:
    """An input error as a warning. The French page says so if the error has only its English."""
    if problem.code is None:
        return Notice("report.refusal_in_english", problem=str(problem))
    return Notice("report.refusal", place=problem.place, fault=problem.fault, fix=problem.mend)


@contextmanager
def running_section(
    name: str, progress: Progress | None = None, sections: Collection[str] = ()
) -> Iterator[Progress | None]:
    """Yield the function that reports this section's progress as a part of that of `sections`.

    If the section refuses the study, the error also says how to leave the section out.
    """

    def advance(done: int, total: int) -> None:
        assert progress is not None
        shares = {each: share for each, share in _SHARES.items() if each in sections}
        before = sum(list(shares.values())[: list(shares).index(name)])
        progress(10 * before + 10 * shares[name] * done // total, 10 * sum(shares.values()))

    try:
        yield progress and advance
    except InputError as error:
        first, *others = error.problems
        last = Problem.of(Notice("report.section", name=name), "report.refused", name=name)
        raise InputError(*first, others=[*others, last]) from None
