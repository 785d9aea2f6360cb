"""What a user should know about a fit before relying on it."""

from __future__ import annotations

import numpy as np

from esg.calibration.results import Calibration, IndexFit
from esg.calibration.space import Space

_POOR_RATE_FIT = 0.2
_POOR_INDEX_FIT = 0.01


def rate_warnings(result: Calibration, space: Space) -> list[str]:
    rates, found = result.rates, []
    for name, value in space.unseen(result.quotes).items():
        found.append(
            f"rates.{name} moves no quoted price and is left at {value:g}. "
            "Add swaptions, or give it under [rates]."
        )
    for name, bound in space.on_bounds(rates.parameters).items():
        found.append(f"rates.{name} stops at {bound}: the quotes would take it further.")
    if space.free and (reason := rates.collapse()):
        found.append(f"A factor of {rates.name} has collapsed: {reason}.")
    for names in rates.feller_names:
        speed, level, volatility = (getattr(rates, name) for name in names)
        if 2 * speed * level < volatility**2 and set(names) & set(space.free):
            found.append(
                f"rates.{names[2]} breaks Feller's condition, so its factor touches 0. Paths and "
                "prices allow for that; calibration.feller = true forbids it."
            )
    if 0 < (count := sum(quote.weight > 0 for quote in result.quotes)) < len(space.free):
        found.append(
            f"{len(space.free)} parameters are fitted to {count} quoted price(s), so other values "
            "would fit as well. Give some under [rates]."
        )
    if (error := result.mean_relative_error or 0) > _POOR_RATE_FIT and rates.is_random:
        held = ", ".join(name for name in space.searches if name in space.held)
        advice = f"Remove {held} from [rates] to fit more." if held else "Try another model."
        found.append(f"{rates.name} misses the quoted prices by {error:.0%} on average. {advice}")
    return found


def index_warnings(name: str, fit: IndexFit, by_term: bool) -> list[str]:
    errors = fit.model_prices / fit.market_prices - 1
    worst = int(np.abs(errors).argmax())
    if not fit.fitted or abs(errors[worst]) < _POOR_INDEX_FIT:
        return []
    cause = (
        "the rates and the earlier years leave no volatility that gives its price"
        if by_term or len(errors) == 1
        else "one volatility cannot fit every expiry"
    )
    call = f"The {fit.expiries[worst]:g}-year call on {name}"
    return [f"{call} is missed by {errors[worst]:+.1%}: {cause}."]
