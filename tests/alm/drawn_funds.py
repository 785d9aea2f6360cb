"""Funds that Hypothesis draws from the declarations of the study's keys and the tables' columns.

A new key or column is drawn without a change here. One of an unknown type is an error.
"""

import math
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

import polars as pl
from hypothesis import strategies as st

from alm.fund.fund_settings import FundSettings
from assumptions.investment import Allocation
from assumptions.management import Weights
from assumptions.support.ranges import AGE, SHARE, Range
from assumptions.support.sections import Section
from assumptions.tables import Choice, Number, Text
from portfolios.liabilities import (
    annuities,
    contracts,
    product_terms,
    products,
    schedule,
    unit_linked,
)
from tests.funds import frame, line

LONGEST_TERM = 7  # so that terms end within the horizon
STEPS = 20


class CannotDrawError(Exception):
    pass


def number(allowed):
    """Hypothesis likes the first choice, so that one is inside the range. The ends come last."""
    low, high = max(allowed.low, -1000), allowed.high
    if allowed == AGE:
        low, high = 20, 100  # within the mortality tables
    elif high == math.inf:
        high = 1000
    elif high > 12:
        high = LONGEST_TERM
    steps = [*range(1, STEPS + 1), *([] if allowed.above_low else [0])]
    values = [min(low + (high - low) * step / STEPS, high) for step in steps]
    return st.sampled_from([math.ceil(value) for value in values] if allowed.whole else values)


def summing_to_one(count):
    parts = st.lists(st.sampled_from([1, 2, 5, 0]), min_size=count, max_size=count).filter(any)
    return parts.map(lambda parts: [part / sum(parts) for part in parts])


def key(kind, path):
    """Values for the key at `path`, from its annotation."""
    if path in TIED_KEYS:
        return TIED_KEYS[path]()
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        ranges = [part for part in parts if isinstance(part, Range)]
        return number(ranges[0]) if ranges else key(parts[0], path)
    if kind is bool:
        return st.booleans()
    if kind is NoneType:
        return st.none()
    if origin is Literal:
        return st.sampled_from(parts)
    if origin in (Union, UnionType):
        return st.one_of([key(part, path) for part in parts])
    if origin is tuple:
        return st.lists(key(parts[0], path), max_size=8)
    if isinstance(kind, type) and issubclass(kind, Weights):
        names = list(kind.model_fields)
        return summing_to_one(len(names)).map(lambda shares: dict(zip(names, shares, strict=True)))
    if isinstance(kind, type) and issubclass(kind, Section):
        return section(kind, f"{path}.")
    raise CannotDrawError(f"{path} is a {kind}: give it a Range, or an entry in TIED_KEYS")


def section(kind, prefix=""):
    fields = kind.model_fields.items()
    drawn = {name: key(field.rebuild_annotation(), prefix + name) for name, field in fields}
    return st.fixed_dictionaries(drawn).map(
        lambda keys: {name: value for name, value in keys.items() if value is not None}
    )


def column(declared):
    if declared.name == "fund":
        return st.just("A")
    if isinstance(declared, Number):
        return number(declared.range)
    if isinstance(declared, Choice):
        return st.sampled_from(declared.choices)
    if type(declared) is Text:
        return st.sampled_from("AB")
    raise CannotDrawError(f"the column {declared.name} is a {type(declared).__name__}")


def row(columns, **tied):
    """Every row stays in one fund: segregated funds are ordinary ones, side by side."""
    free = (c for c in columns if c.name not in (*tied, "fund"))
    return st.fixed_dictionaries({c.name: column(c) for c in free} | tied)


def table(rows, most=2):
    return st.lists(rows, min_size=1, max_size=most).map(pl.DataFrame)


@st.composite
def savings(draw):
    """Some rows come with a twin on the same terms, so that cohorts have several rows."""
    # `guarantee_end` is another way to give `guarantee_term`, and a row may have only one of them.
    drawn = row([each for each in contracts.COLUMNS if each.name != "guarantee_end"])
    rows = draw(st.lists(drawn, min_size=1, max_size=3))
    for first in list(rows):
        first["premium"] *= draw(st.booleans())
        other = draw(drawn)
        own = ("reserve", "count", "premium") if first["premium"] else ("reserve", "count", "age")
        rows.append(first | {name: other[name] for name in own})
    return pl.DataFrame(rows)


