"""Adding scenarios until the standard error meets a target."""

from __future__ import annotations

from collections.abc import Callable

from alm.fund.segregated import AnyFund
from alm.projection.execution import Execution
from alm.valuation.results import Valuation
from alm.valuation.value import ValuationTally
from assumptions.support.notices import Notice
from assumptions.support.ranges import POSITIVE
from esg.scenarios.paths import BLOCK_SIZE, ScenarioSource, block_count

# From this many on, a longer run starts with the same scenarios, whatever the sampling.
FEWEST = 16 * BLOCK_SIZE
MOST = 1_000_000
# Aim a little past the target, and do not trust a first estimate of the error too far.
_MARGIN, _LARGEST_STEP = 1.2, 8


def value_to_error(
    fund: AnyFund,
    source_of: Callable[[int], ScenarioSource],
    count: int,
    target: float,
    execution: Execution,
    warnings: list[Notice],
) -> Valuation:
    """Start with `count` scenarios, and add more until the standard error is within `target`.

    A `target` under 1 is a share of the best estimate; from 1 it is in euros. `source_of(n)` gives
    the run's source with n scenarios.
    """
    POSITIVE.check(target, "target_error")
    source = source_of(_whole_blocks(max(count, FEWEST)))
    tally = ValuationTally(fund, source.group_size, warnings)
    while True:
        result = tally.extend(source, execution)
        wanted = target * abs(result.best_estimate) if target < 1 else target
        if result.standard_error <= wanted:
            return result
        if source.count >= MOST:
            missed = Notice("valuation.target_error_missed", target=wanted, scenarios=source.count)
            result.warnings.append(missed)
            return result
        growth = min(_MARGIN * (result.standard_error / wanted) ** 2, _LARGEST_STEP)
        source = source_of(_whole_blocks(min(int(source.count * growth), MOST)))


def _whole_blocks(scenarios: int) -> int:
    return block_count(scenarios) * BLOCK_SIZE
