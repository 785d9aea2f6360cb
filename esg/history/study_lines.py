"""Estimates as lines to paste into a study."""

from __future__ import annotations

from collections.abc import Mapping

from assumptions.support.errors import InputError
from assumptions.support.sections import Section
from esg.generator.correlation import Correlation
from esg.history.jackknife import Parameter
from esg.indices.black_scholes import BlackScholes
from esg.indices.merton import Merton
from esg.rates.gaussian.hull_white import HullWhite
from esg.real_world.risk_premiums import RealWorld

_IMPLIED = (
    "# Historical: where options are quoted, a market-consistent value uses their volatility."
)

# Each section's class, its opening lines, and the estimate behind each of its keys.
_SECTIONS: dict[str, tuple[type[Section], list[str], dict[str, str]]] = {
    "rates": (
        HullWhite,
        [_IMPLIED, 'model = "hull-white"'],
        {"mean_reversion": "vasicek.mean_reversion", "volatility": "vasicek.volatility"},
    ),
    "equity": (BlackScholes, [_IMPLIED], {"volatility": "equity.volatility"}),
    "property": (BlackScholes, [], {"volatility": "property.volatility"}),
    "correlation": (
        Correlation,
        [],
        {key: f"correlation.{key}" for key in Correlation.known_keys()},
    ),
    "real_world": (
        RealWorld,
        [],
        {
            "equity_premium": "equity.premium",
            "property_premium": "property.premium",
            "equity_drift": "equity.drift",
            "property_drift": "property.drift",
            "rate_risk_price": "vasicek.risk_price",
            "long_run_excess_return": "mix.excess_return",
        },
    ),
}


def study_lines(parameters: Mapping[str, Parameter]) -> str:
    """TOML that a study accepts. Alternatives and values out of range are left as comments."""
    paragraphs = []
    for name, (section, opening, keys) in _SECTIONS.items():
        if f"{name}.merton.volatility" in parameters:
            section, opening = Merton, [*opening, 'model = "merton"']
            keys = {key: f"{name}.merton.{key}" for key in Merton.parameter_names()}
        lines = []
        for key, estimate in keys.items():
            if found := parameters.get(estimate):
                value = float(f"{found.value:.4g}")
                aside = _set_aside(section, key, value, parameters)
                line = f"{'# ' if aside else ''}{key} = {value}"
                lines.append(f"{line:<36}# +/- {found.standard_error:.2g}{aside}")
        if lines:
            paragraphs.append("\n".join([f"[{name}]", *opening, *lines]))
    return "\n\n".join(paragraphs)


def _set_aside(
    section: type[Section], key: str, value: float, parameters: Mapping[str, Parameter]
) -> str:
    if key == "long_run_excess_return":
        return ", for cir++ in place of rate_risk_price"
    if key.endswith("_drift") and key.replace("_drift", ".premium") in parameters:
        return ", in place of the premium"
    try:
        section.parse({key: value})
    except InputError as error:
        if any(problem.place == key for problem in error.problems):
            return ", out of this key's range"
    return ""
