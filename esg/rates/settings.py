"""The `[rates]` section."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from esg.catalogue import ModelChoice


class RateSettings(ModelChoice):
    catalogue: ClassVar[Mapping[str, str]] = {
        "deterministic": "esg.rates.deterministic:Deterministic",
        "hull-white": "esg.rates.hull_white:HullWhite",
        "cir++": "esg.rates.cir_plus_plus:CirPlusPlus",
    }
