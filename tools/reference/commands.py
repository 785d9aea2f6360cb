"""The page of the commands, from the declarations that `--help` prints."""

from __future__ import annotations

import inspect
from collections import Counter
from enum import Enum
from typing import Any

from typer.main import get_command

from euroalm.cli.app import build_app
from tools.reference.docstrings import UnexplainedError, one_line
from tools.reference.markdown import codes, escaped, table

INTRODUCTION = """\
`euroalm COMMAND --help` prints the same. [Running euroalm](../how-to/running.md) describes the
outputs and the exit codes, and [Python](python.md) the function behind each command."""
HEADER = ("Option", "Default", "Meaning")
SHARED_BY = 6  # an option that this many commands declare alike is listed once


def page() -> list[str]:
    top: Any = get_command(build_app())
    shown = {
        name: [each for each in command.params if not each.hidden]
        for name, command in top.commands.items()
    }
    rows = {name: [_row(each) for each in parameters] for name, parameters in shown.items()}
    counts = Counter(row for own in rows.values() for row in own)
    shared = [row for row, count in counts.items() if count >= SHARED_BY]
    helps = {name: inspect.cleandoc(top.commands[name].help) for name in sorted(rows)}
    summaries = [
        (f"[`{name}`](#{name})", one_line(text.partition("\n\n")[0]))
        for name, text in helps.items()
    ]
    blocks = ["# Commands", INTRODUCTION, table(("Command", "Does"), summaries)]
    alone = [*map(_row, top.params), ("`-h`, `--help`", "", "Print the help, also of a command.")]
    blocks += ["## Without a command", table(HEADER, alone)]
    blocks += ["## Shared options", "Each command says which it takes.", table(HEADER, shared)]
    for name, text in helps.items():
        arguments = [_argument(each) for each in shown[name] if _is_argument(each)]
        taken = [row[0].strip("`").split()[0] for row in shared if row in rows[name]]
        listed = "all" if len(taken) == len(shared) else codes(taken)
        blocks += [
            f"## {name}",
            f"    euroalm {' '.join([name, *arguments])} [OPTIONS]",
            escaped(text),
            table(HEADER, [row for row in rows[name] if row not in shared]),
            f"[Shared options](#shared-options): {listed}." if taken else "",
        ]
    return blocks


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _argument(parameter: Any) -> str:
    name = _placeholder(parameter)
    return name if parameter.required else f"[{name}]"


def _placeholder(parameter: Any) -> str:
    return str(parameter.metavar or parameter.name.upper())


def _row(parameter: Any) -> tuple[str, str, str]:
    if not parameter.help:
        raise UnexplainedError(f"{parameter.opts[0]}: give it a `help`")
    flags = (
        [] if _is_argument(parameter) else [" / ".join(parameter.opts + parameter.secondary_opts)]
    )
    takes = [] if getattr(parameter, "is_flag", False) else [_placeholder(parameter)]
    # A bar would end the table's cell, and an escaped one shows its backslash under MkDocs.
    label = " ".join([*flags, *takes]).replace("|", "/")
    value = parameter.default.value if isinstance(parameter.default, Enum) else parameter.default
    default = "" if value is None or isinstance(value, bool) else f"`{value}`"
    return f"`{label}`", "required" if parameter.required else default, one_line(parameter.help)
