"""The free parameters of a model, as a unit cube that the optimiser can roam."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.calibration.quotes.rate_quotes import Quote
from esg.rates.search import Search

_NEAR_BOUND = 1e-4


@dataclass(frozen=True)
class Space:
    """Each free parameter maps to [0, 1] between the bounds of its search.

    `held` parameters are not searched. The user gave them, but for those in `assumed`, which a
    message must never ask the user to remove. Feller's condition, 2 k theta >= sigma^2, narrows
    each bound given the earlier parameters.
    """

    searches: Mapping[str, Search]
    held: Mapping[str, Any]
    feller: tuple[tuple[str, str, str], ...] = ()
    assumed: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        for names in self.feller:
            if self._slack(names, self.held) < 1 - 1e-12:
                keys = [f"rates.{name}" for name in names if name in self.given]
                raise InputError.of("calibration.feller", "calibration.no_feller", keys=keys)

    @property
    def free(self) -> list[str]:
        return [name for name in self.searches if name not in self.held]

    @property
    def given(self) -> list[str]:
        """The held parameters that the user wrote."""
        return [name for name in self.held if name not in self.assumed]

    def assuming(self, values: Mapping[str, float]) -> Space:
        """The same space, with these parameters held although the user did not give them."""
        return replace(self, held={**self.held, **values}, assumed=self.assumed.union(values))

    def unseen(self, quotes: Sequence[Quote]) -> dict[str, float]:
        """The free parameters that these prices cannot tell, at their usual values."""
        used = [quote.instrument for quote in quotes if quote.weight]
        strikes = {(each.kind == "swaption", each.expiry, each.tenor, each.strike) for each in used}
        terms = {key[:-1] for key in strikes}
        shown = {
            "swaptions": any(each.kind == "swaption" and each.tenor > each.period for each in used),
            "smile": len(strikes) > len(terms),
            "terms": len(terms) != 1,
            "tenors": len(terms) > len({each.last_fixing_year for each in used}),
        }
        known, found = dict(self.held), {}
        for name in self.free:
            search = self._narrowed(name, known)
            if search.needs and not shown[search.needs]:
                usual = search.starts[0] if search.usual is None else search.usual
                known[name] = found[name] = min(max(usual, search.low), search.high)
        return found

    def parameters(self, point: Floats) -> dict[str, Any]:
        known = dict(self.held)
        for name, share in zip(self.free, point.tolist(), strict=True):
            search = self._narrowed(name, known)
            low, high = _scaled(search, search.low), _scaled(search, search.high)
            value = low + share * (high - low)
            value = value if search.offset is None else math.exp(value) - search.offset
            ends = {0.0: search.low, 1.0: search.high}
            known[name] = float(ends.get(share, min(max(value, search.low), search.high)))
        return known

    def point(self, parameters: Mapping[str, float]) -> Floats:
        """The nearest point to these parameters."""
        known, shares = dict(self.held), []
        for name in self.free:
            search = self._narrowed(name, known)
            known[name] = min(max(parameters[name], search.low), search.high)
            low, high = _scaled(search, search.low), _scaled(search, search.high)
            shares.append((_scaled(search, known[name]) - low) / (high - low) if high > low else 0)
        return np.array(shares, dtype=float)

    def starts(self) -> Iterator[dict[str, float]]:
        lists = {name: self.searches[name].starts for name in self.free}
        for number in range(max(map(len, lists.values()))):
            yield {name: values[number % len(values)] for name, values in lists.items()}

    def on_bounds(self, parameters: Mapping[str, float]) -> dict[str, Notice]:
        """The bound that stops each parameter that is on one."""
        known, found = dict(self.held), {}
        for name, share in zip(self.free, self.point(parameters), strict=True):
            narrowed, search = self._narrowed(name, known), self.searches[name]
            known[name] = parameters[name]
            if share < _NEAR_BOUND or share > 1 - _NEAR_BOUND:
                end, side = (0, "lower") if share < _NEAR_BOUND else (1, "upper")
                own = Notice(f"calibration.bound.{side}", value=search[end])
                found[name] = (
                    own if narrowed[end] == search[end] else Notice("calibration.bound.feller")
                )
        return found

    def _slack(self, names: tuple[str, str, str], known: Mapping[str, float]) -> float:
        """2 k theta / sigma^2, at its highest over the parameters that are not yet known."""
        volatility = known.get(names[2], self.searches[names[2]].low)
        return self._most_variance(names, known) / volatility**2 if volatility else math.inf

    def _most_variance(self, names: tuple[str, str, str], known: Mapping[str, float]) -> float:
        return 2 * math.prod(known[n] if n in known else self.searches[n].high for n in names[:2])

    def _narrowed(self, name: str, known: Mapping[str, float]) -> Search:
        search = self.searches[name]
        for names in self.feller:
            if name == names[2]:
                most = math.sqrt(self._most_variance(names, known)) * (1 - 1e-14)
                return search._replace(high=min(search.high, most))
            if name in names:
                least = search.high / self._slack(names, known) * (1 + 1e-14)
                return search._replace(low=min(max(search.low, least), search.high))
        return search


def _scaled(search: Search, value: float) -> float:
    return value if search.offset is None else math.log(value + search.offset)
