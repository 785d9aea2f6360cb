"""What `euroalm.report` returns: the results, and the means to write them."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from assumptions.support.notebook import Tabular
from reports.document.results import ReportResults
from reports.document.writing import write_report


@dataclass(frozen=True, repr=False, eq=False)
class Report(ReportResults, Tabular):
    """Every result of one study, ready to be written as a page and a workbook.

    Amounts are euros and rates are fractions. The result of a section that is left out is None,
    or empty.

    Attributes:
        name: The study's name, which is that of its folder or its file.
        valuation_date: The date of the balance sheet.
        sections: The sections that were computed, in the page's order.
        left_out: Each other section, with the reason.
        valuation: What `value` returns, under the study's measure.
        ledger: The opening books, with totals by product and by asset class.
        guarantees: Savings reserves by guaranteed rate: up to 0%, 1%, 2%, 3%, 4%, and above.
        curve: Spot rates, forward rates and discount factors, by maturity.
        fans: Percentiles by year of each economic series, by its name.
        calibration: What `calibrate` returns.
        validation: What `validate` returns.
        comparison: What `compare` returns.
        sensitivities: What `sensitivities` returns.
        solvency: What `scr` returns, by set of rules: "2015" and "2027".
        coverage: What `sensitivities` returns with `solvency=True`, if that was asked for.
        one_year: What `capital` returns, if that section was asked for.
        allocations: What `allocate` returns, likewise.
        plan: What `orsa` returns, if that section was asked for.
        warnings: The warnings of all the runs, each once, from the one that could cost most.
        record: The audit trail: versions, settings and the hashes of the inputs.
        capital: The entry of `solvency` for the rules in force at the valuation date.
        is_random: Whether the best estimate differs from one scenario to another.
        interval: The ends of the best estimate's 95% confidence interval.
        key_figures: The figures of the first screen, by name.
        balance_sheet: The economic balance sheet, as `assets` and `liabilities` by item.
        checks: Whether each check passed: `books` and `sampling`, then `scenarios`, `measure`,
            `scr` and `mcr` if their sections were computed.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> result = euroalm.report(study, only="curve")
        >>> result.sections, result.left_out["scr"], result.checks["books"]
        (['curve'], 'not asked for', True)
    """

    _shown = (
        "name",
        "valuation.best_estimate",
        "valuation.standard_error",
        "key_figures",
        "checks",
    )

    def __repr__(self) -> str:
        return f"Report({self.name!r} at {self.valuation_date}, {len(self.sections)} sections)"

    def write(self, folder: str | os.PathLike[str], lang: str = "en") -> list[Path]:
        """Write report.html, report.xlsx and run.json: all three, or none.

        Args:
            folder: Where to write. It is made if need be, and an earlier report is replaced.
            lang: "en" or "fr", for the page and the workbook.

        Returns:
            The paths of the three files.

        Example:
            >>> import euroalm
            >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
            >>> [path.name for path in euroalm.report(study, only=[]).write("cloture", "fr")]
            ['report.html', 'report.xlsx', 'run.json']
        """
        return write_report(self, Path(folder), lang)
