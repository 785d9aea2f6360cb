"""The figures of a plan: a row for each year end of each path."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from alm.outlook.plan.plan_settings import CENTRAL
from alm.outlook.plan.statements import FLOW_LINES, RESULT_LINES
from assumptions.support.notices import Notice

SOLVENCY_FIGURES = (
    *("own_funds", "scr", "coverage_ratio", "mcr", "mcr_coverage"),
    *("assets", "best_estimate", "risk_margin", "deferred_tax", "surplus_funds"),
)
# The figures whose gap to the central path is given, with its own error.
COMPARED = ("own_funds", "scr", "coverage_ratio")


class PlanYear(NamedTuple):
    """One year end of one path. Amounts are euros, and rates and ratios are fractions.

    Attributes:
        year: From 0, the valuation date.
        date: That of the year end.
        rules: The set of solvency rules in force at that date, "2015" or "2027".
        own_funds: Those that are eligible to cover the SCR, after the year's dividend.
        scr: The solvency capital requirement.
        coverage_ratio: Own funds over the SCR; NaN if nothing is required.
        mcr: The minimum capital requirement.
        mcr_coverage: The own funds that are eligible for it, over the MCR.
        assets: Their market value, with units.
        best_estimate: Of the contracts then in force, with no later new business.
        risk_margin: As in `scr`.
        deferred_tax: The net liability, as in `scr`. An asset is negative.
        surplus_funds: The part of the PPB that counts as own funds, and is not in `best_estimate`.
        standard_errors: The sampling error of each of those figures but `assets`, and of each gap,
            as "scr_gap". The path itself has none.
        gaps: "own_funds", "scr" and "coverage_ratio", less those of the central path in that year.
            It is empty on the central path, and where that has ended.
        credited_rate: The mean rate of the year, before social levies; None in year 0.
        accounts: The year's statutory "result" with its lines, the "tax", the "dividend", and the
            premiums and benefits. It is empty in year 0.
        books: The statutory balance sheet, with the "ppb".
        modules: The net charge of each module of the SCR.
        market: The "short_rate" and the "long_rate" (1 and 10 years, with no volatility
            adjustment), the "equity" and "property" total-return indices from 1, and the
            "symmetric_adjustment".
        dividend_cancelled: Whether the coverage was too low for the year's dividend to be paid.
        funds: For each segregated fund, its `accounts`, `books` and `credited_rate` in one mapping.
    """

    year: int
    date: datetime.date
    rules: str
    own_funds: float
    scr: float
    coverage_ratio: float
    mcr: float
    mcr_coverage: float
    assets: float
    best_estimate: float
    risk_margin: float
    deferred_tax: float
    surplus_funds: float
    standard_errors: Mapping[str, float]
    gaps: Mapping[str, float]
    credited_rate: float | None
    accounts: Mapping[str, float]
    books: Mapping[str, float]
    modules: Mapping[str, float]
    market: Mapping[str, float]
    dividend_cancelled: bool
    funds: Mapping[str, Mapping[str, float]]

    def flat(self) -> dict[str, Any]:
        """One row with the same columns in every year. What does not apply is None."""
        row: dict[str, Any] = {"year": self.year, "date": self.date, "rules": self.rules}
        figures = {name: getattr(self, name) for name in SOLVENCY_FIGURES}
        figures |= {f"{name}_gap": self.gaps.get(name) for name in COMPARED}
        for name, figure in figures.items():
            row[name] = figure
            if name != "assets":
                row[f"{name}_error"] = self.standard_errors.get(name)
        row["credited_rate"] = self.credited_rate
        row |= {name: self.accounts.get(name) for name in (*RESULT_LINES, *FLOW_LINES)}
        row |= {"dividend_cancelled": self.dividend_cancelled, **self.books, **self.market}
        return row | {f"scr_{name}": charge for name, charge in self.modules.items()}


class PlanPath(NamedTuple):
    """The central path, or a stress.

    Attributes:
        years: Its year ends, from 0.
        stress: The lists by year that define it, by key; none for the central path.
        ended: Why it stops before the plan's last year, if it does.
    """

    years: list[PlanYear]
    stress: Mapping[str, tuple[float, ...]]
    ended: Notice | None = None

    @property
    def lowest(self) -> PlanYear:
        """The later year end with the lowest coverage of the SCR; today's if there is none."""
        later = self.years[1:] or self.years
        return min([each for each in later if each.scr > 0] or later, key=_coverage)

    @property
    def shortfall(self) -> float:
        """The most by which own funds fall short of the SCR at a year end; 0 if they never do."""
        return max(0.0, *(each.scr - each.own_funds for each in self.years))

    def first_year_under(self, ratio: str) -> int | None:
        """When "coverage_ratio" or "mcr_coverage" is first under 100%."""
        return next((each.year for each in self.years if getattr(each, ratio) < 1), None)


def _coverage(year: PlanYear) -> float:
    return year.coverage_ratio


class RulesChange(NamedTuple):
    """What the 2027 rules change at the first year end of the central path that is under them.

    Each figure is the plan's, less that of the same fund and market under the 2015 rules.

    Attributes:
        year: That year end.
        own_funds: In euros.
        scr: In euros.
        coverage_ratio: As a fraction: -0.5 is 50 points.
        standard_errors: The sampling error of each of the three, by its name.
    """

    year: int
    own_funds: float
    scr: float
    coverage_ratio: float
    standard_errors: Mapping[str, float]


@dataclass(frozen=True, repr=False, eq=False)
class PlanRecord:
    """What the outputs read. `euroalm.orsa` returns it with the nodes, and describes each field."""

    paths: Mapping[str, PlanPath]
    scenarios: int
    rules_change: RulesChange | None
    notes: list[Notice]
    warnings: list[Notice]

    @property
    def years(self) -> list[PlanYear]:
        return self.paths[CENTRAL].years

    @property
    def stresses(self) -> dict[str, PlanPath]:
        return {name: path for name, path in self.paths.items() if name != CENTRAL}

    def rows(self) -> Iterator[dict[str, Any]]:
        """Every year end of every path, each as one flat row."""
        for name, path in self.paths.items():
            yield from ({"path": name, **year.flat()} for year in path.years)
