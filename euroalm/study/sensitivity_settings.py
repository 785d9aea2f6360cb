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
    """Changes that no key of a study can express. A `Move` is added; a `Relative` 0.1 is +10%."""

    rates: Annotated[Any, PlainValidator(_level_or_points)] = None
    volatility_adjustment: Annotated[float, Range(-0.02, 0.02, fraction=True)] | None = None
    ultimate_forward_rate: Annotated[float, Range(-0.03, 0.03, fraction=True)] | None = None
    rate_volatility: Relative = None
    equity_volatility: Relative = None
    property_volatility: Relative = None
    equity: Relative = None
    property: Relative = None
    spreads: Move = None
    sovereign_spreads: Move = None
    corporate_spreads: Move = None
    lapses: Relative = None
    mortality: Relative = None
    profit_share: Annotated[float, Range(-1, 1, fraction=True)] | None = None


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
    """One sensitivity. With `reprice_bonds`, market values follow a curve that its keys change."""

    name: str
    set: Values = Field(default_factory=dict)
    add: Numbers = Field(default_factory=dict)
    multiply: Numbers = Field(default_factory=dict)
    remove: tuple[str, ...] = ()
    shock: SensitivityShock = SensitivityShock.model_construct()
    reprice_bonds: StrictBool = False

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
    axes: dict[str, tuple[SensitivityCase, ...]] = Field(default_factory=dict)
    set: Lists = Field(default_factory=dict)
    add: Lists = Field(default_factory=dict)
    multiply: Lists = Field(default_factory=dict)
    shock: Lists = Field(default_factory=dict)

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
    """A reverse stress. `limit` is the furthest size to try, and its sign is the direction."""

    shock: str
    coverage_ratio: Annotated[float, Range(0, 10, fraction=True)] = 1.0
    limit: Annotated[float, ANY] | None = None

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
    """`recalibrate` fits the models again after a shock to the curve; otherwise they are held."""

    defaults: StrictBool = True
    recalibrate: StrictBool = False
    key_rates: tuple[Annotated[float, TERM], ...] = (2.0, 5.0, 10.0, 20.0, 30.0)
    cases: tuple[SensitivityCase, ...] = ()
    grids: tuple[GridSettings, ...] = ()
    reverse: tuple[ReverseSettings, ...] = ()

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
