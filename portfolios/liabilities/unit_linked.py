"""Unit-linked reserves (unites de compte): their table, and what their units hold."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.lapse.laws import LapseSettings
from assumptions.mortality.life_tables import MortalitySettings
from assumptions.ratings import GRADES, UNRATED, letter_grade
from assumptions.support.arrays import Flags, Floats, Integers, Texts
from assumptions.support.ranges import (
    AGE,
    CHARGE_RATE,
    INTEREST_RATE,
    NON_NEGATIVE,
    SHARE,
    TERM,
    YEARS,
    Range,
)
from assumptions.support.sections import WEIGHT_TOLERANCE
from assumptions.tables import Choice, InputTable, Number, TableSource
from portfolios.dated import with_dates
from portfolios.liabilities.lives import (
    LIFE_COLUMNS,
    LIFE_HOMES,
    Paths,
    Stress,
    death_paths,
    group_rows,
    mortality_of,
    surrender_paths,
)
from portfolios.liabilities.product_terms import (
    NO_PRODUCTS,
    OWN_EXPENSES,
    UNIT_PREFIX,
    YES_NO,
    Products,
    is_empty,
    read_with_defaults,
    refuse,
    within_boundary,
)

UNITS = ("equity", "property", "cash", "bond")
BOND = UNITS.index("bond")
SOVEREIGN = "sovereign"


@dataclass(frozen=True)
class BondRating(Choice):
    """One of its choices, or a rating on any agency's scale."""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        grades = {cell: letter_grade(cell) or cell for cell in cells.drop_nulls().unique()}
        return super().parse(cells.replace(grades) if grades else cells)


DURATION = Range(1, 30)
EURO_PREFIX, PREMIUM_PREFIX = "euro_", "premium_"
# What sets a row apart from its product, and so has no default there.
OWN_TERMS = (
    Number("contract_term", TERM, blank=True, default=math.inf),
    Choice("rebalanced", ("yes", "no"), blank=True, default="no", synonyms=YES_NO),
    Number("premium_equity_share", SHARE, blank=True),
    Number("premium_property_share", SHARE, blank=True),
    Number("premium_bond_share", SHARE, blank=True),
    Number("premium_bond_duration", DURATION, blank=True),
    Number("euro_guaranteed_rate", INTEREST_RATE, blank=True),
    Choice("euro_guarantee_basis", ("net", "gross"), blank=True),
    Number("euro_guarantee_term", YEARS, blank=True),
    Number("euro_profit_share", SHARE, blank=True),
    Number("euro_fee_rate", CHARGE_RATE, blank=True),
    Number("euro_surrender_penalty", SHARE, blank=True),
)
COLUMNS = (
    *LIFE_COLUMNS,
    Number("reserve", NON_NEGATIVE, required=True),
    Number("seniority", YEARS),
    Number("fee_rate", CHARGE_RATE, required=True),
    Number("equity_share", SHARE, required=True),
    Number("property_share", SHARE, default=0),
    Number("bond_share", SHARE, blank=True, default=0),
    Number("bond_duration", DURATION, blank=True),
    BondRating("bond_rating", (*GRADES, UNRATED, SOVEREIGN), blank=True),
    Number("premium", NON_NEGATIVE, blank=True, default=0),
    Number("premium_term", YEARS, blank=True, default=math.inf),
    Number("premium_loading", SHARE, blank=True, default=0),
    Number("death_floor", NON_NEGATIVE, blank=True, default=0, aliases=("garantie plancher",)),
    Number("death_floor_age", AGE, blank=True),
    *OWN_TERMS,
)
"""
reserve: The units' market value.
fee_rate: The yearly fee on the units that stay.
equity_share: The part that follows the equity index, dividends reinvested.
property_share: The part that follows the property index.
bond_share: The part in a bond fund. What is left of the three shares earns the one-year rate.
bond_duration: That bond fund's duration. Required with bonds.
bond_rating: Its rating, on any agency's scale. Required with bonds.
death_floor: The row's least payment on death (garantie plancher).
death_floor_age: The floor covers the years that start under this age.
contract_term: Years until the contract ends and its units are paid, rounded up. Empty for none.
rebalanced: With `yes`, the units go back to the row's shares at each year end.
premium_equity_share: The share of premiums that buys equity, if it is not `equity_share`.
premium_property_share: The same for property.
premium_bond_share: The same for bonds.
premium_bond_duration: Their duration, between the same two whole years as `bond_duration`.
euro_guaranteed_rate: The `guaranteed_rate` of what the row switches to euros, if not its product's.
euro_guarantee_basis: The same for `guarantee_basis`.
euro_guarantee_term: The same for `guarantee_term`.
euro_profit_share: The same for `profit_share`.
euro_fee_rate: The same for `fee_rate`.
euro_surrender_penalty: The same for `surrender_penalty`.
"""
EURO_TERMS = tuple(
    each.name.removeprefix(EURO_PREFIX) for each in OWN_TERMS if each.name.startswith(EURO_PREFIX)
)
OF_THE_LIFE = (*LIFE_HOMES, "seniority")
# Each column's name in the table of products. The prefix tells the units' fee from the euros'.
HOMES = {
    each.name: each.name if each.name in OF_THE_LIFE else UNIT_PREFIX + each.name
    for each in COLUMNS
    if each.name not in ("id", "product", *(own.name for own in OWN_TERMS))
}


