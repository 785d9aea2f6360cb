from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from euroalm.cli.invocation import Invocation, JsonOption, ThreadsOption, TrustOption


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder that euroalm report wrote.")],
    study: Annotated[
        str | None, Option("--study", metavar="STUDY", help="Where the study is, if it has moved.")
    ] = None,
    threads: ThreadsOption = None,
    json: JsonOption = False,
    trust: TrustOption = False,
) -> None:
    """Check a report's inputs and reproduce its figures. Exits with 1 if anything changed."""
    from euroalm.api.rerun import rerun
    from reports.document.rerun import rerun_output

    run = Invocation(json=json)
    with run.progress("Rerunning") as progress:
        result = rerun(folder, study, threads=threads, progress=progress, trust=trust)
    run.deliver(rerun_output(result))
    if not result.reproduced:
        raise Exit(1)
