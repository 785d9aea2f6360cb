"""What each section holds, in order. The page and the workbook both follow it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

from matplotlib.figure import Figure

from esg.scenarios.paths import INDICES
from reports.document.figures import calibration as calibration_figures
from reports.document.figures import comparison as comparison_figures
from reports.document.figures import fund as fund_figures
from reports.document.figures import market as market_figures
from reports.document.figures import portfolio as portfolio_figures
from reports.document.figures import solvency as solvency_figures
from reports.document.figures.convergence import convergence, leakage
from reports.document.figures.sensitivities import coverage_changes, tornado
from reports.document.one_year import figures as one_year_figures
from reports.document.one_year import tables as one_year
from reports.document.plan import tables as plan_tables
from reports.document.plan.figures import plan_paths
from reports.document.results import ReportResults
from reports.document.tables import (
    calibration,
    comparison,
    coverage,
    fund,
    market,
    portfolio,
    segregated,
    sensitivities,
    solvency,
    validation,
)
from reports.document.tables.cells import ReportTable
from reports.wording.language import Language

SHOWN_YEARS = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50)
# What a martingale test is of, by the code of its name. It chooses the caption.
_MARTINGALES = {"common.name.deflator": "deflator"} | {f"common.name.{n}": "asset" for n in INDICES}


class ReportChart(NamedTuple):
    """A figure still to be drawn. Its caption is `chart.KEY.reading` in page.toml."""

    key: str
    draw: Callable[..., Figure]


class Placed(NamedTuple):
    """A table for the page alone, or for the workbook alone. A bare `ReportTable` goes in both."""

    table: ReportTable
    on_page: bool


Block: TypeAlias = ReportChart | ReportTable | Placed
Blocks: TypeAlias = Iterator[Block]


def _chart(draw: Callable[..., Figure], *arguments: object, key: str = "") -> ReportChart:
    return ReportChart(key or draw.__name__, partial(draw, *arguments))


def _sheets(*tables: ReportTable) -> Blocks:
    return (Placed(table, on_page=False) for table in tables)


def _portfolio(report: ReportResults, say: Language) -> Blocks:
    if report.guarantees.any():
        yield _chart(portfolio_figures.guarantees, report)
    yield _chart(portfolio_figures.assets, report)
    yield _chart(portfolio_figures.products, report.valuation)
    yield portfolio.books(report, say)
    yield segregated.books(report.ledger, say)
    yield segregated.values(report.valuation, say)
    yield portfolio.products(report, say)
    yield portfolio.assumptions(report, say)
    yield from _sheets(portfolio.assets(report, say), portfolio.guarantees(report, say))


def _curve(report: ReportResults, say: Language) -> Blocks:
    yield _chart(market_figures.curve, report.curve)
    yield Placed(market.curve(report.curve, say, SHOWN_YEARS), on_page=True)
    yield from _sheets(market.curve(report.curve, say))


def _calibration(report: ReportResults, say: Language) -> Blocks:
    result = report.calibration
    assert result is not None
    for index in [*([None] if result.quotes else []), *result.indices]:
        for draw in (calibration_figures.calibration_fit, calibration_figures.calibration_errors):
            yield _chart(draw, result, index, key=draw.__name__ + "_index" * bool(index))
    if result.credit:
        yield _chart(calibration_figures.credit_spreads, result)
    yield calibration.parameters(result, say)
    yield calibration.fit(result, say)
    yield calibration.credit_fit(result, say)
    yield from _sheets(*calibration.repricing(result, say), calibration.credit_spreads(result, say))


def _scenarios(report: ReportResults, say: Language) -> Blocks:
    for name, found in report.fans.items():
        key = "fan_index" if name in INDICES else f"fan_{name}"
        if (found.percentiles[:, -1] - found.percentiles[:, 0]).max() > 1e-12:
            yield _chart(market_figures.fan, report.fans, name, key=key)
        yield from _sheets(market.fan(name, found, say))
    yield market.spreads(report.fans, say)


def _validation(report: ReportResults, say: Language) -> Blocks:
    result = report.validation
    assert result is not None
    yield validation.tests(result, say)
    yield validation.uncovered(result, say)
    yield validation.market(result, say)
    yield validation.leaks(result, say)
    yield validation.adjustments(result, say)
    for name, test in market_figures.yearly_tests(result).items():
        varies = any(point.standard_error > 1e-9 for point in test.points)
        kind = _MARTINGALES.get(test.name.code, "bond")
        is_of_returns = test.name.code == "validation.name.year_by_year"
        if not test.passed or (varies and not is_of_returns) or kind == "deflator":
            yield _chart(market_figures.martingale, result, name, key=f"martingale_{kind}")
    yield validation.not_tested(result, say)
    yield validation.volatilities(result, say, quoted=False)
    yield from _sheets(validation.test_points(result, say), validation.rate_shares(result, say))
    yield from _sheets(*validation.options(result, say))
    yield from _sheets(validation.volatilities(result, say, quoted=True))


def _cash_flows(report: ReportResults, say: Language) -> Blocks:
    result = report.valuation
    yield _chart(fund_figures.cash_flows, result)
    yield _chart(fund_figures.run_off, result)
    yield fund.valuation(result, say)
    yield fund.durations(result, say)
    yield from _sheets(*fund.cash_flows(result, say), *segregated.yearly(result, say))


def _crediting(report: ReportResults, say: Language) -> Blocks:
    result = report.valuation
    yield _chart(fund_figures.credited_rates, result)
    if fund_figures.mean_account(result, "ppb").any():
        yield _chart(fund_figures.ppb, result)
    yield _chart(fund_figures.lapses, result)
    yield Placed(fund.crediting(result, say, SHOWN_YEARS), on_page=True)
    yield from _sheets(fund.crediting(result, say))


def _compare(report: ReportResults, say: Language) -> Blocks:
    result = report.comparison
    assert result is not None
    yield comparison.measures(result, say)
    yield segregated.measures(result, say)
    yield _chart(comparison_figures.attribution, result)
    yield comparison.attribution(result, say)
    yield _chart(comparison_figures.flows_by_measure, result)
    yield _chart(comparison_figures.credited_rate_fan, result)
    yield _chart(comparison_figures.strains, result)
    yield comparison.strains(result, say)
    yield comparison.deflated_prices(result, say)
    yield Placed(comparison.deflator(result, say, SHOWN_YEARS), on_page=True)
    yield from _sheets(*comparison.by_year(result, say), comparison.deflator(result, say))


def _sensitivities(report: ReportResults, say: Language) -> Blocks:
    result = report.sensitivities
    assert result is not None
    for of in ("best_estimate", "own_funds") if result.rows else ():
        yield _chart(tornado, result, of, key=f"tornado_{of}")
    yield sensitivities.sensitivities(result, say)
    yield segregated.changes(result, say)
    yield sensitivities.effective_durations(result, say)
    for grid in result.grids.values():
        yield Placed(sensitivities.grid(grid, say), on_page=True)
        yield from _sheets(sensitivities.grid(grid, say, with_expenses=True))
        yield sensitivities.grid_spread(grid, say)
    yield sensitivities.skipped(result, say)


def _scr(report: ReportResults, say: Language) -> Blocks:
    results = report.solvency
    for result in results.values():
        yield _chart(solvency_figures.scr_waterfall, result, *results.values())
    yield solvency.capital(results, say)
    for result in results.values():
        yield solvency.tiers(result, say)
    yield _chart(solvency_figures.scr_modules, results, False, key="scr_modules_gross")
    yield _chart(solvency_figures.scr_modules, results, True, key="scr_modules_net")
    for result in results.values():
        yield solvency.modules(result, say)
        if result.funds:
            yield solvency.fund_losses(result, say)
    yield solvency.notes(results, say)
    for result in results.values():
        yield from _sheets(*solvency.templates(result, say))


def _coverage(report: ReportResults, say: Language) -> Blocks:
    result = report.coverage
    assert result is not None
    if result.rows:
        yield _chart(coverage_changes, result)
    yield Placed(coverage.shocks(result, say), on_page=True)
    yield from _sheets(coverage.shocks(result, say, whole=True))
    for grid in result.grids.values():
        yield Placed(coverage.grid(grid, say), on_page=True)
        yield from _sheets(coverage.grid(grid, say, whole=True))
    yield coverage.reverse(result, say)
    yield sensitivities.skipped(result, say)


def _capital(report: ReportResults, say: Language) -> Blocks:
    result = report.one_year
    assert result is not None
    yield one_year.capital(result, say)
    if result.factors:
        yield _chart(one_year_figures.own_funds_distribution, result)
        yield _chart(one_year_figures.capital_by_factor, result)
        if result.checks:
            yield _chart(one_year_figures.proxy_check, result)
    yield one_year.sentences("one_year_scenario", [result.scenario_in_words], say)
    for table in (one_year.factors, one_year.outside, one_year.percentiles, one_year.precision):
        yield table(result, say)
    yield one_year.sentences("one_year_notes", result.notes, say)


def _allocate(report: ReportResults, say: Language) -> Blocks:
    result = report.allocations
    assert result is not None
    yield one_year.sentences("allocation_choice", [result.verdict], say)
    for of in ("shareholders", "policyholders"):
        yield _chart(one_year_figures.efficient_set, result, of, key=f"efficient_{of}")
    yield Placed(one_year.allocations(result, say), on_page=True)
    yield from _sheets(one_year.allocations(result, say, whole=True))
    yield one_year.sentences("allocation_notes", result.notes, say)


def _orsa(report: ReportResults, say: Language) -> Blocks:
    plan = report.plan
    assert plan is not None
    yield plan_tables.coverage(plan, say)
    for name in ("coverage_ratio", "own_funds", "scr", "result", "credited_rate", "ppb"):
        yield _chart(plan_paths, plan, name, key=f"plan_{name}")
    yield plan_tables.stresses(plan, say)
    for name, path in plan.paths.items():
        yield Placed(plan_tables.by_year(name, path, say, whole=False), on_page=True)
        yield from _sheets(plan_tables.by_year(name, path, say, whole=True))
    yield plan_tables.notes(plan, say)


def _convergence(report: ReportResults, say: Language) -> Blocks:
    yield _chart(convergence, report.valuation)
    yield _chart(leakage, report.valuation)
    yield fund.precision(report.valuation, say)
    yield from _sheets(fund.convergence(report.valuation, say))


_SECTIONS = {
    "portfolio": _portfolio,
    "curve": _curve,
    "calibration": _calibration,
    "scenarios": _scenarios,
    "validation": _validation,
    "cash-flows": _cash_flows,
    "crediting": _crediting,
    "compare": _compare,
    "sensitivities": _sensitivities,
    "scr": _scr,
    "coverage": _coverage,
    "capital": _capital,
    "orsa": _orsa,
    "allocate": _allocate,
    "convergence": _convergence,
}


def blocks_of(
    section: str, report: ReportResults, say: Language, on_page: bool
) -> list[ReportChart | ReportTable]:
    """A section's figures and tables for the page, or its tables for the workbook.

    A table with no row is left out.
    """
    found: list[ReportChart | ReportTable] = []
    for block in _SECTIONS[section](report, say):
        item, is_wanted = (
            (block.table, block.on_page == on_page) if isinstance(block, Placed) else (block, True)
        )
        if is_wanted and (on_page if isinstance(item, ReportChart) else item.rows):
            found.append(item)
    return found
