"""What was read: the contracts, the assets, the books and the main assumptions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from assumptions.lapse.laws import NAMED_LAWS, DynamicLaw
from assumptions.support.notices import NO_BREAK
from reports.document.figures.portfolio import guarantee_bands
from reports.document.results import ReportResults
from reports.document.tables.cells import Form, ReportRow, ReportTable, from_records
from reports.wording.language import Language
from reports.wording.names import product_name

AMOUNT, COUNT = Form.AMOUNT, Form.COUNT
_UNDER_P = "real_world.overrides."
# Each key that is shown, with the unit of its numbers. The workbook has all the others.
_ASSUMPTIONS = {
    "rates.model": "",
    "equity.model": "",
    "equity.volatility": "%",
    "property.model": "",
    "property.volatility": "%",
    "credit.model": "",
    "inflation.model": "",
    "curve.ultimate_forward_rate": "%",
    "curve.volatility_adjustment": "%",
    "scenarios.file": "",
    "mortality.male": "",
    "mortality.female": "",
    "lapse.structural": "%",
    "lapse.partial": "%",
    "lapse.dynamic": "",
    "portfolio.products": "",
    "expenses.reserve_rate": "%",
    "expenses.per_contract": "€",
    "expenses.inflation": "%",
    "profit_sharing.legal_minimum": "",
    "profit_sharing.smoothing": "",
    "investment.allocation.bond": "%",
    "investment.allocation.equity": "%",
    "investment.allocation.property": "%",
    "investment.allocation.cash": "%",
    "tax.social_levy": "%",
    "tax.corporate": "%",
}


def products(report: ReportResults, say: Language) -> ReportTable:
    held, result = {row.product: row for row in report.ledger.products}, report.valuation
    rows = []
    for name, *amounts in result.product_rows():
        sizes = [COUNT(held[name].contracts), AMOUNT(held[name].reserve)] if name in held else []
        rows.append(
            ReportRow([product_name(name, say), *(sizes or [None] * 2), *map(AMOUNT, amounts)])
        )
    keys = ("best_estimate", "standard_error", "guaranteed", "discretionary")
    sizes = [
        form(sum(getattr(row, key) for row in held.values()))
        for form, key in ((COUNT, "contracts"), (AMOUNT, "reserve"))
    ]
    rows.append(
        ReportRow([say("total"), *sizes, *(AMOUNT(getattr(result, k)) for k in keys)], "total")
    )
    return ReportTable(
        "products", list(map(say, ("product_column", "contracts", "reserves", *keys))), rows
    )


def assets(report: ReportResults, say: Language) -> ReportTable:
    records = [row._asdict() | {"item": say.name(row.asset_class)} for row in report.ledger.assets]
    forms = {"item": None, "rows": COUNT, "market_value": AMOUNT, "book_value": AMOUNT}
    return from_records("assets", records, forms, say)


def guarantees(report: ReportResults, say: Language) -> ReportTable:
    bands = zip(guarantee_bands(say), report.guarantees, strict=True)
    rows = [ReportRow([band, AMOUNT(reserve)]) for band, reserve in bands]
    return ReportTable("guarantees", [say("guaranteed_rate"), say("reserves")], rows)


def books(report: ReportResults, say: Language) -> ReportTable:
    ledger = report.ledger
    amounts = {"savings_reserves": sum(row.reserve for row in ledger.products)}
    keys = ("other_reserves", "ppb", "capitalisation_reserve", "pre", "book_own_funds")
    amounts |= {key: getattr(ledger, key) for key in keys}
    rows = [ReportRow([say(key), AMOUNT(amount)]) for key, amount in amounts.items()]
    rows.append(ReportRow([say("book_assets"), AMOUNT(sum(amounts.values()))], "total"))
    return ReportTable("books", [say("item"), say("value")], rows)


def assumptions(report: ReportResults, say: Language) -> ReportTable:
    settings = dict(report.record["settings"])
    settings["lapse.dynamic"] = _dynamic_law(settings)
    if report.valuation.measure == "P":
        own = {k: v for k, v in settings.items() if k.startswith(_UNDER_P)}
        settings |= {key.removeprefix(_UNDER_P): value for key, value in own.items()}
    if "scenarios.file" in settings or "scenarios.layout" in settings:
        settings = {k: v for k, v in settings.items() if not k.endswith((".model", ".volatility"))}
    rows = []
    for key, unit in _ASSUMPTIONS.items():
        value = settings.get(key, settings.get(f"{key}.file"))
        if f"{key}.frame_sha256" in settings:
            value = say("frame")
        if value is not None:
            rows.append(ReportRow([say(f"assumption.{key}"), _written(value, unit, say)]))
    return ReportTable("assumptions", [say("assumption_column"), say("value")], rows)


def _dynamic_law(settings: Mapping[str, Any]) -> str | list[float]:
    law = tuple(settings[f"lapse.dynamic.{key}"] for key in DynamicLaw.known_keys())
    return next((name for name, known in NAMED_LAWS.items() if known == law), list(law))


def _written(value: Any, unit: str, say: Language) -> str:
    if isinstance(value, bool):
        return say("yes" if value else "no")
    if isinstance(value, list):
        first = [_written(each, unit, say) for each in value[:6]]
        return say("separator").join(first + ["…"] * (len(value) > 6))
    if isinstance(value, int | float):
        if unit == "%":
            return say.digits(f"{100 * value:.6g}%")
        return f"{say.number(value, ',.6g')}{NO_BREAK}{unit}".strip()
    return say(f"setting.{value}") if say.knows(f"setting.{value}") else str(value)
