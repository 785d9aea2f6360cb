from __future__ import annotations

from euroalm.cli.invocation import Invocation, study_command


@study_command
def command(run: Invocation) -> None:
    """Value the fund under Q and under P, and explain the gap."""
    from euroalm.api.compare import compare
    from reports.commands.comparison import comparison_output

    study = run.study
    with run.progress("Projecting") as progress:
        result = compare(study, threads=run.threads, progress=progress)
    run.deliver(comparison_output(result, f"{study.name} at {study.settings.valuation_date}"))
