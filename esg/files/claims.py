"""What a study's scenarios say of themselves, generated or read from a file, and its tests."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.files.stored import StoredScenarios
from esg.generator.market_settings import MarketSettings, market_quotes
from esg.generator.provenance import Provenance, describe
from esg.generator.simulation import Simulation
from esg.scenarios.paths import ScenarioSource
from esg.validation.coverage import ALREADY_ADJUSTED, PARTLY_TESTED
from esg.validation.dependence import find_groups
from esg.validation.market.quotes import NO_MARKET, read_market
from esg.validation.market.verdict import MISSED, NOT_COMPARED
from esg.validation.suite import (
    FAILED_TESTS,
    FEWEST_SCENARIOS,
    Validation,
    longest_tenor_tested,
    validate_scenarios,
)
from esg.validation.validation_settings import ValidationSettings


def claims_and_tenor(
    source: ScenarioSource, settings: MarketSettings, curve: Curve, horizon: int
) -> tuple[Provenance, int]:
    """The scenarios' provenance, and the longest bond that their file has or their tests need."""
    if isinstance(source, StoredScenarios):
        return source.provenance, source.longest_tenor
    assert isinstance(source, Simulation)
    claims = describe(source, horizon, market_quotes(settings, curve), settings.valuation_date)
    return claims, longest_tenor_tested(claims)


def with_found_groups(source: ScenarioSource) -> ScenarioSource:
    """Another generator's scenarios, in their order, with the dependent groups that they show."""
    if not isinstance(source, StoredScenarios) or source.provenance.seed is not None:
        return source
    if source.group_size > 1 or source.found_groups is not None:
        return source
    size, order = find_groups(source.paths)
    places = np.arange(source.count) if order is None else np.argsort(order)
    return replace(source, found_groups=places // size) if size > 1 else source


def as_sampled(source: ScenarioSource) -> ScenarioSource:
    """The same, with the scenarios of each group side by side; other sources as they are."""
    source = with_found_groups(source)
    if not isinstance(source, StoredScenarios) or (groups := source.found_groups) is None:
        return source
    paths, order = source.paths, np.argsort(groups, kind="stable")
    if (np.diff(groups) < 0).any():
        paths = paths.map_arrays(lambda each: each[order])
    claims = source.provenance.model_copy(update={"group_size": int(np.bincount(groups).max())})
    return replace(source, paths=paths, provenance=claims, found_groups=None)


def validation_warnings(
    source: ScenarioSource,
    settings: MarketSettings,
    curve: Curve,
    horizon: int,
    tolerances: ValidationSettings,
) -> list[Notice]:
    """What every command says of scenarios that fail, or that no quote tested."""
    if source.is_random and source.count < FEWEST_SCENARIOS:
        return [Notice("validation.too_few", count=source.count)]
    warnings, from_file = [], isinstance(source, StoredScenarios)
    try:
        market = read_market(settings, curve)
    except InputError as error:  # a valuation does not need the quotes
        market, problem = NO_MARKET, error.problems[0]
        warnings.append(
            Notice("validation.quotes_unread", place=problem.place, fault=problem.fault)
        )
    claims, tenor = claims_and_tenor(source, settings, curve, horizon)
    found = validate_scenarios(
        source,
        claims,
        horizon,
        tenor,
        market=market,
        settings=tolerances,
        from_file=from_file,
    )
    if failed := [test.name for test in found.tests if not test.passed]:
        controls = Notice("validation.controls_assume_pass") if source.is_martingale else ""
        warnings.append(Notice(FAILED_TESTS, tests=failed, controls=controls))
    repeated = (MISSED, NOT_COMPARED, ALREADY_ADJUSTED)
    warnings += [warning for warning in found.warnings if warning.code in repeated]
    if not claims.models:
        warnings += _blind_spots(found)
    return warnings


def _blind_spots(found: Validation) -> list[Notice]:
    """Dates, and kinds of quotes, that no test could judge: silence would read as a pass."""
    said = [warning.code for warning in found.warnings]
    subjects = [
        each
        for each in found.not_tested
        if each.code == "validation.untested.noisy"
        or (each.code == "validation.untested.dates" and ALREADY_ADJUSTED not in said)
        or (
            each.code == "validation.untested.quotes"
            and each.figures["count"] == each.figures["all"]
            and NOT_COMPARED not in said
        )
    ]
    return [Notice(PARTLY_TESTED, subjects=subjects)] if subjects else []
