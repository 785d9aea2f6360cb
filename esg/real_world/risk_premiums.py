"""The `[real_world]` section: what P adds to Q."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from assumptions.support.errors import InputError
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from esg.real_world.stochastic_risk_price import StochasticRiskPrice
from esg.scenarios.paths import INDICES

PREMIUM = Range(-0.25, 0.25, fraction=True)
RISK_PRICE = Range(-1, 1, fraction=True)
RATE_KEYS = ("rate_risk_price", "long_run_excess_return", "stochastic_risk_price")

# Without these in common, two runs share neither their dates nor their random numbers.
_SHARED_WITH_Q = ("format", "valuation_date", "horizon", "run", "scenarios", "real_world")


class RealWorld(Section):
    """The risk premiums that P adds to Q: the `[real_world]` section. With none, P is Q.

    Give at most one of the three keys on rates, and a premium or a drift for each index. Returns
    are continuously compounded.

    Args:
        rate_risk_price: Lambda. Negative: rates are lower under P, and bonds earn a premium. For
            Gaussian and market models it is a return per unit of risk, such as -0.1. For a CIR
            factor x, that return is lambda sqrt(x) / sigma.
        long_run_excess_return: For `cir++`: lambda is set so that the growth-optimal asset earns
            this log return above the forwards in the long run. Of two roots, the one nearer 0 is
            taken. Below 0 there is none, and the closest fit is used, with a warning.
        stochastic_risk_price: A price of rate risk whose size follows a square-root process. It is
            independent of the market, is held through each year, and works with every rate model.
        equity_premium: Equity's expected return above the short rate.
        property_premium: The same for property.
        equity_drift: In place of the premium: equity's expected total return, whatever rates do.
        property_drift: The same for property.
        credit_risk_price: The mean under P of the credit cycle's own yearly shock. Negative: fewer
            defaults.
        sovereign_risk_price: The same for the cycle of sovereign spreads.
        inflation_risk_price: The same for the price index. Negative: prices rise less than under Q.
        overrides: Study keys that take another value under P: `{ "lapse.dynamic" = "onc-min" }`.

    Example:
        >>> world = RealWorld(equity_premium=0.04, overrides={"equity": {"volatility": 0.15}})
        >>> world.premium("equity"), world.changes()
        (0.04, {'equity.volatility': 0.15})
    """

    rate_risk_price: Annotated[float, RISK_PRICE] = 0.0
    long_run_excess_return: Annotated[float, PREMIUM] | None = None
    stochastic_risk_price: StochasticRiskPrice | None = None
    equity_premium: Annotated[float, PREMIUM] = 0.0
    property_premium: Annotated[float, PREMIUM] = 0.0
    equity_drift: Annotated[float, PREMIUM] | None = None
    property_drift: Annotated[float, PREMIUM] | None = None
    credit_risk_price: Annotated[float, RISK_PRICE] = 0.0
    sovereign_risk_price: Annotated[float, RISK_PRICE] = 0.0
    inflation_risk_price: Annotated[float, RISK_PRICE] = 0.0
    overrides: dict[str, Any] = Field(default_factory=dict)

    @field_validator("overrides", mode="before")
    @classmethod
    def _overrides_leave_the_run_alone(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            raise InputError.of("", "real_world.not_overrides", given=given)
        for key in given:
            if str(key).partition(".")[0] in _SHARED_WITH_Q:
                raise InputError.of(key, "real_world.shared_key")
        return given

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        for keys in [self.given(*RATE_KEYS), *map(self.index_keys, INDICES)]:
            if len(keys) > 1:
                may_be_zero = keys[0] != "long_run_excess_return"
                entry = "real_world.decided_or_zero" if may_be_zero else "real_world.decided"
                raise InputError.of(keys[0], entry, key=keys[1])
        return self

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that make P differ from Q."""
        return [key for key in keys if getattr(self, key) != RealWorld.model_fields[key].default]

    def index_keys(self, index: str) -> list[str]:
        """The keys that give `index` a premium or a drift: one at most."""
        return self.given(f"{index}_premium", f"{index}_drift")

    def premium(self, index: str) -> float:
        """The expected return of `index` above the short rate; 0 if none is given."""
        return float(getattr(self, f"{index}_premium"))

    def risk_price(self, driver: str) -> float:
        """The price of a driver's risk, such as "credit"; 0 for a driver with no such key."""
        return float(getattr(self, f"{driver}_risk_price", 0.0))

    def drift(self, index: str) -> float | None:
        """The whole expected return of `index`, if it is given."""
        return getattr(self, f"{index}_drift")

    def steps(self) -> list[dict[str, Any]]:
        """The overrides in the study's order, as dotted keys. A section's keys move together."""
        return [
            {f"{name}.{key}": value for key, value in given.items()}
            if isinstance(given, Mapping) and "." not in name
            else {name: given}
            for name, given in self.overrides.items()
            if given != {}
        ]

    def changes(self) -> dict[str, Any]:
        """Every dotted study key that takes another value under P."""
        return {key: value for step in self.steps() for key, value in step.items()}
