from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice, in_language
from euroalm.cli.invocation import Language, errors_in
from reports.terminal import console, print_warning, printable

if TYPE_CHECKING:
    from euroalm.study.from_files.draft import Drafted

From = Annotated[
    list[Path] | None,
    Option("--from", metavar="FILE...", help="Draft the study from your files, or their folder."),
]
# An option takes one value, so the files after the first come as arguments.
MoreFiles = Annotated[list[Path] | None, Argument(hidden=True, metavar="FILE")]
Lang = Annotated[
    Language,
    Option(metavar="en|fr", case_sensitive=False, help="Of errors, and a draft's comments."),
]
Day = Annotated[str | None, Option(metavar="YYYY-MM-DD", help="With --from: the valuation date.")]
Whole = Annotated[bool, Option("--whole", help="Copy all of demo, and not only its fund in euros.")]


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to write the study.")],
    more: MoreFiles = None,
    example: Annotated[str, Option(metavar="NAME", help="The example to start from.")] = "demo",
    files: From = None,
    date: Day = None,
    lang: Lang = Language.ENGLISH,
    whole: Whole = False,
) -> None:
    """Write a commented study to edit, from an example or from your own files."""
    from euroalm.api.examples import draft, init

    quoted = f'"{folder}"' if " " in str(folder) else str(folder)
    with errors_in(lang):
        if files:
            _show(draft(folder, example, [*files, *(more or [])], date, lang.value), quoted, lang)
            return
        if more:
            raise InputError.of(str(more[0]), "init.needs_files")
        written = init(folder, example, valuation_date=date, whole=whole)
    names = ", ".join(path.name for path in written)
    _print(f"Wrote {names} in {folder}.", f"Edit them, then run: euroalm value {quoted}")


def _show(drafted: Drafted, folder: str, lang: str) -> None:
    check, study = drafted.check, str(drafted.files[-1])
    for lines in (
        [Notice("common.at", place=label, message=kind) for label, kind in drafted.told],
        ["", Notice("init.summary", count=len(drafted.undecided), study=study)],
    ):
        _print(*(in_language(line, lang) for line in lines))
    _print(*(f"- {in_language(text, lang)}" for text in drafted.undecided), "")
    for warning in check.warnings:
        print_warning(warning, lang)
    wrote = Notice("init.wrote", files=[path.name for path in drafted.files], folder=folder)
    entry = "init.runs" if check.passed else "init.does_not_run"
    then = Notice(entry, folder=folder, count=len(check.problems))
    _print(wrote.in_language(lang), then.in_language(lang))


def _print(*lines: str) -> None:
    for line in lines:
        console().print(printable(line), soft_wrap=True)
