from __future__ import annotations

from typing import Annotated

from typer import Option

from euroalm.cli.invocation import Invocation, JsonOption, Language, LanguageOption, OutOption

FILE = "FILE[:COLUMN]"


def command(
    equity: Annotated[str | None, Option(metavar=FILE, help="An equity index by date.")] = None,
    property: Annotated[str | None, Option(metavar=FILE, help="A property index.")] = None,
    short_rate: Annotated[str | None, Option(metavar=FILE, help="A short rate.")] = None,
    long_rate: Annotated[
        str | None, Option(metavar=FILE, help="A longer rate, for the slope.")
    ] = None,
    start: Annotated[str | None, Option("--from", metavar="DATE", help="First date used.")] = None,
    end: Annotated[str | None, Option("--to", metavar="DATE", help="Last date used.")] = None,
    short_tenor: Annotated[float, Option(metavar="YEARS", help="Of the short rate.")] = 0.25,
    long_tenor: Annotated[float, Option(metavar="YEARS", help="Of the longer rate.")] = 1.0,
    equity_yield: Annotated[float, Option(metavar="RATE", help="Dividends left out.")] = 0.0,
    property_yield: Annotated[float, Option(metavar="RATE", help="Rents left out.")] = 0.0,
    equity_weight: Annotated[float, Option(metavar="SHARE", help="In the mix of indices.")] = 0.67,
    shift: Annotated[float, Option(metavar="RATE", help="Added to the short rate for CIR.")] = 0.0,
    skip_gaps: Annotated[
        bool, Option("--skip-gaps", help="Leave out changes across gaps.")
    ] = False,
    jumps: Annotated[bool, Option("--jumps", help="Also fit Merton's model to indices.")] = False,
    date_column: Annotated[str | None, Option(metavar="HEADER", help="Of the dates.")] = None,
    date_order: Annotated[
        str | None, Option(metavar="ORDER", help="day-first or month-first.")
    ] = None,
    rate_unit: Annotated[
        str | None, Option(metavar="UNIT", help="Of the rates: fraction, percent or bp.")
    ] = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    lang: LanguageOption = Language.ENGLISH,
) -> None:
    """Estimate real-world parameters from history, as lines to paste into a study.

    In place of FILE, a table's keys may be given: '{ file = "rates.csv", where = { key = "A" } }'.
    """
    from assumptions.support.files import refuse_inputs
    from euroalm.api.estimate import estimate
    from reports.commands.estimates import estimates_output
    from reports.output import planned_files

    result = estimate(
        equity=equity,
        property=property,
        short_rate=short_rate,
        long_rate=long_rate,
        start=start,
        end=end,
        short_tenor=short_tenor,
        long_tenor=long_tenor,
        equity_yield=equity_yield,
        property_yield=property_yield,
        equity_weight=equity_weight,
        shift=shift,
        skip_gaps=skip_gaps,
        jumps=jumps,
        date_column=date_column,
        date_order=date_order,
        rate_unit=rate_unit,
    )
    output = estimates_output(result)
    refuse_inputs(planned_files(output, out) if out else [], result.files)
    Invocation(out=out, json=as_json, lang=lang).deliver(output)
