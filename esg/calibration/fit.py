"""Bounded least squares on option prices, from several starting points."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from assumptions.arrays import Floats
from assumptions.errors import InputError
from esg.calibration.quotes import Quote
from esg.calibration.settings import ErrorKind
from esg.calibration.space import Space
from esg.curves.curve import Curve
from esg.pricing.options import SwapOptions
from esg.rates.model import RateModel

# Each start is followed roughly, and the best to the end: (steps at most, relative gain to stop).
_ROUGH, _FINE = (60, 1e-4), (400, 1e-9)
_REMEMBERED = 256
_solved: dict[tuple[Any, ...], dict[str, Any]] = {}


def search_space(
    model: type[RateModel], curve: Curve, held: Mapping[str, Any], feller: bool
) -> Space:
    """Held values are checked here, so that a bad one is named before any search starts."""
    searches = model.searches(curve)
    first = {name: min(search.starts[0], search.high) for name, search in searches.items()}
    checked = model.parse({**first, **held, "curve": curve}, "rates")
    given = {name: getattr(checked, name) for name in held}
    return Space(searches, given, model.feller_names if feller else ())


def fit_rates(
    model: type[RateModel],
    curve: Curve,
    quotes: Sequence[Quote],
    held: Mapping[str, Any] | None = None,
    error: ErrorKind = "relative",
    feller: bool = False,
) -> RateModel:
    """The model that minimises the weighted squared errors. The same input is solved only once."""
    space = search_space(model, curve, held or {}, feller)
    if not space.free:
        return model.parse({**space.held, "curve": curve}, "rates")
    used = tuple(quote for quote in quotes if quote.weight > 0)
    if not used:
        mend = "Give quotes with a weight above 0, or every parameter under [rates]."
        raise InputError("calibration", f"there is no quote to fit {space.free[0]} to", mend)
    options = SwapOptions([quote.instrument for quote in used], curve)
    seen = options.opening.tobytes(), options.discounts.tobytes(), *space.searches.items()
    key = (model, used, error, space.feller, frozenset(space.held.items()), seen)
    if (found := _solved.get(key)) is None:
        market, weights = np.array([(quote.price, quote.weight) for quote in used]).T
        scale = np.sqrt(weights / weights.sum()) / (
            market if error == "relative" else market.mean()
        )

        def residuals(point: Floats) -> Floats:
            trial = model.model_construct(curve=curve, **space.parameters(point))
            return (trial.prices_of(options) - market) * scale

        starts = list(space.starts())
        if model.special_case:
            simpler = fit_rates(model.special_case, curve, used, error=error, feller=feller)
            starts.append(model.matching(simpler))
        found = space.parameters(minimise(residuals, map(space.point, starts)))
        if len(_solved) >= _REMEMBERED:
            forget_fits()
        _solved[key] = found
    return model.parse({**found, "curve": curve}, "rates")


def forget_fits() -> None:
    _solved.clear()


def minimise(residuals: Callable[[Floats], Floats], starts: Iterable[Floats]) -> Floats:
    """The point of the unit cube with the least sum of squares."""
    from scipy.optimize import least_squares

    def descend(start: Floats, steps: int, gain: float) -> Any:
        return least_squares(
            residuals, start, bounds=(0, 1), max_nfev=steps, ftol=gain, xtol=1e-12, gtol=1e-15
        )

    rough = min((descend(start, *_ROUGH) for start in starts), key=lambda found: found.cost)
    best = descend(rough.x, *_FINE)
    # The method stays strictly inside the cube: finish the way to a bound where that is no worse.
    snapped = np.where(np.minimum(best.x, 1 - best.x) < 1e-6, np.rint(best.x), best.x)
    return snapped if (residuals(snapped) ** 2).sum() / 2 <= best.cost * (1 + 1e-9) else best.x
