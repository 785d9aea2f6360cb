"""The `[sensitivities]` section."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, StrictBool, model_validator

from assumptions.support.errors import InputError, suggest
from assumptions.support.ranges import ANY, TERM, YEARS, Range
from assumptions.support.sections import Section

MOST_CELLS = 10_000
RATE_MOVE = Range(-0.1, 0.1, fraction=True)
Move = Annotated[float, RATE_MOVE] | None
Relative = Annotated[float, Range(-1, 3, fraction=True)] | None


def _level_or_points(given: Any) -> float | tuple[tuple[float, float], ...]:
    if not isinstance(given, list | tuple):
        return RATE_MOVE.check(given)
    if all(isinstance(point, list | tuple) and len(point) == 2 for point in given):
        points = {YEARS.check(maturity): RATE_MOVE.check(shift) for maturity, shift in given}
        if len(points) == len(given) > 0:
            return tuple(points.items())
    raise InputError.of("", "cases.not_a_shift", given=repr(given))


class SensitivityShock(Section):
    """Changes that no key of a study can express."""

    rates: Annotated[Any, PlainValidator(_level_or_points)] = None
    """Added to spot rates: one shift, or `[maturity, shift]` points joined by lines."""
    volatility_adjustment: Annotated[float, Range(-0.02, 0.02, fraction=True)] | None = None
    """Added to the VA: 0.001 is 10 bp."""
    ultimate_forward_rate: Annotated[float, Range(-0.03, 0.03, fraction=True)] | None = None
    """Added to the UFR."""
    rate_volatility: Relative = None
    """A relative change in the rate model's volatilities: 0.1 is 10% more."""
    equity_volatility: Relative = None
    """A relative change in the volatility of equity."""
    property_volatility: Relative = None
    """A relative change in the volatility of property."""
    equity: Relative = None
    """A relative change in the market value of equity, units included."""
    property: Relative = None
    """The same for property."""
    spreads: Move = None
    """Added to the yield of every bond and bond fund, in units too."""
    sovereign_spreads: Move = None
    """The same for sovereign bonds alone."""
    corporate_spreads: Move = None
    """The same for corporate bonds alone."""
    lapses: Relative = None
    """A relative change in surrender rates. They fall by 20 points at most."""
    mortality: Relative = None
    """A relative change in death rates."""
    profit_share: Annotated[float, Range(-1, 1, fraction=True)] | None = None
    """Added to the share of the contracts that have one."""


def _dotted(given: Any) -> Any:
    """Flatten what TOML nests: a.b = 1 and "a.b" = 1 both give the key "a.b"."""
    if not isinstance(given, Mapping):
        raise InputError.of("", "cases.not_keys", given=repr(given))
    found: dict[str, Any] = {}
    for key, value in given.items():
        if isinstance(value, Mapping) and value and "." not in key:
            found |= {f"{key}.{inner}": leaf for inner, leaf in _dotted(value).items()}
        else:
            found[key] = value
    return found


Values = Annotated[dict[str, Any], BeforeValidator(_dotted)]
Numbers = Annotated[dict[str, Annotated[float, ANY]], BeforeValidator(_dotted)]
Lists = Annotated[dict[str, tuple[Any, ...]], BeforeValidator(_dotted)]


class SensitivityCase(Section):
    """One sensitivity."""

    name: str
    """Its name in the results, and for `--only`."""
    set: Values = Field(default_factory=dict)
    """New values, by dotted study key, or by a table's key and a numeric column."""
    add: Numbers = Field(default_factory=dict)
    """Amounts to add: `{ "portfolio.contracts.guaranteed_rate" = 0.0025 }`."""
    multiply: Numbers = Field(default_factory=dict)
    """Factors: `{ "expenses.per_contract" = 1.2 }`."""
    remove: tuple[str, ...] = ()
    """Keys or sections to leave out."""
    shock: SensitivityShock = SensitivityShock.model_construct()
    """Moves that no key can say."""
    reprice_bonds: StrictBool = False
    """Whether bonds' market values follow a curve that the keys change."""

    @property
    def keys(self) -> list[str]:
        return [*self.remove, *self.set, *self.add, *self.multiply]

    @property
    def holds_models(self) -> bool:
        """Whether the models keep their parameters, so that at most their starting curve moves."""
        shock = self.shock
        scaled = (shock.rate_volatility, shock.equity_volatility, shock.property_volatility)
        return not (self.keys or any(scaled))

    @model_validator(mode="after")
    def _changes_each_key_once(self) -> Self:
        _refuse_repeats(self.keys, "changed_twice")
        return self


