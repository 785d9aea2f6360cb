from __future__ import annotations

from enum import StrEnum
from typing import Annotated

from typer import Option

from euroalm.cli.invocation import Invocation, study_command


class RuleSetName(StrEnum):
    ORIGINAL = "2015"
    AMENDED = "2027"
    BOTH = "both"


RulesOption = Annotated[
    RuleSetName | None,
    Option(metavar="2015|2027|both", help="By default, those in force at the valuation date."),
]


@study_command
def command(run: Invocation, rules: RulesOption = None) -> None:
    """Compute the standard-formula SCR, the risk margin, the MCR and the templates."""
    from euroalm.api.scr import scr, scr_by_rules
    from reports.commands.solvency import solvency_output

    study, for_templates = run.study, run.out is not None
    with run.progress("Shocking") as progress:
        if rules is RuleSetName.BOTH:
            results = [
                *scr_by_rules(
                    study, threads=run.threads, progress=progress, va_impact=for_templates
                ).values()
            ]
        else:
            results = [
                scr(study, rules, threads=run.threads, progress=progress, va_impact=for_templates)
            ]
    run.deliver(solvency_output(results, f"{study.name} at {study.settings.valuation_date}"))
