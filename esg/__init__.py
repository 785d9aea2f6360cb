"""Economic scenarios under Q and P, with their deflators. It knows nothing of insurance."""

from assumptions.errors import InputError
from esg.correlation import Correlation
from esg.curves.curve import Curve, FlatCurve, TableCurve
from esg.curves.eiopa import read_eiopa
from esg.curves.smith_wilson import SmithWilsonCurve
from esg.economy import Economy
from esg.indices.black_scholes import BlackScholes
from esg.rates.cir_plus_plus import CirPlusPlus
from esg.rates.deterministic import Deterministic
from esg.rates.hull_white import HullWhite
from esg.real_world import RealWorld
from esg.scenarios import Scenarios
from esg.simulation import Simulation

__all__ = [
    "BlackScholes",
    "CirPlusPlus",
    "Correlation",
    "Curve",
    "Deterministic",
    "Economy",
    "FlatCurve",
    "HullWhite",
    "InputError",
    "RealWorld",
    "Scenarios",
    "Simulation",
    "SmithWilsonCurve",
    "TableCurve",
    "read_eiopa",
]