class GridSettings(Section):
    """Each list of values is an axis, and so is each list of cases under `axes`."""

    name: str
    """Its name in the results, and for `--only`."""
    axes: dict[str, tuple[SensitivityCase, ...]] = Field(default_factory=dict)
    """By name, a list of cases that makes one axis."""
    set: Lists = Field(default_factory=dict)
    """By key, a list of values. Each list is an axis."""
    add: Lists = Field(default_factory=dict)
    """By key, a list of amounts to add."""
    multiply: Lists = Field(default_factory=dict)
    """By key, a list of factors."""
    shock: Lists = Field(default_factory=dict)
    """By shock, a list of sizes."""

    def levels(self) -> dict[str, tuple[SensitivityCase, ...]]:
        """Every axis, by its name."""
        found = list(self.axes.items())
        for verb, sign in (("set", ""), ("add", " +"), ("multiply", " x"), ("shock", " shock")):
            for key, values in getattr(self, verb).items():
                cases = (SensitivityCase.parse({"name": _label(x), verb: {key: x}}) for x in values)
                found.append((key + sign, tuple(cases)))
        _refuse_repeats([name for name, _ in found], "two_axes")
        return dict(found)

    @model_validator(mode="after")
    def _has_distinct_cells(self) -> Self:
        axes = self.levels()
        if not axes or not all(axes.values()):
            raise InputError.of("", "cases.no_cell")
        if (cells := math.prod(map(len, axes.values()))) > MOST_CELLS:
            raise InputError.of("", "cases.too_many_cells", cells=cells, most=MOST_CELLS)
        moved: list[str] = []
        for name, cases in axes.items():
            _refuse_repeats([case.name for case in cases], "twice_on_axis", axis=name)
            moved += {key for case in cases for key in (*case.keys, *case.shock.model_fields_set)}
        _refuse_repeats(moved, "on_two_axes")
        return self


def _label(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


class ReverseSettings(Section):
    """A reverse stress."""

    shock: str
    """The name of any key of a case's `shock`, such as `equity`."""
    coverage_ratio: Annotated[float, Range(0, 10, fraction=True)] = 1.0
    """The coverage that is sought: 1.2 is 120%."""
    limit: Annotated[float, ANY] | None = None
    """The furthest size to try. Its sign is the direction."""

    @model_validator(mode="after")
    def _names_a_shock(self) -> Self:
        if self.shock not in (known := SensitivityShock.known_keys()):
            suggestion = suggest(self.shock, known)
            raise InputError.of("shock", "cases.unknown", name=self.shock, suggestion=suggestion)
        if self.limit == 0:
            raise InputError.of("limit", "cases.no_direction")
        if self.limit is not None:
            SensitivityShock.parse({self.shock: self.limit}, "limit")
        return self


class SensitivitySettings(Section):
    """The `[sensitivities]` section."""

    defaults: StrictBool = True
    """Whether the default set runs beside your own cases."""
    recalibrate: StrictBool = False
    """Whether the models are fitted again after a `shock` to the curve."""
    key_rates: tuple[Annotated[float, TERM], ...] = (2.0, 5.0, 10.0, 20.0, 30.0)
    """The key maturities, in years."""
    cases: tuple[SensitivityCase, ...] = ()
    """Your own sensitivities."""
    grids: tuple[GridSettings, ...] = ()
    """Every combination of several changes."""
    reverse: tuple[ReverseSettings, ...] = ()
    """Reverse stresses, which `--solvency` runs."""

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        names = [case.name for case in self.cases] + [grid.name for grid in self.grids]
        _refuse_repeats(names, "two_sensitivities")
        _refuse_repeats(list(self.key_rates), "twice_in_key_rates")
        return self


def _refuse_repeats(names: list[Any], entry: str, **figures: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError.of("", f"cases.{entry}", name=repr(name), **figures)
