"""The central path and each stress, node by node. A node that several share is computed once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from alm.outlook.plan.plan_settings import CENTRAL, USUAL_YEARS
from alm.outlook.plan.results import PlanPath, PlanYear, RulesChange
from alm.outlook.plan.stresses import PlanStress
from alm.outlook.restart.new_business import with_new_business
from alm.projection.footprint import bytes_of_plan
from alm.solvency.results import Solvency
from assumptions.solvency.parameters import rules_in_force
from assumptions.support.errors import InputError, Problem, suggest
from assumptions.support.memory import require_memory
from assumptions.support.notices import Notice
from euroalm.outlook.plan.market import PlannedMarket
from euroalm.outlook.plan.nodes import History, Node, Stepper
from euroalm.outlook.plan.notes import plan_notes
from euroalm.outlook.plan.plan import Plan
from euroalm.outlook.plan.remarks import (
    node_name,
    node_warnings,
    path_warnings,
    unused_warnings,
)
from euroalm.study.study import Study
from euroalm.variations.solvency_rules import Progress, solvency_under

_STEPS_A_NODE = 100


def run_plan(
    study: Study, only: Iterable[str] | None, threads: int | None, progress: Progress | None
) -> Plan:
    study = study if study.settings.run.measure == "Q" else study.under("Q")
    settings, stresses = study.settings, _chosen(study, only)
    asked = settings.orsa.years or USUAL_YEARS
    years = min(asked, settings.horizon - 1)
    histories = {
        name: tuple(map(stress.in_year, range(1, years + 1))) for name, stress in stresses.items()
    }
    wanted = {history[:year] for history in histories.values() for year in range(years + 1)}
    nodes: dict[History, Node] = {}

    def advance(done: int, total: int) -> None:
        assert progress is not None
        progress(_STEPS_A_NODE * len(nodes) + _STEPS_A_NODE * done // total, whole)

    def assess(node: Study, rules: str | None) -> Solvency:
        rules, told = rules or rules_in_force(node.settings.valuation_date), progress and advance
        return solvency_under(node, [rules], threads, told, va_impact=False, paid_up=False)[rules]

    # One more SCR may measure a change of rules.
    whole, market = _STEPS_A_NODE * (len(wanted) + 1), PlannedMarket(study, years)
    _ = market.premiums  # bad input is refused before anything runs
    _check_new_business(study)
    needed = bytes_of_plan(study.portfolio, len(wanted) - 1)
    require_memory(needed, "orsa.years", Notice("machine.smaller_plan"))
    stepper = Stepper(market, settings.orsa, assess(study, None), assess)
    nodes[()] = stepper.opening()
    walked, paths = {}, {}
    for name, history in histories.items():
        walked[name], ended = _walk(stepper, name, history, nodes)
        rows = _with_gaps(walked[name], walked[CENTRAL] if name != CENTRAL else [])
        paths[name] = PlanPath(rows, {key: each for key, each in stresses[name] if each}, ended)
    change = _rules_change(stepper, walked[CENTRAL])
    if progress:
        progress(whole, whole)
    short = [Notice("plan.short_horizon", years=years, horizon=settings.horizon)] * (years < asked)
    unused = unused_warnings(market, stresses)
    return Plan(
        paths=paths,
        scenarios=walked[CENTRAL][-1].study.source.count,
        rules_change=change,
        notes=plan_notes(study, stepper.today, paths, change),
        warnings=[*path_warnings(paths), *short, *unused, *node_warnings(walked)],
        # A copy lets go of the node's scenarios and merged fund.
        nodes={name: [replace(node.study) for node in path] for name, path in walked.items()},
    )


def _chosen(study: Study, only: Iterable[str] | None) -> dict[str, PlanStress]:
    known = {CENTRAL: PlanStress(), **study.settings.orsa.all_stresses()}
    names = [*known] if only is None else [only] if isinstance(only, str) else [*only]
    for name in names:
        if name not in known:
            raise InputError.of("only", "plan.no_path", name=name, suggestion=suggest(name, known))
    return {name: stress for name, stress in known.items() if name in (CENTRAL, *names)}


def _check_new_business(study: Study) -> None:
    try:
        with_new_business(study.portfolio, study.settings.orsa.new_business, 1)
    except InputError as error:
        first = error.problems[0]
        if not first.place.startswith("new_business"):
            raise
        raise InputError(f"orsa.{first.place}", first.fault, first.mend) from None


def _walk(
    stepper: Stepper, name: str, history: History, nodes: dict[History, Node]
) -> tuple[list[Node], Notice | None]:
    """The path's nodes, as far as there is a fund to value; and why it stops, if it does."""
    path = [nodes[()]]
    for year in range(1, len(history) + 1):
        if (key := history[:year]) not in nodes:
            try:
                nodes[key] = stepper.following(path[-1], key)
            except InputError as error:
                first, *others = error.problems
                if _stops_every_path(first):
                    last = Problem.of(node_name(name, year), "plan.refused")
                    raise InputError(*first, others=[*others, last]) from None
                figures = {"place": first.place, "fault": first.fault, "fix": _advice(first)}
                return path, Notice("plan.cannot_go_on", node=node_name(name, year), **figures)
        path.append(nodes[key])
    return path, None


def _advice(problem: Problem) -> str:
    """A node's tables are computed, so how to write their cells is of no use."""
    is_cell = (problem.code or "").partition(".")[0] in ("cells", "keys", "tables")
    return Notice("plan.out_of_range") if is_cell else problem.mend


def _rules_change(stepper: Stepper, central: Sequence[Node]) -> RulesChange | None:
    amended = [node for node in central if node.row.rules != stepper.today.rules]
    try:
        return stepper.rules_change(amended[0]) if amended else None
    except InputError as error:
        if _stops_every_path(error.problems[0]):
            raise
        return None  # the old rules' curves may not suit the node, and the plan does not need them


def _stops_every_path(problem: Problem) -> bool:
    """Whether the fault is in a user's rule or in the machine, and not in a node."""
    topic = (problem.code or "").partition(".")[0]
    return topic in ("rules", "cluster", "machine")


def _with_gaps(path: Sequence[Node], central: Sequence[Node]) -> list[PlanYear]:
    """All nodes run on the same draws, so a gap has a smaller error than either figure."""
    rows = [node.row for node in path]
    for year, (node, base) in enumerate(zip(path, central, strict=False)):
        gaps = {name: (each - base.sampled[name]).estimate for name, each in node.sampled.items()}
        errors: Mapping[str, float] = {f"{n}_gap": gap.standard_error for n, gap in gaps.items()}
        rows[year] = node.row._replace(
            gaps={name: gap.value for name, gap in gaps.items()},
            standard_errors={**node.row.standard_errors, **errors},
        )
    return rows
