"""The default sensitivities, written as a user would write them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from assumptions.lapse.laws import LapseSettings
from euroalm.study.sensitivity_settings import SensitivityCase, SensitivityShock
from euroalm.study.study import Study
from euroalm.variations.market import model_with_own_curve

DURATION_SHIFT = 0.005
KEY_RATE_SHIFT = 0.005
KEY_RATES = "key-rates"

# Group, label, shock and sizes.
_SHOCKS = (
    ("rates", "Rates", "rates", (0.01, DURATION_SHIFT, -DURATION_SHIFT, -0.01)),
    ("rate-volatility", "Rate volatility", "rate_volatility", (0.25, -0.25)),
    ("equity-volatility", "Equity volatility", "equity_volatility", (0.25, -0.25)),
    ("equity", "Equity values", "equity", (0.25, -0.25)),
    ("property", "Property values", "property", (0.25, -0.25)),
    ("spreads", "Spreads", "spreads", (0.005, -0.005)),
    ("ufr", "UFR", "ultimate_forward_rate", (0.005, -0.005)),
    ("va", "VA", "volatility_adjustment", (0.001,)),
    ("lapses", "Lapses", "lapses", (0.1, -0.1)),
    ("mortality", "Mortality", "mortality", (0.1, -0.1)),
    ("profit-share", "Profit share", "profit_share", (0.05, -0.05)),
)
GROUPS = (
    "rates",
    KEY_RATES,
    "rate-volatility",
    "equity-volatility",
    "equity",
    "property",
    "spreads",
    "va",
    "ufr",
    "lapses",
    "dynamic-lapses",
    "mortality",
    "expenses",
    "tmg",
    "profit-share",
    "equity-weight",
    "ppb",
)


class Default(NamedTuple):
    """`obstacle` says why it does not apply to the study, where that is known beforehand."""

    group: str
    case: SensitivityCase
    obstacle: str = ""


def default_cases(study: Study) -> list[Default]:
    found = [*_shocks(), *_market_keys(study), *_contract_keys(study), *_management_keys(study)]
    return sorted(found, key=lambda default: GROUPS.index(default.group))


def rates_name(shift: float) -> str:
    return _named("Rates", shift, "bp")


def key_rate_cases(maturities: Sequence[float], key: float) -> list[SensitivityCase]:
    """Up and down. Each key's shift fades to 0 at its neighbours, so they sum to a parallel one."""
    return [
        SensitivityCase(
            name=_named(f"{key:g}-year key rate", size, "bp"),
            shock=SensitivityShock(rates=[(each, size * (each == key)) for each in maturities]),
        )
        for size in (KEY_RATE_SHIFT, -KEY_RATE_SHIFT)
    ]


def _named(label: str, size: float, unit: str) -> str:
    return f"{label} {size * 1e4:+g} bp" if unit == "bp" else f"{label} {size * 100:+g}{unit}"


def _default(group: str, name: str, obstacle: str = "", **changes: Any) -> Default:
    return Default(group, SensitivityCase.parse({"name": name, **changes}), obstacle)


def _shocks() -> Iterator[Default]:
    for group, label, shock, sizes in _SHOCKS:
        unit = " points" if group == "profit-share" else "bp" if max(sizes) <= 0.01 else "%"
        for size in sizes:
            yield _default(group, _named(label, size, unit), shock={shock: size})


def _market_keys(study: Study) -> Iterator[Default]:
    obstacle = "" if study.settings.curve.volatility_adjustment else "the study has no VA"
    if not obstacle and (model := model_with_own_curve(study)):
        obstacle = f"{model} has a curve of its own"
    yield _default("va", "No VA", obstacle, set={"curve.volatility_adjustment": False})


def _contract_keys(study: Study) -> Iterator[Default]:
    contracts, law = study.portfolio.contracts, study.settings.lapse.dynamic
    no_savings = "" if contracts else "the study has no savings contracts"
    for label, name in (("at minimum", "onc-min"), ("at maximum", "onc-max"), ("off", "none")):
        is_same = LapseSettings.parse({"dynamic": name}).dynamic == law
        obstacle = no_savings or ("that is the study's own law" if is_same else "")
        yield _default(
            "dynamic-lapses", f"Dynamic lapses {label}", obstacle, set={"lapse.dynamic": name}
        )
    column = "portfolio.contracts.guaranteed_rate"
    yield _default("tmg", "TMG +50 bp", no_savings, add={column: 0.005})
    has_one = contracts and contracts.table["guaranteed_rate"].any()
    obstacle = no_savings or ("" if has_one else "every TMG is 0 already")
    yield _default("tmg", "TMG at 0", obstacle, set={column: 0})


def _management_keys(study: Study) -> Iterator[Default]:
    settings, schedule = study.settings, study.portfolio.schedule
    spent = [f"expenses.{key}" for key, value in settings.expenses if value and key != "inflation"]
    spent += ["portfolio.schedule.expenses"] if schedule and schedule.expenses.any() else []
    for size in (0.1, -0.1):
        name, obstacle = _named("Expenses", size, "%"), "" if spent else "the study has no expenses"
        yield _default("expenses", name, obstacle, multiply=dict.fromkeys(spent, 1 + size))

    weights = settings.investment.allocation
    other = "cash" if weights and weights.cash > weights.bond else "bond"
    for size in (0.05, -0.05):
        obstacle = ""
        if weights is None:
            obstacle = "the study has no target allocation"
        elif "equity" not in settings.index_settings() and not settings.scenarios.is_given():
            obstacle = "the study has no equity model"
        moved = {"investment.allocation.equity": size, f"investment.allocation.{other}": -size}
        yield _default(
            "equity-weight", _named("Equity weight", size, " points"), obstacle, add=moved
        )

    for size in (0.25, -0.25):
        obstacle = "" if any(settings.balance_sheet.ppb) else "the study has no opening PPB"
        name = _named("Opening PPB", size, "%")
        yield _default("ppb", name, obstacle, multiply={"balance_sheet.ppb": 1 + size})
