from __future__ import annotations

from typing import Annotated

from typer import Option

from euroalm.cli.invocation import Invocation, study_command

OnlyOption = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="Run this group (such as rates), case or grid only; repeatable."),
]


@study_command
def command(run: Invocation, only: OnlyOption = None) -> None:
    """Revalue under changed markets and assumptions, with effective durations."""
    from euroalm.api.sensitivities import sensitivities
    from reports.commands.sensitivities import sensitivities_output

    study = run.study
    with run.progress("Revaluing") as progress:
        result = sensitivities(study, only or None, threads=run.threads, progress=progress)
    run.deliver(sensitivities_output(result, f"{study.name} at {study.settings.valuation_date}"))