@st.composite
def units(draw):
    """Each row has a twin on the same terms, in proportion to it or not."""
    shares = dict.fromkeys([*MIX, *(f"premium_{name}" for name in MIX)], THIRD_AT_MOST)
    drawn = row(unit_linked.COLUMNS, **shares, premium_bond_duration=st.none())
    rows = draw(st.lists(drawn, min_size=1, max_size=2))
    for first in list(rows):
        for name in ("premium", "death_floor", "bond_share"):
            first[name] *= draw(st.booleans())
        twin = {name: 3 * first[name] for name in ("reserve", "premium", "death_floor")}
        other = draw(drawn)
        own = draw(st.sampled_from([("count",), ("reserve", "equity_share")]))
        rows.append(first | twin | {name: other[name] for name in own})
    return pl.DataFrame(rows)


@st.composite
def product_table(draw):
    """Products A and B, with a default for every column. Each term is set, or left empty."""
    tied = {f"unit_{name}": THIRD_AT_MOST for name in MIX} | {"guarantee_end": st.none()}
    tied |= {c.name: LIFE_TABLES for c in product_terms.TERMS if c.name.startswith("mortality")}
    rows, thresholds = [], ("alpha", "beta", "gamma", "delta")
    for name in "AB":
        drawn = draw(row(products.COLUMNS, **tied, product=st.just(name))) | draw(ordered_law())
        empty = [c.name for c in product_terms.TERMS if draw(st.integers(0, 3)) == 3]
        empty += thresholds if set(empty) & set(thresholds) else ()
        rows.append(drawn | dict.fromkeys(empty))
    return pl.DataFrame(rows, infer_schema_length=None).drop("guarantee_end")


def scheduled():
    """An opening reserve that runs off in two years."""
    zero = st.just(0.0)
    flows = dict.fromkeys(set(schedule.AMOUNTS) - {"reserve"}, zero)
    tied = [flows, {}, {"reserve": zero}]
    rows = [row(schedule.COLUMNS, year=st.just(year), **each) for year, each in enumerate(tied)]
    return st.tuples(*rows).map(lambda rows: pl.DataFrame(list(rows)))


def lapses():
    by_seniority = st.lists(number(SHARE), min_size=3, max_size=3)
    return number(SHARE) | by_seniority.map(
        lambda rates: pl.DataFrame({"seniority": [0, 3, 6], "rate": rates})
    )


def ordered_law():
    law = FundSettings.model_fields["lapse"].annotation.model_fields["dynamic"].annotation
    names = ("alpha", "beta", "gamma", "delta")
    gaps = st.lists(st.integers(-6, 6), min_size=4, max_size=4, unique=True).map(sorted)
    return st.builds(
        lambda keys, gaps: keys | {name: gap / 100 for name, gap in zip(names, gaps, strict=True)},
        section(law, "lapse.dynamic."),
        gaps,
    )


def purchases():
    investment = FundSettings.model_fields["investment"].annotation
    purchase = get_args(investment.model_fields["purchases"].annotation)[0]
    half = section(purchase, "investment.purchases.").map(lambda keys: keys | {"weight": 0.5})
    return st.lists(half, min_size=2, max_size=2)


def later_allocations():
    weights = key(Allocation, "investment.allocation")
    by_year = st.dictionaries(st.integers(1, LONGEST_TERM), weights, max_size=2)
    return by_year.map(lambda drawn: [each | {"year": year} for year, each in drawn.items()])


