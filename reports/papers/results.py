"""What a reproduction holds. Figures are plain data until a page is written."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from reports.papers.rows import PaperRow, Verdict

if TYPE_CHECKING:
    import pandas as pd


class ChartSeries(NamedTuple):
    """A `reference` is what the others should meet. `band` is shaded, or drawn as error bars.

    With `points`, `y` may be names.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "points", "reference", "reference points"] = "line"
    band: tuple[ArrayLike, ArrayLike] | None = None


class Panel(NamedTuple):
    """`percent` names the axes, of "xy", that hold fractions."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[ChartSeries]
    percent: str = ""


class PaperChart(NamedTuple):
    """With `shared_axes`, the panels are small and have the same scales."""

    caption: str
    panels: Sequence[Panel]
    shared_axes: bool = False


class PaperTable(NamedTuple):
    """In a `grid`, each row's label is "case: column", and it is shown as the paper lays it out."""

    title: str
    rows: Sequence[PaperRow]
    note: str = ""
    charts: Sequence[PaperChart] = ()
    grid: bool = False


class Paper(NamedTuple):
    name: str
    citation: str
    tables: list[PaperTable]

    @property
    def tally(self) -> list[int]:
        """The number of rows with each `Verdict`."""
        verdicts = [row.verdict for table in self.tables for row in table.rows]
        return [verdicts.count(verdict) for verdict in Verdict]


@dataclass(frozen=True, repr=False)
class Reproduction:
    """`rows` and `table` hold the same: amounts in euros and rates as fractions."""

    papers: list[Paper]

    def __repr__(self) -> str:
        names = ", ".join(paper.name for paper in self.papers)
        return f"Reproduction({names}: {len(self.rows)} rows)"

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "paper": paper.name,
                "table": table.title,
                "label": row.label,
                "published": row.published,
                "computed": row.computed,
                "standard_error": row.standard_error,
                "verdict": row.verdict.value,
            }
            for paper in self.papers
            for table in paper.tables
            for row in table.rows
        ]

    @property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self.rows)
