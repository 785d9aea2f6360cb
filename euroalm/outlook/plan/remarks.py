"""What a plan says: what it assumes, where capital falls short, and what is doubtful."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from alm.outlook.plan.plan_settings import CENTRAL
from alm.outlook.plan.results import PlanPath
from alm.solvency.results import Solvency
from assumptions.support.notices import Notice
from esg.real_world.risk_premiums import RealWorld
from euroalm.outlook.plan.nodes import Node
from euroalm.outlook.plan.premiums import PRICES_OF_RISK
from euroalm.study.study import Study

# The plan's notes say these once for all its nodes.
_IN_NOTES = ("curves.no_swaps", "study.file_rebased")
# These doubt the units or the prices that a user typed, whereas a node's are computed.
_OF_INPUTS = (
    *("sense.", "portfolio.", "tables.", "clues.", "solvency.nominal_sways_duration"),
    *("fund.bond_price_far_from_flows", "fund.book_far_from_market", "fund.large_own_funds"),
)


def node_name(path: str, year: int) -> Notice:
    return Notice("plan.node", path=_path_name(path), year=year)


def _path_name(path: str) -> Notice:
    return Notice("plan.central") if path == CENTRAL else Notice("plan.stress", name=path)


def plan_notes(study: Study, today: Solvency, paths: Mapping[str, PlanPath]) -> list[Notice]:
    settings, given, world = study.settings, today.settings, study.settings.real_world
    from_file, plan = settings.scenarios.is_given(), settings.orsa
    premiums = world.given(*(key for key in RealWorld.model_fields if key != "overrides"))
    ignored = [f"real_world.{key}" for key in world.given(*PRICES_OF_RISK) if from_file]
    has_premiums = len(premiums) > len(ignored)
    notes = [Notice("plan.central_path" if has_premiums else "plan.forward_path")]
    notes += [Notice("plan.no_model_for_premiums", keys=ignored)] * bool(ignored)
    if changes := world.changes():
        notes.append(Notice("plan.overrides_unused", keys=list(changes)))
    notes += [Notice("plan.run_off")] * (not plan.new_business)
    notes.append(Notice("plan.from_file" if from_file else "plan.models_held"))
    amended = [year for year in paths[CENTRAL].years if year.rules != today.rules]
    if amended:
        notes.append(Notice("plan.rules_change", year=amended[0].year))
        notes += [Notice("plan.no_swaps")] * (settings.solvency.curve_2027.swaps is None)
    if given.assets_outside or given.other_liabilities or given.subordinated_debt.total:
        notes.append(Notice("plan.outside_held"))
    if not isinstance(given.deferred_tax, str) and given.tax_rate:
        notes.append(Notice("plan.tax_computed"))
    return notes


def path_warnings(paths: Mapping[str, PlanPath]) -> list[Notice]:
    """Where each path first falls short, and where one stops. Today's shortfall is said once."""
    found = []
    for name, path in paths.items():
        lacking = {
            "plan.under_scr": [year.scr - year.own_funds for year in path.years],
            "plan.under_mcr": [year.mcr * (1 - year.mcr_coverage) for year in path.years],
            "plan.own_funds_gone": [-year.own_funds for year in path.years],
        }
        for entry, amounts in lacking.items():
            short = {year: amount for year, amount in enumerate(amounts) if amount > 0}
            if short and (name == CENTRAL or 0 not in short):
                node = node_name(name, min(short))
                found.append(Notice(entry, node=node, most=max(short.values())))
        found += [path.ended] if path.ended else []
    return found


def node_warnings(paths: Mapping[str, Sequence[Node]]) -> list[Notice]:
    """Today's warnings, and each other kind once, at the first node that gives it."""
    today = paths[CENTRAL][0].warnings
    seen, found = {*_IN_NOTES, *(each.code for each in today)}, list(today)
    for name, nodes in paths.items():
        for year, node in enumerate(nodes):
            for warning in node.warnings:
                if warning.code not in seen and not warning.code.startswith(_OF_INPUTS):
                    seen.add(warning.code)
                    found.append(Notice("plan.at", node=node_name(name, year), message=warning))
    return found
