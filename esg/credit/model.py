"""What the credit models share: ratings that move at a speed set by the credit cycle."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from assumptions.support.arrays import Floats
from esg.credit.cycle import CreditCycle
from esg.sampling.draws import Draws
from esg.scenarios.credit_paths import (
    FORWARD_YEARS,
    CreditForward,
    CreditPaths,
    Losses,
    split_losses,
)


class Modes(NamedTuple):
    """A generator between ratings, diagonalised as -vectors @ diag(intensities) @ inverse.

    A mode is one eigenvector. It decays at its own intensity, as a rating with no migration would.
    """

    intensities: Floats
    vectors: Floats
    inverse: Floats

    def survival_weights(self, worth: Floats) -> Floats:
        """The matrix that turns the modes' decays into each rating's chance of survival.

        A survivor counts for the `worth` of the rating that it ends in.
        """
        return self.vectors * (self.inverse * worth).sum(axis=1)

    def transitions(self, log_decays: Floats) -> Floats:
        """Matrices with default last, from the modes' decays along a last axis."""
        size = len(self.vectors)
        projectors = self.vectors.T[:, :, None] * self.inverse[:, None, :]
        moves = np.einsum("...k,kn->...n", np.expm1(log_decays), projectors.reshape(size, -1)).real
        moves = moves.reshape(*log_decays.shape, size)
        return np.concatenate([np.eye(size) + moves, -moves.sum(axis=-1, keepdims=True)], axis=-1)


@dataclass(frozen=True, eq=False)
class CreditModel(ABC):
    """Defaults and migrations by rating, at a speed that follows the credit cycle.

    They are independent of rates under Q, so a risky price is the riskless one times a factor.
    `loss_given_default` is one number, or one for each rating, which is lost by a bond that
    defaults from that rating.
    """

    name: ClassVar[str]
    ratings: tuple[str, ...]
    loss_given_default: Losses
    cycle: CreditCycle

    @property
    @abstractmethod
    def modes(self) -> Modes: ...

    @property
    @abstractmethod
    def loadings(self) -> dict[str, float]:
        """What the cycle is multiplied by for each rating."""

    @property
    def eventual_losses(self) -> Losses:
        """The mean loss, once it defaults, of a bond that has each rating today."""
        return self.loss_given_default

    @property
    def log_shift(self) -> Floats:
        """The deterministic part of the log decay of each mode, by mode and year end."""
        return np.zeros((len(self.ratings), FORWARD_YEARS + 1))

    @property
    def is_random(self) -> bool:
        return self.cycle.is_random and bool(self.modes.intensities.any())

    @property
    def parameters(self) -> dict[str, Any]:
        loss: Any = self.loss_given_default
        loss = dict(zip(self.ratings, loss, strict=True)) if isinstance(loss, tuple) else loss
        return {"loss_given_default": loss, **vars(self.cycle), "loadings": self.loadings}

    @cached_property
    def _terms(self) -> tuple[Floats, Floats]:
        return self.cycle.log_survival(self.modes.intensities, FORWARD_YEARS)

    @cached_property
    def forward(self) -> CreditForward:
        steps = np.diff(np.add(*self._terms) + self.log_shift).T
        return CreditForward(self.ratings, self.eventual_losses, self.modes.transitions(steps))

    def simulate(
        self, draws: Draws, driver: Floats | None, longest_tenor: int, name: str = "credit"
    ) -> CreditPaths:
        """`driver` is the cycle's yearly surprise, normal under Q; None if it has none.

        `name` is the driver's, and keeps the random numbers of two cycles apart.
        """
        horizon = draws.horizon
        if driver is None:
            return self.forward.paths(draws.count, horizon, longest_tenor)
        normals = np.stack([driver, draws.normals(f"{name} cycle")[..., 0]], axis=-1)
        path, modes = self.cycle.simulate(normals), self.modes
        shift = self.log_shift[:, : horizon + longest_tenor + 1]
        exposures = self.cycle.exposures(path)[..., None]
        decays = np.diff(shift).T[:horizon] - exposures * modes.intensities

        ahead = np.lib.stride_tricks.sliding_window_view(shift, longest_tenor + 1, axis=1)
        level, slope = (term[:, : longest_tenor + 1] for term in self._terms)
        logs = path[..., None, None] * slope
        logs += level + (ahead - ahead[..., :1]).transpose(1, 0, 2)
        np.exp(logs, out=logs)
        logs -= 1
        largest, shares = split_losses(self.forward.loss_given_default, len(self.ratings))
        relative = 1 + (largest * modes.survival_weights(shares) @ logs).real
        return CreditPaths(self.forward, modes.transitions(decays), relative)
