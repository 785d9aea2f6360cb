from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument


def command(
    workspace: Annotated[
        Path, Argument(metavar="WORKSPACE", help="The folder that holds SimBEL's input/.")
    ],
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to write the study.")],
) -> None:
    """Turn a SimBEL workspace into a study, and list what has no counterpart."""
    from euroalm.api.import_simbel import import_simbel
    from portfolios.simbel.imported import NOTES_FILE
    from reports.commands.simbel import import_lines
    from reports.terminal import console, print_warning, printable

    result = import_simbel(workspace, folder)
    quoted = f'"{folder}"' if " " in str(folder) else folder
    closing = f"This list is kept in {folder / NOTES_FILE}. Next, run: euroalm value {quoted}"
    for line in (*import_lines(result), "", closing):
        console().print(printable(line), soft_wrap=True)
    for warning in result.warnings:
        print_warning(warning)
