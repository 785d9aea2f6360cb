"""Valuing each chosen sensitivity against the base, on common random numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from alm.analysis.sensitivities.durations import Durations, KeyRate, Position
from alm.analysis.sensitivities.grids import GridSpread, SensitivityGrid
from alm.analysis.sensitivities.results import Sensitivities
from alm.analysis.sensitivities.reverse import ReverseStress
from alm.analysis.sensitivities.rows import SensitivityRow, Skipped
from alm.analysis.sensitivities.warnings import summarised_warnings
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from euroalm.study.places import named
from euroalm.study.sensitivity_settings import SensitivityCase
from euroalm.study.study import Study
from euroalm.variations.keys import changed_study
from euroalm.variations.sensitivities.defaults import (
    DURATION_SHIFT,
    GROUPS,
    KEY_RATE_SHIFT,
    KEY_RATES,
    Default,
    coverage_cases,
    default_cases,
    key_rate_cases,
)
from euroalm.variations.sensitivities.grids import cells_of
from euroalm.variations.sensitivities.reverse import USUAL_RUNS, first_case, reverse_stresses
from euroalm.variations.sensitivities.selection import REVERSE, chosen_names, refuse_taken_names
from euroalm.variations.sensitivities.valuers import BestEstimates, Coverages
from euroalm.variations.series import ValuationSeries


def run_sensitivities(
    given: Study,
    only: str | Iterable[str] | None,
    threads: int | None,
    progress: Callable[[int, int], None] | None,
    rules: str | None = None,
) -> Sensitivities:
    """With a set of `rules`, each case goes through the standard formula.

    The user's own cases are all checked first, so that a mistake in one costs no valuation.
    """
    settings, series = given.settings.sensitivities, ValuationSeries(1, threads, progress)
    valuer = Coverages(given, series, rules) if rules else BestEstimates(given, series)
    chosen = chosen_names(settings, only, bool(rules))
    cases = [case for case in settings.cases if case.name in chosen]
    grids = {grid.name: (grid, cells_of(grid)) for grid in settings.grids if grid.name in chosen}
    stresses = settings.reverse if rules and REVERSE in chosen else ()
    own = [(_place(case), case) for case in cases]
    own += [(_place(c, name), c) for name, (_, cells) in grids.items() for c in cells.values()]
    for place, case in own:
        with named(place):
            changed_study(valuer.given, case)

    offered = coverage_cases(valuer.base, rules) if rules else default_cases(valuer.base)
    defaults = [each for each in offered if each.group in chosen]
    refuse_taken_names(settings, [*GROUPS, *(each.case.name for each in defaults)])
    keys = sorted(settings.key_rates) if KEY_RATES in chosen else []
    series.steps += len(defaults) + 2 * len(keys) + len(own) + USUAL_RUNS * len(stresses)
    # Building a case takes about as long as valuing it, but little beside an SCR.
    series.steps += 0 if rules else len(own)
    _ = valuer.base.fund
    for place, case in own:
        with named(place):
            valuer.check(case)
        if not rules:
            series.advance()
    for stress in stresses:
        with named(Notice("cases.place.reverse", name=stress.shock)):
            valuer.check(first_case(stress))

    runner = _Runner(valuer)
    rows, durations = runner.defaults(defaults)
    key_rates = runner.key_rates(keys)
    for case in cases:
        with named(_place(case)):
            rows.append(runner.row(case, case.name)[0])
    results = {name: runner.grid(name, list(g.levels()), c) for name, (g, c) in grids.items()}
    base, reverse = runner.base, list[ReverseStress]()
    if isinstance(valuer, Coverages):
        reverse = [found for each in stresses for found in reverse_stresses(each, valuer, base)]
    in_grids = [row for grid in results.values() for row in grid.cells.values()]
    return Sensitivities(
        valuation=base.valuation,
        rows=rows,
        skipped=runner.skipped,
        durations=durations,
        key_rates=key_rates,
        grids=results,
        warnings=summarised_warnings(base.warnings, [*rows, *in_grids]),
        solvency=base.solvency,
        reverse=reverse,
    )


def _place(case: SensitivityCase, grid: str = "") -> Notice:
    return Notice("cases.place.cell" if grid else "cases.place.case", grid=grid, name=case.name)


def _reason(problem: Problem) -> Notice:
    """A shock's own refusal needs no place: it stands beside the name of the sensitivity."""
    place, fault, _ = problem
    if place.startswith("shock.") and isinstance(fault, Notice):
        return fault
    return Notice("common.at", place=place, message=fault)


class _Runner:
    """Values the base, then each case against it."""

    def __init__(self, valuer: BestEstimates | Coverages) -> None:
        self._valuer, self.base = valuer, valuer.value_base()
        self.skipped: list[Skipped] = []

    def row(self, case: SensitivityCase, group: str) -> tuple[SensitivityRow, Position]:
        outcome = self._valuer.value(case)
        return outcome.against(self.base, case.name, group), outcome.position

    def _try(self, default: Default) -> tuple[SensitivityRow, Position] | None:
        """A default that does not apply to the study is listed as skipped, and gives None."""
        group, case, reason = default
        if reason is None:
            try:
                return self.row(case, group)
            except InputError as error:
                reason = _reason(error.problems[0])
        self.skipped.append(Skipped(case.name, group, reason))
        self._valuer.series.advance()
        return None

    def defaults(
        self, defaults: Iterable[Default]
    ) -> tuple[list[SensitivityRow], Durations | None]:
        rows, by_shift = [], dict[float | None, Position]()
        for default in defaults:
            if found := self._try(default):
                rows.append(found[0])
                if default.group == "rates":
                    by_shift[default.case.shock.rates] = found[1]
        up, down = by_shift.get(DURATION_SHIFT), by_shift.get(-DURATION_SHIFT)
        if not (up and down):
            return rows, None
        return rows, Durations.of(self.base.position, up, down, DURATION_SHIFT)

    def key_rates(self, maturities: Sequence[float]) -> list[KeyRate]:
        found = []
        for key in maturities:
            up, down = map(self._try, key_rate_cases(maturities, key))
            if up and down:
                found.append(KeyRate.of(key, self.base.position, up[1], down[1], KEY_RATE_SHIFT))
        return found

    def grid(
        self, name: str, axes: list[str], cases: Mapping[tuple[str, ...], SensitivityCase]
    ) -> SensitivityGrid:
        cells, fund, base = {}, self._valuer.base.fund, self.base.valuation
        for levels, case in cases.items():
            with named(_place(case, name)):
                cells[levels] = self.row(case, name)[0]
        spread = GridSpread.of(
            [cell.best_estimate for cell in cells.values()],
            reserves=fund.reserves,
            own_funds=base.assets - base.best_estimate,
            book_own_funds=fund.book_own_funds,
        )
        return SensitivityGrid(name, tuple(axes), cells, spread)
