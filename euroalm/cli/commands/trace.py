from __future__ import annotations

from typing import Annotated

from typer import Option

from euroalm.cli.invocation import Invocation, MeasureName, MeasureOption, study_command


@study_command
def command(
    run: Invocation,
    scenario: Annotated[int, Option(metavar="K", help="From 1; 0 is the forward path.")] = 1,
    year: Annotated[int | None, Option(metavar="T", help="Print every line of this year.")] = None,
    measure: MeasureOption = None,
    uncompiled: Annotated[
        bool, Option("--uncompiled", help="Run the study's own rules as plain Python.")
    ] = False,
) -> None:
    """Print one scenario's accounts, year by year."""
    from assumptions.support.ranges import Range
    from euroalm.api.trace import trace
    from reports.commands.trace import trace_output

    if year is not None:
        Range(0, run.study.settings.horizon, whole=True).check(year, "--year")
    with run.progress("Projecting"):
        result = trace(run.study, scenario, MeasureName.of(measure), uncompiled=uncompiled)
    run.deliver(trace_output(result, run.study.name, year))
