"""One scenario's accounts."""

from __future__ import annotations

from alm.valuation.trace import Trace, trace_fund
from esg.scenarios.paths import Measure
from euroalm.study.study import Study, as_study


def trace(
    study: Study | str = "demo",
    scenario: int = 1,
    measure: Measure | None = None,
    *,
    uncompiled: bool = False,
) -> Trace:
    """Follow one scenario year by year, with every line of the fund's accounts.

    Args:
        study: A study from `euroalm.load`, the path of one, or the name of an example.
        scenario: Its number from 1, as in `Valuation.scenario_values`. 0 is the forward path, on
            which every asset earns the curve's forward rates.
        measure: "Q" (risk-neutral) or "P" (real-world, with a deflator). By default, the study's.
        uncompiled: Run the study's own rules as plain Python, for `print` and a debugger.

    Returns:
        A `Trace`, whose `accounts` has a row for each year.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 128, "horizon": 10})
        >>> accounts = euroalm.trace(study, scenario=3).accounts
        >>> accounts[["reserves", "ppb", "credited_rate"]].shape
        (11, 3)
    """
    study = as_study(study).under(measure)
    return trace_fund(study.fund, study.source, scenario, study.warnings, uncompiled)