ASSETS = [
    line("cash", 400.0),
    line("bond", 1500.0, 1400.0, coupon_rate=0.03, maturity=4.5),
    line(
        "bond",
        200.0,
        210.0,
        coupon_rate=0.004,
        maturity=6,
        coupon_type="floating",
        accrued_interest=3.0,
    ),
    line("bond-fund", 250.0, 240.0, duration=4.3, income_yield=0.02),
    line("equity", 600.0, 450.0, income_yield=0.04),
    line("property", 300.0, 420.0),
    line("bond", 200.0, 190.0, coupon_rate=0.01, maturity=6.0, coupon_type="floating"),
    line("bond-fund", 250.0, 240.0, duration=3.4, income_yield=0.02, pdd=90.0),
    line("fund", 100.0, 80.0, look_through="Mixed", accrued_interest=1.0),
]
HOLDINGS = [
    {"look_through": "Mixed", "class": "equity", "weight": 0.9, "income_yield": 0.04},
    {"look_through": "Mixed", "class": "cash", "weight": 0.1},
]
LIFE_TABLES = st.sampled_from(["TH00-02", "TF00-02"])
MIX = ("equity_share", "property_share", "bond_share")
THIRD_AT_MOST = number(Range(0, 0.33))
# Keys that name a table, that depend on each other, or whose declaration does not give their range.
TIED_KEYS = {
    "valuation_date": st.none,
    "funds": st.none,
    "balance_sheet.carried_losses": st.none,  # tests/alm/outlook/restart/ makes some
    "balance_sheet.annuity_carried_losses": st.none,
    "elapsed.expense_index": lambda: number(Range(0.8, 1.5)),
    "management": st.none,  # tests/alm/user_rules/ adds rules to these funds
    "horizon": lambda: st.sampled_from([6, 9, 3, 1]),
    "portfolio": lambda: section(
        get_args(FundSettings.model_fields["portfolio"].annotation)[0], "portfolio."
    ),
    "portfolio.contracts": savings,
    "portfolio.assets": lambda: st.just(ASSETS).map(frame),
    "portfolio.annuities": lambda: st.none() | table(row(annuities.COLUMNS)),
    "portfolio.unit_linked": lambda: units() | st.none(),
    "portfolio.products": lambda: product_table() | st.none(),
    "portfolio.schedule": lambda: st.none() | scheduled(),
    "portfolio.look_through": lambda: st.just(HOLDINGS).map(pl.DataFrame),
    "portfolio.unrated": lambda: st.just("BBB"),
    **{f"mortality.{name}": lambda: LIFE_TABLES for name in ("male", "female")},
    **{f"mortality.annuity_{sex}": lambda: st.none() | LIFE_TABLES for sex in ("male", "female")},
    "mortality.age_shift": lambda: st.integers(-3, 3),
    "mortality.factor": lambda: number(Range(0.5, 1.5)),
    "lapse.structural": lapses,
    "lapse.partial": lapses,
    "lapse.dynamic": ordered_law,
    "mortality.named": st.none,
    **{
        f"{rate}.last_returns.{index}": lambda: number(Range(-0.3, 0.3))
        for rate in ("expected_rate", "target_rate")
        for index in ("equity", "property")
    },
    **{
        f"{rate}.fixed": lambda: (
            st.none() | st.lists(number(Range(0, 0.06)), min_size=1, max_size=3)
        )
        for rate in ("expected_rate", "target_rate")
    },
    "profit_sharing.ppb_floor": lambda: number(Range(0, 0.05)),
    "profit_sharing.ppb_cap": lambda: st.none() | number(Range(0.05, 0.3)),
    "investment.allocation_by_year": later_allocations,
    "investment.purchases": purchases,
    "investment.purchases.rating": lambda: st.sampled_from([None, "A"]),
}


@st.composite
def fund_keys(draw):
    """Every key of `FundSettings`, with its tables. Some columns are left to the products."""
    keys = draw(section(FundSettings))
    if not (investment := keys.get("investment", {})).get("allocation"):
        investment.pop("trade_at_opening", None)  # it needs a target
    tables = keys["portfolio"]
    if "products" in tables:
        held = [
            tables[name] for name in ("contracts", "annuities", "unit_linked") if name in tables
        ]
        used = [name for each in held for name in each["product"]]
        tables["products"] = tables["products"].filter(pl.col("product").is_in(used))
        lent = st.sampled_from(
            [name for name in tables["contracts"].columns if name in contracts.HOMES]
        )
        tables["contracts"] = tables["contracts"].drop(draw(st.sets(lent, max_size=3)))
    return keys
