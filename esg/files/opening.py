"""A study's scenario file: read, and held against the study's curve."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.files.file_settings import FileSettings
from esg.files.foreign import read_foreign
from esg.files.native import read_scenarios
from esg.files.stored import StoredScenarios, gather
from esg.generator.provenance import Provenance
from esg.generator.rebased import Rebased
from esg.rates.rate_settings import own_curve_of
from esg.scenarios.paths import Measure, forward_prices

# The scenarios' opening spot rates may differ from the study's: past the first gap with a warning,
# and never past the second.
NOTABLE_GAP = 1e-5
WIDEST_GAP = 1e-4


def open_file(
    settings: FileSettings, curve: Curve, horizon: int, measure: Measure = "Q"
) -> tuple[StoredScenarios, list[Notice]]:
    """`measure` is what another generator's scenarios are taken to be drawn under."""
    if settings.layout:
        paths, warnings = read_foreign(settings, curve, horizon, measure)
        label, claims = "scenarios", Provenance(measure=measure)
    else:
        assert settings.file is not None
        file = settings.file.found[0].source
        if file.path is None or len(settings.file.found) > 1:
            raise InputError.of("scenarios.file", "stored.not_ours")
        (paths, claims), label, warnings = read_scenarios(file.path, file.label), file.label, []
        if model := claims.models.get("rates"):
            curve, warnings = own_curve_of(model, claims.parameters.get("rates", {}), curve)
    source = StoredScenarios(label, paths, claims, curve, settings.control_variates)
    source.block(0, horizon, 1)
    return source, warnings + _start_from_curve(source, horizon)


def moved_onto(source: StoredScenarios, curve: Curve, horizon: int) -> StoredScenarios:
    """The same scenarios, opening on another curve. Deflated prices stay martingales."""
    paths = gather(Rebased(source, curve), horizon, source.longest_tenor)
    # The prices that the file states for options were those of its own curve.
    claims = source.provenance.model_copy(update={"quotes": (), "smile": ()})
    return replace(source, paths=paths, curve=curve, provenance=claims)


def _start_from_curve(source: StoredScenarios, horizon: int) -> list[Notice]:
    """Bonds are valued today on the study's curve, so the scenarios must open on that curve."""
    prices = source.paths.zero_coupon[:, : horizon + 1]
    forwards = forward_prices(source.curve, horizon, source.longest_tenor)
    unusable = ~(np.isfinite(prices) & (prices >= 0)) & np.isfinite(forwards)
    for scenario, year, tenor in np.argwhere(unusable)[:1]:
        place = Notice("stored.row", file=source.label, scenario=int(scenario) + 1, year=int(year))
        raise InputError.of(place, "stored.no_price", tenor=int(tenor))
    tenors = np.flatnonzero(np.isfinite(forwards[0]))[1:]
    theirs, ours = (
        prices[:, 0, tenors] ** (-1 / tenors) - 1,
        forwards[0, tenors] ** (-1 / tenors) - 1,
    )
    gaps = np.abs(theirs - ours)
    scenario, worst = np.unravel_index(gaps.argmax(), gaps.shape)
    fault = Notice(
        "scenarios.opening_gap",
        tenor=tenors[worst],
        theirs=theirs[scenario, worst],
        ours=ours[worst],
    )
    if gaps.max() > WIDEST_GAP:
        raise InputError.of(source.label, "stored.other_curve", gap=fault)
    if gaps.max() > 1e-12:
        if inflation := source.paths.inflation:
            inflation.real_zero_coupon[:, 0, tenors] *= forwards[0, tenors] / prices[:, 0, tenors]
        prices[:, 0, tenors] = forwards[0, tenors]
    replaced = Notice("scenarios.opening_curve_replaced", file=source.label, gap=fault)
    return [replaced] if gaps.max() > NOTABLE_GAP else []
