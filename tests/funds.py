"""Small funds for tests, with every mechanism off unless it is asked for."""

from pathlib import Path

import polars as pl

import euroalm

BLANK = Path(__file__).parent / "cases" / "blank"
CONTRACT = {"reserve": 1000.0, "guaranteed_rate": 0.0, "profit_share": 0.0}


def line(kind, value, book=None, **more):
    return {
        "class": kind,
        "market_value": value,
        "book_value": value if book is None else book,
    } | more


def frame(rows):
    return pl.DataFrame(rows, infer_schema_length=None, strict=False)


def fund(contracts=({},), assets=None, **keys):
    """A double underscore in a key stands for a dot."""
    fee = {} if "portfolio__products" in keys else {"fee_rate": 0.0}  # or the product may lend it
    values = {
        "portfolio.contracts": frame([CONTRACT | fee | row for row in contracts]),
        "portfolio.assets": frame(assets or [line("cash", 1000.0)]),
    }
    return euroalm.load(BLANK, values | {key.replace("__", "."): keys[key] for key in keys})


def years(*args, **keys):
    """The accounts on the forward path, by year."""
    return euroalm.trace(fund(*args, **keys), 0).accounts


def products(*rows, **terms):
    """The keys for a table of products. With no rows, it has the one product of `fund`."""
    return {"portfolio__products": frame(list(rows) or [{"product": "all"} | terms])}
