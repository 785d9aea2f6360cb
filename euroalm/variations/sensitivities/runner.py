"""Valuing each chosen sensitivity against the base, on common random numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from alm.analysis.sensitivities import (
    Durations,
    GridSpread,
    KeyRate,
    Position,
    Sensitivities,
    SensitivityGrid,
    SensitivityRow,
    Skipped,
    summarised_warnings,
)
from assumptions.support.errors import InputError, Problem, suggest
from assumptions.support.notices import Notice
from euroalm.study.places import named
from euroalm.study.sensitivity_settings import SensitivityCase, SensitivitySettings
from euroalm.study.study import Study
from euroalm.variations.kept import KeptBlocks
from euroalm.variations.keys import changed_study
from euroalm.variations.runs import Run, prepare
from euroalm.variations.sensitivities.defaults import (
    DURATION_SHIFT,
    GROUPS,
    KEY_RATE_SHIFT,
    KEY_RATES,
    Default,
    default_cases,
    key_rate_cases,
)
from euroalm.variations.sensitivities.grids import cells_of
from euroalm.variations.series import ValuationSeries


def run_sensitivities(
    given: Study,
    only: str | Iterable[str] | None,
    threads: int | None,
    progress: Callable[[int, int], None] | None,
) -> Sensitivities:
    """The user's own cases are all checked first, so that a mistake in one costs no valuation."""
    base, settings = given.under(None), given.settings.sensitivities
    chosen = _chosen(settings, only)
    cases = [case for case in settings.cases if case.name in chosen]
    grids = {grid.name: (grid, cells_of(grid)) for grid in settings.grids if grid.name in chosen}
    own = [(_place(case), case) for case in cases]
    own += [(_place(c, name), c) for name, (_, cells) in grids.items() for c in cells.values()]
    for place, case in own:
        with named(place):
            changed_study(given, case)

    defaults = [each for each in default_cases(base) if each.group in chosen]
    _refuse_taken_names(settings, [*GROUPS, *(each.case.name for each in defaults)])
    keys = sorted(settings.key_rates) if KEY_RATES in chosen else []
    series = ValuationSeries(1 + len(defaults) + 2 * len(keys) + 2 * len(own), threads, progress)
    _ = base.fund
    # Built once to be checked and again to be run, so that no more than one is held in memory.
    for place, case in own:
        with named(place):
            prepare(given, base, case)
        series.advance()

    runner = _Runner(given, base, series)
    rows, durations = runner.defaults(defaults)
    key_rates = runner.key_rates(keys)
    for case in cases:
        with named(_place(case)):
            rows.append(runner.row(case, case.name)[0])
    results = {name: runner.grid(name, list(g.levels()), c) for name, (g, c) in grids.items()}
    in_grids = [row for grid in results.values() for row in grid.cells.values()]
    warnings = summarised_warnings(runner.valuation.warnings, [*rows, *in_grids])
    return Sensitivities(
        runner.valuation, rows, runner.skipped, durations, key_rates, results, warnings
    )


def _place(case: SensitivityCase, grid: str = "") -> str:
    return f"grid '{grid}', cell '{case.name}'" if grid else f"sensitivity '{case.name}'"


def _own_names(settings: SensitivitySettings) -> list[str]:
    return [case.name for case in settings.cases] + [grid.name for grid in settings.grids]


def _chosen(settings: SensitivitySettings, only: str | Iterable[str] | None) -> list[str]:
    own = _own_names(settings)
    if only is None:
        return [*(GROUPS if settings.defaults else ()), *own]
    names = [only] if isinstance(only, str) else list(only)
    for name in names:
        if name not in (*GROUPS, *own):
            raise InputError("only", f"{name!r} is not known", suggest(name, [*GROUPS, *own]))
    return names


def _refuse_taken_names(settings: SensitivitySettings, taken: list[str]) -> None:
    for name in _own_names(settings):
        if name in taken:
            fault = f"{name!r} is a name in the default set"
            raise InputError("sensitivities", fault, "Give yours another name.")


def _reason(problem: Problem) -> Notice:
    """A shock's own refusal needs no place: it stands beside the name of the sensitivity."""
    place, fault, _ = problem
    if place.startswith("shock.") and isinstance(fault, Notice):
        return fault
    return Notice("common.at", place=place, message=fault)


class _Runner:
    """Values the base, then each case against it."""

    def __init__(self, given: Study, base: Study, series: ValuationSeries) -> None:
        self._given, self._base, self._series = given, base, series
        self._kept = KeptBlocks(base.source, base.fund.horizon, base.fund.longest_tenor)
        self.valuation, self._position = series.value(Run(base.fund, self._kept, base.warnings))
        self.skipped: list[Skipped] = []

    def row(self, case: SensitivityCase, group: str) -> tuple[SensitivityRow, Position]:
        run = prepare(self._given, self._base, case)
        holds_models = case.holds_models and not self._base.settings.sensitivities.recalibrate
        if holds_models or run.source is self._base.source:
            run = run._replace(source=self._kept.standing_for(run.source))
        result, position = self._series.value(run)
        change = (position.best_estimate - self._position.best_estimate).estimate
        row = SensitivityRow(
            name=case.name,
            group=group,
            best_estimate=result.best_estimate,
            change=change.value,
            standard_error=change.standard_error,
            net_of_expenses=result.net_of_expenses,
            expenses=result.expenses,
            assets=result.assets,
            own_funds_change=result.assets - self.valuation.assets - change.value,
            best_estimate_error=result.standard_error,
            accounting_leak=result.leakage.accounting,
            warnings=tuple(w for w in result.warnings if w not in self.valuation.warnings),
        )
        return row, position

    def _try(self, default: Default) -> tuple[SensitivityRow, Position] | None:
        """A default that does not apply to the study is listed as skipped, and gives None."""
        group, case, reason = default
        if reason is None:
            try:
                return self.row(case, group)
            except InputError as error:
                reason = _reason(error.problems[0])
        self.skipped.append(Skipped(case.name, group, reason))
        self._series.advance()
        return None

    def defaults(
        self, defaults: Iterable[Default]
    ) -> tuple[list[SensitivityRow], Durations | None]:
        rows, by_shift = [], dict[float | None, Position]()
        for default in defaults:
            if found := self._try(default):
                rows.append(found[0])
                by_shift[default.case.shock.rates] = found[1]
        up, down = by_shift.get(DURATION_SHIFT), by_shift.get(-DURATION_SHIFT)
        return rows, Durations.of(self._position, up, down, DURATION_SHIFT) if up and down else None

    def key_rates(self, maturities: Sequence[float]) -> list[KeyRate]:
        found = []
        for key in maturities:
            up, down = map(self._try, key_rate_cases(maturities, key))
            if up and down:
                found.append(KeyRate.of(key, self._position, up[1], down[1], KEY_RATE_SHIFT))
        return found

    def grid(
        self, name: str, axes: list[str], cases: Mapping[tuple[str, ...], SensitivityCase]
    ) -> SensitivityGrid:
        cells, fund, base = {}, self._base.fund, self.valuation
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
