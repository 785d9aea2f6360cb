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
    """One line or set of points. The `reference` styles mark what the others should match.

    `band` is shaded around a line, and drawn as error bars on `points`, whose `y` may be names.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "points", "reference", "reference points"] = "line"
    band: tuple[ArrayLike, ArrayLike] | None = None


class Panel(NamedTuple):
    """One plot of a chart. `percent` is "x", "y" or "xy": the axes to show in percent."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[ChartSeries]
    percent: str = ""


class PaperChart(NamedTuple):
    """Panels under one caption. With `shared_axes`, they are small and have the same scales."""

    caption: str
    panels: Sequence[Panel]
    shared_axes: bool = False


class PaperTable(NamedTuple):
    """One table of a paper. A `grid` has rows labelled "case: column", laid out as in the paper."""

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
    """The figures of published papers, each beside the one that euroalm computes.

    Attributes:
        papers: Each paper's `name`, `citation` and `tables`.
        rows: A dictionary for each figure, with its `paper`, `table`, `label`, `published` and
            `computed` values, `standard_error` and `verdict`. Amounts are euros and rates are
            fractions.
        table: The same rows as a pandas frame.

    Example:
        >>> import euroalm
        >>> first = euroalm.reproduce("course").rows[0]
        >>> first["paper"], first["verdict"]
        ('course', 'reproduced')
    """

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
