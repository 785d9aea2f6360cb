from __future__ import annotations

from typing import Annotated

from typer import Option

from euroalm.cli.invocation import Invocation, study_command

NestedOption = Annotated[
    bool, Option("--nested", help="Revalue every scenario by plain nesting: the slow check.")
]
LevelOption = Annotated[
    float | None, Option(metavar="P", help="The probability that the capital is enough: 0.995.")
]
OuterOption = Annotated[int | None, Option(metavar="N", help="Number of real-world first years.")]
InnerOption = Annotated[
    int | None, Option(metavar="N", help="Paths of each nested run: a power of 2.")
]
FormulaOption = Annotated[
    bool, Option(help="Set the standard formula's charge for the same risks beside the capital.")
]


@study_command
def command(
    run: Invocation,
    nested: NestedOption = False,
    level: LevelOption = None,
    outer: OuterOption = None,
    inner: InnerOption = None,
    standard_formula: FormulaOption = True,
) -> None:
    """Find own funds in one year under P, and the capital that covers their 0.5% quantile."""
    from euroalm.api.capital import capital
    from reports.commands.capital import capital_output

    keys = {"method": "nested" if nested else None, "level": level, "outer": outer, "inner": inner}
    study = run.study.with_values({f"capital.{k}": x for k, x in keys.items() if x is not None})
    with run.progress("Looking a year ahead") as progress:
        result = capital(
            study, standard_formula=standard_formula, threads=run.threads, progress=progress
        )
    run.deliver(capital_output(result, f"{study.name} at {study.settings.valuation_date}"))
