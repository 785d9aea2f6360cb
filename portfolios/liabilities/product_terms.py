"""What a product sets for its contracts: terms of its own, and defaults for their columns."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assumptions.lapse.laws import GAP, NAMED_LAWS, DynamicLaw
from assumptions.support.arrays import Flags, Floats, Integers, Texts
from assumptions.support.errors import Problem, raise_if_any, suggest
from assumptions.support.ranges import CHARGE_RATE, NON_NEGATIVE, SHARE, Range
from assumptions.tables import Choice, Column, InputTable, Number, TableSource, Text, read_table
from assumptions.tables.table import ROWS_SHOWN
from assumptions.tables.values.names import unaccented

UNIT_PREFIX = "unit_"
OWN_EXPENSES = ("reserve_rate", "per_contract", "benefit_rate")
PENALTIES = tuple(f"penalty_{year}" for year in range(1, 11))
LAW_PARAMETERS = tuple(DynamicLaw.model_fields)
NO_DEATHS = ("none", "aucune")
YES_NO = {"yes": ("oui", "true", "vrai", "1"), "no": ("non", "false", "faux", "0")}


def _rate(name: str, allowed: Range, *aliases: str) -> Number:
    return Number(name, allowed, blank=True, default=0, aliases=aliases)


def _flag(name: str, default: str, *aliases: str) -> Choice:
    words = ("yes", "no")
    return Choice(name, words, blank=True, default=default, synonyms=YES_NO, aliases=aliases)


# Where a term has no default here, an empty cell takes the study's own key.
TERMS = (
    _rate("commission_rate", CHARGE_RATE, "commission sur encours", "commissions sur encours"),
    _rate("premium_commission_rate", SHARE, "commission sur prime", "commissions sur primes"),
    _rate("unit_commission_rate", CHARGE_RATE, "commission sur UC", "commissions sur UC"),
    Number("reserve_rate", CHARGE_RATE, blank=True),
    Number("per_contract", NON_NEGATIVE, blank=True, aliases=("coût unitaire",)),
    Number("benefit_rate", CHARGE_RATE, blank=True),
    Text("mortality", blank=True, aliases=("mortalité", "table de mortalité")),
    Text("mortality_male", blank=True),
    Text("mortality_female", blank=True),
    Choice("dynamic_lapse", tuple(NAMED_LAWS), blank=True, aliases=("rachats conjoncturels",)),
    *(Number(name, GAP, blank=True) for name in ("alpha", "beta", "gamma", "delta")),
    Number("rc_min", Range(-1, 0, fraction=True), blank=True),
    Number("rc_max", SHARE, blank=True),
    _rate("exit_rate_share", SHARE),
    _flag("credit_in_year", "no"),
    _flag("carry_losses", "no", "report des pertes"),
    *(Number(name, SHARE, blank=True) for name in PENALTIES),
    _rate("target_spread", Range(-0.05, 0.05, fraction=True)),
    _flag("premiums_in_boundary", "yes"),
    _rate("switch_to_units", SHARE, "arbitrage vers UC"),
    _rate("switch_from_units", SHARE, "arbitrage depuis UC"),
    _rate("lapses_to_units", SHARE),
)
"""
commission_rate: A yearly share of the opening reserves in euros, paid at mid-year.
premium_commission_rate: A share of gross premiums, in euros or in units.
unit_commission_rate: A yearly share of the opening units.
reserve_rate, per_contract, benefit_rate: In place of that key of `[expenses]`.
mortality: `none`, a bundled table, or a name in `mortality.named`.
mortality_male, mortality_female: The same for one sex.
dynamic_lapse: In place of `lapse.dynamic`.
alpha, beta, gamma, delta, rc_min, rc_max: In place of that parameter of the product's law.
exit_rate_share: Leavers earn this share of their last credited rate for their half year, if that
    beats the guarantee. It needs `last_credited_rate`.
credit_in_year: Yes: the contractual share is credited in its year, and not through the PPB.
carry_losses: Yes: its contracts share one account, and a loss is set against later years.
penalty_1, penalty_2, penalty_3, penalty_4, penalty_5, penalty_6, penalty_7, penalty_8, penalty_9,
    penalty_10: The surrender penalty in that year of a contract. It needs `seniority`. A row's own
    `surrender_penalty`, if above 0, comes first.
