from __future__ import annotations

from dataclasses import replace
from typing import Annotated

from typer import Option

from euroalm.cli.invocation import Invocation, MeasureName, MeasureOption, study_command


@study_command
def command(
    run: Invocation,
    measure: MeasureOption = None,
    tenor: Annotated[
        int | None, Option(metavar="YEARS", help="Longest bond; by default, what the study needs.")
    ] = None,
) -> None:
    """Write the scenarios to --out, which here is a .parquet or a .csv file."""
    from assumptions.support.errors import InputError
    from euroalm.api.scenarios import write_scenarios
    from reports.commands.scenario_file import scenario_file_output

    if run.out is None:
        raise InputError.of("--out", "outputs.no_file")
    study, chosen = run.study, MeasureName.of(measure)
    with run.progress("Generating") as progress:
        written = write_scenarios(
            study, run.out, chosen, tenor=tenor, threads=run.threads, progress=progress
        )
    replace(run, out=None).deliver(scenario_file_output(vars(written)))
