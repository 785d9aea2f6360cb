"""The change in the best estimate between two studies, step by step."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from alm.valuation.results import Valuation
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice

if TYPE_CHECKING:
    import pandas as pd


class MovementStep(NamedTuple):
    """The effect of one group of new inputs, on top of the groups before it. Amounts are euros.

    Attributes:
        name: The group, such as "curve".
        best_estimate: The value after the step.
        change: What the step adds.
        standard_error: Of `change`.
        assets_change: What it adds to the market value of the assets.
        keys: The keys of the group that differ between the two studies.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> result = euroalm.movement(study, study.with_values({"lapse.partial": 0.02}))
        >>> [step.name for step in result.steps if step.keys]
        ['assumptions']
    """

    name: str
    best_estimate: float
    change: float
    standard_error: float
    assets_change: float
    keys: tuple[str, ...]


class Unwinding(NamedTuple):
    """The parts of the step `unwinding`, in euros. They add up to its change.

    Attributes:
        interest: A year of the one-year rate on the old best estimate.
        flows: The year's premiums less its benefits, levies and expenses on the forward path,
            carried to year end.
        time_value: The rest, which is mostly the value of options that a year with no surprise
            has released.

    Example:
        >>> import euroalm
        >>> old = euroalm.load("simple-fund", {"run.scenarios": 16, "horizon": 5})
        >>> new = old.with_values({"valuation_date": "2026-12-31"})
        >>> euroalm.movement(old, new, unwind=True).unwinding.flows < 0
        True
    """

    interest: float
    flows: float
    time_value: float


@dataclass(frozen=True, repr=False, eq=False)
class Movement(Tabular):
    """The change in the best estimate between two studies, as `movement` returns it.

    Attributes:
        old: The old study's `Valuation`.
        new: The new study's.
        change: The new best estimate less the old, in euros.
        standard_error: Of `change`.
        steps: One for each group of inputs. They add up to `change`.
        table: The steps as a table.
        warnings: What to know before relying on the result. Each is a string with a `code`.
        funds: Each segregated fund's own `Movement`, by name. Empty for a single fund, or if the
            two studies do not have the same funds.
        unwinding: With `unwind`, the `interest`, `flows` and `time_value` of its first step.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> result = euroalm.movement(study, study.with_values({"lapse.partial": 0.02}))
        >>> bool(abs(result.table["change"].sum() - result.change) < 0.01)
        True
    """

    _shown = ("change", "old.best_estimate", "new.best_estimate", "table")

    old: Valuation
    new: Valuation
    standard_error: float
    steps: list[MovementStep]
    warnings: list[Notice]
    funds: Mapping[str, Movement] = field(default_factory=dict)
    unwinding: Unwinding | None = None

    def __repr__(self) -> str:
        return f"Movement({self.change:+,.2f} ± {self.standard_error:,.2f})"

    @property
    def change(self) -> float:
        return self.new.best_estimate - self.old.best_estimate

    @property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.steps).set_index("name")