target_spread: Added to the target rate for this product.
premiums_in_boundary: No: its future premiums are outside the contract boundary, and are left out.
switch_to_units: The share of the reserve in euros that goes to units each year.
switch_from_units: The share of the units that goes to euros each year.
lapses_to_units: The share of positive dynamic lapses that goes to units in place of leaving.
"""
_TERM_DEFAULTS = {column.name: column.default for column in TERMS}
_LIFE = ("age", "sex")
# A row that has one of these takes no default for the other.
_EITHER = {"guarantee_term": "guarantee_end", "guarantee_end": "guarantee_term"}


@lru_cache(maxsize=10_000)
def product_key(name: str) -> str:
    """Names that differ only by case, accents or spaces are those of one product."""
    return " ".join(unaccented(name).split()).rstrip(".")


def refuse(table: InputTable, wrong: Flags, column: str, entry: str, **figures: Any) -> None:
    """Refuse the `wrong` rows, in the words of an entry of the wording."""
    if wrong.any():
        table.refuse(wrong, column, *Problem.of("", entry, **figures)[1:])


def is_empty(values: NDArray[Any]) -> Flags:
    if values.dtype == object:
        return np.asarray(values == "")
    return np.isnat(values) if values.dtype.kind == "M" else np.isnan(values)


def optional(column: Column) -> Column:
    """The same column, which may be absent, and whose empty cells can be told from a default."""
    nothing = {str: "", type(None): None}.get(type(column.default), math.nan)
    return replace(column, required=False, blank=True, default=nothing)


@dataclass(frozen=True)
class Products:
    """The table of products, which has no row in a study without one."""

    table: InputTable

    def __bool__(self) -> bool:
        return len(self.table) > 0

    @property
    def names(self) -> list[str]:
        return list(self.table["product"]) if self else []

    @cached_property
    def _row_by_key(self) -> dict[str, int]:
        return {product_key(name): row for row, name in enumerate(self.names)}

    def rows_of(self, names: Collection[str]) -> Integers:
        """Each name's row, or -1 where it has none."""
        if not self:
            return np.full(len(names), -1)
        found = {name: self._row_by_key.get(product_key(name), -1) for name in set(names)}
        return np.fromiter(map(found.__getitem__, names), int, len(names))

    def gives(self, *columns: str) -> bool:
        """Whether some product has a value, other than the default, in one of these columns."""
        return any(
            (~is_empty(self.table[name]) & (self.table[name] != _TERM_DEFAULTS.get(name))).any()
            for name in columns
            if name in self.table.given
        )

    def of(self, names: Collection[str], column: str) -> NDArray[Any]:
        """A column's value for each name. A name with no row gets that of an empty cell."""
        default = _TERM_DEFAULTS.get(column, math.nan)
        if column in self.table.columns and column not in _TERM_DEFAULTS:
            default = {"O": "", "M": None}.get(self.table[column].dtype.kind, math.nan)
        kind = object if isinstance(default, str) else "datetime64[D]" if default is None else float
        if column not in self.table.given:
            return np.full(len(names), default, dtype=kind)
        return np.append(self.table[column], np.array([default], kind))[self.rows_of(names)]

    def laws(self, names: Collection[str], usual: DynamicLaw) -> dict[str, Floats]:
        """Each name's dynamic lapses: its own parameters, else its law's, else the study's."""
        known = NAMED_LAWS | {"": tuple(getattr(usual, name) for name in LAW_PARAMETERS)}
        rows = self.names
        named = np.array([known[law] for law in (*self.of(rows, "dynamic_lapse"), "")])
        for place, name in enumerate(LAW_PARAMETERS):
            own = self.of(rows, name)
            named[:-1, place] = np.where(np.isnan(own), named[:-1, place], own)
        alpha, beta, gamma, delta = named[:-1, :4].T
        ordered = (alpha < beta) & (beta <= gamma) & (gamma < delta)
        refuse(self.table, ~ordered, "product", "products.thresholds_out_of_order")
        return dict(zip(LAW_PARAMETERS, named[self.rows_of(names)].T, strict=True))

    def mortality_of(self, names: Collection[str], sex: str) -> Texts:
        """The name of each product's table for "male" or "female", or "" for the study's."""
        own = self.of(names, f"mortality_{sex}")
        return np.where(own == "", self.of(names, "mortality"), own)

    def insure_no_life(self, names: Collection[str]) -> Flags:
        tables = (self.mortality_of(self.names, sex) for sex in ("male", "female"))
        lifeless = [
            {male.lower(), female.lower()} <= {*NO_DEATHS}
            for male, female in zip(*tables, strict=True)
        ]
        return np.array([*lifeless, False])[self.rows_of(names)]


