"""Investment funds replaced by what they hold (transparisation, Regulation 2015/35, article 84)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import Problem, raise_if_any, suggest
from assumptions.tables import InputTable
from portfolios.assets.line_checks import row_problems

OTHER_FUND = "fund"  # the class of a line that is known only by its holdings
# Published weights are rounded. Within this of 100%, they are scaled to it.
WEIGHT_ROUNDING = 0.001


def looked_through(table: InputTable, holdings: InputTable | None) -> InputTable:
    """Replace each line that names a `look_through` by one line for each holding of that name."""
    names = table["look_through"]
    unknown = (table["class"] == OTHER_FUND) & (names == "")
    problems = row_problems(table, unknown, "class", "assets.fund_not_looked_through")
    if holdings is None:
        problems += row_problems(table, names != "", "look_through", "assets.no_look_through")
        raise_if_any(problems)
        return table
    raise_if_any(problems + _name_problems(table, holdings) + _weight_problems(holdings))

    rows = {name: np.flatnonzero(holdings["look_through"] == name) for name in set(names) - {""}}
    sizes = [len(rows[name]) if name else 1 for name in names]
    parent = np.repeat(np.arange(len(table)), sizes)
    lines, inside = table.take(parent), names[parent] != ""
    held = holdings.take(np.concatenate([rows[name] for name in names if name]))

    own = {name: held[name] for name in held.columns if name in table.columns}
    own |= _values(table, parent[inside], held)
    own["income_yield"] = np.where(
        np.isnan(held["income_yield"]), lines["income_yield"][inside], held["income_yield"]
    )
    own["nominal"] = np.full(len(held), np.nan)
    labels = zip(lines["id"][inside], held["look_through"], held["id"], held.rows, strict=True)
    own["id"] = np.array([f"{line or name} / {part or row}" for line, name, part, row in labels])
    columns = {name: column.copy() for name, column in lines.columns.items()}
    for name, values in own.items():
        columns[name][inside] = values
    given = table.given | (holdings.given & set(columns))
    warnings = (*table.warnings, *holdings.warnings)
    return replace(lines, columns=columns, given=given, warnings=warnings)


def _values(table: InputTable, parent: Integers, held: InputTable) -> dict[str, Floats]:
    """Market values go by weight. Cash is booked at its value, and the rest share what is left."""

    def by_parent(values: Floats) -> Floats:
        return np.bincount(parent, values, len(table))[parent]

    share, cash = held["weight"] / by_parent(held["weight"]), held["class"] == "cash"
    market, book = table["market_value"][parent] * share, table["book_value"][parent]
    invested, left = by_parent(share * ~cash), book - by_parent(market * cash)
    too_low = np.zeros(len(table), dtype=bool)
    too_low[parent[~cash & (market > 0) & (left <= 0)]] = True
    raise_if_any(row_problems(table, too_low, "book_value", "assets.book_under_cash"))
    booked = np.where(cash, market, left * share / np.where(invested > 0, invested, 1))
    return {
        "market_value": market,
        "book_value": np.where(invested > 0, booked, book * share),
        "accrued_interest": table["accrued_interest"][parent] * share,
    }


def _name_problems(table: InputTable, holdings: InputTable) -> list[Problem]:
    """A name must stand in both tables. A misspelt one is reported from the inventory alone."""
    for own, other in ((table, holdings), (holdings, table)):
        known = [name for name in dict.fromkeys(other["look_through"]) if name]
        problems = [
            Problem.of(
                own.place(int(np.argmax(own["look_through"] == name)), "look_through"),
                "assets.look_through_unknown" if known else "assets.look_through_unused",
                name=name,
                file=other.label,
                suggestion=suggest(name, known),
            )
            for name in dict.fromkeys(own["look_through"])
            if name and name not in known
        ]
        if problems:
            return problems
    return []


def _weight_problems(holdings: InputTable) -> list[Problem]:
    short = (holdings["weight"] < 0) & (holdings["class"] != "cash")
    problems = row_problems(holdings, short, "weight", "assets.negative_value")
    for name in dict.fromkeys(holdings["look_through"]):
        rows = holdings["look_through"] == name
        if abs((total := float(holdings["weight"][rows].sum())) - 1) > WEIGHT_ROUNDING:
            place = holdings.place(int(np.argmax(rows)), "weight")
            problems.append(Problem.of(place, "assets.weights_miss_one", name=name, total=total))
    return problems
