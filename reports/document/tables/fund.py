"""The valuation: its parts, its flows and accounts by year, and its convergence."""

from __future__ import annotations

from collections.abc import Collection

from alm.rules.accounts import FIELDS, RATES
from alm.valuation.results import Valuation
from reports.document.series import convergence_of
from reports.document.tables.cells import Cell, Form, ReportRow, ReportTable, from_records
from reports.output import numbered_rows
from reports.wording.language import Language

AMOUNT, YEAR = Form.AMOUNT, {"year": Form.YEAR}
_PARTS = ("guaranteed", "discretionary")
_OTHERS = (
    *("net_of_expenses", "expenses", "certainty_equivalent", "time_value_of_options"),
    *("shareholder_value", "tax", "assets"),
)
_CREDITING = (
    *("credited_rate", "expected_rate", "portfolio_yield", "ppb", "reserves"),
    *("capitalisation_reserve", "pre", "structural_lapse_rate", "dynamic_lapse_rate"),
)


def valuation(result: Valuation, say: Language) -> ReportTable:
    errors = result.standard_errors

    def cells(key: str, label: str = "") -> list[Cell]:
        return [say(label or key), AMOUNT(getattr(result, key)), AMOUNT(errors.get(key))]

    rows = [ReportRow(cells("best_estimate"), "total")]
    rows += [ReportRow(cells(key, f"of_which.{key}"), "part") for key in _PARTS]
    rows += [ReportRow(cells(key)) for key in _OTHERS]
    return ReportTable("valuation", [say("figure"), say("value"), say("standard_error")], rows)


def precision(result: Valuation, say: Language) -> ReportTable:
    errors, leak, fine = result.standard_errors, result.leakage, Form.FINE_PERCENT
    rows = [
        [say("with_controls_row"), AMOUNT(result.best_estimate), AMOUNT(result.standard_error)],
        [say("plain_row"), *map(AMOUNT, result.plain)],
        [say("sampling_leak_row"), fine(leak.sampling), fine(errors["sampling_leak"])],
        [say("accounting_leak_row"), Form.TINY(leak.accounting), None],
    ]
    headers = [say("figure"), say("value"), say("standard_error")]
    return ReportTable("precision", headers, list(map(ReportRow, rows)))


def durations(result: Valuation, say: Language) -> ReportTable:
    errors = result.standard_errors
    rows = [
        ReportRow([say(f"{kind}_flow"), Form.YEARS(years), Form.YEARS(errors[f"{kind}_duration"])])
        for kind, years in result.duration._asdict().items()
    ]
    return ReportTable("durations", [say("flows"), say("duration"), say("standard_error")], rows)


def cash_flows(result: Valuation, say: Language) -> list[ReportTable]:
    forms, flows = YEAR | dict.fromkeys(result.kinds, AMOUNT), result.flow_means
    return [
        from_records(key, numbered_rows("year", result.kinds, values), forms, say)
        for key, values in (("cash_flows", flows.mean), ("cash_flow_errors", flows.standard_error))
    ]


def crediting(result: Valuation, say: Language, years: Collection[int] = ()) -> ReportTable:
    """Mean rates and reserves by year. Given `years`, only those rows and the main columns."""
    names = ("credited_rate", "expected_rate", "dynamic_lapse_rate", "ppb") if years else _CREDITING
    forms = YEAR | {name: Form.PERCENT if name in RATES else AMOUNT for name in names}
    records = list(numbered_rows("year", FIELDS, result.account_means.mean))
    if not any(record["expected_rate"] for record in records):  # no rule of the study uses it
        del forms["expected_rate"]
    records[0] = {**records[0], **dict.fromkeys(RATES)}  # the valuation date has no rates
    kept = [each for each in records if not years or each["year"] in years]
    return from_records("crediting", kept, forms, say)


def convergence(result: Valuation, say: Language) -> ReportTable:
    run = convergence_of(result)
    kinds = (Form.COUNT, *[AMOUNT] * 4, *[Form.FINE_PERCENT] * 2)
    forms = dict(zip(run._fields, kinds, strict=True))
    records = (dict(zip(forms, row, strict=True)) for row in zip(*run, strict=True))
    return from_records("convergence", records, forms, say)
