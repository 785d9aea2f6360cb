"""One scenario's accounts."""

from __future__ import annotations

from alm.valuation.trace import Trace, trace_fund
from esg.scenarios.paths import Measure
from euroalm.study.study import Study, as_study


def trace(study: Study | str = "demo", scenario: int = 1, measure: Measure | None = None) -> Trace:
    """Scenarios count from 1, as in `scenario_values`; 0 is the forward path."""
    study = as_study(study).under(measure)
    return trace_fund(study.fund, study.source, scenario, study.warnings)
