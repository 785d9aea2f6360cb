"""The run-off of units in closed form, where their number is the same on every path."""

from __future__ import annotations

from datetime import date
from typing import NamedTuple

import numpy as np

from assumptions.lapse.laws import LapseSettings
from assumptions.mortality.life_tables import MortalitySettings
from assumptions.support.arrays import Floats, Integers
from assumptions.support.notices import Notice
from portfolios.liabilities.lives import each_row, group_rows, stressed_lapses, survival
from portfolios.liabilities.unit_linked import BOND, UnitLinked, exit_paths


class UnitRunOff(NamedTuple):
    """Units by year end and kind, each worth 1 today: those left, paid out, and taken as fees."""

    held: Floats
    paid: Floats
    fees: Floats
    contracts: Floats
    warnings: tuple[Notice, ...]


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
    mortality: MortalitySettings,
    lapse: LapseSettings,
    valuation_date: date,
    horizon: int,
) -> UnitPaths:
    """Run off one unit and one contract of each group of like rows.

    Deaths and structural surrenders leave first; the fee is taken on the units that stay.
    """
    table, stress = business.table, business.stress
    deaths, total, partial = exit_paths(business, mortality, lapse, valuation_date, horizon)
    terms = [
        table["fee_rate"],
        each_row(stress.lapse_factor, table),
        each_row(stress.mass_lapse, table),
        np.ceil(table["contract_term"]),
    ]
    group, first = group_rows(deaths.group, total.group, partial.group, *terms)
    fee, factor, mass, last = (term[first, None] for term in terms)

    stays = (1 - deaths.rates[deaths.group[first]]) * (np.arange(1, horizon + 1) < last)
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
    mortality: MortalitySettings,
    lapse: LapseSettings,
    valuation_date: date,
    horizon: int,
) -> UnitRunOff:
    paths = unit_paths(business, mortality, lapse, valuation_date, horizon)
    columns = business.values.T[:BOND]
    opening = np.column_stack([np.bincount(paths.group, column) for column in columns])
    held, paid, fees = (each.T @ opening for each in (paths.held, paths.paid, paths.fees))
    contracts = np.bincount(paths.group, business.table["count"]) @ paths.contracts
    return UnitRunOff(held, paid, fees, contracts, paths.warnings)
