"""Runs that take more scenarios than the study asks for, to reach a target error."""

from __future__ import annotations

from dataclasses import replace

from alm.projection.execution import Execution
from alm.valuation.policies.by_policy import Policies, value_policies
from alm.valuation.precision import value_to_error
from alm.valuation.results import Valuation
from assumptions.support.errors import InputError
from esg.generator.simulation import Simulation
from euroalm.study.study import Study


def value_to_target(study: Study, target_error: float, execution: Execution) -> Valuation:
    fund, source = study.fund, study.source
    if not isinstance(source, Simulation):
        fix = "Remove it, or remove [scenarios] to generate them."
        raise InputError("target_error", "no scenarios can be added to a file", fix)
    return value_to_error(
        fund,
        lambda count: replace(source, count=count),
        source.count,
        target_error,
        execution,
        study.warnings,
    )


def share_out(study: Study, result: Valuation, execution: Execution) -> Policies:
    """Each row's share of `result`, on as many scenarios as `result` ran."""
    source = study.source
    if isinstance(source, Simulation):
        source = replace(source, count=result.scenarios)
    return value_policies(study.fund, study.portfolio, source, result, execution)
