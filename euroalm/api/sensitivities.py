"""Sensitivities of the best estimate, on common random numbers."""

from __future__ import annotations

import re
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
)
from assumptions.support.errors import InputError, suggest
from euroalm.study.sensitivity_settings import SensitivityCase, SensitivitySettings
from euroalm.study.study import Study, as_study
from euroalm.variations.defaults import (
    DURATION_SHIFT,
    GROUPS,
    KEY_RATE_SHIFT,
    KEY_RATES,
    Default,
    default_cases,
    key_rate_cases,
    rates_name,
)
from euroalm.variations.grids import cells_of
from euroalm.variations.kept import KeptBlocks
from euroalm.variations.keys import changed_study
from euroalm.variations.runs import Run, prepare
from euroalm.variations.series import ValuationSeries, named


def sensitivities(
    study: Study | str = "demo",
    only: str | Iterable[str] | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Sensitivities:
    """Value the default sensitivities, and the cases and grids of `[sensitivities]`.

    `only` names those to run: groups of the default set, such as "rates", cases and grids.
    """
    given = as_study(study)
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
    warnings = _warnings(runner.valuation.warnings, [*rows, *in_grids])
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
        group, case, reason = default
        if not reason:
            try:
                return self.row(case, group)
            except InputError as error:
                place, fault, _ = error.problems[0]
                reason = fault if place.startswith("shock.") else f"{place}: {fault}"
        self.skipped.append(Skipped(case.name, group, reason))
        self._series.advance()
        return None

    def defaults(
        self, defaults: Iterable[Default]
    ) -> tuple[list[SensitivityRow], Durations | None]:
        rows, moved = [], dict.fromkeys(map(rates_name, (DURATION_SHIFT, -DURATION_SHIFT)))
        for row, position in filter(None, map(self._try, defaults)):
            rows.append(row)
            if row.name in moved:
                moved[row.name] = position
        up, down = moved.values()
        return rows, Durations.of(self._position, up, down, DURATION_SHIFT) if up and down else None

    def key_rates(self, maturities: Sequence[float]) -> list[KeyRate]:
        found = []
        for key in maturities:
            up, down = (self._try(Default(KEY_RATES, c)) for c in key_rate_cases(maturities, key))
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
            reserves=float(fund.liabilities.cohorts.reserve.sum()),
            own_funds=base.assets - base.best_estimate,
            book_own_funds=fund.book_own_funds,
        )
        return SensitivityGrid(name, tuple(axes), cells, spread)


def _warnings(base: list[str], rows: Iterable[SensitivityRow]) -> list[str]:
    """The base's, then one of each other kind. Those of a kind differ only in their figures."""
    by_kind: dict[str, list[tuple[str, str]]] = {}
    for row in rows:
        for text in row.warnings:
            by_kind.setdefault(_kind(text), []).append((row.name, text))
    found, said = list(base), set(map(_kind, base))
    for kind, ((name, text), *others) in by_kind.items():
        if kind not in said:
            found.append(f"'{name}'{f' and {len(others)} more' if others else ''}: {text}")
    return found


def _kind(warning: str) -> str:
    return re.sub(r"-?\d[\d.,]*", "", warning)
