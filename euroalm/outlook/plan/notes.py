"""What a plan assumes, in the sentences that stand under its figures."""

from __future__ import annotations

from collections.abc import Mapping

from alm.outlook.plan.plan_settings import CENTRAL, PlanDividends
from alm.outlook.plan.results import PlanPath, RulesChange
from alm.solvency.results import Solvency
from assumptions.support.notices import Notice
from esg.real_world.risk_premiums import RealWorld
from euroalm.outlook.plan.premiums import PRICES_OF_RISK
from euroalm.outlook.plan.remarks import path_name
from euroalm.study.study import Study


def plan_notes(
    study: Study, today: Solvency, paths: Mapping[str, PlanPath], change: RulesChange | None
) -> list[Notice]:
    settings, given, central = study.settings, today.settings, paths[CENTRAL].years
    notes = _on_the_market(study)
    notes += [Notice("plan.run_off")] * (not settings.orsa.new_business)
    notes += _on_dividends(settings.orsa.dividends, paths)
    if last := central[-1].year:
        horizon = settings.horizon
        notes.append(Notice("plan.horizon_held", year=last, horizon=horizon, left=horizon - last))
    if amended := [year for year in central if year.rules != today.rules]:
        notes.append(_on_the_rules(amended[0].year, change))
        notes += [Notice("plan.no_swaps")] * (settings.solvency.curve_2027.swaps is None)
    funds = study.fund.members.values()
    if any(line.rating for fund in funds for line in fund.settings.investment.purchases):
        notes.append(Notice("plan.purchases_nameless"))
    if given.assets_outside or given.other_liabilities or given.subordinated_debt.total:
        notes.append(Notice("plan.outside_held"))
    if not isinstance(given.deferred_tax, str) and given.tax_rate:
        notes.append(Notice("plan.tax_computed"))
    return notes


def _on_the_market(study: Study) -> list[Notice]:
    world, from_file = study.settings.real_world, study.settings.scenarios.is_given()
    premiums = world.given(*(key for key in RealWorld.model_fields if key != "overrides"))
    ignored = [f"real_world.{key}" for key in world.given(*PRICES_OF_RISK) if from_file]
    has_premiums = len(premiums) > len(ignored)
    notes = [Notice("plan.central_path" if has_premiums else "plan.forward_path")]
    notes += [Notice("plan.no_model_for_premiums", keys=ignored)] * bool(ignored)
    if changes := world.changes():
        notes.append(Notice("plan.overrides_unused", keys=list(changes)))
    return [*notes, Notice("plan.from_file" if from_file else "plan.models_held")]


def _on_dividends(policy: PlanDividends, paths: Mapping[str, PlanPath]) -> list[Notice]:
    entry = "plan.dividends_and_losses" if policy.make_good_losses else "plan.dividends"
    notes = [Notice(entry, payout=100 * policy.payout)]
    notes += [Notice("plan.extra_dividends")] * any(policy.extra)
    if policy.least_coverage:
        notes.append(Notice("plan.least_coverage", least=100 * policy.least_coverage))
    for name, path in paths.items():
        if years := [str(each.date.year) for each in path.years if each.dividend_cancelled]:
            notes.append(Notice("plan.cancelled", path=path_name(name), years=years))
    return notes


def _on_the_rules(year: int, change: RulesChange | None) -> Notice:
    if change is None or not abs(change.coverage_ratio) < float("inf"):
        return Notice("plan.rules_change", year=year)
    figures = {"own_funds": change.own_funds, "scr": change.scr}
    points, error = 100 * change.coverage_ratio, 100 * change.standard_errors["coverage_ratio"]
    return Notice("plan.rules_effect", year=year, points=points, error=error, **figures)
