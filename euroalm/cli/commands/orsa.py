from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Option

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from euroalm.cli.invocation import Invocation, study_command
from reports.terminal import print_note

YearsOption = Annotated[
    int | None, Option(metavar="N", help="The plan's length, in place of orsa.years.")
]
OnlyOption = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="Run this stress only, or `central` for none; repeatable."),
]
NodesOption = Annotated[
    Path | None,
    Option(metavar="DIR", help="Write each year end as a study, in DIR/PATH/year-N."),
]


@study_command
def command(
    run: Invocation, years: YearsOption = None, only: OnlyOption = None, nodes: NodesOption = None
) -> None:
    """Carry the fund over a plan and its stresses, with the SCR and the coverage each year."""
    from alm.outlook.plan.plan_settings import CENTRAL
    from euroalm.api.orsa import orsa
    from reports.commands.plan import plan_output

    study = run.study if years is None else run.study.with_values({"orsa.years": years})
    for name in (CENTRAL, *study.settings.orsa.all_stresses()):  # before the long run
        if nodes and (nodes / name).exists():
            raise InputError.of(str(nodes / name), "init.exists")
    with run.progress("Planning") as progress:
        plan = orsa(study, only or None, threads=run.threads, progress=progress)
    run.deliver(plan_output(plan, f"{study.name} from {study.settings.valuation_date}"))
    if nodes:
        plan.write_nodes(nodes)
        print_note(Notice("terminal.wrote", path=str(nodes)).in_language(run.lang))
