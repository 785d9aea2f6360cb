"""Everything that a set of histories can tell, with what to beware of."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from esg.history import jumps, returns, short_rate
from esg.history.jackknife import Parameter, Statistic, jackknife
from esg.history.series import DAYS_A_YEAR, DatedSeries, side_by_side
from esg.history.study_lines import study_lines
from esg.scenarios.names import series_name

_STEEP_RISK_PRICE = 0.5
# Half the 99% point of a chi-square with the jumps' three degrees of freedom.
_CLEAR_JUMPS = 5.67


@dataclass(frozen=True)
class Histories:
    """`indices` are logarithms and rates are continuous. `shift` lifts the rate for CIR."""

    indices: Mapping[str, DatedSeries] = field(default_factory=dict)
    short_rate: DatedSeries | None = None
    long_rate: DatedSeries | None = None
    tenor_gap: float = 0.75
    shift: float = 0.0
    equity_weight: float = 0.67
    jumps: bool = False


@dataclass(frozen=True)
class Estimates(Tabular):
    """Parameters estimated from histories.

    Attributes:
        parameters: By name, such as `equity.volatility`: the value, its standard error, and the
            number and the dates of the changes that it rests on.
        warnings: What could not be estimated, and what to beware of.
        files: The files that were read.

    Example:
        >>> import euroalm, pandas as pd
        >>> dates = pd.date_range("2000-01-01", periods=24, freq="MS")
        >>> found = euroalm.estimate(equity=pd.DataFrame({"date": dates, "level": [100, 105] * 12}))
        >>> list(found.parameters), found.parameters["equity.drift"].changes
        (['equity.drift', 'equity.volatility'], 23)
    """

    _shown = ("rows",)

    parameters: dict[str, Parameter] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    @property
    def rows(self) -> list[dict[str, object]]:
        """The parameters, as one dictionary each."""
        return [{"name": name, **asdict(found)} for name, found in self.parameters.items()]

    @property
    def study_lines(self) -> str:
        """The estimates as TOML to paste into a study."""
        return study_lines(self.parameters)

    def add(self, series: DatedSeries, statistic: Statistic) -> None:
        """Keep each figure of `statistic` on `series`, or warn that it cannot be estimated."""
        for name, found in jackknife(series, statistic).items():
            if math.isfinite(found.value + found.standard_error):
                self.parameters[name] = found
            else:
                self.warnings.append(
                    Notice("history.not_estimable", name=name, series=series.label)
                )


def with_income(index: DatedSeries, income_yield: float) -> DatedSeries:
    """A price index as a total-return index."""
    years = (index.dates - index.dates[0]).astype(float) / DAYS_A_YEAR
    return replace(index, values=index.values + income_yield * years[:, None])


def estimate_parameters(histories: Histories) -> Estimates:
    found, indices, rate = Estimates(), histories.indices, histories.short_rate
    for series in filter(None, (*indices.values(), rate, histories.long_rate)):
        found.warnings.extend(series.warnings)
        found.files.extend(series.files)
    for name, index in indices.items():
        found.add(index, partial(returns.drift_and_volatility, index=name))
        found.warnings.extend(_smoothing_warnings(name, index))
        if rate:
            found.add(side_by_side([rate, index]), partial(returns.premium, index=name))
        if histories.jumps:
            _add_jumps(found, name, index)
    drivers = {"rates": rate, **indices} if rate else indices
    if len(drivers) > 1:
        together = side_by_side(list(drivers.values()))
        if rate:
            share = histories.equity_weight
            weights = [share, 1 - share] if len(indices) > 1 else [1.0]
            found.add(together, partial(returns.mix_excess_return, weights=weights))
        found.add(together, partial(returns.correlations, names=list(drivers)))
    if rate:
        _add_rate_parameters(found, histories, rate)
    return found


def _add_jumps(found: Estimates, name: str, index: DatedSeries) -> None:
    top = jumps.Likeliest.of(index.changes)
    if top.gain < _CLEAR_JUMPS:
        found.warnings.append(
            Notice("history.no_clear_jumps", index=series_name(name), gain=max(top.gain, 0))
        )
        return
    found.add(index, partial(top.statistic, index=name))
    for key in top.on_bounds:
        found.warnings.append(Notice("history.jump_on_bound", section=name, key=key))
    by_moments = Estimates()
    by_moments.add(index, partial(jumps.by_moments, index=name))
    found.parameters.update(by_moments.parameters)
    if by_moments.warnings:
        found.warnings.append(Notice("history.no_jumps_by_moments", index=series_name(name)))


def _add_rate_parameters(found: Estimates, histories: Histories, rate: DatedSeries) -> None:
    shifted = replace(rate, values=rate.values + histories.shift)
    positive = bool(shifted.values.min() > 0)
    found.add(rate, short_rate.vasicek)
    if positive:
        found.add(shifted, short_rate.cir)
        found.add(shifted, short_rate.volatility_exponent)
    else:
        lowest, day = rate.values.min(), rate.dates[rate.values.argmin()]
        # As text, since it is to be typed: a command line takes no decimal comma.
        shift = f"{math.ceil(0.25 - 100 * lowest) / 100:g}"
        found.warnings.append(
            Notice(
                "history.rate_not_positive",
                series=rate.label,
                lowest=lowest,
                day=day.item(),
                shift=shift,
            )
        )
    if histories.long_rate:
        prices = partial(
            short_rate.risk_prices, tenor_gap=histories.tenor_gap, shift=histories.shift
        )
        found.add(side_by_side([rate, histories.long_rate]), prices)
        if not positive:
            found.parameters.pop("cir.risk_price", None)
    for model in ("vasicek", "cir"):
        speed = found.parameters.get(f"{model}.mean_reversion")
        if speed and speed.value < 2 * speed.standard_error:
            found.warnings.append(Notice("history.no_clear_reversion", model=model))
            found.parameters.pop(f"{model}.long_run_level", None)
    price = found.parameters.get("vasicek.risk_price")
    if price and abs(price.value) > _STEEP_RISK_PRICE:
        found.warnings.append(Notice("history.steep_risk_price", price=price.value))


def _smoothing_warnings(name: str, index: DatedSeries) -> list[Notice]:
    memory = returns.autocorrelation(index.changes)
    if memory < max(0.2, 3 / np.sqrt(len(index.changes))):
        return []
    return [Notice("history.smoothed_index", index=series_name(name), correlation=memory)]
