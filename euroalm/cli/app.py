"""The command line. Each file of `commands/` is one command, named after it."""

from __future__ import annotations

import atexit
import gc
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

import euroalm
from assumptions.support.errors import InputError
from euroalm.cli import commands
from euroalm.cli.exit_codes import BAD_INPUT, INTERRUPTED
from reports.terminal import print_error


def _print_version(asked: bool) -> None:
    if asked:
        print(f"euroalm {euroalm.__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Value French participating savings funds (fonds en euros). Try: euroalm value demo"""


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_top)
    for module in pkgutil.iter_modules(commands.__path__):
        command = import_module(f"{commands.__name__}.{module.name}").command
        app.command(module.name.replace("_", "-"))(command)
    return app


def _collect_garbage_seldom() -> None:
    """Imports and compiling make millions of objects that stay, and each sweep visits them all."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:  # the process is ours
        _collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console lacks some characters
    try:
        build_app()(arguments, prog_name="euroalm")
    except InputError as error:
        for problem in error.problems:
            print_error(str(problem))
        sys.exit(BAD_INPUT)
    except SystemExit as stop:
        if stop.code == INTERRUPTED and arguments is None:
            os._exit(INTERRUPTED)  # drafts are gone; do not wait for a thread that is compiling
        raise
