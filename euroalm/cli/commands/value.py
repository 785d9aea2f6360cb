from __future__ import annotations

from typing import Annotated

from typer import Option

from assumptions.support.errors import InputError
from euroalm.cli.invocation import Invocation, MeasureName, MeasureOption, study_command


@study_command
def command(
    run: Invocation,
    measure: MeasureOption = None,
    target_error: Annotated[
        float | None,
        Option(
            metavar="X",
            help="Add scenarios until the standard error is X euros (under 1: that share of BE).",
        ),
    ] = None,
    by_policy: Annotated[
        bool, Option("--by-policy", help="Also value each row, and write it under --out.")
    ] = False,
) -> None:
    """Compute the best estimate, with its parts and its error."""
    from alm.projection.execution import Execution
    from euroalm.api.value import value
    from reports.commands.valuation import valuation_output

    if by_policy and (run.out is None or run.out.suffix.lower() == ".json"):
        raise InputError.of("--by-policy", "outputs.no_place")
    study, policies = run.study.under(MeasureName.of(measure)), None
    with run.progress("Projecting") as progress:
        result = value(study, target_error=target_error, threads=run.threads, progress=progress)
        if by_policy:
            from euroalm.study.longer_runs import share_out

            policies = share_out(study, result, Execution(run.threads, progress))
    title = f"{study.name} at {study.settings.valuation_date}"
    run.deliver(valuation_output(result, title, policies))
