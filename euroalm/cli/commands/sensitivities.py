from __future__ import annotations

from typing import Annotated

from typer import Option

from assumptions.support.errors import InputError
from euroalm.cli.invocation import Invocation, study_command

OnlyOption = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="Run this group (such as rates), case or grid only; repeatable."),
]
SolvencyOption = Annotated[
    bool, Option("--solvency", help="Give own funds, the SCR and the coverage of each row too.")
]
ReverseOption = Annotated[
    list[str] | None,
    Option(
        metavar="SHOCK=LEVEL",
        help="Find the size that brings the coverage to a level, as in equity=100%; repeatable.",
    ),
]
RulesOption = Annotated[
    str | None,
    Option(metavar="2015|2027", help="With --solvency. By default, those of the valuation date."),
]


@study_command
def command(
    run: Invocation,
    only: OnlyOption = None,
    solvency: SolvencyOption = False,
    reverse: ReverseOption = None,
    rules: RulesOption = None,
) -> None:
    """Revalue under changed markets and assumptions, with durations and, if asked, coverage."""
    from euroalm.api.sensitivities import sensitivities
    from reports.commands.sensitivities import sensitivities_output

    levels, study = _levels(reverse or []), run.study
    with run.progress("Revaluing") as progress:
        result = sensitivities(
            study,
            only or None,
            solvency=solvency,
            reverse=levels,
            rules=rules,
            threads=run.threads,
            progress=progress,
        )
    run.deliver(sensitivities_output(result, f"{study.name} at {study.settings.valuation_date}"))


def _levels(texts: list[str]) -> dict[str, float]:
    """`equity=120%` and `equity=1.2` say the same, and `equity` alone is 100%."""
    found: dict[str, float] = {}
    for text in texts:
        shock, equals, level = (part.strip() for part in text.partition("="))
        if shock in found:
            raise InputError.of("--reverse", "cases.reverse_twice", name=shock)
        try:
            number = float(level.removesuffix("%")) if equals else 1.0
        except ValueError:
            raise InputError.of("--reverse", "cases.not_a_level", given=text) from None
        found[shock] = number / 100 if level.endswith("%") else number
    return found
