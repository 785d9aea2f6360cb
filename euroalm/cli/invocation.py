"""What the commands that take a study share: their options, progress and output."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_type_hints

from typer import Argument, Exit, Option

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from euroalm.cli.exit_codes import BAD_INPUT
from reports.output import Output, json_text, planned_files, write_output
from reports.terminal import console, print_error, print_note, print_warning, progress_bar

if TYPE_CHECKING:
    from esg.scenarios.paths import Measure
    from euroalm.study.study import Study


class MeasureName(StrEnum):
    Q = "Q"
    P = "P"

    @staticmethod
    def of(chosen: MeasureName | None) -> Measure | None:
        return None if chosen is None else "P" if chosen == "P" else "Q"


class Language(StrEnum):
    ENGLISH = "en"
    FRENCH = "fr"


LanguageOption = Annotated[
    Language,
    Option(
        metavar="en|fr",
        case_sensitive=False,
        help="Of warnings and errors. With fr, CSV is written for a French Excel.",
    ),
]
MeasureOption = Annotated[
    MeasureName | None,
    Option(case_sensitive=False, metavar="Q|P", help="Risk-neutral or real-world."),
]
JsonOption = Annotated[bool, Option("--json", help="Print one JSON value in place of tables.")]
ThreadsOption = Annotated[
    int | None, Option(min=1, metavar="N", help="Threads; all cores by default.")
]
TrustOption = Annotated[
    bool, Option("--trust", help="Run the study's file of rules, which is a Python program.")
]
OutOption = Annotated[
    Path | None, Option(metavar="PATH", help="Also write a .json file, a .csv file or a folder.")
]


@dataclass
class Invocation:
    """A command's shared options. The fields are their declarations."""

    name: Annotated[
        str, Argument(metavar="STUDY", help="A folder, a study.toml or a bundled example.")
    ] = "demo"
    scenarios: Annotated[int | None, Option(metavar="N", help="Number of scenarios.")] = None
    seed: Annotated[int | None, Option(metavar="N", help="Seed of the random numbers.")] = None
    threads: ThreadsOption = None
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Change a key of the study; repeatable."),
    ] = None
    out: OutOption = None
    json: JsonOption = False
    lang: LanguageOption = Language.ENGLISH
    trust: TrustOption = False

    @property
    def values(self) -> dict[str, Any]:
        from euroalm.study.overrides import parse_assignment

        flags = {"run.scenarios": self.scenarios, "run.seed": self.seed}
        given = {key: value for key, value in flags.items() if value is not None}
        return dict(map(parse_assignment, self.assignments or [])) | given

    @cached_property
    def study(self) -> Study:
        from assumptions.support.files import refuse_inputs
        from euroalm.study.study import load

        study = load(self.name, self.values, trust=self.trust)
        refuse_inputs([self.out] if self.out else [], study.files)
        return study

    def machines(self) -> AbstractContextManager[None]:
        if self.scheduler is None:
            return nullcontext()
        from alm.projection.cluster import cluster

        return cluster(self.scheduler)

    @contextmanager
    def progress(self, label: str) -> Iterator[Callable[[int, int], None]]:
        """A progress bar on a terminal, and a word if the engine must be compiled."""
        from alm.rules.compiled import on_compiling

        notice = "Compiling the engine. This happens once and takes under a minute."
        with progress_bar(label) as advance, on_compiling(lambda: print_note(notice)):
            yield advance

    def deliver(self, output: Output) -> None:
        """Write `--out`, then print tables or JSON, and the warnings."""
        if self.out:
            from assumptions.support.files import refuse_inputs

            inputs = self.study.files if "study" in vars(self) else []
            refuse_inputs(planned_files(output, self.out), inputs)
            write_output(output, self.out, self.lang)
        if self.json:
            sys.stdout.write(json_text(output))
        else:
            output.show(console())
        for warning in output.warnings:
            print_warning(warning, self.lang)
        if self.out:
            print_note(Notice("terminal.wrote", path=str(self.out)).in_language(self.lang))


@contextmanager
def errors_in(language: str) -> Iterator[None]:
    """Print bad input in this language, and exit."""
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            print_error(problem.in_language(language), language)
        raise Exit(BAD_INPUT) from None


def study_command(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared options. Its first parameter receives them as an `Invocation`.

    To reword a shared option, the command names a subclass there that declares the field again.
    """
    first, *own = inspect.signature(command, eval_str=True).parameters.values()
    kind: type[Invocation] = first.annotation
    hints = get_type_hints(kind, include_extras=True)
    shared = {
        n: p.replace(annotation=hints[n]) for n, p in inspect.signature(kind).parameters.items()
    }

    def run(**given: Any) -> None:
        invocation = kind(**{name: given.pop(name) for name in shared})
        with errors_in(invocation.lang), invocation.machines():
            command(invocation, **given)

    study, *options = shared.values()
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (study, *own, *options)]
    run.__doc__ = command.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
