"""Savings contracts merged into cohorts with no error.

Deaths do not depend on the scenario and multiply the other exits. So contracts with the same terms,
last credited rate and lapse path earn the same rates on every path, and their sum behaves as one
contract whose death rate is their weighted mean.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from datetime import date

import numpy as np

from assumptions.lapse.laws import LapseSettings
from assumptions.mortality.life_tables import MortalitySettings
from assumptions.support.arrays import Flags, Floats, Integers
from assumptions.support.memory import require_memory
from assumptions.support.notices import Notice
from portfolios.liabilities.cohorts import Merged, group_by_product, kinks, make_cohorts
from portfolios.liabilities.contracts import Contracts
from portfolios.liabilities.lives import (
    Paths,
    death_paths,
    each_row,
    group_rows,
    mortality_of,
    stressed_lapses,
    surrender_paths,
    survival,
)
from portfolios.liabilities.product_terms import PENALTIES

BYTES_A_COHORT_YEAR = 100  # while the yearly tables are built


def merge_contracts(
    contracts: Contracts,
    mortality: MortalitySettings,
    lapse: LapseSettings,
    valuation_date: date,
    horizon: int,
    merge: bool = True,
    receive_switches: bool = False,
    read_by_rule: Collection[str] | None = None,
) -> Merged:
    """Contracts that `receive_switches` from units take in new money, as with premiums.

    `read_by_rule` are the columns that a lapse rule of the user's reads, if there is one.
    """
    table, stress = contracts.table, contracts.stress
    laws = mortality_of(mortality, contracts.products)
    deaths = death_paths(table, stress, laws, valuation_date, horizon)
    structural, partial = surrender_paths(table, lapse, stress, horizon)
    terms = _terms(contracts, lapse, horizon, read_by_rule)
    hurdle = terms["guarantee"] + terms["fee_rate"] - terms["fee_off_guarantee"]
    cohort, first, starts = group_by_product(
        table["product"],
        *terms.values(),
        structural.group,
        partial.group,
        # New money changes the weights between lives, so payers must share their mortality too.
        np.where((table["premium"] > 0) | receive_switches, deaths.group, -1),
        np.arange(len(table)) * (not merge),
        rank=kinks(table["profit_share"], hurdle),
    )
    needed = BYTES_A_COHORT_YEAR * len(first) * horizon
    require_memory(needed, "portfolio.contracts", Notice("machine.fewer_cohorts"))
    of = {name: values[first, None] for name, values in terms.items()}
    years = np.arange(horizon)
    count = np.bincount(cohort, table["count"])
    count_death = _mean_deaths(deaths, cohort, table["count"], np.ones(1))
    premium = np.bincount(cohort, table["premium"]) / count
    cohorts = make_cohorts(
        starts,
        is_annuity=False,
        reserve=np.bincount(cohort, table["reserve"]),
        contracts=count,
        **{name: terms[name][first] for name in _CONSTANT_TERMS},
        death=_mean_deaths(deaths, cohort, table["reserve"], count_death),
        count_death=count_death,
        structural=structural.rates[structural.group[first]],
        partial=stressed_lapses(partial.rates[partial.group[first]], of["lapse_factor"]),
        guarantee=_net_guarantee(of, years),
        penalty=_penalties(contracts, first, of, years),
        premium=premium[:, None] * np.clip(of["premium_years"] - years, 0, 1),
        matures=years + 1 == of["term"],
    )
    expired = (table["surrender_penalty"] > 0) & (terms["penalty_years"] == 0)
    late = Notice("portfolio.penalty_expired")
    warnings = [*deaths.warnings, *structural.warnings, *partial.warnings]
    warnings += table.remark(expired, "surrender_penalty", late)
    names = list(table["product"][first[starts[:-1]]])
    return Merged(cohorts, names, cohort, tuple(warnings), terms["seniority"][first])


_OFF_SCALE = len(PENALTIES)
_CONSTANT_TERMS = (
    "last_rate",
    "profit_share",
    "fee_rate",
    "lapse_factor",
    "paid_at_once",
    "premium_loading",
)


def _terms(
    contracts: Contracts, lapse: LapseSettings, horizon: int, read_by_rule: Collection[str] | None
) -> dict[str, Floats]:
    """Each row's terms. Those that cannot change its flows are blanked, so that more rows merge."""
    table = contracts.table
    read = sorted(read_by_rule or ())
    for column in read:
        table.require(column, "management.rules")
    penalised, pays = table["surrender_penalty"] > 0, table["premium"] > 0
    if penalised.any():
        table.require("seniority", "surrender_penalty")
    on_scale = _on_a_scale(contracts) & ~penalised
    if on_scale.any():
        table.require("seniority", PENALTIES[0])
    penalised = penalised | on_scale
    penalty_years = np.clip(lapse.penalty_years - np.floor(table["seniority"]), 0, horizon)
    penalty_years = np.where(penalised, penalty_years, 0)
    return {
        "last_rate": table["last_credited_rate"] * _use_last_rate(contracts, lapse, read_by_rule),
        "seniority": np.floor(table["seniority"]) if "seniority" in read else np.zeros(len(table)),
        "profit_share": table["profit_share"],
        "fee_rate": table["fee_rate"],
        "lapse_factor": each_row(contracts.stress.lapse_factor, table),
        "paid_at_once": each_row(contracts.stress.mass_lapse, table),
        "premium_loading": table["premium_loading"] * pays,
        "premium_years": np.minimum(table["premium_term"], horizon) * pays,
        "guarantee": table["guaranteed_rate"],
        "guarantee_years": np.minimum(contracts.guarantee_years, horizon)
        * (table["guaranteed_rate"] != 0),
        "fee_off_guarantee": table["fee_rate"] * (table["guarantee_basis"] == "gross"),
        "penalty": table["surrender_penalty"] * (penalty_years > 0),
        "penalty_years": penalty_years,
        "scale_start": np.where(
            on_scale, np.minimum(np.floor(table["seniority"]), _OFF_SCALE), _OFF_SCALE
        ),
        "term": np.minimum(np.ceil(table["term"]), horizon + 1),
    }


