"""Economic scenarios under Q and P, with their deflators. It knows nothing of insurance."""

from typing import TYPE_CHECKING, Any

from assumptions.errors import InputError
from esg.correlation import Correlation
from esg.curves.curve import Curve, FlatCurve, TableCurve
from esg.curves.eiopa import read_eiopa
from esg.curves.smith_wilson import SmithWilsonCurve
from esg.economy import Economy
from esg.indices.settings import IndexSettings
from esg.rates.settings import RateSettings
from esg.real_world import RealWorld
from esg.scenarios import Scenarios
from esg.simulation import Simulation

if TYPE_CHECKING:
    from esg.indices.bates import Bates
    from esg.indices.black_scholes import BlackScholes
    from esg.indices.growth_optimal import GrowthOptimal
    from esg.indices.heston import Heston
    from esg.indices.merton import Merton
    from esg.rates.black_karasinski import BlackKarasinski
    from esg.rates.black_karasinski_2f import BlackKarasinskiTwoFactor
    from esg.rates.cir import Cir
    from esg.rates.cir2_plus_plus import Cir2PlusPlus
    from esg.rates.cir_plus_plus import CirPlusPlus
    from esg.rates.deterministic import Deterministic
    from esg.rates.g2_plus_plus import G2PlusPlus
    from esg.rates.ho_lee import HoLee
    from esg.rates.hull_white import HullWhite
    from esg.rates.lmm import LiborMarketModel
    from esg.rates.lmm_plus import LiborMarketModelPlus
    from esg.rates.vasicek import Vasicek

__all__ = [
    "Bates",
    "BlackKarasinski",
    "BlackKarasinskiTwoFactor",
    "BlackScholes",
    "Cir",
    "Cir2PlusPlus",
    "CirPlusPlus",
    "Correlation",
    "Curve",
    "Deterministic",
    "Economy",
    "FlatCurve",
    "G2PlusPlus",
    "GrowthOptimal",
    "Heston",
    "HoLee",
    "HullWhite",
    "InputError",
    "LiborMarketModel",
    "LiborMarketModelPlus",
    "Merton",
    "RealWorld",
    "Scenarios",
    "Simulation",
    "SmithWilsonCurve",
    "TableCurve",
    "Vasicek",
    "read_eiopa",
]


def __getattr__(name: str) -> Any:
    """A model is imported from its catalogue on first use, so that a run loads only its own."""
    for choice in (RateSettings, IndexSettings):
        for model, home in choice.catalogue.items():
            if home.endswith(f":{name}"):
                return choice.model_class(model)
    raise AttributeError(f"module 'esg' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
