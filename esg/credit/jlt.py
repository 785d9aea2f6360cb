"""Jarrow, Lando and Turnbull's migrations, with a stochastic premium."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.credit.model import CreditModel, Modes
from esg.scenarios.credit_paths import Losses


@dataclass(frozen=True, eq=False)
class JarrowLandoTurnbull(CreditModel):
    """Ratings move by the generator x diag(premiums) G, where x is the cycle.

    G is the historical `generator` between ratings; what a row lacks to sum to 0 is default.
    With one premium u for all, u x is the usual CIR premium, which starts at u.
    """

    name: ClassVar[str] = "jlt"
    generator: Floats
    premiums: Floats

    @cached_property
    def modes(self) -> Modes:
        intensities, vectors = np.linalg.eig(-self.premiums[:, None] * self.generator)
        return Modes(intensities, vectors, np.linalg.pinv(vectors))

    @property
    def eventual_losses(self) -> Losses:
        """w solves -G w = LGD x d, where d holds the rates of default.

        The cycle and the premiums change how fast a bond leaves a rating but not where it goes,
        so w depends on neither. A rating that can never default keeps the mean LGD.
        """
        if not isinstance(self.loss_given_default, tuple):
            return self.loss_given_default
        given, defaults = np.array(self.loss_given_default), -self.generator.sum(axis=1)
        apart = np.linalg.lstsq(-self.generator, (given - given.mean()) * defaults)[0]
        # A mean of the given losses, which rounding must not take past them.
        return tuple(np.clip(given.mean() + apart, given.min(), given.max()).tolist())

    @property
    def loadings(self) -> dict[str, float]:
        return dict(zip(self.ratings, self.premiums.tolist(), strict=True))
