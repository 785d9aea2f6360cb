"""The `[rates]` section."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

from assumptions.support.notices import Notice
from esg.catalogue import ModelChoice
from esg.curves.curve import Curve
from esg.rates.own_curve import curve_warnings


class RateSettings(ModelChoice):
    catalogue: ClassVar[Mapping[str, str]] = {
        "deterministic": "esg.rates.deterministic:Deterministic",
        "hull-white": "esg.rates.gaussian.hull_white:HullWhite",
        "g2++": "esg.rates.gaussian.g2_plus_plus:G2PlusPlus",
        "cir++": "esg.rates.square_root.cir_plus_plus:CirPlusPlus",
        "cir2++": "esg.rates.square_root.cir2_plus_plus:Cir2PlusPlus",
        "lmm": "esg.rates.market_model.lmm:LiborMarketModel",
        "lmm+": "esg.rates.market_model.lmm_plus:LiborMarketModelPlus",
        "vasicek": "esg.rates.gaussian.vasicek:Vasicek",
        "cir": "esg.rates.square_root.cir:Cir",
        "ho-lee": "esg.rates.gaussian.ho_lee:HoLee",
        "black-karasinski": "esg.rates.lognormal.black_karasinski:BlackKarasinski",
        "black-karasinski-2f": "esg.rates.lognormal.black_karasinski_2f:BlackKarasinskiTwoFactor",
    }


def own_curve_of(
    name: str, parameters: Mapping[str, Any], curve: Curve
) -> tuple[Curve, list[Notice]]:
    """The curve that a model's scenarios open on in a study with `curve`, and a warning of it."""
    if name not in RateSettings.catalogue or RateSettings.model_class(name).fits_curve:
        return curve, []
    rates = RateSettings.model_class(name).parse({**parameters, "curve": curve}, "scenarios.file")
    return rates.curve, curve_warnings(rates)
