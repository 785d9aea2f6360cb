"""The figures and remarks of the first screen."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from alm.outlook.plan.plan_settings import CENTRAL
from assumptions.support.notices import NO_BREAK
from reports.document.plan.figures import path_label
from reports.document.results import ReportResults, standard_errors
from reports.document.tables.cells import Form
from reports.wording.language import AmountUnit, Language
from reports.wording.names import case_name


class Tile(NamedTuple):
    """One headline figure of the first screen. `key` is its name under `summary` in the JSON."""

    key: str
    figure: str
    unit: str
    note: str


class Finding(NamedTuple):
    """A section's main result, beside the balance sheet."""

    section: str
    label: str
    figure: str


def facts(report: ReportResults, say: Language) -> list[str]:
    result, settings = report.valuation, report.record["settings"]
    horizon = settings["horizon"]
    run = [say("fact.scenarios", count=say.number(result.scenarios)), say(f"fact.{result.measure}")]
    return [
        say("fact.date", day=say.day(report.valuation_date)),
        *(run if report.is_random else [say("fact.deterministic")]),
        say("fact.one_year") if horizon == 1 else say("fact.horizon", years=horizon),
    ]


def basis(report: ReportResults, say: Language) -> list[str]:
    """Remarks for when the balance sheet rests on another best estimate than the headline's."""
    capital, result, found = report.capital, report.valuation, list[str]()
    if capital is None:
        return found
    unit, whole = AmountUnit.of(result.assets), capital.best_estimate + capital.surplus_funds
    if abs(whole - result.best_estimate) > 1e-9 * abs(result.assets):
        found.append(say("other_basis", rules=capital.rules, amount=say.money(whole, unit)))
    if capital.surplus_funds:
        found.append(say("net_of_surplus", amount=say.money(capital.surplus_funds, unit)))
    return found


def tiles(report: ReportResults, say: Language, unit: AmountUnit) -> list[Tile]:
    capital, figures, errors = report.capital, report.key_figures, standard_errors(report)

    def spread(key: str) -> str:
        if not report.is_random:
            return ""
        error, is_ratio = errors[key], "coverage" in key
        text = say.number(100 * error, ".1f") if is_ratio else say.amount(error, unit)
        return say("tile.error_points" if is_ratio else "tile.error", error=text)

    low, high = (say.amount(end, unit) for end in report.interval)
    interval = say("tile.interval", low=low, high=high)
    notes = {"best_estimate": interval if report.is_random else say("tile.exact")}
    notes |= {key: spread(key) for key in ("guaranteed", "discretionary", "time_value_of_options")}
    if capital:
        notes |= {key: spread(key) for key in ("own_funds", "scr")}
        notes["mcr"] = say("tile.covered", ratio=say.number(capital.mcr_coverage, ".0%"))
    found = [
        Tile(key, say.amount(figures[key], unit), unit.symbol, note) for key, note in notes.items()
    ]
    if capital:
        ratios = [
            say("tile.other_rules", rules=rules, ratio=say.number(each.coverage_ratio, ".1%"))
            for rules, each in report.solvency.items()
            if each is not capital
        ]
        note = " · ".join(filter(None, [spread("coverage_ratio"), *ratios]))
        ratio = say.number(capital.coverage_ratio, Form.RATIO.value[0])
        found.insert(4, Tile("coverage_ratio", ratio, "", note))
    return found


def findings(report: ReportResults, say: Language, unit: AmountUnit) -> Iterator[Finding]:
    def ratio(value: float) -> str:
        return say.number(value, Form.RATIO.value[0])

    def with_error(amount: float, error: float) -> str:
        return f"{say.amount(amount, unit)}{NO_BREAK}±{NO_BREAK}{say.money(error, unit)}"

    if both := report.comparison:
        key, other = ("p", both.p) if report.valuation.measure == "Q" else ("q", both.q)
        figure = with_error(other.best_estimate, other.standard_error)
        yield Finding("compare", say(f"finding.under_{key}"), figure)
    if report.capital and (bare := report.capital.without_va):
        yield Finding("scr", say("finding.without_va"), ratio(bare.coverage_ratio))
    if report.sensitivities and report.sensitivities.rows:
        worst = min(report.sensitivities.rows, key=lambda row: row.own_funds_change)
        label = say("finding.dearest_shock", name=case_name(worst.name, say))
        yield Finding("sensitivities", label, say.money(worst.own_funds_change, unit, "+"))
    shocked = report.coverage.rows if report.coverage else []
    if ratios := [(row.coverage_ratio, row.name) for row in shocked if row.coverage_ratio]:
        lowest, shock = min(ratios)
        label = say("finding.lowest_coverage", name=case_name(shock, say))
        yield Finding("coverage", label, ratio(lowest))
    if year := report.one_year:
        label = say("finding.one_year", level=say.digits(f"{100 * year.level:g}%"))
        yield Finding("capital", label, with_error(year.capital, year.standard_error))
    if plan := report.plan:
        stressed = min(plan.stresses, key=lambda n: plan.paths[n].lowest.coverage_ratio, default="")
        for name in filter(None, (CENTRAL, stressed)):
            low = plan.paths[name].lowest
            label = say("finding.plan", name=path_label(name, say), year=low.date.year)
            yield Finding("orsa", label, ratio(low.coverage_ratio))
    if report.allocations and (best := report.allocations.best):
        weights = (say.number(best.weights[name], ".0%") for name in ("equity", "property"))
        yield Finding("allocate", say("finding.allocation"), " · ".join(weights))
