"""The output of `euroalm trace`."""

from __future__ import annotations

from functools import partial

from rich.console import Console

from alm.rules.accounts import RATES, SECTIONS
from alm.valuation.trace import COLUMNS, Trace
from reports.commands.funds import with_funds
from reports.output import Output, numbered_rows
from reports.terminal import euros, percent, print_table, printable

OVERVIEWS = {
    "Rates": {
        "Deflator": ["deflator"],
        "Cash": ["cash_rate"],
        "Equity": ["equity_return"],
        "Yield": ["portfolio_yield"],
        "Expected": ["expected_rate"],
        "Target": ["target_rate"],
        "Credited": ["credited_rate"],
        "Lapses": ["structural_lapse_rate", "dynamic_lapse_rate"],
    },
    "Flows": {
        "Premiums": ["premiums"],
        "Benefits": [
            *("deaths", "surrenders", "partial_surrenders", "maturities", "ppb_paid"),
            *("annuities_mid_year", "annuities_year_end"),
        ],
        "Expenses": ["contract_expenses", "asset_expenses", "overheads"],
        "Income": ["financial_income"],
        "Result": ["result"],
    },
    "Closing balances": {
        "Assets": ["bonds", "bond_funds", "equity", "property", "cash"],
        "Reserves": ["reserves"],
        "PPB": ["ppb"],
        "Cap. reserve": ["capitalisation_reserve"],
        "PRE": ["pre"],
    },
}


def trace_output(result: Trace, name: str, year: int | None) -> Output:
    rows = list(numbered_rows("year", COLUMNS, result.rows))
    keys = ("scenario", "measure", "value", "accounting_leak", "warnings")
    document = {**{key: getattr(result, key) for key in keys}, "years": rows}
    show = partial(_show_all, result, name, year)
    total = Output("trace", document, {"trace": lambda: rows}, show, result.warnings)
    return with_funds(total, {n: trace_output(own, n, year) for n, own in result.funds.items()})


def _show_all(result: Trace, name: str, year: int | None, screen: Console) -> None:
    for fund, own in result.funds.items():
        _show(own, f"{name}, fund {fund}", year, screen)
        screen.print()
    _show(result, f"{name}, all funds" if result.funds else name, year, screen)
    if year is None:
        screen.print("For every line, add --year T, --json or --out trace.csv.")


def _show(result: Trace, name: str, year: int | None, screen: Console) -> None:
    which = (
        f"scenario {result.scenario} under {result.measure}" if result.scenario else "forward path"
    )
    screen.print(printable(f"{name}, {which}", "bold"), soft_wrap=True, end="\n\n")
    years = [dict(zip(COLUMNS, row, strict=True)) for row in result.rows]
    if year is None:
        for title, columns in OVERVIEWS.items():
            rows = [
                [
                    str(t),
                    *(
                        _cell(names[0], sum(map(lines.__getitem__, names)))
                        for names in columns.values()
                    ),
                ]
                for t, lines in enumerate(years)
            ]
            print_table(screen, title, ["Year", *columns], rows, text_columns=0)
    else:
        for title, fields in SECTIONS.items():
            rows = [
                [field, _cell(field, years[year][field])] for field in fields if years[year][field]
            ]
            if rows:
                print_table(screen, "", [title, f"Year {year}"], rows)
    leak = f"Accounting leak: {result.accounting_leak:.0e} of assets."
    screen.print(f"Deflated flows: {euros(result.value)}. {leak}")


def _cell(field: str, value: float) -> str:
    if field in ("deflator", "expense_index", "price_index"):
        return f"{value:.4f}"
    return percent(value) if field in RATES else euros(value)
