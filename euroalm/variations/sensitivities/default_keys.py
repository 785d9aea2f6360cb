"""Every key that a default sensitivity must change: the study's, its products' and its funds'."""

from __future__ import annotations

from typing import Any

from assumptions.investment import Allocation
from assumptions.lapse.laws import NAMED_LAWS
from euroalm.study.study import Study
from euroalm.variations.keys import funds_giving
from portfolios.liabilities.product_terms import LAW_PARAMETERS, OWN_EXPENSES


def expense_keys(study: Study) -> list[str]:
    """Overheads and each product's own expenses count. Commissions are fixed by contract."""
    products, schedule = study.portfolio.products, study.portfolio.schedule
    spent = [key for key, value in study.settings.expenses if value and key != "inflation"]
    keys = [f"expenses.{key}" for key in spent]
    keys += [f"portfolio.products.{name}" for name in OWN_EXPENSES if products.gives(name)]
    return keys + ["portfolio.schedule.expenses"] * bool(schedule and schedule.expenses.any())


def lapse_law_keys(study: Study, law: str) -> dict[str, Any]:
    """One law for all, over any that a product has of its own."""
    keys: dict[str, Any] = {"lapse.dynamic": law}
    if study.portfolio.products.gives("dynamic_lapse", *LAW_PARAMETERS):
        columns = (f"portfolio.products.{name}" for name in LAW_PARAMETERS)
        keys |= dict(zip(columns, NAMED_LAWS[law], strict=True))
    return keys


def ppb_keys(study: Study) -> list[str]:
    settings = study.settings
    sheets = {"": settings.balance_sheet}
    sheets |= {f"funds.{name}.": own.balance_sheet for name, own in settings.funds.items()}
    return [f"{start}balance_sheet.ppb" for start, sheet in sheets.items() if any(sheet.ppb)]


def equity_weight_keys(study: Study, size: float) -> tuple[dict[str, float], dict[str, Any]]:
    """What to add to each target allocation, and each list of dated ones once it is moved."""
    settings = study.settings
    added, dated = dict[str, float](), dict[str, Any]()
    for key in ("investment.allocation", "investment.allocation_by_year"):
        owners = {key: settings.investment}
        owners |= {f"funds.{n}.{key}": settings.own(n).investment for n in funds_giving(study, key)}
        for path, investment in owners.items():
            if key.endswith("by_year") and investment.allocation_by_year:
                dated[path] = [_moved(each, size) for each in investment.allocation_by_year]
            elif key.endswith("allocation") and (weights := investment.allocation):
                added |= {f"{path}.equity": size, f"{path}.{_other(weights)}": -size}
    return added, dated


def _other(weights: Allocation) -> str:
    return "cash" if weights.cash > weights.bond else "bond"


def _moved(weights: Allocation, size: float) -> dict[str, float]:
    found, other = dict(weights), _other(weights)
    return found | {"equity": found["equity"] + size, other: found[other] - size}
