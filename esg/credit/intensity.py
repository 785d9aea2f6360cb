"""CIR++ default intensities by rating."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.credit.model import CreditModel, Modes
from esg.scenarios.credit_paths import FORWARD_YEARS


@dataclass(frozen=True, eq=False)
class CirPlusPlusIntensity(CreditModel):
    """Rating r defaults at the rate c(r) x + psi(r, t), where x is the cycle. None migrates.

    c(r) x is itself a square-root process. The shift psi gives back the market's `hazards`, by
    rating and year, and c(r) is the largest loading at which c(r) E[x] never passes them. So psi,
    and with it the intensity, is never negative.
    """

    name: ClassVar[str] = "cir++-intensity"
    hazards: Floats

    @cached_property
    def modes(self) -> Modes:
        exposures = self.cycle.exposures(self.cycle.mean(FORWARD_YEARS))
        apart = np.eye(len(self.ratings))
        return Modes((self.hazards / exposures).min(axis=1), apart, apart)

    @property
    def loadings(self) -> dict[str, float]:
        return dict(zip(self.ratings, self.modes.intensities.tolist(), strict=True))

    @cached_property
    def log_shift(self) -> Floats:
        return -np.pad(self.hazards.cumsum(axis=1), ((0, 0), (1, 0))) - np.add(*self._terms)
