"""SimBEL names a mortality table on each row. The study has two for savers, two for annuitants."""

from __future__ import annotations

from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from assumptions.mortality.user_tables import OLDEST, death_rates
from assumptions.support.arrays import Floats
from assumptions.support.errors import worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import NON_NEGATIVE, SHARE
from assumptions.tables import Choice
from portfolios.simbel.draft import Draft
from portfolios.simbel.model_points import AGE, FOLDER
from portfolios.simbel.workspace import WHOLE, Workspace, by_weight, numbers, require_listed

LISTING = "parametres/tables/empl_tables_morta.csv"
EARLIEST_VALUATION = 2000


def lives_of(points: pl.DataFrame) -> pl.DataFrame:
    """Every insured life, the spouses to whom an annuity reverts included."""
    columns = ["age", "gen", "num_tab_mort"]
    lives = points.select(*columns, "pm")
    if "spouse_age" not in points:
        return lives
    second = [pl.col(f"{name}_rvs").alias(name) for name in columns]
    spouses = points.drop_nulls("spouse_age").select(*second, pl.col("pm") * pl.col("tx_rvs"))
    return pl.concat([lives, spouses])


def valuation_date(workspace: Workspace, points: dict[str, pl.DataFrame]) -> date:
    lives = pl.concat(map(lives_of, points.values()))
    year = int(by_weight(lives.with_columns(year=pl.col("gen") + pl.col("age")), "year")[0])
    text = Notice("simbel.date_from_ages", year=year)
    if not EARLIEST_VALUATION <= year <= date.today().year + 50:
        implied, year = year, date.today().year - 1
        text = Notice("simbel.date_last_year", year=year, implied=implied)
    workspace.note("assumed", "valuation_date", text)
    return date(year, 12, 31)


def import_mortality(
    workspace: Workspace, draft: Draft, points: dict[str, pl.DataFrame], year: int
) -> dict[str, pl.DataFrame]:
    """Write the life tables, and give each point a sex, which only says which table it follows."""
    links = workspace.links(LISTING, Choice("type", ("lx", "qx"), required=True))
    sexed, keys = {}, draft.section("mortality")
    for kind, frame in points.items():
        lives = lives_of(frame)
        names = by_weight(lives, "num_tab_mort")
        require_listed(names, links, LISTING, "table")
        laws = {name: _read(workspace, links[name]["file"], links[name]["type"]) for name in names}
        longevity = {name: _life_expectancy(*law, year) for name, law in laws.items()}
        kept = sorted(names[:2], key=lambda name: longevity[name])
        serves = {
            name: min(kept, key=lambda k: (abs(longevity[k] - longevity[name]), k != name))
            for name in names
        }
        for name in names[2:]:
            text = Notice("simbel.nearer_table", kind=kind, table=name, used=serves[name])
            workspace.note("approximated", LISTING, text)
        prefix = "annuity_" if keys else ""
        for key, name in ((f"{prefix}male", kept[0]), (f"{prefix}female", kept[-1])):
            own = lives.filter(pl.col("num_tab_mort").replace(serves) == name)
            rates = _rates_for(workspace, own, name, *laws[name], year)
            keys[key] = draft.table(f"mortality_{key}.csv", rates)
        sex = {name: "MF"[kept.index(serves[name])] for name in names}
        text = Notice("simbel.one_table", male=kept[0])
        if len(kept) > 1:
            text = Notice("simbel.two_tables", male=kept[0], female=kept[1])
        workspace.note("assumed", f"{kind}.csv", text)
        sexed[kind] = frame.with_columns(sex=pl.col("num_tab_mort").replace(sex))
        if "spouse_age" in frame:
            reverts, table = pl.col("spouse_age").is_not_null(), pl.col("num_tab_mort_rvs")
            sexed[kind] = sexed[kind].with_columns(
                spouse_sex=pl.when(reverts).then(table.replace(sex))
            )
    return sexed


def _read(workspace: Workspace, name: str, kind: str) -> tuple[Floats, int]:
    """Death rates by generation and age, and the first generation."""
    values = numbers("valeur", SHARE if kind == "qx" else NON_NEGATIVE)
    table = workspace.table(name, numbers("gen", WHOLE), numbers("age", WHOLE), values)
    table.refuse(table["age"] > AGE.high, "age", *worded("workspace.too_old"))
    theirs = {"generation": "gen", "age": "age", kind: "valeur"}
    columns = {ours: table[column] for ours, column in theirs.items()}
    columns["sex"] = np.full(len(table), "", dtype=object)
    renamed = replace(table, columns=columns, given=frozenset(theirs), headers=theirs)
    rates, first = death_rates(renamed, None)
    if kind == "qx":  # SimBEL carries a table's last rate on
        last = int(table["age"].max())
        rates[:, last:OLDEST] = rates[:, [last]]
    return rates, first or 0


def _life_expectancy(rates: Floats, first: int, year: int) -> float:
    """Life expectancy at 65, which serves to tell which tables are alike."""
    of_generation = rates[np.clip(year - 65 - first, 0, len(rates) - 1), 65:]
    return float(np.cumprod(1 - np.nan_to_num(of_generation)).sum())


def _rates_for(
    workspace: Workspace, lives: pl.DataFrame, name: str, rates: Floats, first: int, year: int
) -> pl.DataFrame:
    """The table for these lives: by age alone if they share one generation.

    As in SimBEL, a generation outside the table takes the nearest one in it.
    """

    def rows(born: Floats) -> np.ndarray:
        return np.clip(born - first, 0, len(rates) - 1).astype(int)

    def of_row(row: int) -> pl.DataFrame:
        ages = {"age": np.arange(OLDEST), "qx": rates[row, :OLDEST]}
        return pl.DataFrame(ages, nan_to_null=True).drop_nulls()

    stated, born = rows(lives["gen"].to_numpy()), year - lives["age"].to_numpy()
    if not np.ptp(stated):
        return of_row(stated[0])
    if moved := int((rows(born) != stated).sum()):
        text = Notice("simbel.generation_moved", lives=moved, table=name, year=year)
        workspace.note("approximated", FOLDER, text)
    generations = np.arange(born.min(), born.max() + 1).astype(int)
    return pl.concat(
        of_row(row).with_columns(generation=generation)
        for row, generation in zip(rows(generations), generations.tolist(), strict=True)
    )
