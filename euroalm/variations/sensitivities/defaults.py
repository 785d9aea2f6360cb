"""The default sensitivities, written as a user would write them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from alm.fund.portfolio_shocks import holds
from assumptions.lapse.laws import LapseSettings
from assumptions.solvency.parameters import standard_formula
from assumptions.support.notices import Notice
from euroalm.study.sensitivity_settings import SensitivityCase
from euroalm.study.study import Study
from euroalm.variations.market import model_with_own_curve
from euroalm.variations.sensitivities.default_keys import (
    equity_weight_keys,
    expense_keys,
    lapse_law_keys,
    ppb_keys,
)
from euroalm.variations.spreads import holds_bonds

DURATION_SHIFT = 0.005
KEY_RATE_SHIFT = 0.005
KEY_RATES = "key-rates"

# Group, shock and sizes.
_SHOCKS = (
    ("rates", "rates", (0.01, DURATION_SHIFT, -DURATION_SHIFT, -0.01)),
    ("rate-volatility", "rate_volatility", (0.25, -0.25)),
    ("equity-volatility", "equity_volatility", (0.25, -0.25)),
    ("equity", "equity", (0.25, -0.25)),
    ("property", "property", (0.25, -0.25)),
    ("spreads", "spreads", (0.005, -0.005)),
    ("ufr", "ultimate_forward_rate", (0.005, -0.005)),
    ("va", "volatility_adjustment", (0.001,)),
    ("lapses", "lapses", (0.1, -0.1)),
    ("mortality", "mortality", (0.1, -0.1)),
    ("profit-share", "profit_share", (0.05, -0.05)),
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
COMBINED = "combined"
# Each row of these costs a whole SCR, so the set is short.
COVERAGE_GROUPS = ("rates", "equity", "property", "spreads", "va", "ufr", COMBINED)
_COVERAGE_SHOCKS = (
    _SHOCKS[0],
    ("equity", "equity", (-0.25,)),
    ("property", "property", (-0.25,)),
    ("spreads", "corporate_spreads", (0.005,)),
    ("spreads", "sovereign_spreads", (0.005,)),
    ("ufr", "ultimate_forward_rate", (-0.005,)),
)
# A flight to safety: rates fall with equity, and companies borrow dearer.
_COMBINED_SHOCKS = {"rates": -0.005, "equity": -0.25, "corporate_spreads": 0.005}


class Default(NamedTuple):
    """`obstacle` says why it does not apply to the study, where that is known beforehand."""

    group: str
    case: SensitivityCase
    obstacle: Notice | None = None


def default_cases(study: Study) -> list[Default]:
    found = [
        *_shocks(_SHOCKS),
        *_market_keys(study),
        *_contract_keys(study),
        *_management_keys(study),
    ]
    return sorted(found, key=lambda default: GROUPS.index(default.group))


def coverage_cases(study: Study, rules: str) -> list[Default]:
    """The short set, then the usual cases of the other groups, for those who ask for them."""
    own_va = study.settings.solvency.curve_2027.volatility_adjustment
    amended = bool(own_va and standard_formula(rules).extrapolation)
    short = [*_shocks(_COVERAGE_SHOCKS), *_market_keys(study, amended), _combined(study)]
    others = [each for each in default_cases(study) if each.group not in COVERAGE_GROUPS]
    return sorted(short, key=lambda default: COVERAGE_GROUPS.index(default.group)) + others


def _combined(study: Study) -> Default:
    """Its name lists its parts, since one that the fund does not hold is left out."""
    portfolio = study.portfolio
    held = {"rates": True, "equity": holds(portfolio, "equity")}
    held["corporate_spreads"] = holds_bonds(portfolio, "corporate")
    shock = {key: size for key, size in _COMBINED_SHOCKS.items() if held[key]}
    name = Notice("sensitivities.name.combined", parts=[_name(*part) for part in shock.items()])
    return _default(COMBINED, name, _unless(len(shock) > 1, "rates_alone"), shock=shock)


def key_rate_cases(maturities: Sequence[float], key: float) -> list[Default]:
    """Up and down. Each key's shift fades to 0 at its neighbours, so they sum to a parallel one."""
    return [
        _default(
            KEY_RATES,
            _name("key_rate", size, maturity=key),
            shock={"rates": [(each, size * (each == key)) for each in maturities]},
        )
        for size in (KEY_RATE_SHIFT, -KEY_RATE_SHIFT)
    ]


