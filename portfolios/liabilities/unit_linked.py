"""Unit-linked reserves (unites de compte): their exits and fees do not depend on the scenario."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

from assumptions.lapse.laws import LapseSettings
from assumptions.mortality.life_tables import MortalityTable
from assumptions.support.arrays import Floats, Integers
from assumptions.support.notices import Notice
from assumptions.support.ranges import CHARGE_RATE, NON_NEGATIVE, SHARE, YEARS
from assumptions.support.sections import WEIGHT_TOLERANCE
from assumptions.tables import InputTable, Number, TableSource, read_table
from portfolios.dated import with_dates
from portfolios.liabilities.lives import (
    LIFE_COLUMNS,
    Stress,
    death_paths,
    each_row,
    group_rows,
    lapse_paths,
    stressed_lapses,
    survival,
)

UNITS = ("equity", "property", "cash")
COLUMNS = (
    *LIFE_COLUMNS,
    Number("reserve", NON_NEGATIVE, required=True),
    Number("seniority", YEARS),
    Number("fee_rate", CHARGE_RATE, required=True),
    Number("equity_share", SHARE, required=True),
    Number("property_share", SHARE, default=0),
)


@dataclass(frozen=True)
class UnitLinked:
    """The table of unit-linked contracts (unités de compte).

    `values[row, k]` is the market value held in `UNITS[k]`; it is never rebalanced.
    """

    table: InputTable
    values: Floats
    stress: Stress = field(default_factory=Stress)


class UnitRunOff(NamedTuple):
    """Units by year end and kind, each worth 1 today: those left, paid out, and taken as fees."""

    held: Floats
    paid: Floats
    fees: Floats
    contracts: Floats
    warnings: tuple[Notice, ...]


def read_unit_linked(source: TableSource, valuation_date: date) -> UnitLinked:
    table = read_table(source, with_dates(COLUMNS, valuation_date))
    rest = 1 - table["equity_share"] - table["property_share"]
    fault = "it adds up to more than 1 with property_share"
    table.refuse(rest < -WEIGHT_TOLERANCE, "equity_share", fault, "Lower one of them.")
    shares = np.column_stack([table["equity_share"], table["property_share"], rest])
    return UnitLinked(table, table["reserve"][:, None] * shares)


class UnitPaths(NamedTuple):
    """How one unit and one contract run off.

    The arrays are by group and year end. Row i follows `group[i]`.
    """

    held: Floats
    paid: Floats
    fees: Floats
    contracts: Floats
    group: Integers
    warnings: tuple[Notice, ...]


def unit_paths(
    business: UnitLinked,
    mortality: Mapping[str, MortalityTable | None],
    lapse: LapseSettings,
    valuation_date: date,
    horizon: int,
) -> UnitPaths:
    """Run off one unit and one contract of each group of like rows.

    Deaths and structural surrenders leave first; the fee is taken on the units that stay.
    """
    table, stress = business.table, business.stress
    deaths = death_paths(table, stress, mortality, valuation_date, horizon)
    total = lapse_paths(table, lapse.structural, horizon)
    partial = lapse_paths(table, lapse.partial, horizon)
    terms = [
        table["fee_rate"],
        each_row(stress.lapse_factor, table),
        each_row(stress.mass_lapse, table),
    ]
    group, first = group_rows(deaths.group, total.group, partial.group, *terms)
    fee, factor, mass = (term[first, None] for term in terms)

    stays = 1 - deaths.rates[deaths.group[first]]
    stays *= 1 - stressed_lapses(total.rates[total.group[first]], factor)
    kept = stays * (1 - stressed_lapses(partial.rates[partial.group[first]], factor))
    held = (1 - mass) * survival(1 - kept * (1 - fee))
    paid = np.hstack([mass, held[:, :-1] * (1 - kept)])
    fees = np.hstack([0 * mass, held[:, :-1] * kept * fee])
    contracts = (1 - mass) * survival(1 - stays)
    warnings = (*table.warnings, *deaths.warnings, *total.warnings, *partial.warnings)
    return UnitPaths(held, paid, fees, contracts, group, warnings)


def run_off_units(
    business: UnitLinked,
    mortality: Mapping[str, MortalityTable | None],
    lapse: LapseSettings,
    valuation_date: date,
    horizon: int,
) -> UnitRunOff:
    paths = unit_paths(business, mortality, lapse, valuation_date, horizon)
    opening = np.column_stack([np.bincount(paths.group, column) for column in business.values.T])
    held, paid, fees = (each.T @ opening for each in (paths.held, paths.paid, paths.fees))
    contracts = np.bincount(paths.group, business.table["count"]) @ paths.contracts
    return UnitRunOff(held, paid, fees, contracts, paths.warnings)
