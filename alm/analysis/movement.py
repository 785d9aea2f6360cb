"""The change in the best estimate between two studies, step by step."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from alm.valuation.results import Valuation
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice

if TYPE_CHECKING:
    import pandas as pd


class MovementStep(NamedTuple):
    """`best_estimate` is reached once `keys` are new. `standard_error` is that of `change`."""

    name: str
    best_estimate: float
    change: float
    standard_error: float
    assets_change: float
    keys: tuple[str, ...]


@dataclass(frozen=True, repr=False, eq=False)
class Movement(Tabular):
    """`standard_error` is that of `change`, which the steps add up to."""

    _shown = ("change", "old.best_estimate", "new.best_estimate", "table")

    old: Valuation
    new: Valuation
    standard_error: float
    steps: list[MovementStep]
    warnings: list[Notice]

    def __repr__(self) -> str:
        return f"Movement({self.change:+,.2f} ± {self.standard_error:,.2f})"

    @property
    def change(self) -> float:
        return self.new.best_estimate - self.old.best_estimate

    @property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.steps).set_index("name")
