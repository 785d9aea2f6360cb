"""Files of option quotes, as lists, grids or smiles, in the units that brokers use."""

from assumptions.quotes.kinds import NORMAL_VOL, SHIFT, QuoteTable, known_quote
from assumptions.quotes.options import read_calls, read_caps, read_swaptions
from assumptions.quotes.terms import Term

__all__ = [
    "NORMAL_VOL",
    "SHIFT",
    "QuoteTable",
    "Term",
    "known_quote",
    "read_calls",
    "read_caps",
    "read_swaptions",
]
