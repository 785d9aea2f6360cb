"""SimBEL's expenses by product as one set, and its business that is not modelled."""

from __future__ import annotations

import numpy as np
import polars as pl

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import CHARGE_RATE, NON_NEGATIVE, SHARE, Range
from portfolios.simbel.draft import Draft
from portfolios.simbel.model_points import FOLDER, as_frame
from portfolios.simbel.workspace import Workspace, flags, idle, mean, numbers, require_listed, texts

BASES = ("prime", "prest", "enc")


def import_expenses(
    workspace: Workspace, draft: Draft, points: pl.DataFrame, inflation: float
) -> None:
    """Merge the products' expenses into one set, by means that keep the opening totals."""
    name = f"{FOLDER}/frais_passif.csv"
    table = workspace.table(
        name,
        texts("nom_prod"),
        numbers("frais_fixe_prime frais_fixe_prest frais_fixe_enc", NON_NEGATIVE),
        numbers("frais_var_prime", SHARE),
        numbers("frais_var_prest frais_var_enc", CHARGE_RATE),
        *(flags(f"ind_inf_frais_fixe_{base} ind_inf_frais_var_{base}") for base in BASES),
    )
    table.refuse_repeats("nom_prod")
    require_listed(points["product"], table["nom_prod"], name, "product")
    joined = points.join(
        as_frame(dict(table.columns)), left_on="product", right_on="nom_prod", maintain_order="left"
    )
    of = {column: joined[column].to_numpy() for column in joined.columns}
    premium = np.nan_to_num(of.get("prime", np.zeros(len(joined))))
    on_premiums = of["frais_fixe_prime"] * (premium > 0) + of["frais_var_prime"] * premium
    unit_cost = of["frais_fixe_enc"] + on_premiums
    indexed = of["frais_fixe_enc"] * (of["ind_inf_frais_fixe_enc"] == "T")
    indexed += of["frais_fixe_prime"] * (premium > 0) * (of["ind_inf_frais_fixe_prime"] == "T")
    indexed += of["frais_var_prime"] * premium * (of["ind_inf_frais_var_prime"] == "T")
    if opening := unit_cost @ of["count"]:
        inflation *= float(indexed @ of["count"] / opening)

    keys = draft.section("expenses", inflation=inflation)
    for key, column, values, weights in (
        ("reserve_rate", "frais_var_enc", of["frais_var_enc"], "pm"),
        ("benefit_rate", "frais_var_prest", of["frais_var_prest"], "pm"),
        ("per_contract", "frais_fixe_enc", unit_cost, "count"),
    ):
        keys[key] = mean(values, of[weights])
        if np.ptp(of[column]):
            text = Notice("simbel.mean_expense", key=key, mean=keys[key])
            workspace.note("approximated", f"{name}, column '{column}'", text)
    if on_premiums.any():
        text = Notice("simbel.premium_expenses")
        workspace.note("approximated", name, text)
    if of["frais_fixe_prest"].any():
        text = Notice("simbel.exit_cost")
        workspace.note("left out", f"{name}, column 'frais_fixe_prest'", text)
    if any(of[f"frais_var_{b}"] @ (of[f"ind_inf_frais_var_{b}"] == "T") for b in BASES[1:]):
        text = Notice("simbel.rates_not_inflated")
        workspace.note("left out", name, text)
    text = Notice("simbel.inflation", rate=inflation)
    if opening:
        text = Notice("simbel.inflation_on_share", rate=inflation)
    workspace.note("approximated", "expenses.inflation", text)


def import_investment_fees(workspace: Workspace, draft: Draft, name: str, reserves: float) -> None:
    """Put investment fees on the assets or, if most of them are own funds, on the reserves.

    SimBEL pays them on all the assets, and counts only the provisions' part in its best estimate.
    The study counts all that it pays.
    """
    row = workspace.row(name, numbers("tx_chargement", CHARGE_RATE), flags("indicatrice_inflation"))
    if not (rate := row["tx_chargement"]):
        return
    book = float(draft.tables["assets.csv"]["book_value"].sum())
    provisions = reserves + sum(draft.sections["balance_sheet"]["ppb"])
    if provisions >= book / 2:
        draft.section("expenses", asset_rate=rate)
        draft.section("accounting", yield_net_of_asset_expenses=True)
        text = Notice("simbel.fees_on_all_assets")
    else:
        draft.sections["expenses"]["reserve_rate"] += rate
        text = Notice("simbel.fees_on_reserves", share=provisions / book, rate=rate)
    workspace.note("approximated", name, text)
    if row["indicatrice_inflation"] == "T":
        workspace.note("left out", name, Notice("simbel.fees_not_inflated"))


def import_other_business(workspace: Workspace, draft: Draft, prices: Floats, horizon: int) -> None:
    """Turn the business that SimBEL does not model into a fixed schedule.

    `prices` is the mean price index by year, which goes on at its mean rate.
    """
    name = f"{FOLDER}/autres_reserves.csv"
    rates = "tx_pgg_ep tx_pgg_autres tx_psap_ep tx_psap_autres"
    row = workspace.row(name, numbers(f"pgg_debut psap_debut pgg_valeur psap_valeur {rates}"))
    if given := [f"{column} = {value:.15g}" for column, value in row.items() if value]:
        text = Notice("simbel.other_reserves", amounts=given)
        workspace.note("left out", name, text)

    name = f"{FOLDER}/autres_passifs.csv"
    amounts = "prime prestation frais pm_deb pm_fin"
    columns = (*numbers("annee", Range(1, 150, whole=True)), *numbers(amounts, NON_NEGATIVE))
    table = workspace.table(name, columns, idle("it"), may_be_empty=True)
    if not any(table[column].any() for column in amounts.split()):
        return
    years = table["annee"]
    table.refuse(
        years != np.arange(1, len(table) + 1), "annee", *worded("workspace.years_out_of_order")
    )
    if len(table) < horizon and table["pm_fin"][-1]:
        raise InputError.of(name, "workspace.no_year", year=str(len(table) + 1))
    reserve = np.append(table["pm_deb"][0], table["pm_fin"])
    broken = ~np.isclose(table["pm_deb"], reserve[:-1], rtol=1e-9)
    text = Notice("simbel.broken_reserve")
    workspace.note_rows("left out", table, broken, "pm_deb", text)
    last = len(prices) - 1
    index = prices[np.minimum(years, last).astype(int)] * prices[-1] ** (
        np.maximum(years - last, 0) / last
    )
    schedule = {
        "year": np.append(0, years),
        "premiums": np.append(0, table["prime"]),
        "benefits": np.append(0, table["prestation"]),
        "expenses": np.append(0, table["frais"] * index),
        "reserve": reserve,
    }
    draft.section("portfolio", schedule=draft.table("schedule.csv", as_frame(schedule)))
    text = Notice("simbel.other_business")
    workspace.note("approximated", name, text)
