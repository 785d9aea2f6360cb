"""What every index model promises."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple, Self

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.sections import Section
from esg.rates.search import Search
from esg.sampling.draws import Draws


class Diffusion(NamedTuple):
    """Each year's volatility, and the part of its log return that the variance's driver explains.

    The exponential of that part has a mean of 1, whatever the year starts from.
    """

    volatility: Floats
    explained: Floats | float = 0.0


class IndexModel(Section):
    """The law under Q of a total-return index divided by the bank account."""

    name: ClassVar[str]
    # The parameters that a fit to calls may find, and those of them that need several strikes.
    searches: ClassVar[Mapping[str, Search]] = {}
    smile_names: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def parameter_names(cls) -> list[str]:
        """The keys that the model takes under `[equity]` or `[property]`."""
        return list(cls.model_fields)

    @property
    @abstractmethod
    def is_random(self) -> bool:
        """Whether it has a random driver of its own."""

    @property
    def leverage(self) -> float:
        """The correlation of its driver with that of its variance; 0 if that is not random."""
        return 0.0

    @abstractmethod
    def yearly_volatility(self, horizon: int) -> Floats:
        """What multiplies the index's driver in the log return of each year, or its mean."""

    def diffusion(self, draws: Draws, index: str, variance_driver: Floats | None) -> Diffusion:
        """Each year's volatility, by scenario where it is random.

        `variance_driver` is the variance's yearly normal where the caller drew it, to correlate it
        with the index. With None, the model draws its own.
        """
        return Diffusion(self.yearly_volatility(draws.horizon))

    def jump_law(self, draws: Draws, index: str) -> tuple[Floats, Floats] | None:
        """The mean and variance of each year's compensated jumps, given how many there were."""
        return None

    def call_prices(self, expiries: Floats, strikes: Floats) -> Floats:
        """Price European calls by the model's formula, with deterministic rates.

        Args:
            expiries: In years, one for each call.
            strikes: As shares of the forward.

        Returns:
            Undiscounted prices, as shares of the forward.
        """
        raise NotImplementedError(f"{self.name} has no formula for calls")

    def with_volatility_scaled(self, factor: float, index: str = "") -> Self:
        """A checked copy whose log returns are `factor` times as wide."""
        return self.parse({**dict(self), **self._scaled(factor)}, index)

    def _scaled(self, factor: float) -> dict[str, Any]:
        return {}


def variance_share(index: str, model: IndexModel, own_loading: float) -> float:
    """The correlation of the variance's driver with the part of the index's that is its own."""
    if abs(model.leverage) > own_loading + 1e-12:
        raise InputError.of(
            f"{index}.variance_correlation",
            "calibration.leverage_too_large",
            given=model.leverage,
            section=index,
            most=f"{math.floor(1e4 * own_loading) / 1e4:g}",
        )
    return model.leverage and model.leverage / max(own_loading, abs(model.leverage))
