"""What every index model promises."""

from __future__ import annotations

from abc import abstractmethod
from typing import ClassVar

from assumptions.arrays import Floats
from assumptions.sections import Section


class IndexModel(Section):
    """The law under Q of a total-return index divided by the bank account."""

    name: ClassVar[str]

    @classmethod
    def parameter_names(cls) -> list[str]:
        return list(cls.model_fields)

    @property
    @abstractmethod
    def is_random(self) -> bool:
        """Whether it has a random driver of its own."""

    @abstractmethod
    def yearly_volatility(self, horizon: int) -> Floats:
        """What multiplies the index's driver in the log return of each year."""
