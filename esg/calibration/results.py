"""What a calibration gives back: the models, and how well they reprice their quotes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from assumptions.arrays import Floats
from esg.calibration.quotes import Quote
from esg.indices.model import IndexModel
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import implied_volatilities
from esg.rates.model import RateModel

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class IndexFit:
    """Calls struck at the forward, priced per unit of the index."""

    model: IndexModel
    fitted: bool
    expiries: Floats
    implied: Floats
    market_prices: Floats
    model_prices: Floats

    def rows(self) -> list[dict[str, float]]:
        keys = ("expiry", "implied_vol", "market_price", "model_price", "relative_error")
        errors = self.model_prices / self.market_prices - 1
        columns = (self.expiries, self.implied, self.market_prices, self.model_prices, errors)
        return [dict(zip(keys, row, strict=True)) for row in np.column_stack(columns).tolist()]


@dataclass(frozen=True)
class Calibration:
    """The error measures are unweighted, over the quotes whose weight is above 0.

    They are None where the study has no such quote.
    """

    rates: RateModel
    fitted: tuple[str, ...]
    quotes: tuple[Quote, ...]
    model_prices: Floats
    indices: Mapping[str, IndexFit]
    warnings: list[str]

    @property
    def model(self) -> str:
        return self.rates.name

    @property
    def parameters(self) -> dict[str, Any]:
        """The model's numbers, fitted or held, under their keys in `[rates]`."""
        return {name: getattr(self.rates, name) for name in self.rates.searches(self.rates.curve)}

    @property
    def mean_relative_error(self) -> float | None:
        gaps, market = self._gaps()
        return float(np.mean(gaps / market)) if len(gaps) else None

    @property
    def max_relative_error(self) -> float | None:
        gaps, market = self._gaps()
        return float(np.max(gaps / market)) if len(gaps) else None

    @property
    def relative_squared_error(self) -> float | None:
        """Armel and Planchet's measure: the sum of squared errors over that of squared prices."""
        gaps, market = self._gaps()
        return float(gaps @ gaps / (market @ market)) if len(gaps) else None

    @property
    def instruments(self) -> pd.DataFrame:
        """The repricing table."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def rows(self) -> list[dict[str, Any]]:
        options = SwapOptions([quote.instrument for quote in self.quotes], self.rates.curve)
        market = np.array([quote.price for quote in self.quotes])
        implied = [implied_volatilities(options, p, None) for p in (market, self.model_prices)]
        columns = (self.model_prices.tolist(), implied[0].tolist(), implied[1].tolist())
        return [
            {
                **vars(quote.instrument),
                "maturity": quote.instrument.maturity,
                "weight": quote.weight,
                "market_price": quote.price,
                "model_price": price,
                "relative_error": price / quote.price - 1,
                "market_normal_vol": market_volatility,
                "model_normal_vol": model_volatility,
            }
            for quote, price, market_volatility, model_volatility in zip(
                self.quotes, *columns, strict=True
            )
        ]

    def _gaps(self) -> tuple[Floats, Floats]:
        used = np.array([quote.weight > 0 for quote in self.quotes], dtype=bool)
        market = np.array([quote.price for quote in self.quotes])
        return np.abs(self.model_prices - market)[used], market[used]
