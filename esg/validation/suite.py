"""Every test, run on a source of scenarios, and the verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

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
from esg.validation import coverage
from esg.validation.bands import BandOutcome, BandTally, Sample
from esg.validation.checks import credit, drivers, martingales, parity, repricing
from esg.validation.checks.repricing import Repriced
from esg.validation.checks.strays import Strays
from esg.validation.market import verdict
from esg.validation.market.options import MarketOptions, Volatility
from esg.validation.market.quotes import NO_MARKET, Market
from esg.validation.observations import Observations
from esg.validation.validation_settings import Tolerances, ValidationSettings

# A check turns a block of paths into samples whose means are known. To add a test, list it here.
Check = Callable[[Scenarios, Curve, Provenance], Iterator[Sample]]
CHECKS: tuple[Check, ...] = (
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
MARKET_SHARE = 0.1  # of the level, for the sampling error of the market's options
FEWEST_SCENARIOS = 20
FAILED_TESTS = "validation.failed_tests"


class Leak(NamedTuple):
    """What a gap in one class of assets is worth to a fund, in euros.

    `leak` is the mean deflated gain on the fund's holdings, which should be 0. `best_estimate` is
    the part that reaches policyholders: the plain best estimate, less what it is with no such gap.
    """

    name: Notice
    leak: float
    standard_error: float
    best_estimate: float


class Adjustment(NamedTuple):
    """The largest change that the martingale adjustment makes to a series, and its year."""

    name: Notice
    change: float
    year: int


@dataclass(frozen=True)
class Validation(Tabular):
    """The tests of a set of scenarios, and their verdict.

    Only `tests` decide the verdict. `not_tested` says what it does not cover.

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
        group_size: How many scenarios in a row depend on each other, as stated or as found.
        tolerances: On the `mean` and the `worst` gap to the market, and on a `drift`.
        market_tests: Each kind of quoted option against the market, in the form of `tests`.
        market_decides: Whether those are among `tests`. If not, a miss only warns.
        volatilities: Each quoted option's volatility, on the market and in the scenarios, with
            its interval. Where nothing is quoted, those of a few options at the money.
        not_tested: The dates, options and correlations that no test reached.
        leaks: By class of assets, the fund's `leak` in euros, its `standard_error`, and what it
            adds to the plain `best_estimate`.
        adjustments: With `run.martingale_adjustment`, each series' largest `change` and its `year`.
            Everything else is of the scenarios before that adjustment.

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
    group_size: int
    tolerances: Tolerances
    market_tests: list[BandOutcome]
    market_decides: bool
    volatilities: list[Volatility]
    not_tested: list[Notice]
    leaks: list[Leak] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)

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
    """Put a study's warnings first, less those that send the user to this very validation."""
    earlier = [each for each in warnings if each.code not in (FAILED_TESTS, coverage.PARTLY_TESTED)]
    return replace(found, warnings=list(dict.fromkeys([*earlier, *found.warnings])))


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
    market: Market = NO_MARKET,
    settings: ValidationSettings | None = None,
    from_file: bool = False,
) -> Validation:
    """Test `source` up to `horizon`, on bonds of at most `longest_tenor` years.

    A miss of the `market` fails if the scenarios come `from_file`, or if `settings` give a
    tolerance. Otherwise it warns: the user chose the model and its fit.
    """
    Range(0.001, 0.5, fraction=True).check(level, "level")
    if source.is_random and source.count < FEWEST_SCENARIOS:
        figures = {"count": source.count, "fewest": FEWEST_SCENARIOS}
        raise InputError.of("run.scenarios", "validation.too_few_to_test", **figures)
    settings, curve = settings or ValidationSettings(), source.curve
    tenor = longest_tenor or longest_tenor_tested(claims)
    options = MarketOptions(market, source, horizon, tenor)
    tally = prices = given = None
    is_foreign = from_file and not claims.models
    observed, strays = Observations(), Strays(source.measure)
    for paths in blocks_of(source, horizon, tenor, spread):
        with np.errstate(all="ignore"):  # a value that is not finite fails its test
            observed.add(paths)
            given = given or martingales.given_maturities(paths, curve)
            samples, payoffs = _samples(paths, curve, claims, given), [options.payoffs(paths)]
            tally = tally or BandTally(samples, source.group_size)
            prices = prices or BandTally(payoffs, source.group_size)
            tally.add(samples)
            prices.add(payoffs)
            if is_foreign:
                long = martingales.bonds(paths, curve, martingales.long_tenors(given, curve))
                strays.add([*samples, *long])
    assert tally is not None
    assert prices is not None
    with np.errstate(all="ignore"):
        outcomes = tally.judge(level * (1 - MARKET_SHARE), settings.drift_tolerance)
        outcomes = parity.where_needed(outcomes)
        volatilities = options.volatilities(prices.judge(level * MARKET_SHARE)[0])
        correlations = observed.correlations
    warnings = coverage.skewed(parity.as_covered(outcomes), horizon)
    warnings += coverage.out_of_reach(claims, horizon, tenor)
    if from_file:
        outcomes, adjusted = coverage.without_adjusted(outcomes)
        warnings += adjusted
    tests = {test.name: test for test in outcomes}
    against_market = verdict.market_tests(volatilities, settings)
    market_decides = from_file or settings.sets_tolerance
    untested = coverage.untested(parity.as_covered(outcomes), horizon)
    untested += verdict.untested(volatilities, claims, bool(correlations))
    untested += verdict.too_noisy(against_market, volatilities, settings)
    if is_foreign:
        outcomes.append(strays.outcome)
    quotes = repricing.volatilities(claims.quotes, tests.get(repricing.QUOTES), curve)
    return Validation(
        models=claims.model_names,
        measure=source.measure,
        scenarios=source.count,
        level=level,
        tests=[*outcomes, *(against_market if market_decides else [])],
        quotes=quotes or verdict.as_repriced(volatilities, curve),
        smile=repricing.volatilities(claims.smile, tests.get(repricing.SMILE), curve),
        correlations=correlations,
        negative_rates=observed.negative_rates,
        explosive_rates=observed.explosive_rates,
        warnings=warnings + verdict.warnings(against_market, volatilities, claims, market_decides),
        group_size=source.group_size,
        tolerances=settings.tolerances,
        market_tests=against_market,
        market_decides=market_decides,
        volatilities=volatilities,
        not_tested=untested,
    )


def _samples(paths: Scenarios, curve: Curve, claims: Provenance, given: list[int]) -> list[Sample]:
    """Programs read the tests by their place, so a new one goes last."""
    usual, long = martingales.usual_tenors(given), martingales.long_tenors(given, curve)
    samples = [
        *martingales.deflator(paths, curve, claims),
        *martingales.bonds(paths, curve, usual),
        *(each for check in CHECKS for each in check(paths, curve, claims)),
        *martingales.yearly_bond_returns(paths, curve, usual, given),
        *martingales.yearly_linked_returns(paths, curve),
        *martingales.yearly_bond_returns(paths, curve, long, given),
    ]
    return [*samples, martingales.pooled(samples), *parity.receivers(paths, curve, claims)]
