"""Estimates as lines to paste into a study."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from assumptions.support.errors import InputError
from assumptions.support.sections import Section
from esg.curves.curve import FlatCurve
from esg.generator.correlation import Correlation
from esg.history.jackknife import Parameter
from esg.indices.black_scholes import BlackScholes
from esg.indices.merton import Merton
from esg.rates.gaussian.ho_lee import HoLee
from esg.rates.gaussian.hull_white import HullWhite
from esg.real_world.risk_premiums import RealWorld
from esg.scenarios.paths import INDICES

_IMPLIED = (
    "# Historical: where options are quoted, a market-consistent value uses their volatility."
)

_OUT_OF_RANGE = ", out of this key's range"
_REAL_WORLD = {
    "equity_premium": "equity.premium",
    "property_premium": "property.premium",
    "equity_drift": "equity.drift",
    "property_drift": "property.drift",
    "rate_risk_price": "vasicek.risk_price",
    "long_run_excess_return": "mix.excess_return",
}


class _Choice(NamedTuple):
    """One way to fill a section: its class, the estimate behind each key, and its `model` line."""

    section: type[Section]
    keys: Mapping[str, str]
    model: str = ""


def study_lines(parameters: Mapping[str, Parameter]) -> str:
    """TOML that a study runs on. Alternatives, and whatever it would refuse, are comments."""
    paragraphs, riskless = [], set[str]()
    for name, choices in _choices().items():
        known = [each for each in choices if _values(each, parameters)]
        if not known:
            continue
        chosen = next((each for each in known if _is_usable(each, parameters)), None)
        if name in INDICES and not (chosen and any(_values(chosen, parameters).values())):
            riskless.add(name)
        lines = [f"[{name}]" if chosen else f"# [{name}] is left out, as a study would refuse it."]
        lines += [_IMPLIED] * (name in ("rates", "equity"))
        lines += _lines(chosen, parameters, {}) if chosen else []
        for refused in known[: known.index(chosen)] if chosen else known[:1]:
            lines += [f"# {line}" for line in _lines(refused, parameters, {})]
        paragraphs.append("\n".join(lines))
    world = _Choice(RealWorld, _REAL_WORLD)
    if values := _values(world, parameters):
        asides = {key: _set_aside(key, parameters, riskless) for key in values}
        paragraphs.append("\n".join(["[real_world]", *_lines(world, parameters, asides)]))
    return "\n\n".join(paragraphs).replace("# # ", "# ")


def _choices() -> dict[str, list[_Choice]]:
    """By section, in order of preference."""
    rates = {key: f"vasicek.{key}" for key in HullWhite.parameter_names()}
    found = {
        "rates": [
            _Choice(HullWhite, rates, HullWhite.name),
            _Choice(HoLee, {"volatility": rates["volatility"]}, HoLee.name),
        ]
    }
    for name in INDICES:
        jumping = {key: f"{name}.merton.{key}" for key in Merton.parameter_names()}
        plain = _Choice(BlackScholes, {"volatility": f"{name}.volatility"})
        found[name] = [_Choice(Merton, jumping, Merton.name), plain]
    pairs = {key: f"correlation.{key}" for key in Correlation.known_keys()}
    return found | {"correlation": [_Choice(Correlation, pairs)]}


def _values(choice: _Choice, parameters: Mapping[str, Parameter]) -> dict[str, float]:
    """As they are printed, since rounding may decide whether a study takes them."""
    found = {key: parameters.get(estimate) for key, estimate in choice.keys.items()}
    return {key: float(f"{each.value:.4g}") for key, each in found.items() if each}


def _is_usable(choice: _Choice, parameters: Mapping[str, Parameter]) -> bool:
    speed = parameters.get("vasicek.mean_reversion")
    if choice.section is HoLee and speed and speed.value > 1:
        return False  # it stands in for a rate that does not revert, never for one that does
    return not _refused(choice.section, _values(choice, parameters))


def _refused(section: type[Section], values: Mapping[str, float]) -> list[str]:
    """The places at fault."""
    curve: dict[str, Any] = {"curve": FlatCurve(0.0)} if "curve" in section.model_fields else {}
    try:
        section.parse({**values, **curve})
    except InputError as error:
        return [problem.place for problem in error.problems]
    return []


def _lines(
    choice: _Choice, parameters: Mapping[str, Parameter], asides: Mapping[str, str]
) -> list[str]:
    lines = [f'model = "{choice.model}"'] * bool(choice.model)
    for key, value in _values(choice, parameters).items():
        aside = asides.get(key) or _OUT_OF_RANGE * (key in _refused(choice.section, {key: value}))
        line = f"{'# ' if aside else ''}{key} = {value}"
        lines.append(f"{line:<36}# +/- {parameters[choice.keys[key]].standard_error:.2g}{aside}")
    return lines


def _set_aside(key: str, parameters: Mapping[str, Parameter], riskless: set[str]) -> str:
    """Why a key of `[real_world]` is a comment although it is in range, or ""."""
    if key == "long_run_excess_return":
        return ", for cir++ in place of rate_risk_price"
    if key.endswith("_drift") and key.replace("_drift", ".premium") in parameters:
        return ", in place of the premium"
    index = key.partition("_")[0]
    return f", once [{index}] has a volatility" if index in riskless else ""
