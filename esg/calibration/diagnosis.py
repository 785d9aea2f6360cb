"""What a user should know about a fit before relying on it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from esg.calibration.results import Calibration
from esg.calibration.space import Space
from esg.rates.own_curve import curve_warnings

_POOR_RATE_FIT = 0.2
_LACKING = {
    "smile": (
        "No option is quoted at two strikes, so the smile is not fitted",
        "Add quotes away from the money",
    ),
    "terms": (
        "The quotes share one expiry and tenor, so only the level of volatility is fitted",
        "Add other expiries or tenors",
    ),
}


def rate_warnings(result: Calibration, space: Space) -> list[str]:
    rates, found = result.rates, curve_warnings(result.rates)
    unseen = space.unseen(result.quotes)
    for name in (name for name in unseen if space.searches[name].needs == "swaptions"):
        found.append(
            f"rates.{name} moves no quoted price and is left at {unseen[name]:g}. "
            "Add swaptions, or give it under [rates]."
        )
    for need, (fault, mend) in _LACKING.items():
        if left := [f"{n} = {v:g}" for n, v in unseen.items() if space.searches[n].needs == need]:
            found.append(f"{fault}: {', '.join(left)}. {mend}, or give these under [rates].")
    space = replace(space, held={**space.held, **unseen})
    found += bound_warnings("rates", space, rates.parameters)
    if space.free and (reason := rates.collapse()):
        found.append(f"A factor of {rates.name} has collapsed: {reason}.")
    for names in rates.feller_names:
        speed, level, volatility = (getattr(rates, name) for name in names)
        if 2 * speed * level < volatility**2 and set(names) & set(space.free):
            found.append(
                f"rates.{names[2]} breaks Feller's condition, so its factor touches 0. Paths and "
                "prices allow for that; calibration.feller = true forbids it."
            )
    found += few_quotes_warnings("rates", space, sum(quote.weight > 0 for quote in result.quotes))
    if (error := result.mean_relative_error or 0) > _POOR_RATE_FIT and rates.is_random:
        held = ", ".join(name for name in space.searches if name in space.held)
        advice = f"Remove {held} from [rates] to fit more." if held else "Try another model."
        found.append(f"{rates.name} misses the quoted prices by {error:.0%} on average. {advice}")
    return found


def bound_warnings(section: str, space: Space, parameters: Mapping[str, float]) -> list[str]:
    return [
        f"{section}.{name} stops at {bound}: the quotes would take it further."
        for name, bound in space.on_bounds(parameters).items()
    ]


def few_quotes_warnings(section: str, space: Space, count: int) -> list[str]:
    if not 0 < count < len(space.free):
        return []
    return [
        f"{len(space.free)} parameters are fitted to {count} quoted price(s), so other values "
        f"would fit as well. Give some under [{section}]."
    ]
