"""The CIR paper's laws: normal approximations of the chi-square, and the moments of rates."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from esg.rates.square_root.sankaran import from_normal
from esg.rates.square_root.shifted_cir import ShiftedCir
from euroalm.reproduction.armel_planchet.cir_fits import EXAMPLE
from euroalm.reproduction.armel_planchet.published import (
    MARKETS,
    STARTS,
    Market,
    published_cir,
    published_cir2,
)
from euroalm.reproduction.sampling import Effort
from reports.papers.results import ChartSeries, Panel, PaperChart, PaperTable
from reports.papers.rows import PaperUnit, alone, checked, claimed, read_printed

# Section 3.2.3, by year: the non-centrality, then the bound on each approximation's worst error.
CHI_SQUARES = {1: ("42.06", "6%", "0.06%"), 20: ("1.54", "7%", "0.05%")}
_LEVELS = np.arange(1, 991) / 1000
_YEARS = np.arange(21.0)


def chi_squares(effort: Effort) -> list[PaperTable]:
    from scipy.stats import ncx2

    model = published_cir(Market("caps", 0.01), effort.study(EXAMPLE).curve)
    degrees, normals = model.factor.degrees_of_freedom, special.ndtri(_LEVELS)
    rows = [checked("Degrees of freedom", "133.26", degrees)]
    panels: dict[str, list[Panel]] = {"linear": [], "Sankaran": []}
    for year, (printed, *bounds) in CHI_SQUARES.items():
        speed, start = model.mean_reversion, model.initial_value
        centre = 4 * speed * start / model.volatility**2 / np.expm1(speed * year)
        rows.append(checked(f"Year {year}: non-centrality", printed, centre))
        exact = ncx2.ppf(_LEVELS, degrees, centre)
        linear = degrees + centre + np.sqrt(2 * (degrees + 2 * centre)) * normals
        quantiles = linear, from_normal(normals, degrees, centre)
        for name, approximate, bound in zip(panels, quantiles, bounds, strict=True):
            errors = 1 - approximate / exact
            worst = np.abs(errors).max()
            label = f"Year {year}: worst error, {name}, under"
            row = claimed(label, bound, worst, worst < read_printed(bound)[0])
            rows.append(row._replace(unit=PaperUnit(2 if name == "Sankaran" else 1, "%")))
            both = [
                ChartSeries(name, exact, approximate),
                ChartSeries("exact", exact, exact, "reference"),
            ]
            panels[name] += [
                Panel(f"Year {year}: quantiles", "Exact", "Approximate", both),
                Panel(
                    f"Year {year}: error", "Level", "", [ChartSeries(name, _LEVELS, errors)], "xy"
                ),
            ]
    note = (
        "Relative errors of the quantiles from 0.1% to 99%, for which the paper gives bounds. The "
        "linear approximation adds v + lambda, where the paper prints a minus sign."
    )
    charts = [
        PaperChart("Figures 1 to 4. The linear approximation.", panels["linear"]),
        PaperChart("Figures 5 to 8. Sankaran's approximation.", panels["Sankaran"]),
    ]
    return [PaperTable("3.2.3, normal approximations of the chi-square", rows, note, charts)]


def rate_moments(model: ShiftedCir) -> tuple[Floats, Floats]:
    """The mean and deviation under Q of the continuous one-year rate, in years 0 to 20."""
    mean = -np.diff(np.log(model.curve.discount(np.arange(len(_YEARS) + 1))))
    variance = np.zeros_like(mean)
    for factor, start in model.factors:
        log_level, loading = factor.bond_terms(np.arange(len(_YEARS) + 1.0))
        moments = [
            (factor.mean(np.array(start), t), factor.variance(np.array(start), t)) for t in _YEARS
        ]
        means, variances = np.array(moments).T
        mean += np.diff(log_level - loading * start) - log_level[1] + loading[1] * means
        variance += loading[1] ** 2 * variances
    return mean, np.sqrt(variance)


def _moments_chart(caption: str, models: Mapping[str, ShiftedCir]) -> PaperChart:
    moments = {name: rate_moments(model) for name, model in models.items()}
    means, deviations = (
        [ChartSeries(n, _YEARS, m[side]) for n, m in moments.items()] for side in (0, 1)
    )
    forwards = -np.diff(np.log(next(iter(models.values())).curve.discount(np.arange(22))))
    means.append(ChartSeries("forward rate", _YEARS, forwards, "reference"))
    panels = [
        Panel("Mean one-year rate", "Year", "", means, "y"),
        Panel("Its standard deviation", "Year", "", deviations, "y"),
    ]
    return PaperChart(caption, panels)


def moments(effort: Effort) -> list[PaperTable]:
    curve = effort.study(EXAMPLE).curve
    by_start = {
        f"{kind}, start {100 * start:g}%": published_cir(Market(kind, 0.01), curve, start)
        for kind in ("caps", "swaptions")
        for start in STARTS
    }
    by_shift = {str(market): published_cir(market, curve) for market in MARKETS}
    two_factors = {str(market): published_cir2(market, curve) for market in MARKETS}
    charts = [
        _moments_chart("Figures 10, 11, 13 and 14. CIR++ by start, at a shift of 1%.", by_start),
        _moments_chart("Figures 16 and 17. CIR++ by shift, at a start of 1%.", by_shift),
        _moments_chart("Figures 19 and 20. CIR2++ by shift.", two_factors),
    ]
    rows = [
        alone(f"{name}: {moment}", values[-1], PaperUnit(2, "%"))
        for name, model in (by_start | by_shift).items()
        for moment, values in zip(("mean", "deviation"), rate_moments(model), strict=True)
    ]
    note = (
        "The one-year rate in year 20 under Q, from the published CIR++ parameters. The shift or "
        "the start that is not named is 1%. The paper gives graphs only."
    )
    return [PaperTable("4.2, the mean and volatility of rates", rows, note, charts, grid=True)]
