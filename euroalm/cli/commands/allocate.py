from __future__ import annotations

from typing import Annotated

from typer import Option

from assumptions.support.errors import InputError
from euroalm.cli.invocation import Invocation, study_command

WeightsOption = Annotated[
    list[str] | None,
    Option(metavar="CLASS=W,...", help="Try this, as in bond=0.8,equity=0.2; repeatable."),
]
BoundsOption = Annotated[
    list[str] | None,
    Option(metavar="CLASS=LOW:HIGH", help="Search this range, as in equity=0:30%; repeatable."),
]
StepsOption = Annotated[int | None, Option(metavar="N", help="Weights of each class in the grid.")]
ObjectiveOption = Annotated[
    str | None, Option(metavar="shareholders|policyholders", help="Whose return to make highest.")
]
RuinOption = Annotated[
    str | None, Option(metavar="P", help="The highest probability of ruin: 0.5% with no floor.")
]
FloorOption = Annotated[
    str | None, Option(metavar="RATIO", help="The least coverage of the SCR, as in 150%.")
]
FormulaOption = Annotated[bool, Option(help="Compute each allocation's SCR and its coverage.")]
_EXAMPLES = {
    "--weights": "bond=0.8,equity=0.2",
    "--bounds": "equity=0:0.3",
    "--ruin-limit": "0.5%",
    "--coverage-floor": "150%",
}


@study_command
def command(
    run: Invocation,
    weights: WeightsOption = None,
    bounds: BoundsOption = None,
    steps: StepsOption = None,
    objective: ObjectiveOption = None,
    ruin_limit: RuinOption = None,
    coverage_floor: FloorOption = None,
    standard_formula: FormulaOption = True,
) -> None:
    """Compare allocations by return and one-year risk, and find the best within a limit."""
    from euroalm.api.allocate import allocate
    from reports.commands.allocation import allocation_output

    listed = [
        {name: _fraction(x, "--weights") for name, x in _pairs(text, "--weights").items()}
        for text in weights or []
    ]
    ranges = {
        name: [_fraction(end, "--bounds") for end in ends.split(":")]
        for name, ends in (_pairs(",".join(bounds), "--bounds") if bounds else {}).items()
    }
    limit = None if ruin_limit is None else _fraction(ruin_limit, "--ruin-limit")
    floor = None if coverage_floor is None else _fraction(coverage_floor, "--coverage-floor")
    study = run.study
    with run.progress("Trying allocations") as progress:
        result = allocate(
            study,
            listed or None,
            bounds=ranges or None,
            steps=steps,
            objective=objective,
            ruin_limit=limit,
            coverage_floor=floor,
            standard_formula=standard_formula,
            threads=run.threads,
            progress=progress,
        )
    run.deliver(allocation_output(result, f"{study.name} at {study.settings.valuation_date}"))


def _unreadable(text: str, option: str) -> InputError:
    return InputError.of(option, "allocate.bad_option", given=text, example=_EXAMPLES[option])


def _pairs(text: str, option: str) -> dict[str, str]:
    """Each class is named once."""
    parts = [part.partition("=") for part in text.split(",")]
    found = {name.strip(): value for name, equals, value in parts if equals}
    if len(found) < len(parts):
        raise _unreadable(text, option)
    return found


def _fraction(text: str, option: str) -> float:
    """`30%` and `0.3` say the same."""
    try:
        return float(text.strip().removesuffix("%")) / (100 if "%" in text else 1)
    except ValueError:
        raise _unreadable(text, option) from None
