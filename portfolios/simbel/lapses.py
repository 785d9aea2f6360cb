"""SimBEL's structural lapse tables and dynamic laws."""

from __future__ import annotations

import polars as pl

from assumptions.lapse.laws import WHOLE_YEARS, DynamicLaw
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import SHARE
from portfolios.simbel.draft import Draft
from portfolios.simbel.model_points import FOLDER, as_frame
from portfolios.simbel.workspace import Workspace, by_weight, idle, numbers, require_listed

TABLES = "parametres/tables/empl_tables_rachats.csv"
LAWS = "parametres/tables/empl_param_rachats_conj.csv"
KINDS = {"structural": "num_rach_tot", "partial": "num_rach_part"}
PARAMETERS = "alpha beta gamma delta RCMIN RCMAX"


def import_lapses(workspace: Workspace, draft: Draft, contracts: pl.DataFrame) -> pl.DataFrame:
    """Write the lapse tables, and return the contracts with their products.

    The study has one table a product, so a product whose points use several is split.
    """
    mixed = pl.struct(KINDS.values()).n_unique().over("product") > 1
    for product in contracts.filter(mixed)["product"].unique(maintain_order=True):
        text = Notice("simbel.product_split", product=product)
        workspace.note("assumed", FOLDER, text)
    part = pl.concat_str("product", *KINDS.values(), separator="/")
    contracts = contracts.with_columns(product=pl.when(mixed).then(part).otherwise("product"))

    links, keys = workspace.links(TABLES, *idle("type")), draft.section("lapse")
    for key, column in KINDS.items():
        uses = contracts.select("product", column).unique(maintain_order=True)
        require_listed(uses[column], links, TABLES, "table")
        tables = {
            name: _rates(workspace, links[name]["file"])
            for name in uses[column].unique(maintain_order=True)
        }
        by_product = [tables[name].with_columns(product=pl.lit(p)) for p, name in uses.rows()]
        rates = pl.concat(by_product if len(tables) > 1 else tables.values())
        keys[key] = draft.table(f"lapses_{key}.csv", rates)
    keys["dynamic"] = _dynamic_law(workspace, contracts)
    if (contracts["surrender_penalty"] > 0).any():
        keys["penalty_years"] = int(WHOLE_YEARS.high)
        text = Notice("simbel.endless_penalties")
        workspace.note("assumed", "lapse.penalty_years", text)
    return contracts


def _rates(workspace: Workspace, name: str) -> pl.DataFrame:
    """A lapse table without the rows that repeat the rate before: a row holds until the next."""
    table = workspace.table(name, numbers("anc age", WHOLE_YEARS), numbers("taux_rachat", SHARE))
    table.refuse_repeats("anc", "age")
    rates = as_frame({"seniority": table["anc"], "age": table["age"], "rate": table["taux_rachat"]})
    changes = pl.col("rate").ne_missing(pl.col("rate").shift().over("seniority"))
    return rates.sort("seniority", "age").filter(changes)


def _dynamic_law(workspace: Workspace, contracts: pl.DataFrame) -> dict[str, float]:
    links = workspace.links(LAWS)
    totals, partials = (by_weight(contracts, f"num_rach_dyn_{kind}") for kind in ("tot", "part"))
    require_listed([*totals, *partials], links, LAWS, "law")
    laws = {
        name: workspace.row(links[name]["file"], numbers(PARAMETERS)) for name in totals + partials
    }
    for name in totals[1:]:
        if laws[name] != laws[totals[0]]:
            text = Notice("simbel.one_dynamic_law", law=totals[0])
            workspace.note("approximated", links[name]["file"], text)
    for name in partials:
        if laws[name]["RCMIN"] or laws[name]["RCMAX"]:
            text = Notice("simbel.dynamic_partial_surrenders")
            workspace.note("left out", links[name]["file"], text)
    law = dict(zip(DynamicLaw.known_keys(), laws[totals[0]].values(), strict=True))
    try:
        DynamicLaw.parse(law)
    except InputError as error:
        key, fault, mend = error.problems[0]
        raise InputError(f"{links[totals[0]]['file']}, {key}".rstrip(", "), fault, mend) from None
    return law
