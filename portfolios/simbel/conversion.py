"""A whole workspace as a draft study."""

from __future__ import annotations

from pathlib import Path

import polars as pl

from assumptions.support.notices import Notice
from assumptions.support.ranges import WHOLE_TERM, Range
from portfolios.simbel.assets import import_assets
from portfolios.simbel.draft import FORMULA, Draft
from portfolios.simbel.expenses import (
    import_expenses,
    import_investment_fees,
    import_other_business,
)
from portfolios.simbel.lapses import import_lapses
from portfolios.simbel.model_points import read_points
from portfolios.simbel.mortality import import_mortality, valuation_date
from portfolios.simbel.rules import import_rules
from portfolios.simbel.scenarios import import_scenarios
from portfolios.simbel.workspace import Note, Workspace, numbers

SECTIONS = ("", "run", "curve", "scenarios", "equity", "property", "portfolio", "balance_sheet")
WRITTEN = {
    "contracts": "id product count age sex seniority reserve guaranteed_rate guarantee_basis "
    "guarantee_term profit_share fee_rate last_credited_rate term surrender_penalty premium "
    "premium_loading",
    "annuities": "id product count age sex annuity technical_rate profit_share payments_per_year "
    "timing deferral reversion_rate spouse_age spouse_sex reserve",
}
_SHOCKED = Notice("simbel.shocked_tables")
UNREAD = {
    "donnees/passif/autres_passifs_choc/": Notice("simbel.shocked_schedule"),
    "parametres/base/": Notice("simbel.database"),
    "parametres/chocs/": Notice("simbel.own_shocks"),
    "parametres/esg/ESG/Simulation_Credits/": Notice("simbel.credit_scenarios"),
    "parametres/esg/ESG_down/": _SHOCKED,
    "parametres/esg/ESG_up/": _SHOCKED,
}


def convert(folder: Path) -> tuple[Draft, list[Note]]:
    workspace, draft = Workspace(folder), Draft({name: {} for name in SECTIONS})
    run = workspace.row(
        "parametres/lancement/param_lancement.csv",
        numbers("nb_simu", Range(1, whole=True)),
        numbers("nb_annee_trajectoire", WHOLE_TERM),
    )
    horizon = int(run["nb_annee_trajectoire"])
    points = read_points(workspace, horizon)
    day = valuation_date(workspace, points)
    draft.section("", valuation_date=day, horizon=horizon)

    every_point = pl.concat(points.values(), how="diagonal")
    if every_point["product"].str.contains(FORMULA).any():
        text = Notice("simbel.formula_name")
        workspace.note("assumed", "product", text)
    points = import_mortality(workspace, draft, points, day.year)
    if "contracts" in points:
        points["contracts"] = import_lapses(workspace, draft, points["contracts"])
    for kind, frame in points.items():
        file = draft.table(f"{kind}.csv", frame.select(WRITTEN[kind].split()))
        draft.section("portfolio")[kind] = file

    import_rules(workspace, draft, every_point)
    lines, fees_file = import_assets(workspace, draft)
    prices = import_scenarios(workspace, draft, lines, horizon, int(run["nb_simu"]))
    import_expenses(workspace, draft, every_point, float(prices[horizon] ** (1 / horizon) - 1))
    import_other_business(workspace, draft, prices, horizon)
    import_investment_fees(workspace, draft, fees_file, float(every_point["pm"].sum()))
    workspace.note_unread(UNREAD)
    return draft, workspace.notes
