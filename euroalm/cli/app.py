"""The command line. Each file of `commands/` is one command, named after it."""

from __future__ import annotations

import atexit
import gc
import os
import pkgutil
import re
import sys
from contextlib import nullcontext
from importlib import import_module
from typing import Annotated

import typer

import euroalm
from euroalm.cli import commands
from euroalm.cli.last_resort import faults_explained, own_process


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
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # else it searches every package
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a legacy console lacks some characters
    words = " ".join(sys.argv[1:] if arguments is None else arguments)
    language = "fr" if re.search(r"(?i)--lang[ =]fr\b", words) else "en"
    with own_process(language) if arguments is None else nullcontext(), faults_explained(language):
        build_app()(arguments, prog_name="euroalm")
