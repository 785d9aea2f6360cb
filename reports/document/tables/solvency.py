"""The SCR from modules to own funds, and the reporting templates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import cast

from alm.solvency.aggregation import CURRENCY
from alm.solvency.results import Solvency
from alm.solvency.templates import template_rows
from alm.solvency.templates.cells import Ratio
from reports.commands.solvency import LABELS, MODULE_LABELS, TIER_LABELS, tier_amounts
from reports.document.tables.cells import Cell, Form, ReportRow, ReportTable
from reports.wording.language import Language

AMOUNT = Form.AMOUNT
_TOTALS = ("scr", "own_funds", "coverage_ratio")


def capital(by_rules: Mapping[str, Solvency], say: Language) -> ReportTable:
    rows = []
    for key, label in LABELS.items():
        form = Form.RATIO if "coverage" in key else AMOUNT
        cells: list[Cell] = [say.name(key)]
        for result in by_rules.values():
            cells += [form(getattr(result, key)), form(result.standard_errors.get(key))]
        rows.append(
            ReportRow(cells, "total" if key in _TOTALS else "part" if label[0] == " " else "")
        )
    pairs = ((say("under_rules", rules=rules), say("standard_error")) for rules in by_rules)
    return ReportTable("capital", [say("figure"), *(text for pair in pairs for text in pair)], rows)


def modules(result: Solvency, say: Language) -> ReportTable:
    rows = []
    for name, label in MODULE_LABELS.items():
        gross, net, gross_error, net_error = result.modules[name]
        text = say.name(f"module.{name}")
        if name in result.kept.values() and (gross or net):
            text = say("kept", name=text)
        cells = [text, *map(AMOUNT, (gross, gross_error, net, net_error))]
        rows.append(ReportRow(cells, "part" if label[0] == " " else "total"))
    keys = ("module_column", "gross", "short.error", "net", "short.error")
    return ReportTable("modules", list(map(say, keys)), rows, result.rules)


def tiers(result: Solvency, say: Language) -> ReportTable:
    rows = [
        ReportRow([say(f"tier.{tier}"), *map(AMOUNT, tier_amounts(result, tier))])
        for tier in TIER_LABELS
    ]
    error = result.standard_errors["own_funds"]
    totals = (result.basic_own_funds, result.own_funds, error, result.mcr_own_funds)
    rows.append(ReportRow([say("own_funds"), *map(AMOUNT, totals)], "total"))
    keys = ("tier.column", "tier.available", "tier.scr", "short.error", "tier.mcr")
    return ReportTable("tiers", list(map(say, keys)), rows, result.rules)


def fund_losses(result: Solvency, say: Language) -> ReportTable:
    """The net loss of each segregated fund under each shock."""
    rows = []
    for shock in result.shocks:
        name = say.name(f"module.{shock}")
        if shock.startswith(CURRENCY):
            name = f"{say('module.currency')} {shock.removeprefix(CURRENCY)}"
        rows.append(ReportRow([name, *(AMOUNT(fund.net[shock]) for fund in result.funds.values())]))
    return ReportTable("fund_losses", [say("module_column"), *result.funds], rows, result.rules)


def notes(by_rules: Mapping[str, Solvency], say: Language) -> ReportTable:
    texts = dict.fromkeys(note for result in by_rules.values() for note in result.notes)
    return ReportTable("notes", [say("note")], [ReportRow([say.sentence(text)]) for text in texts])


def templates(result: Solvency, say: Language) -> list[ReportTable]:
    tables = []
    for name, records in template_rows(result).items():
        _, _, *columns = records[0]
        kind = "S.26" if name in ("S.26.01", "S.26.03") else name
        meanings = (f"column.{kind}.{column}" for column in columns)
        rows = [
            ReportRow([None, None, *(say(k) if say.knows(k) else None for k in meanings)], "total")
        ]
        for record in records:
            code, label, *amounts = record.values()
            cells = [_template_cell(each, say) for each in amounts]
            rows.append(ReportRow([str(code), say.text(cast(str, label)), *cells]))
        headers = [say("row"), say("item"), *columns]
        tables.append(ReportTable("template", headers, rows, f"{name} ({result.rules})"))
    return tables


def _template_cell(value: str | float | None, say: Language) -> Cell:
    if isinstance(value, str):
        return say.text(value)
    return Form.FINE_PERCENT(value) if isinstance(value, Ratio) else AMOUNT(value)
