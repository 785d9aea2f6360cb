"""Runs that take more scenarios than the study asks for, to reach a target error."""

from __future__ import annotations

from dataclasses import replace

import polars as pl

from alm.fund.segregated import split
from alm.projection.execution import Execution
from alm.valuation.precision import value_to_error
from alm.valuation.results import Valuation
from assumptions.support.errors import InputError
from esg.generator.simulation import Simulation
from euroalm.study.study import Study


def value_to_target(study: Study, target_error: float, execution: Execution) -> Valuation:
    fund, source = study.fund, study.source
    if not isinstance(source, Simulation):
        raise InputError.of("target_error", "rerun.no_more_scenarios")
    if study.settings.run.martingale_adjustment:
        raise InputError.of("target_error", "validation.no_target_error")
    return value_to_error(
        fund,
        lambda count: replace(source, count=count),
        source.count,
        target_error,
        execution,
        study.warnings,
    )


def share_out(study: Study, result: Valuation, execution: Execution) -> pl.DataFrame:
    """Each row's share of `result`, on as many scenarios as `result` ran."""
    from alm.valuation.policies.by_policy import value_policies

    source = study.source
    if isinstance(source, Simulation):
        source = replace(source, count=result.scenarios)
    tables = []
    for name, (fund, rows) in split(study.fund, study.portfolio).items():
        own = value_policies(
            fund, rows, source, result.funds.get(name, result), execution
        ).columns()
        tables.append(own.select(pl.lit(name).alias("fund"), pl.all()) if name else own)
    return pl.concat(tables, how="diagonal")
