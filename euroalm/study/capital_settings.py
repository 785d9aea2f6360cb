"""The `[capital]` and `[allocate]` sections."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import field_validator, model_validator

from assumptions.investment import Allocation
from assumptions.management import Share
from assumptions.support.errors import InputError
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from esg.scenarios.paths import BLOCK_SIZE


class CapitalSettings(Section):
    """Own funds in one year. A size that is left out grows with `run.scenarios`."""

    level: Annotated[float, Range(0.75, 0.9999, fraction=True)] = 0.995
    """The probability that the capital is enough over one year."""
    method: Literal["lsmc", "nested"] = "lsmc"
    """A regression with its tail revalued, or plain nesting, which is the slow check."""
    outer: Annotated[int, Range(256, 4_194_304, whole=True)] | None = None
    """The number of first years drawn under P."""
    fitting: Annotated[int, Range(2048, 262_144, whole=True)] | None = None
    """The number of paths that the regression is fitted on: a multiple of 256."""
    revalued: Annotated[int, Range(128, 65_536, whole=True)] | None = None
    """With "lsmc", the number of first years that are valued by nested runs."""
    inner: Annotated[int, Range(4, 65_536, whole=True)] | None = None
    """The number of paths under Q in each nested run: a power of 2."""

    @model_validator(mode="after")
    def _fill_whole_sets(self) -> Self:
        if self.fitting and self.fitting % (step := 2 * BLOCK_SIZE):
            nearest = round(self.fitting / step) * step
            raise InputError.of("fitting", "capital.not_a_multiple", step=step, nearest=nearest)
        if self.inner and self.inner & (self.inner - 1):
            raise InputError.of(
                "inner", "capital.not_a_power", nearest=2 ** self.inner.bit_length()
            )
        return self


class WeightBounds(Section):
    """The least and the most of each class, by market value. A class left out keeps its weight."""

    bond: tuple[Share, Share] | None = None
    """The least and the most in bonds. Left out, bonds take what the others leave."""
    equity: tuple[Share, Share] | None = None
    """The least and the most in equity."""
    property: tuple[Share, Share] | None = None
    """The least and the most in property."""
    cash: tuple[Share, Share] | None = None
    """The least and the most in cash. It takes what is left in a fund without bonds."""

    @field_validator("bond", "equity", "property", "cash", mode="before")
    @classmethod
    def _are_pairs(cls, given: object) -> object:
        if given is not None and not (isinstance(given, list | tuple) and len(given) == 2):
            raise InputError.of("", "allocate.not_bounds", given=given)
        return given

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        for name, ends in self:
            if ends and ends[0] > ends[1]:
                raise InputError.of(name, "allocate.not_bounds", given=list(ends))
        return self


class AllocateSettings(Section):
    """What `allocate` tries, and how it chooses. With no key, it tries a grid around today's."""

    weights: tuple[Allocation, ...] = ()
    """The allocations to try, each a table of weights that add up to 1."""
    bounds: WeightBounds | None = None
    """In place of `weights`: the range of each class, such as `{ equity = [0, 0.3] }`."""
    steps: Annotated[int, Range(2, 41, whole=True)] | None = None
    """How many weights of each class are tried within its bounds: 5, or 3 after the first class."""
    objective: Literal["shareholders", "policyholders"] = "shareholders"
    """Whose expected return the best allocation has the most of."""
    ruin_limit: Annotated[float, Range(1e-4, 0.5, fraction=True)] | None = None
    """The highest probability of ruin in one year. With no floor either, 1 less `capital.level`."""
    coverage_floor: Annotated[float, Range(0, 20, fraction=True, above_low=True)] | None = None
    """The least ratio of eligible own funds to the SCR: 1.5 is 150%."""

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if self.weights and (self.bounds or self.steps):
            raise InputError.of("weights", "allocate.weights_and_bounds")
        return self
