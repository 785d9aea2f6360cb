from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to write the study.")],
    example: Annotated[str, Option(metavar="NAME", help="The example to start from.")] = "demo",
) -> None:
    """Write a commented study to edit."""
    from euroalm.api.examples import init
    from reports.terminal import console, printable

    names = ", ".join(path.name for path in init(folder, example))
    quoted = f'"{folder}"' if " " in str(folder) else folder
    for line in (f"Wrote {names} in {folder}.", f"Edit them, then run: euroalm value {quoted}"):
        console().print(printable(line), soft_wrap=True)
