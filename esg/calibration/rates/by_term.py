"""A rate volatility by term, as one parameter from each quoted expiry to the next.

The piece that starts in year n is searched under the name "volatility[n]".
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from esg.calibration.quotes.rate_quotes import Quote
from esg.calibration.space import Space

_PIECE = "volatility["


def first_years(quotes: Sequence[Quote]) -> list[int]:
    """The year in which each piece starts."""
    ends = sorted({quote.instrument.last_fixing_year for quote in quotes if quote.weight})
    return [1, *(end + 1 for end in ends[:-1])]


def split_by_term(space: Space, quotes: Sequence[Quote]) -> Space:
    """The same space, with a free volatility cut into pieces."""
    if "volatility" not in space.free or len(years := first_years(quotes)) == 1:
        return space
    searches = dict(space.searches)
    level = searches.pop("volatility")
    # The pieces follow any shape by expiry, which leaves only tenors to tell the speed.
    searches["mean_reversion"] = searches["mean_reversion"]._replace(needs="tenors")
    return replace(space, searches=searches | {f"{_PIECE}{year}]": level for year in years})


def gathered(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """As a model takes them, with any pieces joined into a list by year."""
    names = [name for name in parameters if name.startswith(_PIECE)]
    others = {name: value for name, value in parameters.items() if name not in names}
    if not names:
        return others
    years = [int(name[len(_PIECE) : -1]) for name in names]
    listed = np.repeat([parameters[name] for name in names], [*np.diff(years), 1])
    return others | {"volatility": tuple(listed.tolist())}


def scattered(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """A model's parameters, and each year of a listed volatility under its own name."""
    listed = parameters.get("volatility")
    years = enumerate(listed, 1) if isinstance(listed, tuple) else ()
    return {**parameters, **{f"{_PIECE}{year}]": value for year, value in years}}
