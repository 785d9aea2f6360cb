from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from euroalm.cli.invocation import Invocation, JsonOption, ThreadsOption

NameArgument = Annotated[
    str | None,
    Argument(
        metavar="[NAME]", help="course, thesis, deflators, cir-models or esg-note; all by default."
    ),
]
PageOption = Annotated[
    Path | None,
    Option(
        metavar="PATH",
        help="Also write an .html page with the figures, a .json or .csv file, or a folder of all.",
    ),
]


def command(
    name: NameArgument = None,
    threads: ThreadsOption = None,
    out: PageOption = None,
    as_json: JsonOption = False,
) -> None:
    """Recompute the source papers' tables, and set them beside the published figures."""
    from euroalm.reproduction.catalogue import Effort, run
    from reports.papers.output import page_path, reproduction_output, write_reproduction
    from reports.terminal import print_note

    def announce(done: int, total: int, following: str) -> None:
        advance(done, total)
        if following:
            print_note(following, f"[{done + 1}/{total}] ")

    if out:
        page_path(out)
    invocation = Invocation(json=as_json)
    with invocation.progress("Reproducing") as advance:
        result = run(name, Effort(threads), announce)
    # Printed first, so that a file that cannot be written does not cost the run.
    invocation.deliver(reproduction_output(result))
    if out:
        write_reproduction(result, out)
        print_note(f"Wrote {out}")