def _name(entry: str, size: float = 0.0, **figures: float) -> Notice:
    """The wording shows the size in the unit that suits it: per cent, points or basis points."""
    units = {"size": size, "points": size * 100, "bp": size * 1e4}
    return Notice(f"sensitivities.name.{entry}", **units, **figures)


def _unless(condition: object, reason: str) -> Notice | None:
    return None if condition else Notice(f"sensitivities.skipped.{reason}")


def _default(group: str, name: Notice, obstacle: Notice | None = None, **changes: Any) -> Default:
    case = SensitivityCase.parse({"name": name, **changes})
    # Parsing keeps only the English of the name.
    return Default(group, case.model_copy(update={"name": name}), obstacle)


def _shocks(table: Sequence[tuple[str, str, Sequence[float]]]) -> Iterator[Default]:
    for group, shock, sizes in table:
        for size in sizes:
            yield _default(group, _name(shock, size), shock={shock: size})


def _market_keys(study: Study, amended: bool = False) -> Iterator[Default]:
    """`amended` says that the rules have a VA of their own, which must go too."""
    obstacle = _unless(study.settings.curve.volatility_adjustment or amended, "no_va")
    if not obstacle and (model := model_with_own_curve(study)):
        obstacle = Notice("sensitivities.skipped.own_curve", model=model)
    keys: dict[str, Any] = {"curve.volatility_adjustment": False}
    if amended:
        keys["solvency.curve_2027.volatility_adjustment"] = 0.0
    yield _default("va", _name("no_va"), obstacle, set=keys)


def _contract_keys(study: Study) -> Iterator[Default]:
    contracts, own_law = study.portfolio.contracts, study.settings.lapse.dynamic
    no_savings = _unless(contracts, "no_savings")
    for level, law in (("minimum", "onc-min"), ("maximum", "onc-max"), ("off", "none")):
        keys = lapse_law_keys(study, law)
        differs = len(keys) > 1 or LapseSettings.parse({"dynamic": law}).dynamic != own_law
        name, obstacle = _name(f"dynamic_{level}"), no_savings or _unless(differs, "own_law")
        yield _default("dynamic-lapses", name, obstacle, set=keys)
    column = "portfolio.contracts.guaranteed_rate"
    yield _default("tmg", _name("tmg", 0.005), no_savings, add={column: 0.005})
    has_one = contracts and contracts.table["guaranteed_rate"].any()
    obstacle = no_savings or _unless(has_one, "no_tmg")
    yield _default("tmg", _name("no_tmg"), obstacle, set={column: 0})


def _management_keys(study: Study) -> Iterator[Default]:
    settings, spent, ppb = study.settings, expense_keys(study), ppb_keys(study)
    for size in (0.1, -0.1):
        name, obstacle = _name("expenses", size), _unless(spent, "no_expenses")
        yield _default("expenses", name, obstacle, multiply=dict.fromkeys(spent, 1 + size))

    has_model = "equity" in settings.index_settings() or settings.scenarios.is_given()
    for size in (0.05, -0.05):
        added, dated = equity_weight_keys(study, size)
        obstacle = _unless(added or dated, "no_allocation") or _unless(has_model, "no_equity_model")
        yield _default(
            "equity-weight", _name("equity_weight", size), obstacle, add=added, set=dated
        )

    for size in (0.25, -0.25):
        name, obstacle = _name("ppb", size), _unless(ppb, "no_ppb")
        yield _default("ppb", name, obstacle, multiply=dict.fromkeys(ppb, 1 + size))
