"""SimBEL's savings and annuity model points, as contracts and annuities."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags
from assumptions.support.errors import InputError, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import CHARGE_RATE, INTEREST_RATE, NON_NEGATIVE, SHARE, YEARS, Range
from assumptions.tables import Column, InputTable
from portfolios.liabilities.annuities import DEFERRAL, FREQUENCY, TECHNICAL_RATE
from portfolios.simbel.workspace import (
    WHOLE,
    Columns,
    Workspace,
    flags,
    idle,
    numbers,
    require_listed,
    texts,
)

FOLDER = "donnees/passif"
AGE = Range(0, 130, whole=True)
SHARED = (
    *idle("num_mp num_canton num_prod tx_cible"),
    *numbers("age", AGE),
    *numbers("gen", WHOLE),
    *texts("num_tab_mort"),
    *numbers("pm nb_contr", NON_NEGATIVE),
    *numbers("tx_cible_prec", INTEREST_RATE),
)
SAVINGS = (
    *idle("type_cot periode_cot"),
    *numbers("chgt_enc", CHARGE_RATE),
    *flags("ind_chgt_enc_pos"),
    *numbers("anc", YEARS),
    *numbers("terme terme_tx_tech terme_tmg", WHOLE),
    *numbers("chgt_prime chgt_rach", SHARE),
    *numbers("prime pm_gar", NON_NEGATIVE),
    *numbers("tx_tech tmg tx_revalo_prec", INTEREST_RATE),
    *texts("num_rach_tot num_rach_part num_rach_dyn_tot num_rach_dyn_part"),
)
ANNUITIES = (
    *numbers("statut_rvs", Range(1, 3, whole=True)),
    *numbers("age_rvs", AGE),
    *numbers("gen_rvs", WHOLE),
    *texts("num_tab_mort_rvs"),
    *numbers("tx_rvs ch_arr", SHARE),
    *numbers("tx_tech", TECHNICAL_RATE),
    *numbers("freq_rente", FREQUENCY),
    *numbers("rente rente_gar", NON_NEGATIVE),
    *flags("echu"),
    *numbers("diff", DEFERRAL),
)


def read_points(workspace: Workspace, horizon: int) -> dict[str, pl.DataFrame]:
    """The model points as `contracts` and `annuities`, with SimBEL's columns and the study's."""
    name = f"{FOLDER}/taux_pb.csv"
    table = workspace.table(name, texts("nom_prod"), numbers("taux_pb", SHARE))
    table.refuse_repeats("nom_prod")
    shares = dict(zip(table["nom_prod"], table["taux_pb"], strict=True))
    kinds: dict[str, tuple[str, Sequence[Column], Callable[[InputTable], Columns]]] = {
        "contracts": ("epeuroind", SAVINGS, lambda table: _savings(workspace, table, horizon)),
        "annuities": ("reteurorest", ANNUITIES, lambda table: _annuities(workspace, table)),
    }
    points = {}
    for kind, (listing, columns, convert) in kinds.items():
        products = workspace.links(f"{FOLDER}/empl_tables_{listing}.csv", may_be_empty=True)
        require_listed(products, shares, name, "product")
        frames = []
        for product, link in products.items():
            table = workspace.table(link["file"], SHARED, columns)
            common = {
                "id": [f"{product} row {row}" for row in table.rows],
                "product": [product] * len(table),
                "count": table["nb_contr"],
                "reserve": table["pm"],
                "profit_share": np.full(len(table), shares[product]),
            }
            frame = as_frame({**table.columns, **common, **convert(table)})
            frames.append(frame.filter(_in_force(workspace, table)))
        if sum(map(len, frames)):
            points[kind] = pl.concat(frames)
    if not points:
        raise InputError.of(FOLDER, "workspace.no_contract")
    return points


def as_frame(columns: Columns) -> pl.DataFrame:
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    plain = {name: a.astype(str) if a.dtype == object else a for name, a in arrays.items()}
    return pl.DataFrame(plain, nan_to_null=True)


def _in_force(workspace: Workspace, table: InputTable) -> Flags:
    empty = table["nb_contr"] == 0
    table.refuse(empty & (table["pm"] > 0), "nb_contr", *worded("workspace.no_count"))
    workspace.note_rows("left out", table, empty, "nb_contr", Notice("simbel.empty_model_point"))
    return ~empty


def _savings(workspace: Workspace, table: InputTable, horizon: int) -> Columns:
    _note_guaranteed(workspace, table, "pm")
    fee, floored = table["chgt_enc"], table["ind_chgt_enc_pos"] == "T"
    rate, years = _one_guarantee(workspace, table, horizon)
    return {
        "seniority": table["anc"],
        # A loading that may not make the credit negative leaves a net guarantee of at least 0.
        "guaranteed_rate": np.where(floored, np.maximum(rate - fee, 0), rate),
        "guarantee_basis": np.where(floored, "net", "gross"),
        "guarantee_term": np.where(years > YEARS.high, np.nan, years),
        "fee_rate": fee,
        "last_credited_rate": table["tx_revalo_prec"],
        "term": np.where(table["terme"] > YEARS.high, np.nan, np.maximum(table["terme"], 1)),
        "surrender_penalty": table["chgt_rach"],
        "premium": table["prime"] * table["nb_contr"],
        "premium_loading": table["chgt_prime"],
    }


def _one_guarantee(
    workspace: Workspace, table: InputTable, horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """One guaranteed rate and term for SimBEL's two, of which the higher applies until it ends."""
    rates = np.maximum([table["tx_tech"], table["tmg"]], 0)
    terms = np.array([table["terme_tx_tech"], table["terme_tmg"]]) * (rates > 0)
    rates *= terms > 0
    high, low = rates.max(axis=0), rates.min(axis=0)
    first, last = np.where(rates == high, terms, 0).max(axis=0), terms.max(axis=0)
    projected = np.clip(last, 1, horizon)
    stepped = (first < projected) & (high > 0)
    text = Notice("simbel.two_guarantees")
    workspace.note_rows("approximated", table, stepped, "tmg", text)
    level = low + (high - low) * first / projected
    return np.where(stepped, level, high), np.where(stepped, last, first)


def _annuities(workspace: Workspace, table: InputTable) -> Columns:
    """The annuities' columns. A surviving spouse (status 3) is one life, on the reverted amount."""
    _note_guaranteed(workspace, table, "rente")
    joint, survivor = table["statut_rvs"] == 2, table["statut_rvs"] == 3
    paid = table["nb_contr"] * table["rente"] / (1 + table["ch_arr"])
    text = Notice("simbel.annuity_loading")
    workspace.note_rows("approximated", table, table["ch_arr"] > 0, "ch_arr", text)
    life = ("age", "gen", "num_tab_mort")
    return {
        **{name: np.where(survivor, table[f"{name}_rvs"], table[name]) for name in life},
        "annuity": paid * np.where(survivor, table["tx_rvs"], 1),
        "technical_rate": table["tx_tech"],
        "payments_per_year": table["freq_rente"],
        "timing": np.where(table["echu"] == "T", "arrears", "advance"),
        "deferral": table["diff"],
        "reversion_rate": table["tx_rvs"] * joint,
        "spouse_age": np.where(joint & (table["tx_rvs"] > 0), table["age_rvs"], np.nan),
    }


def _note_guaranteed(workspace: Workspace, table: InputTable, column: str) -> None:
    differs = table[f"{column}_gar"] != table[column]
    text = Notice("simbel.all_guaranteed", column=column)
    workspace.note_rows("left out", table, differs, f"{column}_gar", text)
