"""What a study's scenarios say of themselves, whether they are generated or read from a file."""

from __future__ import annotations

from esg.curves.curve import Curve
from esg.files.stored import StoredScenarios
from esg.generator.market_settings import MarketSettings, market_quotes
from esg.generator.provenance import Provenance, describe
from esg.generator.simulation import Simulation
from esg.scenarios.paths import ScenarioSource
from esg.validation.suite import longest_tenor_tested


def claims_and_tenor(
    source: ScenarioSource, settings: MarketSettings, curve: Curve, horizon: int
) -> tuple[Provenance, int]:
    """The scenarios' provenance, and the longest bond that their file has or their tests need."""
    if isinstance(source, StoredScenarios):
        return source.provenance, source.longest_tenor
    assert isinstance(source, Simulation)
    claims = describe(source, horizon, market_quotes(settings, curve), settings.valuation_date)
    return claims, longest_tenor_tested(claims)
