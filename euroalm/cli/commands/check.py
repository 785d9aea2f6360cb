from __future__ import annotations

from typer import Exit

from euroalm.cli.exit_codes import BAD_INPUT
from euroalm.cli.invocation import Invocation, study_command


@study_command
def command(run: Invocation) -> None:
    """List every problem in a study and its tables, then what was read. Exits with 2 on any."""
    from assumptions.support.files import refuse_inputs
    from euroalm.api.check import check
    from reports.commands.check import check_output
    from reports.output import planned_files
    from reports.terminal import print_error

    result = check(run.name, run.values, trust=run.trust)
    for problem in result.problems:
        print_error(problem.in_language(run.lang), run.lang)
    output = check_output(result, run.lang)
    if run.out:
        refuse_inputs([run.out, *planned_files(output, run.out)], result.files)
    run.deliver(output)
    if not result.passed:
        raise Exit(BAD_INPUT)
