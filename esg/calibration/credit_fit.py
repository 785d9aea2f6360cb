"""A credit model fitted to spreads by rating and maturity."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from assumptions.ratings import GRADES
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from esg.calibration.solver import minimise
from esg.credit.credit_settings import CreditSettings, CycleSettings
from esg.credit.cycle import CreditCycle
from esg.credit.intensity import CirPlusPlusIntensity
from esg.credit.jlt import JarrowLandoTurnbull
from esg.credit.matrix import read_generator
from esg.credit.model import CreditModel
from esg.credit.spreads import Spreads, read_sovereign_spreads, read_spreads
from esg.scenarios.credit_paths import Losses, split_losses

POOR_FIT = 0.2  # mean relative error
# The lowest, first and highest value tried. Searches run on logarithms.
_CYCLE_SEARCHES = {"mean_reversion": (0.02, 0.2, 2.0), "long_run_level": (0.1, 1.0, 10.0)}
_PREMIUM_SEARCH = (0.01, 2.0, 100.0)
_SMALL_SPREAD = 1e-4  # added to a spread before dividing by it
# A slight pull to the start, where a parameter then stays if the spreads do not depend on it.
_PULL = 1e-4
_WORST_CONDITION = 1e7


@dataclass(frozen=True)
class CreditFit:
    """A credit model beside the spreads that it is fitted to.

    Attributes:
        model: The model, with its fitted parameters.
        fitted: The names of the parameters that the spreads gave.
        spreads: The quotes, by rating and maturity.
        notes: What was repaired or left unused. `warnings` has these, and says if the fit is poor.
        sovereign: The fit to sovereign spreads, where the study has `[credit.sovereign]`.
    """

    model: CreditModel
    fitted: tuple[str, ...]
    spreads: Spreads
    notes: tuple[Notice, ...]
    sovereign: CreditFit | None = None

    def rows(self) -> list[dict[str, Any]]:
        """The repricing table, with any sovereign spreads last."""
        return self._own_rows() + (self.sovereign.rows() if self.sovereign else [])

    def _own_rows(self) -> list[dict[str, Any]]:
        table, maturities = self.spreads.table, self.spreads.maturities
        prices = self.model.forward.relative_prices(0, int(maturities.max()))[0]
        prices = prices[list(map(self.model.ratings.index, table["rating"])), maturities]
        columns = table["rating"], maturities, table["spread"], -np.log(prices) / maturities
        keys = ("rating", "maturity", "market_spread", "model_spread")
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [dict(zip(keys, row, strict=True)) for row in rows]

    @property
    def warnings(self) -> list[Notice]:
        rows = self._own_rows()
        market, model = (np.array([r[f"{k}_spread"] for r in rows]) for k in ("market", "model"))
        errors = np.abs(model - market) / (market + _SMALL_SPREAD)
        worst = rows[int(errors.argmax())]
        poor = Notice(
            "credit.poor_fit",
            model=self.model.name,
            error=errors.mean(),
            rating=worst["rating"],
            maturity=worst["maturity"],
            fitted=1e4 * worst["model_spread"],
            quoted=1e4 * worst["market_spread"],
        )
        own = [*self.spreads.table.warnings, *self.notes, *[poor] * bool(errors.mean() > POOR_FIT)]
        return own + (self.sovereign.warnings if self.sovereign else [])


def fit_credit(settings: CreditSettings) -> CreditFit:
    spreads = read_spreads(settings.spreads)
    if settings.model == "jlt":
        model, fitted, notes = _fit_migrations(settings, spreads)
    else:
        losses = settings.losses_of(spreads.ratings)
        model, fitted, notes = _fit_intensities(settings, spreads, losses)
    return CreditFit(model, fitted, spreads, (*settings.warnings, *notes), _fit_sovereign(settings))


def _fit_sovereign(settings: CreditSettings) -> CreditFit | None:
    if (own := settings.sovereign) is None:
        return None
    spreads = read_sovereign_spreads(own.spreads)
    model, fitted, notes = _fit_intensities(own, spreads, own.loss_given_default)
    return CreditFit(model, fitted, spreads, tuple(notes))


Fitted = tuple[CreditModel, tuple[str, ...], list[Notice]]


def _fit_intensities(settings: CycleSettings, spreads: Spreads, losses: Losses) -> Fitted:
    """Fit the cycle whose mean has most nearly the shape of the hazards. A shift does the rest."""
    hazards, last = spreads.hazards(losses), int(spreads.maturities.max())
    quoted = hazards[:, :last] + _SMALL_SPREAD

    def gaps(cycle: CreditCycle, _: Floats) -> Floats:
        logs = np.log(quoted / cycle.exposures(cycle.mean(last)))
        return (logs - logs.mean(axis=1, keepdims=True)).ravel()

    cycle, _, fitted, notes = _search(settings, 0, gaps)
    model = CirPlusPlusIntensity(spreads.ratings, losses, cycle, hazards)
    return model, (*fitted, "loadings"), notes


def _fit_migrations(settings: CreditSettings, spreads: Spreads) -> Fitted:
    """A rating with no spreads takes the premium of the nearest that has some."""
    assert settings.transitions is not None
    ratings, rates, repairs = read_generator(settings.transitions)
    table, maturities, loss = spreads.table, spreads.maturities, settings.losses_of(ratings)
    absent = np.array([rating not in ratings for rating in table["rating"]])
    matrix = settings.transitions.label
    table.refuse(absent, "rating", *Problem.of("", "credit.not_in_matrix", file=matrix)[1:])
    rows = list(map(ratings.index, table["rating"]))
    steps, quoted = (np.array(list(map(GRADES.index, r))) for r in (ratings, spreads.ratings))
    nearest = np.abs(steps[:, None] - quoted).argmin(axis=1)
    has_nothing_to_fit = isinstance(settings.premium, str) and not table["spread"].any()
    given = 0.0 if has_nothing_to_fit else settings.premium
    unknowns = {"by-rating": len(quoted), "common": 1}.get(str(given), 0)

    def model(cycle: CreditCycle, found: Floats) -> JarrowLandoTurnbull:
        premiums = found[nearest % unknowns] if unknowns else np.full(len(ratings), float(given))
        return JarrowLandoTurnbull(ratings, loss, cycle, rates[:, :-1], premiums)

    eventual = model(CreditCycle(1, 1, 0), np.ones(unknowns)).eventual_losses
    largest, shares = split_losses(eventual, len(ratings))
    spreads.losses(largest * shares[rows])

    def gaps(cycle: CreditCycle, found: Floats) -> Floats:
        modes = model(cycle, found).modes
        decays = np.exp(np.add(*cycle.log_survival(modes.intensities, int(maturities.max()))))
        survival = (modes.survival_weights(shares) @ decays).real[rows, maturities]
        kept = 1 - largest * shares[rows] + largest * np.clip(survival, 1e-300, 1)
        implied = -np.log(kept) / maturities
        return (implied - table["spread"]) / (table["spread"] + _SMALL_SPREAD)

    cycle, found, fitted, notes = _search(settings, unknowns, gaps)
    best = model(cycle, found)
    if np.linalg.cond(best.modes.vectors) > _WORST_CONDITION:
        raise InputError.of(matrix, "credit.repeated_eigenvalue")
    return best, fitted + ("loadings",) * bool(unknowns), repairs + notes


def _search(
    settings: CycleSettings, premiums: int, gaps: Callable[[CreditCycle, Floats], Floats]
) -> tuple[CreditCycle, Floats, tuple[str, ...], list[Notice]]:
    """Minimise `gaps` over the cycle's free parameters and so many premiums.

    Returns the cycle, the premiums, the cycle's keys that were fitted, and warnings.
    """
    held = {key: getattr(settings, key) for key in (*_CYCLE_SEARCHES, "volatility")}
    free = tuple(key for key, value in held.items() if value is None)
    searches = [*(_CYCLE_SEARCHES[key] for key in free), *[_PREMIUM_SEARCH] * premiums]
    low, first, high = np.log(searches).reshape(-1, 3).T
    start = (first - low) / (high - low)

    def at(point: Floats) -> tuple[CreditCycle, Floats]:
        values = np.exp(low + point * (high - low))
        cycle = CreditCycle(**held | dict(zip(free, values.tolist(), strict=False)))
        return cycle, values[len(free) :]

    def residuals(point: Floats) -> Floats:
        return np.append(gaps(*at(point)), _PULL * (point - start))

    point = minimise(residuals, [start]) if searches else start
    cycle, found = at(point)
    section = "" if isinstance(settings, CreditSettings) else "sovereign."
    stuck = [
        Notice("credit.on_bound", key=section + key, value=getattr(cycle, key))
        for key, place in zip(free, point, strict=False)
        if min(place, 1 - place) < 1e-4
    ]
    return cycle, found, free, stuck