@dataclass(frozen=True)
class UnitLinked:
    """The table of unit-linked contracts (unités de compte).

    `values[row, k]` is the market value held in `UNITS[k]`. Only a `rebalanced` row keeps its
    shares.
    """

    table: InputTable
    values: Floats
    stress: Stress = field(default_factory=Stress)
    products: Products = NO_PRODUCTS

    @property
    def is_simple(self) -> bool:
        """Whether the number of units is the same on every path, and one set of expenses holds."""
        if any(self.table[name].any() for name in ("bond_share", "premium", "death_floor")):
            return False
        if self.table.given & {"contract_term", "rebalanced"}:
            return False
        return not self.products.gives(*OWN_EXPENSES, "unit_commission_rate", "switch_from_units")


class BondFund(NamedTuple):
    """Zero-coupon bonds, which are sold each year for new ones of the same tenor and rating."""

    tenor: int
    rating: str


class Mix(NamedTuple):
    """`amounts[row, slot]` is held in `kinds[row, slot]`: equity, property, cash or a bond fund.

    The kinds from `BOND` on are the `bond_funds`, and then the blends. Blend b holds the share
    `blends[b, slot]` in `blend_kinds[b, slot]`, and goes back to it each year.
    """

    amounts: Floats
    kinds: Integers
    bond_funds: tuple[BondFund, ...]
    blends: Floats = np.zeros((0, 0))
    blend_kinds: Integers = np.zeros((0, 0), dtype=int)


def read_unit_linked(
    source: TableSource, valuation_date: date, products: Products = NO_PRODUCTS
) -> UnitLinked:
    table = read_with_defaults(source, with_dates(COLUMNS, valuation_date), products, HOMES)
    table = within_boundary(table, products)
    ageless = ~np.isnan(table["death_floor_age"]) & np.isnan(table["age"])
    refuse(table, ageless, "age", "products.age_needed", needed_by="death_floor_age")
    return UnitLinked(table, table["reserve"][:, None] * shares_of(table), products=products)


def shares_of(table: InputTable, prefix: str = "") -> Floats:
    """Each row's shares in `UNITS`. What is not in equity, property or bonds is in cash."""
    equity, estate, bonds = (
        np.nan_to_num(table[f"{prefix}{name}_share"]) for name in ("equity", "property", "bond")
    )
    cash = 1 - equity - estate - bonds
    refuse(table, cash < -WEIGHT_TOLERANCE, f"{prefix}equity_share", "products.shares_over_one")
    for name in (f"{prefix}bond_duration", f"{prefix}bond_rating"):
        refuse(table, (bonds > 0) & is_empty(table[name]), name, "products.needed_by_bonds")
    return np.column_stack([equity, estate, cash, bonds])


def split_by_fund(amounts: Floats, duration: Floats, rating: Texts) -> Mix:
    """From amounts in `UNITS`. A duration of k + f years is 1 - f in tenor k and f in k + 1."""
    rows, years = np.flatnonzero(~np.isnan(duration) & (rating != "")), np.nan_to_num(duration)
    kinds = np.tile([*range(BOND), 0, 0], (len(amounts), 1))
    funds: dict[BondFund, int] = {}
    if len(rows):
        for slot, tenors in enumerate((np.floor(years[rows]), np.ceil(years[rows])), BOND):
            group, first = group_rows(tenors, rating[rows])
            held = map(BondFund, tenors[first].astype(int).tolist(), rating[rows][first])
            numbers = [funds.setdefault(fund, BOND + len(funds)) for fund in held]
            kinds[rows, slot] = np.array(numbers)[group]
    bonds, longer = amounts[:, BOND], years % 1
    slots = np.column_stack([amounts[:, :BOND], bonds * (1 - longer), bonds * longer])
    return Mix(slots, kinds, tuple(funds))


def product_mix(products: Products, names: Texts) -> Mix:
    """What one euro buys when it is switched to the units of each of these products."""
    shares = np.vstack([shares_of(products.table, UNIT_PREFIX), np.array(UNITS) == "cash"])
    bonds = (products.of(names, f"{UNIT_PREFIX}bond_{name}") for name in ("duration", "rating"))
    return split_by_fund(shares[products.rows_of(names)], *bonds)


def exit_paths(
    business: UnitLinked,
    mortality: MortalitySettings,
    lapse: LapseSettings,
    valuation_date: date,
    horizon: int,
) -> tuple[Paths, Paths, Paths]:
    """Deaths, total surrenders and partial ones. `lapse_factor` is not applied here."""
    table, laws = business.table, mortality_of(mortality, business.products)
    return (
        death_paths(table, business.stress, laws, valuation_date, horizon),
        *surrender_paths(table, lapse, business.stress, horizon),
    )
