from __future__ import annotations

import os
from pathlib import Path
from tempfile import TemporaryFile
from typing import Annotated

from typer import Option

from assumptions.support.errors import InputError
from assumptions.support.files import writing_to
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
    if nodes:
        _require_room(nodes, [CENTRAL, *(only or study.settings.orsa.all_stresses())])
    with run.progress("Planning") as progress:
        plan = orsa(study, only or None, threads=run.threads, progress=progress)
    run.deliver(plan_output(plan, f"{study.name} from {study.settings.valuation_date}"))
    if nodes:
        plan.write_nodes(nodes)
        print_note(Notice("terminal.wrote", path=str(nodes)).in_language(run.lang))


def _require_room(folder: Path, names: list[str]) -> None:
    """Refuse before the long run a folder that would be refused after it."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
    with writing_to(folder):
        TemporaryFile(dir=nearest).close()
    for name in names:
        if os.path.lexists(folder / name):
            raise InputError.of(str(folder / name), "init.exists")
