from __future__ import annotations

from typing import Annotated

from typer import Exit, Option

from euroalm.cli.invocation import Invocation, MeasureName, MeasureOption, study_command


@study_command
def command(
    run: Invocation,
    measure: MeasureOption = None,
    level: Annotated[
        float, Option(metavar="SHARE", help="The chance that correct scenarios fail.")
    ] = 0.01,
    leaks: Annotated[
        bool, Option(help="Say what the gaps are worth to the fund, in euros.")
    ] = True,
) -> None:
    """Test the scenarios: martingales, market prices, correlations. Exits with 1 if they fail."""
    from euroalm.api.validate import validate
    from reports.commands.validation import validation_output

    study = run.study
    with run.progress("Testing") as progress:
        result = validate(
            study,
            MeasureName.of(measure),
            level=level,
            leaks=leaks,
            threads=run.threads,
            progress=progress,
        )
    run.deliver(validation_output(result, f"{study.name} at {study.settings.valuation_date}"))
    if not result.passed:
        raise Exit(1)
