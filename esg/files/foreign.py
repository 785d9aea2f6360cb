"""Another generator's series, checked and turned into yearly scenarios."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.tables.values.names import as_key
from esg.curves.curve import Curve, continuous_rates
from esg.files.file_settings import FileSettings, Rates, Variable
from esg.files.layouts import Finder, Piece
from esg.files.maturities import whole_year_prices
from esg.files.stored import MOST_VALUES, refuse_too_many
from esg.scenarios.names import series_name
from esg.scenarios.paths import INDICES, Measure, Scenarios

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
            term = Notice("foreign.maturity", years=self.maturities[maturity])
            raise InputError.of(
                f"scenarios.{self.key}",
                "foreign.hole",
                scenario=scenarios[scenario],
                year=self.times[time],
                term=term if self.key == "rates" else "",
            )
        return values


def read_foreign(
    settings: FileSettings, curve: Curve, horizon: int, measure: Measure = "Q"
) -> tuple[Scenarios, list[Notice]]:
    """The scenarios up to `horizon`, and warnings about what was left out or filled in."""
    if settings.deflator is None and measure != "Q":
        raise InputError.of("scenarios.deflator", "foreign.deflator_under_p")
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
        raise InputError.of("scenarios", "foreign.nothing_shared", counts=counts)
    warnings = [*finder.warnings]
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
    rolled = np.cumprod(np.insert(1 / prices[:, :-1, 1], 0, 1, axis=1), axis=1)
    if "deflator" not in levels:
        warnings.append(Notice("foreign.deflator_rolled"))
        levels["deflator"] = 1 / rolled
    for name in INDICES:
        if name not in levels:
            warnings.append(Notice("scenarios.no_index_series", index=series_name(name)))
            levels[name] = rolled.copy()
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
        raise InputError.of(
            f"scenarios.{key}",
            "foreign.no_year",
            year=int(year),
            first=f"{time.min():g}",
            last=f"{time.max():g}",
        )
    maturity = maturity if key == "rates" else np.zeros_like(maturity)
    axes = np.unique(scenario[kept]), np.union1d(years[kept], [0]), np.unique(maturity[kept])
    shape = tuple(map(len, axes))
    if np.prod(shape, dtype=float) > MOST_VALUES:
        sizes = dict(zip(("count", "dates", "maturities"), shape, strict=True))
        raise InputError.of(f"scenarios.{key}", "foreign.too_many", **sizes)
    given = scenario[kept], years[kept], maturity[kept]
    cells = np.ravel_multi_index(tuple(map(np.searchsorted, axes, given)), shape)
    if (repeated := np.flatnonzero(np.bincount(cells) > 1)).size:
        first, second = np.flatnonzero(kept)[cells == repeated[0]][:2]
        raise _repeat(key, _located(pieces, first), _located(pieces, second))
    grid = np.full(shape, np.nan)
    grid.flat[cells] = values[kept]
    return _Series(key, *axes, grid)


def _located(pieces: list[Piece], index: int) -> tuple[Piece, int]:
    for piece in pieces:
        if index < len(piece.rows):
            break
        index -= len(piece.rows)
    return piece, index


def _repeat(key: str, first: tuple[Piece, int], second: tuple[Piece, int]) -> InputError:
    """Two values for one cell. A column that was not read may tell their rows apart."""
    (piece, index), (other, later) = first, second
    figures = {"first": piece.place(index), "key": key}
    if piece.table is other.table:
        for name, values in piece.differences(index, other.rows[later]).items():
            advice = {"column": name, "values": values, "where": as_key("where", {name: values[0]})}
            return InputError.of(other.place(later), "foreign.two_series", **figures, **advice)
    return InputError.of(other.place(later), "foreign.repeated", **figures)


def _refuse_impossible(key: str, variable: Variable, piece: Piece) -> None:
    floor = {"return": -1, "spot": -1, "log-return": -10}.get(variable.kind, 0)
    for index in np.flatnonzero(piece.values <= floor)[:1]:
        figures = {"value": piece.values[index], "kind": variable.kind, "floor": floor, "key": key}
        raise InputError.of(piece.place(index), "foreign.impossible", **figures)
    if key == "rates":
        for index in np.flatnonzero(~(piece.maturity <= 150))[:1]:
            raise InputError.of(piece.place(index), "foreign.no_maturity")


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
            raise InputError.of(place, "foreign.opening_return")
        if np.ptp(np.diff(series.times)) > 10 * _SAME_TIME:
            raise InputError.of(place, "foreign.uneven_returns")
        logs = np.nan_to_num(values if kind == "log-return" else np.log1p(values))
        return np.exp(np.cumsum(logs, axis=1))[:, series.times % 1 == 0]
    if kind == "deflator":
        values[:, 0] = np.nan_to_num(opening[:, 0], nan=1.0)
        if np.abs(opening - 1).max() > 1e-6:
            raise InputError.of(place, "foreign.not_from_one", key=place)
    if np.isnan(opening).any() or np.ptp(opening) > 1e-6 * opening.max():
        raise InputError.of(place, "foreign.no_opening_level")
    return opening / values if kind == "cash-account" else values / opening
