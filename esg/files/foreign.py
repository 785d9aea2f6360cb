"""Another generator's series, checked and turned into yearly scenarios."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.curve import Curve, continuous_rates
from esg.files.file_settings import FileSettings, Rates, Variable
from esg.files.layouts import Finder, Piece
from esg.files.maturities import whole_year_prices
from esg.files.stored import MOST_VALUES, refuse_too_many
from esg.scenarios.names import series_name
from esg.scenarios.paths import INDICES, Scenarios

_SAME_TIME = 1e-4  # of a year: months are often written as 0.0833
_RETURNS = ("return", "log-return")


@dataclass(frozen=True)
class _Series:
    """`values[scenario, date, maturity]`, with NaN where the files have none."""

    key: str
    scenarios: Floats
    times: Floats
    maturities: Floats
    values: Floats

    def of(self, scenarios: Floats) -> Floats:
        """The values of these scenarios, which must all be there after the valuation date."""
        values = self.values[np.searchsorted(self.scenarios, scenarios)]
        holes = np.isnan(values)
        holes[:, 0] &= ~holes[:, 0].all()
        for scenario, time, maturity in np.argwhere(holes)[:1]:
            term = f", maturity {self.maturities[maturity]:g}" if self.key == "rates" else ""
            where = f"scenario {scenarios[scenario]:.0f}, year {self.times[time]:.4g}{term}"
            raise InputError(f"scenarios.{self.key}", f"{where} has no value", "Fill it in.")
        return values


def read_foreign(
    settings: FileSettings, curve: Curve, horizon: int
) -> tuple[Scenarios, list[Notice]]:
    """The scenarios up to `horizon`, and warnings about what was left out or filled in."""
    finder, variables = Finder(settings), settings.variables()
    series = {
        key: _laid_out(key, variable, finder.pieces(key, variable), settings, horizon)
        for key, variable in variables.items()
    }
    shared = reduce(np.intersect1d, [each.scenarios for each in series.values()])
    counts = [
        Notice("scenarios.series_count", series=series_name(key), count=len(each.scenarios))
        for key, each in series.items()
    ]
    if not len(shared):
        mend = "Number the scenarios alike in every file."
        raise InputError("scenarios", f"no scenario is in every series ({', '.join(counts)})", mend)
    warnings = []
    if any(len(each.scenarios) > len(shared) for each in series.values()):
        warnings.append(Notice("scenarios.not_in_every_series", shared=len(shared), counts=counts))
    if unused := finder.unused_names:
        more = Notice("scenarios.and_more", count=len(unused) - 10) if len(unused) > 10 else ""
        warnings.append(Notice("scenarios.unused_series", names=unused[:10], more=more))

    rates = series.pop("rates")
    refuse_too_many("scenarios.rates", len(shared), horizon, int(rates.maturities[-1]))
    assert settings.rates is not None
    log_prices = _log_prices(rates.of(shared), rates.maturities, settings.rates)
    prices = whole_year_prices(log_prices, rates.maturities, curve)
    levels = {key: _levels(each, shared, variables[key].kind) for key, each in series.items()}
    for name in INDICES:
        if name not in levels:
            warnings.append(Notice("scenarios.no_index_series", index=series_name(name)))
            levels[name] = np.cumprod(np.insert(1 / prices[:, :-1, 1], 0, 1, axis=1), axis=1)
    return Scenarios(levels.pop("deflator"), prices, levels), warnings


def _laid_out(
    key: str, variable: Variable, pieces: list[Piece], settings: FileSettings, horizon: int
) -> _Series:
    """Year ends are picked out of finer steps, except for returns, which need them all."""
    for piece in pieces:
        _refuse_impossible(key, variable, piece)
    scenario, time, maturity, values = (
        np.concatenate([getattr(piece, field) for piece in pieces])
        for field in ("scenario", "time", "maturity", "values")
    )
    years = (time - settings.first_time) / settings.steps_per_year
    ends = np.rint(years)
    years = np.where(np.abs(years - ends) < _SAME_TIME, ends, years)
    kept = (years >= 0) & (years <= horizon) & ((years == ends) | (variable.kind in _RETURNS))
    kept &= maturity != 0 if key == "rates" else True
    for year in np.setdiff1d(np.arange(1, horizon + 1), years[kept])[:1]:
        fault = f"there is no year {year}; its times run from {time.min():g} to {time.max():g}"
        mend = "Shorten the horizon, or check scenarios.first_time and scenarios.steps_per_year."
        raise InputError(f"scenarios.{key}", fault, mend)
    maturity = maturity if key == "rates" else np.zeros_like(maturity)
    axes = np.unique(scenario[kept]), np.union1d(years[kept], [0]), np.unique(maturity[kept])
    shape = tuple(map(len, axes))
    if np.prod(shape, dtype=float) > MOST_VALUES:
        fault = "its {:,} scenarios, {:,} dates and {:,} maturities are too many".format(*shape)
        raise InputError(f"scenarios.{key}", fault, "Check scenarios.columns.")
    given = scenario[kept], years[kept], maturity[kept]
    cells = np.ravel_multi_index(tuple(map(np.searchsorted, axes, given)), shape)
    if (repeated := np.flatnonzero(np.bincount(cells) > 1)).size:
        first, second = np.flatnonzero(kept)[cells == repeated[0]][:2]
        fault = f"{_place(pieces, first)} already gives {key} for this scenario and date"
        raise InputError(_place(pieces, second), fault, "Keep one, or check the series' name.")
    grid = np.full(shape, np.nan)
    grid.flat[cells] = values[kept]
    return _Series(key, *axes, grid)


def _place(pieces: list[Piece], index: int) -> str:
    for piece in pieces:
        if index < len(piece.rows):
            break
        index -= len(piece.rows)
    return piece.place(index)


def _refuse_impossible(key: str, variable: Variable, piece: Piece) -> None:
    floor = {"return": -1, "spot": -1, "log-return": -10}.get(variable.kind, 0)
    for index in np.flatnonzero(piece.values <= floor)[:1]:
        fault = f"{piece.values[index]:.6g} cannot be a {variable.kind}, which is above {floor}"
        raise InputError(piece.place(index), fault, f"Check scenarios.{key}.kind and its unit.")
    if key == "rates":
        for index in np.flatnonzero(~(piece.maturity <= 150))[:1]:
            mend = "Give it in years: in scenarios.columns.maturity, or as {maturity} in a name."
            raise InputError(piece.place(index), "this rate has no maturity up to 150", mend)


def _log_prices(values: Floats, maturities: Floats, rates: Rates) -> Floats:
    if rates.kind == "price":
        return np.log(values)
    assert rates.compounding is not None
    return -maturities * continuous_rates(values, rates.compounding)


def _levels(series: _Series, scenarios: Floats, kind: str) -> Floats:
    """The series at the year ends, starting at 1."""
    values, place = series.of(scenarios)[..., 0], f"scenarios.{series.key}"
    opening = values[:, :1]
    if kind in _RETURNS:
        if (np.nan_to_num(opening) != 0).any():
            mend = "Date each return at the end of its period, or check the series' kind."
            raise InputError(place, "there is a return at the valuation date", mend)
        if np.ptp(np.diff(series.times)) > 10 * _SAME_TIME:
            raise InputError(place, "its returns are not evenly spaced", "Add the missing dates.")
        logs = np.nan_to_num(values if kind == "log-return" else np.log1p(values))
        return np.exp(np.cumsum(logs, axis=1))[:, series.times % 1 == 0]
    if kind == "deflator":
        values[:, 0] = np.nan_to_num(opening[:, 0], nan=1.0)
        if np.abs(opening - 1).max() > 1e-6:
            mend = f"Check {place}.kind, its unit and scenarios.first_time."
            raise InputError(place, "it does not start at 1 in every scenario", mend)
    if np.isnan(opening).any() or np.ptp(opening) > 1e-6 * opening.max():
        fault = "the scenarios do not all start from one level at the valuation date"
        raise InputError(place, fault, "Add that date, or check scenarios.first_time.")
    return opening / values if kind == "cash-account" else values / opening
