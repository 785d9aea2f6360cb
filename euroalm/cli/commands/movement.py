from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Annotated

from typer import Argument, Option

from assumptions.support.notices import Notice
from euroalm.cli.invocation import Invocation, study_command

Old = Annotated[str, Argument(metavar="OLD", help="The earlier study: a folder, file or example.")]
New = Annotated[str, Argument(metavar="NEW", help="The later study.")]
Unwind = Annotated[
    bool,
    Option("--unwind", help="For studies a year apart: show unwinding, experience, new business."),
]


@dataclass
class MovementInvocation(Invocation):
    """The shared STUDY, which has a default, is this command's OLD, which has none."""

    name: Old = field()


@study_command
def command(run: MovementInvocation, new: New, unwind: Unwind = False) -> None:
    """Explain the change in the best estimate between two studies. Options apply to both."""
    from assumptions.support.files import refuse_inputs
    from euroalm.api.movement import movement
    from euroalm.study.places import named
    from reports.commands.movement import movement_output
    from reports.output import planned_files

    with named(Notice("cases.place.old")):
        earlier = run.study
    with named(Notice("cases.place.new")):
        later = replace(run, name=new).study
    with run.progress("Revaluing") as progress:
        result = movement(earlier, later, unwind=unwind, threads=run.threads, progress=progress)
    titles = [f"{study.name} at {study.settings.valuation_date}" for study in (earlier, later)]
    output = movement_output(result, " to ".join(titles))
    refuse_inputs(planned_files(output, run.out) if run.out else [], later.files)
    run.deliver(output)
