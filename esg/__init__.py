"""Economic scenarios under Q and P, with their deflators. It knows nothing of insurance."""

from typing import TYPE_CHECKING, Any

try:
    from assumptions.support.errors import InputError
except ModuleNotFoundError as error:
    if error.name != "assumptions.support":
        raise
    import assumptions

    raise ImportError(
        f"{assumptions.__file__} hides euroalm's package 'assumptions'. Rename that module, as in"
        " my_assumptions. Then start Python, or the notebook's kernel, again."
    ) from None

from esg.curves.curve import Curve, FlatCurve, TableCurve
from esg.curves.eiopa import read_eiopa
from esg.curves.smith_wilson import SmithWilsonCurve
from esg.generator.correlation import Correlation
from esg.generator.economy import Economy
from esg.generator.simulation import Simulation
from esg.indices.index_settings import IndexSettings
from esg.rates.rate_settings import RateSettings
from esg.real_world.risk_premiums import RealWorld
from esg.scenarios.paths import Scenarios

if TYPE_CHECKING:
    from esg.indices.bates import Bates
    from esg.indices.black_scholes import BlackScholes
    from esg.indices.growth_optimal import GrowthOptimal
    from esg.indices.heston import Heston
    from esg.indices.merton import Merton
    from esg.rates.deterministic import Deterministic
    from esg.rates.gaussian.g2_plus_plus import G2PlusPlus
    from esg.rates.gaussian.ho_lee import HoLee
    from esg.rates.gaussian.hull_white import HullWhite
    from esg.rates.gaussian.vasicek import Vasicek
    from esg.rates.lognormal.black_karasinski import BlackKarasinski
    from esg.rates.lognormal.black_karasinski_2f import BlackKarasinskiTwoFactor
    from esg.rates.market_model.lmm import LiborMarketModel
    from esg.rates.market_model.lmm_plus import LiborMarketModelPlus
    from esg.rates.square_root.cir import Cir
    from esg.rates.square_root.cir2_plus_plus import Cir2PlusPlus
    from esg.rates.square_root.cir_plus_plus import CirPlusPlus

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
