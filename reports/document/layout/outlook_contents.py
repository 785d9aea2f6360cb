"""What the sections that look ahead hold, in order."""

from __future__ import annotations

from reports.document.layout.blocks import Blocks, Placed, chart, sheets
from reports.document.one_year import figures as one_year_figures
from reports.document.one_year import tables as one_year
from reports.document.plan import tables as plan_tables
from reports.document.plan.figures import plan_paths
from reports.document.results import ReportResults
from reports.wording.language import Language


def capital(report: ReportResults, say: Language) -> Blocks:
    result = report.one_year
    assert result is not None
    yield one_year.capital(result, say)
    if result.factors:
        yield chart(one_year_figures.own_funds_distribution, result)
        yield chart(one_year_figures.capital_by_factor, result)
        if result.checks:
            yield chart(one_year_figures.proxy_check, result)
    yield one_year.sentences("one_year_scenario", [result.scenario_in_words], say)
    for table in (one_year.factors, one_year.outside, one_year.percentiles, one_year.precision):
        yield table(result, say)
    yield one_year.sentences("one_year_notes", result.notes, say)


def allocate(report: ReportResults, say: Language) -> Blocks:
    result = report.allocations
    assert result is not None
    yield one_year.sentences("allocation_choice", [result.verdict], say)
    for of in ("shareholders", "policyholders"):
        yield chart(one_year_figures.efficient_set, result, of, key=f"efficient_{of}")
    yield Placed(one_year.allocations(result, say), on_page=True)
    yield from sheets(one_year.allocations(result, say, whole=True))
    yield one_year.sentences("allocation_notes", result.notes, say)


def orsa(report: ReportResults, say: Language) -> Blocks:
    plan = report.plan
    assert plan is not None
    yield plan_tables.coverage(plan, say)
    yield plan_tables.notes(plan, say)
    for name in ("coverage_ratio", "own_funds", "scr", "result", "credited_rate", "ppb"):
        yield chart(plan_paths, plan, name, key=f"plan_{name}")
    yield plan_tables.stresses(plan, say)
    for name, path in plan.paths.items():
        yield Placed(plan_tables.by_year(name, path, say, whole=False), on_page=True)
        yield from sheets(plan_tables.by_year(name, path, say, whole=True))