def _use_last_rate(
    contracts: Contracts, lapse: LapseSettings, read_by_rule: Collection[str] | None
) -> Flags:
    """The rows whose lapses, or whose interest on leaving, depend on the last credited rate."""
    table, products = contracts.table, contracts.products
    names = table["product"] if products else [""]
    laws = products.laws(names, lapse.dynamic)
    users = {
        "lapse.dynamic": (laws["rc_min"] != 0) | (laws["rc_max"] != 0),
        "exit_rate_share": products.of(names, "exit_rate_share") > 0,
    }
    if read_by_rule is not None:  # the rule replaces the laws
        users["lapse.dynamic"] = np.full(len(names), "last_credited_rate" in read_by_rule)
    for key, rows in users.items():
        if rows.any():
            table.require("last_credited_rate", key)
    return np.asarray(np.logical_or(*users.values()))


def _on_a_scale(contracts: Contracts) -> Flags:
    """The rows whose product has penalties by seniority."""
    products, names = contracts.products, contracts.table["product"]
    if not products.gives(*PENALTIES):
        return np.zeros(len(names), dtype=bool)
    has_one = np.any([products.table[name] > 0 for name in PENALTIES], axis=0)
    return np.append(has_one, False)[products.rows_of(names)]


def _penalties(
    contracts: Contracts, first: Integers, of: Mapping[str, Floats], years: Integers
) -> Floats:
    """By cohort and year: the row's own penalty, or else its product's at that seniority."""
    names = contracts.table["product"][first]
    scale = [np.nan_to_num(contracts.products.of(names, name)) for name in PENALTIES]
    step = np.minimum(of["scale_start"] + years, _OFF_SCALE).astype(int)
    by_seniority = np.take_along_axis(np.column_stack([*scale, np.zeros(len(names))]), step, 1)
    return (of["penalty"] + by_seniority) * (years < of["penalty_years"])


def _net_guarantee(of: Mapping[str, Floats], years: Integers) -> Floats:
    """The TMG net of fees. It counts pro rata in its last year, and capital stays guaranteed."""
    net = of["guarantee"] * np.clip(of["guarantee_years"] - years, 0, 1) - of["fee_off_guarantee"]
    # With no share of profits, max(g, -fee) does not depend on the yield: it is all guaranteed.
    return np.where(of["profit_share"] > 0, net, np.maximum(net, -of["fee_rate"]))


def _mean_deaths(deaths: Paths, cohort: Integers, weights: Floats, otherwise: Floats) -> Floats:
    """Death rates by cohort and year, weighted by what is left alive of `weights`."""
    pair, first = group_rows(cohort, deaths.group)
    totals, cohorts, groups = np.bincount(pair, weights), cohort[first], deaths.group[first]
    if len(cohorts) == cohort.max() + 1:  # each cohort has one path of deaths
        return deaths.rates[groups[np.argsort(cohorts)]]
    alive = survival(deaths.rates)
    exposed, dying = np.zeros((2, cohort.max() + 1, deaths.rates.shape[1]))
    for year in range(deaths.rates.shape[1]):
        left = totals * alive[groups, year]
        exposed[:, year] = np.bincount(cohorts, left)
        dying[:, year] = np.bincount(cohorts, left * deaths.rates[groups, year])
    return np.where(exposed > 0, dying / np.where(exposed > 0, exposed, 1), otherwise)
