"""What Armel and Planchet's two papers print of their models and their best estimates."""

from __future__ import annotations

from typing import NamedTuple

from esg.curves.curve import Curve
from esg.rates.square_root.cir2_plus_plus import Cir2PlusPlus
from esg.rates.square_root.cir_plus_plus import CirPlusPlus
from reports.papers.rows import read_printed

STARTS = (0.004, 0.01, 0.02)
CIR = ("mean_reversion", "long_run_level", "volatility")
CIR2 = tuple(f"{name}_{factor}" for factor in (1, 2) for name in CIR)
CIR2_STARTS = {"initial_value_1": 0.005, "initial_value_2": 0.005}
AMOUNTS = {
    "net_of_expenses": "net of expenses",
    "expenses": "expenses",
    "best_estimate": "best estimate",
}


class Market(NamedTuple):
    """What a model was fitted to."""

    quotes: str
    shift: float

    def __str__(self) -> str:
        return f"{self.quotes}, shift {100 * self.shift:g}%"


MARKETS = [Market(kind, shift) for kind in ("caps", "swaptions") for shift in (0.004, 0.01, 0.02)]


def by_market(suffix: str, *lines: str) -> dict[Market, list[str]]:
    """A table with one line of printed figures for each of `MARKETS`."""
    rows = [[f"{figure}{suffix}" for figure in line.split()] for line in lines]
    return dict(zip(MARKETS, rows, strict=True))


# CIR paper, tables 1 and 2: k, theta, sigma and the relative squared error, for each of STARTS.
CIR_FITS = by_market(
    "%",
    "1.95 99.39 2.57 1.05   2.91 99.22 2.10 1.19   3.89  99.16 1.81 1.35",
    "2.20 98.77 3.68 1.00   3.12 99.98 3.06 1.15   4.09  99.24 2.68 1.34",
    "2.62 99.05 5.45 0.88   3.45 99.34 4.69 1.03   4.37  99.24 4.14 1.21",
    "2.63 99.95 5.76 2.92   2.99 99.99 5.31 3.19   3.45 100.00 4.87 3.60",
    "3.52 99.97 7.05 3.45   3.85 99.99 6.65 3.73   4.31 100.00 6.20 4.15",
    "4.95 99.90 9.53 4.89   5.19 99.96 9.16 5.16   5.50  99.98 8.70 5.60",
)
# Its table 3: k, theta and sigma of each factor, then the error.
CIR2_FITS = by_market(
    "%",
    "2.39 101.05 1.58   2.41 101.05 1.58   0.83",
    "2.38  98.49 1.62   2.65  97.14 2.49   0.94",
    "2.41 100.00 3.20   2.41 100.00 3.20   0.76",
    "3.00 100.39 3.99   3.00 100.63 4.00   3.25",
    "3.55  92.51 4.89   3.51  98.29 5.01   3.71",
    "2.93  97.08 7.72   2.96 101.20 6.68   5.47",
)
# Its tables 6 and 7: the `AMOUNTS` under Q.
CIR_VALUES = by_market(
    " M",
    "82.62 7.92 90.54",
    "82.66 7.89 90.55",
    "83.03 7.85 90.89",
    "83.58 7.89 91.47",
    "83.94 7.83 91.78",
    "84.67 7.70 92.37",
)
CIR2_VALUES = by_market(
    " M",
    "82.63 7.93 90.56",
    "82.99 7.94 90.94",
    "82.85 7.89 90.74",
    "83.12 7.82 90.94",
    "84.44 7.86 92.30",
    "84.32 7.74 92.05",
)


def cir_fit(market: Market, start: float) -> list[str]:
    first = 4 * STARTS.index(start)
    return CIR_FITS[market][first : first + 4]


def _numbers(names: tuple[str, ...], printed: list[str]) -> dict[str, float]:
    return {name: read_printed(each)[0] for name, each in zip(names, printed[:-1], strict=True)}


def published_cir(market: Market, curve: Curve, start: float = 0.01) -> CirPlusPlus:
    parameters = _numbers(CIR, cir_fit(market, start))
    return CirPlusPlus.parse({**parameters, "initial_value": start, "curve": curve})


def published_cir2(market: Market, curve: Curve) -> Cir2PlusPlus:
    """Not checked, as some long-run levels pass the 100% that a study accepts."""
    parameters = _numbers(CIR2, CIR2_FITS[market]) | CIR2_STARTS
    return Cir2PlusPlus.model_construct(None, curve=curve, **parameters)
