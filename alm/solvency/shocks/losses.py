"""The loss of own funds under each shock, gross and net of what discretionary benefits absorb."""

from __future__ import annotations

from collections.abc import Mapping

from alm.solvency.aggregation import Figures
from alm.solvency.shocks.runs import RunOutcome
from assumptions.support.arrays import Floats


def sampled_inputs(
    base: RunOutcome, outcomes: Mapping[str, RunOutcome]
) -> tuple[Figures, dict[tuple[str, str], Floats]]:
    """The losses, the best estimate and the discretionary benefits; then the scores of each.

    Net loss = the fall in assets + the rise in the best estimate.
    """
    found = {
        ("best_estimate", ""): (base.best_estimate, base.best_estimate_scores),
        ("discretionary_benefits", ""): (base.bonuses, base.bonus_scores),
    }
    for name, after in outcomes.items():
        loss = base.assets - after.assets + after.best_estimate - base.best_estimate
        scores = after.best_estimate_scores - base.best_estimate_scores
        found[name, "net"] = (loss, scores)
        # Article 83(1): the gross loss holds the discretionary benefits at their value.
        absorbed = (base.bonuses - after.bonuses, base.bonus_scores - after.bonus_scores)
        found[name, "gross"] = (loss + absorbed[0], scores + absorbed[1])
    return {key: pair[0] for key, pair in found.items()}, {k: pair[1] for k, pair in found.items()}
