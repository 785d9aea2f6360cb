"""What a calibration gives back: the models, and how well they reprice their quotes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from assumptions.support.arrays import Flags, Floats
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from esg.calibration.quotes.call_quotes import Calls
from esg.calibration.quotes.rate_quotes import Quote
from esg.indices.model import IndexModel
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import implied_volatilities, normal_volatilities
from esg.rates.model import RateModel

if TYPE_CHECKING:
    import pandas as pd

    from esg.calibration.credit_fit import CreditFit


@dataclass(frozen=True)
class IndexFit:
    """An index model beside the calls that it is fitted to.

    Attributes:
        model: The model, with its fitted parameters.
        fitted: The names of the parameters that the calls gave.
        calls: Their expiries, strikes, quoted volatilities and weights.
        model_prices: The model's price of each call, as a share of the forward.
        used: Whether each call entered the fit.
    """

    model: IndexModel
    fitted: tuple[str, ...]
    calls: Calls
    model_prices: Floats
    used: Flags

    @property
    def parameters(self) -> dict[str, Any]:
        return dict(self.model)

    @property
    def model_volatilities(self) -> Floats:
        """Black's implied volatility of each of the model's prices."""
        return self.calls.implied_by(self.model_prices)

    def rows(self) -> list[dict[str, float]]:
        """The repricing table, as one dictionary for each call."""
        columns = {
            "expiry": self.calls.expiries,
            "forward_strike": self.calls.strikes,
            "implied_vol": self.calls.implied,
            "model_implied_vol": self.model_volatilities,
            "market_price": self.calls.prices,
            "model_price": self.model_prices,
            "relative_error": self.model_prices / self.calls.prices - 1,
        }
        rows = np.column_stack(list(columns.values())).tolist()
        return [dict(zip(columns, row, strict=True)) for row in rows]


@dataclass(frozen=True)
class Calibration(Tabular):
    """The fitted models, and how well they reprice.

    The measures of error are unweighted, over the quotes on rates whose weight is above 0. They are
    None where the study has no such quote.

    Attributes:
        rates: The rate model, with its fitted parameters.
        fitted: The names of the parameters that the quotes gave.
        quotes: The caps, floors and swaptions, with their market prices.
        model_prices: The model's price of each quote, per unit notional.
        indices: The fit of each index that has calls, by its name.
        warnings: What to know before relying on the fit.
        credit: The fit to spreads, where the study has `[credit]`.
        negative_rate_share: The share of one-year rates below 0, over all year ends to the horizon,
            where the study sets `calibration.max_negative_share`.

    Example:
        >>> import euroalm
        >>> result = euroalm.calibrate(euroalm.load("demo", {"rates": {"model": "hull-white"}}))
        >>> list(result.parameters), len(result.instruments) == len(result.quotes)
        (['mean_reversion', 'volatility'], True)
    """

    _shown = ("model", "mean_relative_error", "parameters", "instruments")

    rates: RateModel
    fitted: tuple[str, ...]
    quotes: tuple[Quote, ...]
    model_prices: Floats
    indices: Mapping[str, IndexFit]
    warnings: list[Notice]
    credit: CreditFit | None = None
    negative_rate_share: float | None = None

    @property
    def model(self) -> str:
        """The rate model's name."""
        return self.rates.name

    @property
    def parameters(self) -> dict[str, Any]:
        """The model's numbers, fitted or held, under their keys in `[rates]`."""
        shown = {*self.rates.searches(self.rates.curve), "shift"}
        return {name: value for name, value in self.rates.parameters.items() if name in shown}

    @property
    def mean_relative_error(self) -> float | None:
        """The mean of |model price - market price| / market price."""
        gaps, market = self._gaps()
        return float(np.mean(gaps / market)) if len(gaps) else None

    @property
    def max_relative_error(self) -> float | None:
        """The largest of |model price - market price| / market price."""
        gaps, market = self._gaps()
        return float(np.max(gaps / market)) if len(gaps) else None

    @property
    def relative_squared_error(self) -> float | None:
        """Armel and Planchet's measure: the sum of squared errors over that of squared prices."""
        gaps, market = self._gaps()
        return float(gaps @ gaps / (market @ market)) if len(gaps) else None

    @cached_property
    def normal_volatilities(self) -> tuple[Floats, Floats]:
        """The market's and the model's normal volatility, for each quote."""
        options = SwapOptions([quote.instrument for quote in self.quotes], self.rates.study_curve)
        market = np.array([quote.price for quote in self.quotes])
        return normal_volatilities(options, market), normal_volatilities(options, self.model_prices)

    @property
    def mean_volatility_error(self) -> float | None:
        """The mean of |model's normal volatility - market's|: 0.0005 is 5 bp."""
        gaps = self._volatility_gaps()
        return float(gaps.mean()) if len(gaps) else None

    @property
    def max_volatility_error(self) -> float | None:
        """The largest of |model's normal volatility - market's|."""
        gaps = self._volatility_gaps()
        return float(gaps.max()) if len(gaps) else None

    @property
    def instruments(self) -> pd.DataFrame:
        """The repricing table."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def rows(self) -> list[dict[str, Any]]:
        """The repricing table, as one dictionary for each quote."""
        options = SwapOptions([quote.instrument for quote in self.quotes], self.rates.study_curve)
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
                "normal_vol_error": model_volatility - market_volatility,
            }
            for quote, price, market_volatility, model_volatility in zip(
                self.quotes, *columns, strict=True
            )
        ]

    def _volatility_gaps(self) -> Floats:
        market, model = self.normal_volatilities
        return np.abs(model - market)[[quote.weight > 0 for quote in self.quotes]]

    def _gaps(self) -> tuple[Floats, Floats]:
        used = np.array([quote.weight > 0 for quote in self.quotes], dtype=bool)
        market = np.array([quote.price for quote in self.quotes])
        return np.abs(self.model_prices - market)[used], market[used]
