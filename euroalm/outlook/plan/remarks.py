"""A plan's warnings: where capital falls short, what is not used, and what is doubtful."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from alm.outlook.plan.plan_settings import CENTRAL
from alm.outlook.plan.results import PlanPath
from alm.outlook.plan.stresses import PlanStress
from assumptions.support.notices import Notice
from euroalm.outlook.plan.market import PlannedMarket
from euroalm.outlook.plan.nodes import Node
from euroalm.outlook.plan.spreads import SPREADS_MISSED

# The plan's notes say these once for all its nodes.
_IN_NOTES = ("curves.no_swaps", "study.file_rebased")
# These doubt the units or the prices that a user typed, whereas a node's are computed.
_OF_INPUTS = (
    *("sense.", "portfolio.", "tables.", "clues.", "solvency.nominal_sways_duration"),
    *("fund.bond_price_far_from_flows", "fund.book_far_from_market", "fund.large_own_funds"),
)


def node_name(path: str, year: int) -> Notice:
    return Notice("plan.node", path=path_name(path), year=year)


def path_name(path: str) -> Notice:
    return Notice("plan.central") if path == CENTRAL else Notice("plan.stress", name=path)


def unused_warnings(market: PlannedMarket, stresses: Mapping[str, PlanStress]) -> list[Notice]:
    """What the user wrote under `[orsa]`, and the plan cannot use."""
    plan, years, found = market.study.settings.orsa, market.years, []
    can_move = {
        "volatility_adjustment": bool(market.curves.adjustment_keys(0.0)),
        "new_business_factor": bool(plan.new_business),
    }
    for name, stress in stresses.items():
        if name not in plan.stresses:
            continue
        if stress.last_year() > years:
            found.append(Notice("plan.stress_too_long", name=name, years=years))
        idle = [key for key, moves in stress if moves and not can_move.get(key, True)]
        found += [Notice("plan.nothing_to_stress", name=name, key=key) for key in idle]
    if any(plan.dividends.extra[years:]):
        found.append(Notice("plan.extra_too_late", years=years))
    return found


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
    """Today's warnings, and each other kind once, at the first node that gives it.

    Spreads are missed most under a stress, so that warning is given where it is worst.
    """
    today = paths[CENTRAL][0].warnings
    seen, found = {*_IN_NOTES, *(each.code for each in today)}, list(today)
    missed = []
    for name, nodes in paths.items():
        for year, node in enumerate(nodes):
            for warning in node.warnings:
                if warning.code == SPREADS_MISSED:
                    missed.append((abs(warning.figures["price"]), node_name(name, year), warning))
                elif warning.code not in seen and not warning.code.startswith(_OF_INPUTS):
                    seen.add(warning.code)
                    found.append(Notice("plan.at", node=node_name(name, year), message=warning))
    if missed:
        _, where, worst = max(missed, key=lambda each: each[0])
        found.append(Notice("plan.worst_at", node=where, message=worst))
    return found
