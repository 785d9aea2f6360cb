"""SimBEL's management rules: target rate, profit sharing, allocation and taxes."""

from __future__ import annotations

import polars as pl

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import NON_NEGATIVE, SHARE, Range
from assumptions.support.sections import WEIGHT_TOLERANCE
from assumptions.tables import Number
from portfolios.portfolio_settings import PPB_YEARS
from portfolios.simbel.draft import Draft
from portfolios.simbel.workspace import Workspace, idle, mean, numbers

CLASSES = {"bond": "oblig", "equity": "action", "property": "immo", "cash": "treso"}
BLEND = {"rate": "oblig", "short_rate": "tres", "equity": "action", "property": "immo"}
LEGAL = {"taux_pb_fi": 0.85, "taux_pb_tech": 0.9, "tx_marge_min": 0.0}
LONGEST_MEAN = 30


def import_rules(workspace: Workspace, draft: Draft, points: pl.DataFrame) -> None:
    _expected_rate(workspace, draft, points)
    _profit_sharing(workspace, draft)
    _ppb(workspace, draft)

    name = "parametres/alm/param_alm.csv"
    columns = " ".join(f"alloc_{theirs}" for theirs in CLASSES.values())
    row = workspace.row(name, numbers(f"{columns} seuil_realisation_PVL", SHARE))
    weights = {ours: row[f"alloc_{theirs}"] for ours, theirs in CLASSES.items()}
    if abs((total := sum(weights.values())) - 1) > WEIGHT_TOLERANCE:
        raise InputError.of(name, "workspace.weights", total=total)
    draft.section("investment", allocation=weights)
    draft.section("profit_sharing", gains_limit=row["seuil_realisation_PVL"])
    if row["seuil_realisation_PVL"]:
        text = Notice("simbel.gains_limit")
        workspace.note("approximated", name, text)

    name = "parametres/hyp_canton/param_hyp_canton.csv"
    row = workspace.row(name, numbers("tx_soc tx_import", SHARE), idle("method_taux_cible"))
    draft.section("tax", social_levy=row["tx_soc"], corporate=row["tx_import"])


def _expected_rate(workspace: Workspace, draft: Draft, points: pl.DataFrame) -> None:
    name = "parametres/tables/param_comport.csv"
    row = workspace.row(
        name,
        idle("nom_param_comport ind_ref_action ind_ref_immo"),
        numbers("mat_oblig", Range(0, 150, whole=True)),
        numbers(" ".join(f"alloc_mar_{theirs}" for theirs in BLEND.values()), SHARE),
        numbers("w_n marge_mar ch_enc_mar", SHARE),
    )
    weights = {ours: row[f"alloc_mar_{theirs}"] for ours, theirs in BLEND.items()}
    if not (total := sum(weights.values())):
        raise InputError.of(name, "workspace.no_weight")
    if abs(total - 1) > 1e-6:
        workspace.note("approximated", name, Notice("simbel.weights_scaled", total=total))
    # A mean of n years lags as much as exponential smoothing with the weight 2 / (n + 1).
    years = round(2 / max(row["w_n"], 2 / (LONGEST_MEAN + 1)) - 1)
    last = mean(points["tx_cible_prec"], points["pm"])
    keys = draft.section(
        "expected_rate",
        tenor=max(int(row["mat_oblig"]), 1),
        years=years,
        history=[last] * (years - 1),
        weights={key: weight / total for key, weight in weights.items()},
    )
    if years > 1:
        text = Notice("simbel.smoothing", weight=row["w_n"], years=years)
        workspace.note("approximated", name, text)
    if returns := {key: last for key in ("equity", "property") if weights[key]}:
        keys["last_returns"] = returns
        text = Notice("simbel.own_indices")
        workspace.note("approximated", name, text)
    text = Notice("simbel.past_rates", rate=last)
    workspace.note("assumed", "expected_rate", text)
    text = Notice("simbel.target_deductions", margin=row["marge_mar"], fee=row["ch_enc_mar"])
    workspace.note("left out", name, text)


def _profit_sharing(workspace: Workspace, draft: Draft) -> None:
    name = "parametres/revalo/param_revalo.csv"
    margin = numbers("tx_marge_min", Range(-0.1, 0.1, fraction=True))
    row = workspace.row(
        name, numbers("taux_pb_fi taux_pb_tech", SHARE), margin, numbers("solde_pb_regl")
    )
    draft.section(
        "profit_sharing",
        financial_share=row["taux_pb_fi"],
        technical_share=row["taux_pb_tech"],
        margin_floor=row["tx_marge_min"],
    )
    if any(row[column] != usual for column, usual in LEGAL.items()):
        text = Notice("simbel.profit_sharing_applied")
        workspace.note("assumed", name, text)
    if row["solde_pb_regl"]:
        text = Notice("simbel.opening_account", balance=row["solde_pb_regl"])
        workspace.note("left out", name, text)


def _ppb(workspace: Workspace, draft: Draft) -> None:
    name = "parametres/ppb/param_ppb.csv"
    caps = [Number(cap, blank=True) for cap in ("seuil_rep", "seuil_dot")]
    table = workspace.table(name, numbers("hist_ppb", NON_NEGATIVE), caps)
    if len(table) > PPB_YEARS:
        raise InputError.of(name, "workspace.vintages", count=len(table))
    draft.section("balance_sheet", ppb=table["hist_ppb"].tolist())
    text = Notice("simbel.ppb_caps")
    workspace.note("left out", name, text)
