"""The `[curve]` section, and the curve that it describes."""

from __future__ import annotations

import math
from dataclasses import replace
from datetime import date
from typing import Annotated, Any, Self

import numpy as np
from pydantic import PlainValidator, model_validator

from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, TERM, Range
from assumptions.support.sections import Section
from assumptions.tables import InputTable, TableSource
from esg.curves.curve import Compounding, Curve, FlatCurve, TableCurve, continuous_rates
from esg.curves.eiopa import is_eiopa_workbook, read_eiopa
from esg.curves.par_swaps import SwapCurve, bootstrap
from esg.curves.smith_wilson import SmithWilsonCurve
from esg.curves.tables import Kind, continuous_by, read_curve_table

EXTENSION = ("ultimate_forward_rate", "convergence_speed", "last_liquid_point")


def _switch_or_spread(given: Any) -> bool | float:
    return given if isinstance(given, bool) else Range(-0.02, 0.05, fraction=True).check(given)


class CurveSettings(Section):
    flat_rate: Annotated[float, INTEREST_RATE] | None = None
    """One rate at every maturity. Give this or `file`."""
    file: TableSource | None = None
    """A table of rates, or EIOPA's monthly workbook or its zip file."""
    column: str = "rate"
    """The table's column of rates."""
    compounding: Compounding = "annual"
    """Of the rates given. EIOPA's are annual."""
    country: str = "Euro"
    """The workbook's column, by heading (`United States`) or code (`US`)."""
    volatility_adjustment: Annotated[bool | float, PlainValidator(_switch_or_spread)] = False
    """True reads the workbook's adjusted curve. A rate, from -0.02 to 0.05, is added to the liquid
    rates before they are extended."""
    ultimate_forward_rate: Annotated[float, INTEREST_RATE] | None = None
    """The UFR, with annual compounding. With a table, it switches Smith-Wilson on."""
    convergence_speed: Annotated[float, Range(0.01, 2, fraction=True)] | None = None
    """EIOPA's alpha. If absent, it is found from `convergence_point`."""
    last_liquid_point: Annotated[float, TERM] | None = None
    """Later rates are left out of the fit. If absent, the last maturity."""
    convergence_point: Annotated[float, TERM] | None = None
    """The year by which the forward rate is within 1 bp of the UFR. If absent, 40 years after the
    last liquid point, and 60 at the earliest. EIOPA's is 20 for the Swedish krona."""
    kind: Kind | None = None
    """What the table's figures are. If absent, its header, labels or title must tell."""
    credit_risk_adjustment: Annotated[float, Range(0, 0.01, fraction=True)] | None = None
    """Taken off swap rates; 0 if absent."""

    @model_validator(mode="after")
    def _is_one_kind_of_curve(self) -> Self:
        if (self.flat_rate is None) == (self.file is None):
            raise InputError.of("", "curves.rate_or_file")
        if self.is_workbook:
            if self.compounding != "annual":
                raise InputError.of("compounding", "curves.eiopa.annual")
            assert self.file is not None
            if self.file.sheet or self.file.mapping or self.column != "rate":
                raise InputError.of("file", "curves.eiopa.no_columns")
            if self.kind not in (None, "spot") or self.credit_risk_adjustment:
                raise InputError.of("kind", "curves.eiopa.spot")
            return self
        if self.country != "Euro":
            raise InputError.of("country", "curves.country_needs_workbook")
        if self.volatility_adjustment is True:
            raise InputError.of("volatility_adjustment", "curves.adjustment_needs_workbook")
        extension = self.convergence_speed or self.last_liquid_point or self.convergence_point
        if self.file and extension and self.ultimate_forward_rate is None:
            raise InputError.of("ultimate_forward_rate", "curves.extension_needs_ufr")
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
        keys = (*EXTENSION, "convergence_point", "kind", "credit_risk_adjustment")
        unused = [key for key in keys if getattr(settings, key) is not None]
        flat = FlatCurve(settings.flat_rate + settings.added_spread, settings.compounding)
        return flat, [Notice("curves.unused_with_flat_rate", key=key) for key in unused]
    if settings.is_workbook:
        return _from_workbook(settings, valuation_date)
    source = settings.file
    if settings.column != "rate":
        source = replace(source, mapping={**source.mapping, "rate": settings.column})
    table, kind = read_curve_table(source, settings.kind)
    if kind == "par-swap":
        maturities, rates, warnings = _spot_rates_of_swaps(settings, table)
        return _from_rates(settings, maturities, rates), [*table.warnings, *warnings]
    if settings.credit_risk_adjustment:
        raise InputError.of("curve.credit_risk_adjustment", "curves.adjustment_needs_swaps")
    if kind == "discount-factor":
        rates = table["rate"] ** (-1 / table["maturity"]) - 1
    else:
        if "compounding" not in settings.model_fields_set and (text := continuous_by(source)):
            raise InputError.of(source.label, "curves.said_continuous", text=text)
        rates = np.expm1(continuous_rates(table["rate"], settings.compounding))
    return _from_rates(settings, table["maturity"], rates), list(table.warnings)


