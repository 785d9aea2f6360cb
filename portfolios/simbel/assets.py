"""SimBEL's assets, its opening reserves, and what it buys."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import (
    INCOME_RATE,
    INTEREST_RATE,
    NON_NEGATIVE,
    POSITIVE,
    SHARE,
    WHOLE_TERM,
    YEARS,
)
from assumptions.tables import Choice, Column, InputTable
from portfolios.simbel.draft import Draft
from portfolios.simbel.model_points import as_frame
from portfolios.simbel.workspace import WHOLE, Columns, Workspace, flags, idle, mean, numbers, texts

FOLDER = "donnees/actif"
INCOME = {"equity": "div", "property": "loyer"}
RATINGS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")  # credit quality steps 0 to 6
LONGEST_PRE = 8
HELD = (
    *idle("num_mp val_achat dur_det fx_rate"),
    *numbers("val_marche val_nc", NON_NEGATIVE),
    *flags("presence cessible"),
    *numbers("nb_unit", POSITIVE),
    *texts("currency"),
)
BONDS = (
    *idle("duration zspread cc sd"),
    *numbers("nominal par", NON_NEGATIVE),
    *numbers("tx_coupon", INTEREST_RATE),
    *numbers("mat_res", YEARS),
    Choice("type", ("corp", "souv"), required=True),
    *numbers("rating", WHOLE),
)
BOUGHT = (*idle("num_mp currency fx_rate"), *numbers("allocation", SHARE))


@dataclass(frozen=True)
class IndexLines:
    """A class's lines with their weights: those held or, where there are none, those bought."""

    table: InputTable
    weights: np.ndarray


def import_assets(workspace: Workspace, draft: Draft) -> tuple[dict[str, IndexLines], str]:
    """Write the inventory. Returns the lines of each index class, and the investment fees' file."""
    equity, buildings, bonds, cash, pre, reserve, fees = _listed(
        workspace, f"{FOLDER}/noms_fichiers.csv", 7
    )
    *bought, new_bonds = _listed(
        workspace, f"{FOLDER}/Portefeuille_reference/noms_fichiers_reference.csv", 3
    )
    frames, lines = [_bonds(workspace, bonds)], {}
    for name, held_file, bought_file in zip(INCOME, (equity, buildings), bought, strict=True):
        held, lines[name] = _index_class(workspace, draft, name, held_file, bought_file)
        frames.append(_lines(workspace, held, name))
    money = workspace.row(cash, idle("num_mp"), numbers("val_marche val_nc"))
    values = {"market_value": money["val_marche"], "book_value": money["val_nc"]}
    frames.append(pl.DataFrame({"id": "cash", "class": "cash", **values}))
    inventory = pl.concat([frame for frame in frames if len(frame)], how="diagonal")
    draft.section("portfolio", assets=draft.table("assets.csv", inventory))
    _purchases(workspace, draft, new_bonds)
    _reserves(workspace, draft, pre, reserve)
    return lines, fees


def _listed(workspace: Workspace, name: str, count: int) -> list[str]:
    table = workspace.table(name, idle("type"), texts("nom"))
    if len(table) != count:
        raise InputError.of(name, "workspace.file_count", found=len(table), count=count)
    return [f"{name.rpartition('/')[0]}/{file}" for file in table["nom"]]


def _lines(workspace: Workspace, table: InputTable, name: str, **others: Columns) -> pl.DataFrame:
    for column in ("presence", "cessible"):
        text = Notice("simbel.line_held")
        workspace.note_rows("left out", table, table[column] == "F", column, text)
    columns = {
        "id": [f"{name} {label}".strip() for label in table["num_mp"]],
        "class": [name] * len(table),
        "market_value": table["val_marche"],
        "book_value": table["val_nc"],
        "currency": table["currency"],
    }
    return as_frame(columns | others)


def _bonds(workspace: Workspace, name: str) -> pl.DataFrame:
    table = workspace.table(name, HELD, BONDS, may_be_empty=True)
    if len(table):
        text = Notice("simbel.no_spread")
        workspace.note("approximated", name, text)
    text = Notice("simbel.unrated")
    workspace.note_rows("assumed", table, table["rating"] >= len(RATINGS), "rating", text)
    terms: Columns = {
        "nominal": table["nominal"] * table["par"] * table["nb_unit"],
        "coupon_rate": table["tx_coupon"],
        "maturity": np.maximum(table["mat_res"], 1),
        "rating": np.array([*RATINGS, "NR"])[np.minimum(table["rating"], len(RATINGS)).astype(int)],
        "issuer_type": np.where(table["type"] == "souv", "sovereign", "corporate"),
    }
    return _lines(workspace, table, "bond", **terms)


def _index_class(
    workspace: Workspace, draft: Draft, name: str, held_file: str, bought_file: str
) -> tuple[InputTable, IndexLines]:
    income = INCOME[name]
    own: Sequence[Column] = (
        *numbers("num_index", WHOLE),
        *numbers(income, INCOME_RATE),
        *flags("ind_invest"),
    )
    held = workspace.table(held_file, HELD, own, idle("pdd"), may_be_empty=True)
    bought = workspace.table(bought_file, BOUGHT, own, idle("val_unitaire_achat"))
    lines = IndexLines(held, held["val_marche"])
    if not lines.weights.any():
        lines = IndexLines(bought, bought["allocation"])
    income_yield = mean(lines.table[income], lines.weights)
    draft.section(name, income_yield=income_yield)
    if len({*held[income], *bought[income]}) > 1:
        text = Notice(
            "simbel.mean_income", asset_class=Notice(f"common.name.{name}"), rate=income_yield
        )
        workspace.note("approximated", f"{lines.table.label}, column '{income}'", text)
    if len({*held["num_index"], *bought["num_index"]}) > 1:
        text = Notice("simbel.one_index", asset_class=Notice(f"common.name.{name}"))
        workspace.note("approximated", f"{lines.table.label}, column 'num_index'", text)
    for table in (held, bought):
        on_top = (table["ind_invest"] == "F") & (table[income] > 0)
        text = Notice("simbel.income_in_return")
        workspace.note_rows("left out", table, on_top, "ind_invest", text)
    return held, lines


def _purchases(workspace: Workspace, draft: Draft, name: str) -> None:
    unused = idle("nominal_unitaire tx_coupon parite type rating")
    bought = workspace.table(name, BOUGHT, unused, numbers("mat_res", WHOLE_TERM))
    maturity = round(mean(bought["mat_res"], bought["allocation"]))
    draft.section("investment", bond_maturity=maturity)
    text = Notice("simbel.purchases", years=maturity)
    workspace.note("approximated", name, text)


def _reserves(workspace: Workspace, draft: Draft, pre_file: str, reserve_file: str) -> None:
    pre = workspace.row(
        pre_file, numbers("pre_init", NON_NEGATIVE), numbers("ryth_dot", WHOLE_TERM)
    )
    reserve = workspace.row(reserve_file, numbers("rc_init", NON_NEGATIVE))
    draft.section("balance_sheet", capitalisation_reserve=reserve["rc_init"], pre=pre["pre_init"])
    draft.section("accounting", pre_years=min(pre["ryth_dot"], LONGEST_PRE))
    if pre["ryth_dot"] > LONGEST_PRE:
        workspace.note("approximated", pre_file, Notice("simbel.pre_years", years=LONGEST_PRE))
