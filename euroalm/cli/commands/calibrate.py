from __future__ import annotations

from euroalm.cli.invocation import Invocation, study_command


@study_command
def command(run: Invocation) -> None:
    """Fit the models to the study's market quotes, and reprice them."""
    from euroalm.api.calibrate import calibrate
    from reports.commands.calibration import calibration_output

    study = run.study
    with run.progress("Calibrating"):
        result = calibrate(study)
    run.deliver(calibration_output(result, f"{study.name} at {study.settings.valuation_date}"))