def _spot_rates_of_swaps(
    settings: CurveSettings, table: InputTable
) -> tuple[Floats, Floats, list[Notice]]:
    """Maturities and annual spot rates that price each swap at par; and warnings."""
    if settings.compounding != "annual":
        raise InputError.of("curve.compounding", "curves.swaps_are_annual")
    ends, rates = table["maturity"], table["rate"] - (settings.credit_risk_adjustment or 0)
    short, whole = ends < 1, ends % 1 == 0
    warnings = table.remark(~short & ~whole, "maturity", Notice("curves.swap_left_out"))
    if not whole.any():
        raise InputError.of(table.label, "curves.no_whole_swap")
    if settings.ultimate_forward_rate is not None:
        kept = (short | whole) & _liquid(settings, ends)
        convergence = settings.convergence_speed, settings.convergence_point
        curve = SwapCurve(ends[kept], rates[kept], settings.ultimate_forward_rate, *convergence)
        return curve.dates, curve.zero_rate(curve.dates), warnings
    years = np.arange(1, ends[whole].max() + 1)
    deposits = (1 + rates[short] * ends[short]) ** (1 / ends[short]) - 1
    spot = bootstrap(table, rates, whole).zero_rate(years)
    return np.append(ends[short], years), np.append(deposits, spot), warnings


def _liquid(settings: CurveSettings, maturities: Floats) -> Flags:
    liquid = maturities <= (settings.last_liquid_point or math.inf)
    if not liquid.any():
        raise InputError.of("curve.last_liquid_point", "curves.nothing_liquid")
    return liquid


def _from_rates(settings: CurveSettings, maturities: Floats, annual_rates: Floats) -> Curve:
    rates = annual_rates + settings.added_spread
    if settings.ultimate_forward_rate is None:
        return TableCurve(maturities, rates)
    liquid = _liquid(settings, maturities)
    return SmithWilsonCurve(
        maturities[liquid],
        rates[liquid],
        settings.ultimate_forward_rate,
        settings.convergence_speed,
        convergence_point=settings.convergence_point,
    )


def _from_workbook(settings: CurveSettings, valuation_date: date) -> tuple[Curve, list[Notice]]:
    """The published curve, extended again only where the study departs from its parameters."""
    assert settings.file is not None
    assert settings.file.path is not None
    published = read_eiopa(
        settings.file.path, settings.country, settings.volatility_adjustment is True
    )
    if settings.file.changes:
        raise InputError.of("curve.file", "curves.eiopa.no_changes")
    warnings = []
    if published.date != valuation_date:
        warnings.append(
            Notice("curves.workbook_date", published=published.date, study=valuation_date)
        )
    parameters: dict[str, float | None] = {}
    changed = []
    for key in EXTENSION:
        ours, theirs = getattr(settings, key), getattr(published, key)
        parameters[key] = theirs if ours is None else ours
        if not math.isclose(theirs if ours is None else ours, theirs, rel_tol=1e-9):
            changed.append(Notice("curves.departure", key=key, ours=ours, theirs=theirs))
    ours, theirs = settings.convergence_point, published.convergence_point
    if ours and ours != theirs and not settings.convergence_speed:
        parameters["convergence_speed"] = None
        key = "convergence_point"
        changed.append(Notice("curves.departure", key=key, ours=ours, theirs=theirs or 0))
    if changed:
        warnings.append(Notice("curves.extended_again", departures=changed))
    if not changed and not settings.added_spread:
        return published.curve, warnings
    extension = settings.model_copy(update=parameters)
    return _from_rates(extension, published.maturities, published.rates), warnings
