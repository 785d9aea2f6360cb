"""The studies between an old one and a new one, each with one more group of new inputs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from alm.fund.fund_settings import FundSettings, Portfolio
from alm.fund.portfolio_shocks import with_bonds_repriced, with_unit_bonds_repriced
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.sections import Section
from esg.curves.curve import Curve
from esg.curves.curve_settings import build_curve
from esg.curves.shocked import MovedCurve
from euroalm.study.study import Study
from euroalm.variations.keys import NOT_VALUED
from euroalm.variations.market import on_curve
from euroalm.variations.movement.differences import differences
from euroalm.variations.movement.product_expenses import earlier_expenses, with_earlier_expenses
from euroalm.variations.runs import Run
from portfolios.assets.inventory import Assets
from portfolios.liabilities.schedule import read_schedule

# In order. A key goes with its longest match, and with the assumptions where it has none.
GROUPS = {
    "run": ("run", "horizon"),
    "curve": ("curve", "expected_rate.history", "target_rate.history"),
    "volatilities": (
        *("rates", "calibration", "equity", "property", "correlation", "real_world"),
        *("credit", "inflation", "scenarios"),
    ),
    "assets": (
        "portfolio.assets",
        "portfolio.look_through",
        "balance_sheet",
        "expected_rate.last_returns",
    ),
    "contracts": (
        *("portfolio", "valuation_date", "holds_schedule", "overhead_share"),
        *(f"balance_sheet.{key}" for key in ("ppb", "legal_deficit", "credited_rate")),
        *(f"balance_sheet.{key}" for key in ("carried_losses", "annuity_carried_losses")),
    ),
    "assumptions": (),
    "management": (
        *("profit_sharing", "investment", "accounting", "expected_rate", "target_rate"),
        *("management", "elapsed.years"),
    ),
}
_UNITS = "portfolio.unit_linked"
_HOMES = {key: group for group, keys in GROUPS.items() for key in keys}
_SPLIT = {key.partition(".")[0] for key in _HOMES if "." in key}


def _group_of(key: str) -> str:
    section = key.partition(".")[0]
    return _HOMES.get(".".join(key.split(".")[:2])) or _HOMES.get(section, "assumptions")


def changed_keys(old: Study, new: Study) -> dict[str, list[str]]:
    """By group, in order."""
    found: dict[str, list[str]] = {group: [] for group in GROUPS}
    for key in differences(old.settings, new.settings):
        if key.partition(".")[0] not in (*NOT_VALUED, "funds"):
            found[_group_of(key)].append(key)
    for name in dict.fromkeys([*old.settings.funds, *new.settings.funds]):
        for key in differences(old.settings.own(name), new.settings.own(name)):
            found[_group_of(key)].append(f"funds.{name}.{key}")
    # One file of dated bonds gives other terms at another date.
    before, after = (each.portfolio.assets.maturity for each in (old, new))
    is_same = np.array_equal(before, after, equal_nan=True)
    if "portfolio.assets" not in found["assets"] and not is_same:
        found["assets"].append("portfolio.assets")
    spent = earlier_expenses(old.portfolio.products, new.portfolio.products)
    found["assumptions"] += [f"portfolio.products.{column}" for column in spent]
    return found


def between(old: Study, new: Study, moved: Sequence[str]) -> Run:
    """The groups in `moved` are new. Each table stays as it was read, at its own study's date."""
    is_halfway = ("assets" in moved) != ("contracts" in moved)
    if is_halfway and old.fund.members.keys() != new.fund.members.keys():
        raise InputError.of("portfolio", "funds.moved_apart")
    study = _mixed(old, new, moved)
    warnings: list[Notice] = []
    if "volatilities" in moved:
        vars(study)["source"] = new.source
    elif "curve" in moved and study.settings.scenarios.is_given():
        unmoved = _mixed(old, new, [group for group in moved if group != "curve"])
        curve = MovedCurve(unmoved.source.curve, old.curve, new.curve)
        vars(study)["source"], warnings = on_curve(unmoved, curve, False)
    return Run(study.fund, study.source, warnings)


def _mixed(old: Study, new: Study, moved: Sequence[str]) -> Study:
    study = replace(old)
    vars(study)["settings"] = _settings(old, new, moved)
    vars(study)["curve"] = (new if "curve" in moved else old).curve
    vars(study)["portfolio"] = _portfolio(old, new, moved)
    return study


def _settings(old: Study, new: Study, moved: Sequence[str]) -> FundSettings:
    """A fund's own keys move with the study's keys of the same name."""
    names = (new if "contracts" in moved else old).fund.members
    own = {n: _merged(old.settings.own(n), new.settings.own(n), moved) for n in names if n}
    return _merged(old.settings, new.settings, moved).model_copy(update={"funds": own})


def _merged(old: Section, new: Section, moved: Sequence[str], prefix: str = "") -> Any:
    """A key counts as written only if its own study wrote it, since some rules depend on that."""
    values, written = {}, set()
    for name, _ in new:
        owner = new if _group_of(prefix + name) in moved else old
        values[name], is_written = getattr(owner, name), name in owner.model_fields_set
        if prefix + name in _SPLIT:
            values[name] = _merged(getattr(old, name), getattr(new, name), moved, f"{name}.")
            is_written = bool(values[name].model_fields_set)
        written |= {name} if is_written else set()
    return old.model_construct(written, **values)


def _portfolio(old: Study, new: Study, moved: Sequence[str]) -> Portfolio:
    owner = new if "contracts" in moved else old
    portfolio, files = owner.portfolio, owner.settings.portfolio
    horizon = (new if "run" in moved else old).settings.horizon
    if files and files.schedule:
        portfolio = replace(portfolio, schedule=read_schedule(files.schedule, horizon))
    if "contracts" in moved and "assumptions" not in moved:
        portfolio = with_earlier_expenses(portfolio, old.portfolio.products)
    awaits_units = "contracts" not in moved and portfolio.unit_linked
    # Until their new values come in, the units' bonds follow the curve as the fund's do.
    if awaits_units and "curve" in moved and _UNITS in changed_keys(old, new)["contracts"]:
        portfolio = with_unit_bonds_repriced(portfolio, _without_va(old), _without_va(new))
    return replace(portfolio, assets=_assets(old, new, moved))


def _assets(old: Study, new: Study, moved: Sequence[str]) -> Assets:
    """Until the new market values come in, the old bonds follow the curve without its VA."""
    if "assets" in moved:
        return new.portfolio.assets
    if "curve" in moved and "portfolio.assets" in changed_keys(old, new)["assets"]:
        before, after = _without_va(old), _without_va(new)
        return with_bonds_repriced(old.portfolio.assets, before, after, old.fund.forwards)
    return old.portfolio.assets


def _without_va(study: Study) -> Curve:
    plain = study.settings.curve.model_copy(update={"volatility_adjustment": False})
    return build_curve(plain, study.settings.valuation_date)[0]
