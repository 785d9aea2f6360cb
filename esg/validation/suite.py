"""Every test, run on a source of scenarios, and the verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from assumptions.support.errors import InputError
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from esg.curves.curve import Curve
from esg.generator.provenance import Provenance
from esg.scenarios.paths import (
    BlockMap,
    Measure,
    Scenarios,
    ScenarioSource,
    blocks_of,
    one_by_one,
)
from esg.validation import credit, drivers, martingales, repricing
from esg.validation.bands import BandOutcome, BandTally, Sample
from esg.validation.observations import Observations
from esg.validation.repricing import Repriced

# A check turns a block of paths into samples whose means are known. To add a test, list it here.
Check = Callable[[Scenarios, Curve, Provenance], Iterator[Sample]]
CHECKS: tuple[Check, ...] = (
    martingales.deflator,
    martingales.bonds,
    martingales.indices,
    martingales.yearly_returns,
    martingales.linked_bonds,
    credit.risky_bonds,
    credit.yearly_returns,
    repricing.options,
    drivers.correlations,
    drivers.normality,
    drivers.independence,
)
LEVEL = 0.01
FEWEST_SCENARIOS = 20
FAILED_TESTS = "validation.failed_tests"


@dataclass(frozen=True)
class Validation(Tabular):
    """The tests of a set of scenarios, and their verdict.

    Only `tests` decide the verdict. The figures from `quotes` on are reported, and not tested.

    Attributes:
        models: The names of the models that made the scenarios.
        measure: "Q" or "P".
        scenarios: How many were tested.
        level: The chance that correct scenarios fail any of the tests.
        tests: Each test's name, its verdict, and its points with their bands.
        quotes: The quoted options' normal volatilities: market, model and simulated.
        smile: The same for swaptions on both sides of the money, with no market figure.
        correlations: Those that prices show, by pair of series.
        negative_rates: The share of one-year rates under 0, in years 1 to the horizon.
        explosive_rates: Likewise for rates above 30%.
        warnings: About the study, and about points that could not be tested.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 256, "horizon": 5})
        >>> first = euroalm.validate(study).tests[0]
        >>> first.name, first.passed, first.points[0].label, first.points[0].expected
        ('deflator', True, 'year 1', 1.0)
    """

    _shown = ("passed", "measure", "scenarios", "verdicts")

    models: list[str]
    measure: Measure
    scenarios: int
    level: float
    tests: list[BandOutcome]
    quotes: list[Repriced]
    smile: list[Repriced]
    correlations: Mapping[Notice, float]
    negative_rates: list[float]
    explosive_rates: list[float]
    warnings: list[Notice]

    @property
    def passed(self) -> bool:
        """Whether every test passes."""
        return all(test.passed for test in self.tests)

    @property
    def verdicts(self) -> dict[str, bool]:
        """Whether each test passes, by its name."""
        return {test.name: test.passed for test in self.tests}

    @property
    def market_gap(self) -> float | None:
        """The mean absolute gap between the model's normal volatilities and the market's."""
        gaps = [abs(row.model - row.market) for row in self.quotes]
        return float(np.nanmean(gaps)) if np.isfinite(gaps).any() else None


def with_study_warnings(found: Validation, warnings: Sequence[Notice]) -> Validation:
    """Put a study's warnings first, less the one that sends the user to this very validation."""
    earlier = [warning for warning in warnings if warning.code != FAILED_TESTS]
    return replace(found, warnings=[*earlier, *found.warnings])


def longest_tenor_tested(claims: Provenance) -> int:
    swaptions = [each.instrument for each in claims.quotes if each.instrument.kind == "swaption"]
    return round(max([*martingales.BOND_TENORS, *(each.tenor for each in swaptions)]))


def validate_scenarios(
    source: ScenarioSource,
    claims: Provenance,
    horizon: int,
    longest_tenor: int | None = None,
    level: float = LEVEL,
    spread: BlockMap = one_by_one,
) -> Validation:
    """Test `source` up to `horizon`, on bonds of at most `longest_tenor` years."""
    Range(0.001, 0.5, fraction=True).check(level, "level")
    if source.is_random and source.count < FEWEST_SCENARIOS:
        fault = f"{source.count} scenarios are too few to test"
        raise InputError("run.scenarios", fault, f"Give at least {FEWEST_SCENARIOS}.")
    tenor = longest_tenor or longest_tenor_tested(claims)
    tally, observed = None, Observations()
    for paths in blocks_of(source, horizon, tenor, spread):
        with np.errstate(all="ignore"):  # a value that is not finite fails its test
            observed.add(paths)
            samples = [each for check in CHECKS for each in check(paths, source.curve, claims)]
            tally = tally or BandTally(samples, source.group_size)
            tally.add(samples)
    assert tally is not None
    with np.errstate(all="ignore"):
        tests = {test.name: test for test in tally.judge(level)}
        correlations = observed.correlations
    quotes = repricing.volatilities(claims.quotes, tests.get(repricing.QUOTES), source.curve)
    return Validation(
        models=claims.model_names,
        measure=source.measure,
        scenarios=source.count,
        level=level,
        tests=list(tests.values()),
        quotes=quotes,
        smile=repricing.volatilities(claims.smile, tests.get(repricing.SMILE), source.curve),
        correlations=correlations,
        negative_rates=observed.negative_rates,
        explosive_rates=observed.explosive_rates,
        warnings=_skewed(list(tests.values())) + _out_of_reach(claims, horizon, tenor),
    )


def _skewed(tests: Sequence[BandOutcome]) -> list[Notice]:
    parts = []
    for test in tests:
        if skewed := [point for point in test.points if not point.trusted]:
            outside = sum(not point.inside for point in skewed)
            doubt = Notice("validation.outside_band", count=outside) if outside else ""
            first, figures = skewed[0].label, {"test": test.name, "count": len(skewed)}
            if first.code == "common.year" and not outside:  # French words this case its own way
                parts.append(Notice("validation.skewed_years", **figures, **first.figures))
            else:
                parts.append(
                    Notice("validation.skewed_points", **figures, first=first, outside=doubt)
                )
    return [Notice("validation.too_skewed", tests=parts)] if parts else []


def _out_of_reach(claims: Provenance, horizon: int, tenor: int) -> list[Notice]:
    quoted = [each.instrument for each in claims.quotes if each.market_price is not None]
    left = [each for each in quoted if not repricing.can_be_priced(each, horizon, tenor)]
    if not left:
        return []
    return [
        Notice(
            "validation.options_out_of_reach",
            count=len(left),
            quoted=len(quoted),
            example=left[0].name,
        )
    ]
