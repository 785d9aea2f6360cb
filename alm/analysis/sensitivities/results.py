"""What `sensitivities` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from alm.analysis.sensitivities.durations import Durations, KeyRate
from alm.analysis.sensitivities.grids import SensitivityGrid
from alm.analysis.sensitivities.reverse import ReverseStress
from alm.analysis.sensitivities.rows import SensitivityRow, Skipped
from alm.solvency.results import Solvency
from alm.valuation.results import Valuation
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Sensitivities(Tabular):
    """How the best estimate, and on request the coverage, move with their inputs.

    Attributes:
        valuation: The `Valuation` of the unchanged study.
        base: Its best estimate, in euros.
        rows: One for each default sensitivity and each of the study's own cases.
        table: The rows as a table.
        skipped: The defaults that do not apply, with the reason.
        durations: Effective durations; None unless rates were moved both ways.
        key_rates: The durations by maturity.
        grids: The study's grids, by name.
        warnings: What to know before relying on the result. Each is a string with a `code`.
        solvency: What `scr` gives for the unchanged study; None unless it was asked for.
        reverse: A `ReverseStress` for each shock and direction that was searched.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> list(euroalm.sensitivities(study, only="equity").table.index)
        ['Equity values +25%', 'Equity values -25%']
    """

    _shown = ("base", "table", "reverse", "skipped")

    valuation: Valuation
    rows: list[SensitivityRow]
    skipped: list[Skipped]
    durations: Durations | None
    key_rates: list[KeyRate]
    grids: dict[str, SensitivityGrid]
    warnings: list[Notice]
    solvency: Solvency | None = None
    reverse: list[ReverseStress] = field(default_factory=list)

    def __repr__(self) -> str:
        return (
            f"Sensitivities({len(self.rows)} rows, {len(self.grids)} grids, from {self.base:,.2f})"
        )

    @property
    def base(self) -> float:
        return self.valuation.best_estimate

    @property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        always = [
            key for key in SensitivityRow._fields if key not in SensitivityRow._field_defaults
        ]
        rows = [row.figures() for row in self.rows]
        return pd.DataFrame(rows, columns=list(rows[0]) if rows else always).set_index("name")