NO_PRODUCTS = Products(InputTable("", np.zeros(0, int), {}, frozenset()))


def read_with_defaults(
    source: TableSource, columns: Sequence[Column], products: Products, homes: dict[str, str]
) -> InputTable:
    """Read a table whose empty cells and absent columns take the values of each row's product.

    `homes` gives, for each column that may have a default, its name in the table of products.
    """
    if not products:
        return read_table(source, columns)
    lent = {name for name, home in homes.items() if home in products.table.given}
    has_lifeless = products.insure_no_life(products.names).any()
    eased = lent | {*_LIFE} if has_lifeless else lent
    # A sensitivity must also reach the values that come from the products, so it is applied last.
    late = [(name, change) for name, change in source.changes if name in lent]
    early = replace(source, changes=tuple(each for each in source.changes if each not in late))
    table = read_table(early, [optional(c) if c.name in eased else c for c in columns])
    names, filled = table["product"], {}
    unlisted = products.rows_of(names) < 0
    if unlisted.any() and "product" in table.given:
        refuse_unknown(table, unlisted, products.table["product"], products.table.label)
    for column in (each for each in columns if each.name in eased):
        name, values = column.name, table[column.name]
        if name in lent:
            wanted = is_empty(values) & ~_has_alternative(table, name)
            values = np.where(wanted, products.of(names, homes[name]), values)
        lacking = is_empty(values)
        if not column.blank and (name in lent or name in table.given):
            needed = lacking & ~products.insure_no_life(names) if name in _LIFE else lacking
            refuse(table, needed, name, "products.no_value", products=products.table.label)
        filled[name] = (
            values if column.default is None else np.where(lacking, column.default, values)
        )
    ranges = {column.name: column.range for column in columns if isinstance(column, Number)}
    for name, change in late:
        before = filled[name]
        filled[name] = np.broadcast_to(change(before.copy()), before.shape).astype(float)
        wrong = ~ranges[name].accepts(filled[name]) & np.isfinite(before)
        refuse(table, wrong, name, "products.changed_too_far")
    return replace(table, columns={**table.columns, **filled}, given=table.given | lent)


def _has_alternative(table: InputTable, name: str) -> Flags:
    if name not in _EITHER:
        return np.zeros(len(table), dtype=bool)
    return np.isfinite(table[_EITHER[name]])


def refuse_unknown(table: InputTable, wrong: Flags, known: Texts, elsewhere: str) -> None:
    """Refuse the first of the `wrong` rows of each name, with the nearest of the `known` ones."""
    names, first = np.unique(table["product"][wrong], return_index=True)
    rows, choices = np.flatnonzero(wrong)[first], list(dict.fromkeys(known))
    raise_if_any(
        [
            Problem.of(
                table.place(row, "product"),
                "products.unknown",
                name=name,
                elsewhere=elsewhere,
                suggestion=suggest(name, choices),
            )
            for name, row in list(zip(names, rows, strict=True))[:ROWS_SHOWN]
        ]
    )


def within_boundary(table: InputTable, products: Products) -> InputTable:
    """Drop the premiums that are outside the contract boundary (Regulation 2015/35, article 18)."""
    if not products.gives("premiums_in_boundary"):
        return table
    inside = products.of(table["product"], "premiums_in_boundary") == "yes"
    return replace(table, columns={**table.columns, "premium": table["premium"] * inside})
