"""Sources whose scenarios are martingales in the sample.

The adjustment ties every scenario to all the others, so the spread between them no longer gives the
error of a plain mean: it counts noise that the adjustment has taken out. Control variates take out
that same noise, and what they leave hardly moves with the adjustment. So an adjusted source uses
them, and its error bar, which comes from what they leave, still holds.
"""

from __future__ import annotations

import threading
from dataclasses import dataclass, field, fields, replace
from typing import Any

from assumptions.support.notices import Notice
from esg.adjustment.factors import Factors, find_factors
from esg.files.stored import StoredScenarios
from esg.generator.simulation import Simulation
from esg.scenarios.paths import Scenarios, ScenarioSource
from esg.validation.checks.martingales import BOND_TENORS
from esg.validation.suite import Adjustment

ADJUSTED = "validation.adjusted"
_LOCK = threading.RLock()
_Found = dict[tuple[int, int], Factors]


@dataclass(frozen=True)
class AdjustedSimulation(Simulation):
    """Still a `Simulation`: a copy with a shocked economy is drawn, and adjusted, afresh."""

    found: _Found = field(default_factory=dict, init=False, repr=False, compare=False)

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        paths = super().block(number, horizon, longest_tenor)
        return _factors(self, horizon, longest_tenor).applied(paths)


@dataclass(frozen=True)
class AdjustedFile(StoredScenarios):
    """`paths` stay as they were read; each block is adjusted as it is given out."""

    found: _Found = field(default_factory=dict, init=False, repr=False, compare=False)

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        paths = super().block(number, horizon, longest_tenor)
        return _factors(self, horizon, longest_tenor).applied(paths)


def adjusted(source: ScenarioSource, control_variates: bool = True) -> ScenarioSource:
    """`control_variates` concerns a file: generated scenarios always have them."""
    if isinstance(source, StoredScenarios):
        return AdjustedFile(**_arguments(replace(source, is_martingale=control_variates)))
    assert isinstance(source, Simulation)
    return AdjustedSimulation(**_arguments(source))


def unadjusted(source: ScenarioSource) -> ScenarioSource:
    """The scenarios as they were drawn or read."""
    if isinstance(source, AdjustedFile):
        return StoredScenarios(**_arguments(source))
    return Simulation(**_arguments(source)) if isinstance(source, AdjustedSimulation) else source


def adjustment_sizes(source: ScenarioSource, horizon: int) -> list[Adjustment]:
    """On bonds of up to 20 years. There are none for a source that is not adjusted."""
    if not isinstance(source, AdjustedSimulation | AdjustedFile):
        return []
    longest = source.longest_tenor if isinstance(source, AdjustedFile) else max(BOND_TENORS)
    return _factors(source, horizon, min(longest, max(BOND_TENORS))).sizes


def adjustment_warning(source: ScenarioSource, horizon: int) -> Notice:
    sizes = [
        Notice("validation.adjustment_size", **each._asdict())
        for each in adjustment_sizes(source, horizon)
    ]
    errors = "plain_error_too_wide" if source.is_martingale else "errors_too_wide"
    return Notice(ADJUSTED, sizes=sizes, errors=Notice(f"validation.{errors}"))


def _factors(source: AdjustedSimulation | AdjustedFile, horizon: int, tenor: int) -> Factors:
    with _LOCK:  # the first thread to ask finds them for all
        if (horizon, tenor) not in source.found:
            source.found[horizon, tenor] = find_factors(unadjusted(source), horizon, tenor)
        return source.found[horizon, tenor]


def _arguments(source: Simulation | StoredScenarios) -> dict[str, Any]:
    return {each.name: getattr(source, each.name) for each in fields(source) if each.init}
