"""The `[curve]` section, and the curve that it describes."""

from __future__ import annotations

import math
from dataclasses import replace
from datetime import date
from typing import Annotated, Any, Self

import numpy as np
from pydantic import PlainValidator, model_validator

from assumptions.quotes import Term
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, TERM, Range
from assumptions.support.sections import Section
from assumptions.tables import Number, TableSource, read_table
from esg.curves.curve import Compounding, Curve, FlatCurve, TableCurve, continuous_rates
from esg.curves.eiopa import is_eiopa_workbook, read_eiopa
from esg.curves.smith_wilson import SmithWilsonCurve

COLUMNS = (
    Term("maturity", required=True, aliases=("maturité", "échéance", "terme", "term", "tenor")),
    Number(
        "rate",
        INTEREST_RATE,
        required=True,
        aliases=("taux", "taux ZC", "taux zéro-coupon", "taux spot", "spot rate", "zero rate"),
    ),
)


def _switch_or_spread(given: Any) -> bool | float:
    return given if isinstance(given, bool) else Range(-0.02, 0.05, fraction=True).check(given)


class CurveSettings(Section):
    flat_rate: Annotated[float, INTEREST_RATE] | None = None
    file: TableSource | None = None
    column: str = "rate"
    compounding: Compounding = "annual"
    country: str = "Euro"
    volatility_adjustment: Annotated[bool | float, PlainValidator(_switch_or_spread)] = False
    ultimate_forward_rate: Annotated[float, INTEREST_RATE] | None = None
    convergence_speed: Annotated[float, Range(0.01, 2, fraction=True)] | None = None
    last_liquid_point: Annotated[float, TERM] | None = None

    @model_validator(mode="after")
    def _is_one_kind_of_curve(self) -> Self:
        if (self.flat_rate is None) == (self.file is None):
            mend = "Keep one of them; on the command line, --set curve.file= removes the file."
            raise InputError("", "needs either flat_rate or file", mend)
        if self.is_workbook:
            if self.compounding != "annual":
                raise InputError("compounding", "EIOPA's rates are annual", "Remove this key.")
            assert self.file is not None
            if self.file.sheet or self.file.mapping or self.column != "rate":
                mend = "Give the file alone; country and volatility_adjustment choose the curve."
                raise InputError("file", "EIOPA's workbook takes no sheet or column", mend)
            return self
        if self.country != "Euro":
            mend = "Remove it; to choose among a table's rates, use column."
            raise InputError("country", "needs EIOPA's workbook", mend)
        if self.volatility_adjustment is True:
            mend = "Write the adjustment as a rate, such as 0.0014."
            raise InputError("volatility_adjustment", "true needs EIOPA's workbook", mend)
        extension = self.convergence_speed or self.last_liquid_point
        if self.file and extension and self.ultimate_forward_rate is None:
            mend = "Add it, or remove convergence_speed and last_liquid_point."
            raise InputError("ultimate_forward_rate", "missing", mend)
        return self

    @property
    def is_workbook(self) -> bool:
        """Whether the file is EIOPA's monthly workbook."""
        source = self.file
        return bool(source and source.path and is_eiopa_workbook(source.path, source.label))

    @property
    def added_spread(self) -> float:
        """A volatility adjustment given as a rate goes on the liquid rates, as EIOPA's does."""
        return 0.0 if isinstance(self.volatility_adjustment, bool) else self.volatility_adjustment


def build_curve(settings: CurveSettings, valuation_date: date) -> tuple[Curve, list[Notice]]:
    """The curve, and warnings about it."""
    if settings.file is None:
        assert settings.flat_rate is not None
        extension = ("ultimate_forward_rate", "convergence_speed", "last_liquid_point")
        unused = [key for key in extension if getattr(settings, key) is not None]
        flat = FlatCurve(settings.flat_rate + settings.added_spread, settings.compounding)
        return flat, [Notice("curves.unused_with_flat_rate", key=key) for key in unused]
    if settings.is_workbook:
        return _from_workbook(settings, valuation_date)
    source = settings.file
    if settings.column != "rate":
        source = replace(source, mapping={**source.mapping, "rate": settings.column})
    table = read_table(source, COLUMNS)
    table.refuse_repeats("maturity")
    rates = np.expm1(continuous_rates(table["rate"], settings.compounding))
    return _from_rates(settings, table["maturity"], rates), list(table.warnings)


def _from_rates(settings: CurveSettings, maturities: Floats, annual_rates: Floats) -> Curve:
    rates = annual_rates + settings.added_spread
    if settings.ultimate_forward_rate is None:
        return TableCurve(maturities, rates)
    liquid = maturities <= (settings.last_liquid_point or math.inf)
    if not liquid.any():
        raise InputError("curve.last_liquid_point", "lies before every maturity", "Raise it.")
    return SmithWilsonCurve(
        maturities[liquid],
        rates[liquid],
        settings.ultimate_forward_rate,
        settings.convergence_speed,
    )


def _from_workbook(settings: CurveSettings, valuation_date: date) -> tuple[Curve, list[Notice]]:
    """The published curve, extended again only where the study departs from its parameters."""
    assert settings.file is not None
    assert settings.file.path is not None
    published = read_eiopa(
        settings.file.path, settings.country, settings.volatility_adjustment is True
    )
    if settings.file.changes:
        fault = "EIOPA's workbook has no columns to change"
        raise InputError("curve.file", fault, "Give the curve as a table of maturities and rates.")
    warnings = []
    if published.date != valuation_date:
        warnings.append(
            Notice("curves.workbook_date", published=published.date, study=valuation_date)
        )
    parameters, changed = {}, []
    for key in ("ultimate_forward_rate", "convergence_speed", "last_liquid_point"):
        ours, theirs = getattr(settings, key), getattr(published, key)
        parameters[key] = theirs if ours is None else ours
        if not math.isclose(parameters[key], theirs, rel_tol=1e-9):
            changed.append(Notice("curves.departure", key=key, ours=ours, theirs=theirs))
    if changed:
        warnings.append(Notice("curves.extended_again", departures=changed))
    if not changed and not settings.added_spread:
        return published.curve, warnings
    extension = settings.model_copy(update=parameters)
    return _from_rates(extension, published.maturities, published.rates), warnings
