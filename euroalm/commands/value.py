from __future__ import annotations

from euroalm.invocation import Invocation, MeasureName, MeasureOption, study_command


@study_command
def command(run: Invocation, measure: MeasureOption = None) -> None:
    """Compute the best estimate, with its parts and its error."""
    from euroalm.api.value import value
    from reports.valuation import valuation_output

    study = run.study
    with run.progress("Projecting") as progress:
        result = value(study, MeasureName.of(measure), threads=run.threads, progress=progress)
    run.deliver(valuation_output(result, f"{study.name} at {study.settings.valuation_date}"))
