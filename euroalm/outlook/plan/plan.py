"""What `euroalm.orsa` returns: the plan's figures, and each of its nodes as a study."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from alm.outlook.plan.plan_settings import CENTRAL
from alm.outlook.plan.results import PlanRecord
from assumptions.support.errors import InputError, suggest
from assumptions.support.notebook import Tabular
from euroalm.outlook.restart.writing import write_study
from euroalm.study.new_study import filled_whole
from euroalm.study.study import Study

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Plan(PlanRecord, Tabular):
    """The fund at each year end of a plan, on the central path and under each stress.

    Attributes:
        years: The central path's year ends, from year 0. Each is a `PlanYear`, with
            `own_funds`, `scr` and `coverage_ratio`, its statutory `accounts` and `books`, and more.
        stresses: Each stress by name, with its `years`, its `lowest` year and its `shortfall`.
        paths: The same, after the central path, which is named "central".
        table: Every figure, with a row for each path and year.
        coverage: The coverage of the SCR, with a row for each year and a column for each path.
        nodes: For each path, the study of each year end. `node` picks one.
        scenarios: How many each year end after today's was valued on.
        rules_change: What the 2027 rules change in the year that they come in, as a
            `RulesChange`; None if they do not come in during the plan.
        notes: What the plan assumes.
        warnings: Where capital falls short or a path stops, and what is doubtful in a node.

    Example:
        >>> import euroalm
        >>> keys = {"run.scenarios": 32, "horizon": 10, "orsa.years": 1}
        >>> plan = euroalm.orsa(euroalm.load("with-ho-lee", keys), only="crash")
        >>> plan.stresses["crash"].years[1].own_funds < plan.years[1].own_funds
        True
    """

    _shown = ("coverage",)

    nodes: Mapping[str, Sequence[Study]]

    def __repr__(self) -> str:
        return f"Plan({len(self.years) - 1} years, {len(self.stresses)} stresses)"

    @property
    def table(self) -> pd.DataFrame:
        """Every figure, with a row for each path and year."""
        import pandas as pd

        return pd.DataFrame(self.rows()).set_index(["path", "year"])

    @property
    def coverage(self) -> pd.DataFrame:
        """The coverage of the SCR, by year and path."""
        return self.table["coverage_ratio"].unstack("path")[list(self.paths)]

    def node(self, year: int, path: str = CENTRAL) -> Study:
        """Give a year end as an ordinary study, which every function takes.

        Args:
            year: From 0.
            path: "central", or the name of a stress.

        Returns:
            The fund, its books and its market at that date.

        Example:
            >>> import euroalm
            >>> keys = {"run.scenarios": 32, "horizon": 10, "orsa.years": 1}
            >>> plan = euroalm.orsa(euroalm.load("with-ho-lee", keys), only=[])
            >>> str(plan.node(1).settings.valuation_date)
            '2026-12-31'
        """
        if path not in self.nodes:
            suggestion = suggest(path, self.nodes)
            raise InputError.of("path", "plan.no_path", name=path, suggestion=suggestion)
        if year not in range(len(self.nodes[path])):
            raise InputError.of("year", "plan.no_year", year=year, last=len(self.nodes[path]) - 1)
        return self.nodes[path][int(year)]

    def write_node(self, folder: str | os.PathLike[str], year: int, path: str = CENTRAL) -> Path:
        """Write a year end as a study's folder, on which `scr` gives the same figures.

        Args:
            folder: A new or empty one.
            year: From 0.
            path: "central", or the name of a stress.

        Returns:
            The folder.

        Example:
            >>> import euroalm
            >>> keys = {"run.scenarios": 32, "horizon": 10, "orsa.years": 1}
            >>> plan = euroalm.orsa(euroalm.load("with-ho-lee", keys), only=[])
            >>> euroalm.scr(euroalm.load(plan.write_node("next-year", 1))).scr == plan.years[1].scr
            True
        """
        write_study(self.node(year, path), Path(folder))
        return Path(folder)

    def write_nodes(self, folder: str | os.PathLike[str]) -> Path:
        """Write every year end after today's, as `PATH/year-N`: all of them, or none.

        Args:
            folder: One that has no entry with the name of a path.

        Returns:
            The folder.

        Example:
            >>> import euroalm
            >>> keys = {"run.scenarios": 32, "horizon": 10, "orsa.years": 1}
            >>> plan = euroalm.orsa(euroalm.load("with-ho-lee", keys), only=[])
            >>> (plan.write_nodes("nodes") / "central" / "year-1" / "study.toml").is_file()
            True
        """
        with filled_whole(Path(folder)) as scratch:
            for name, nodes in self.nodes.items():
                for year, node in enumerate(nodes[1:], 1):
                    write_study(node, scratch / name / f"year-{year}")
        return Path(folder)
