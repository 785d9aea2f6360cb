"""The draws of a study, from its models or from its file of scenarios."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from alm.outlook.capital.later_paths import Blocks
from alm.outlook.capital.market_state import STILL, TENORS, MarketState, observe
from alm.outlook.capital.one_year import Drawn, Fitting, Supply
from alm.outlook.capital.results import CapitalSizes
from alm.projection.execution import Execution
from assumptions.support.arrays import Integers
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.files.stored import gather
from esg.generator.economy import Economy
from esg.generator.simulation import Simulation
from esg.sampling.estimator import Estimator
from esg.sampling.found_groups import estimator_for
from esg.scenarios.paths import BLOCK_SIZE, INDICES, Measure, ScenarioSource
from euroalm.outlook.capital.first_year import Continued, FirstYear
from euroalm.study.places import named
from euroalm.study.study import Study

# Each use of random numbers has a seed of its own.
_OUTER, _FITTING, _AFTER_FITTING, _INNER, _OTHERS = range(5)
_BATCHES, _LARGEST_BATCH = 32, 16_384
# Half of the fitting paths start this many times as far out, so that the fit holds in the tails.
_WIDENING = 1.5
# The sections whose overrides shape year 1. Any other would change what the fund is worth.
_FIRST_YEAR_SECTIONS = ("rates", "calibration", *INDICES, "correlation")
_CURVE_TOLERANCE = 5e-4
FEWEST_IN_THE_TAIL, FEW_IN_THE_TAIL = 2, 25


@dataclass(frozen=True)
class Market:
    """A study's draws. `today` values the fund now, and `real` draws whole paths under P."""

    supply: Supply
    today: ScenarioSource
    real: ScenarioSource
    sizes: CapitalSizes
    warnings: list[Notice]
    first_year: FirstYear | None = None

    def neutral(self, execution: Execution) -> Drawn | None:
        """First years whose deflators give today's prices.

        None if P has models of its own, as the proxy has then not seen the markets that Q draws.
        """
        if self.first_year is None:
            return self.supply.outer
        if _models(self.first_year.real) != _models(self.first_year.neutral):
            return None
        return _drawn(self.first_year, self.supply.seed, self.sizes.outer // 2, "Q", execution)


def _models(economy: Economy) -> tuple[object, ...]:
    indices = {name: model.name for name, model in economy.indices.items()}
    return economy.drivers, economy.rates.name, indices


def draw_market(study: Study, sizes: CapitalSizes, execution: Execution) -> Market:
    real, warnings = _real_economy(study)
    year, seed = FirstYear.of(real, study.economy), study.settings.run.seed
    outer_seed = _seed(seed, _OUTER)
    outer = _drawn(year, outer_seed, sizes.outer, "P", execution)

    count = sizes.fitting
    is_plain = np.arange(count) // BLOCK_SIZE % 2 == 0
    scale = np.where(is_plain, 1, _WIDENING)[:, None]
    normals = {name: x * scale for name, x in year.draw(_seed(seed, _FITTING), 0, count).items()}
    starts = year.starts(normals, count)
    if (gap := float(np.sqrt(np.mean(starts.curve_gaps[is_plain] ** 2)))) > _CURVE_TOLERANCE:
        warnings.append(Notice("capital.curve_not_reached", gap=gap * 1e4))
    blocks = Continued(study.economy, starts, 1, BLOCK_SIZE, _seed(seed, _AFTER_FITTING))
    drawn = Drawn(year.state(normals, count), Estimator(count, BLOCK_SIZE))
    nesting = partial(_nesting, year, outer_seed, sizes.outer, _seed(seed, _INNER))
    supply = Supply.of(outer, Fitting(drawn, blocks, is_plain), nesting, _seed(seed, _OTHERS))
    today = Simulation(study.economy, sizes.today, seed, "Q", study.settings.run.sampling)
    return Market(supply, today, replace(today, economy=real, measure="P"), sizes, warnings, year)


def read_market(study: Study, tail: float) -> Market:
    """A file's scenarios serve both to fit the proxy and as the first years."""
    source = study.source
    if source.is_random and source.count * tail < FEWEST_IN_THE_TAIL:
        needed = math.ceil(FEWEST_IN_THE_TAIL / tail - 1e-9)
        raise InputError.of(
            "scenarios.file", "capital.small_file", count=source.count, needed=needed
        )
    paths = gather(source, 1, min(TENORS[-1], study.fund.longest_tenor))
    excess = {name: np.log(paths.indices[name][:, 1] * paths.deflator[:, 1]) for name in INDICES}
    state = observe(paths, [name for name in INDICES if excess[name].std() > STILL])
    drawn = Drawn(state, estimator_for(source))
    fitting = Fitting(drawn, source.block, np.ones(source.count, bool), source.is_martingale)
    warnings = [Notice("capital.from_file")]
    warnings += [Notice("capital.file_under_q")] * (source.measure == "Q")
    if source.is_random and source.count * tail < FEW_IN_THE_TAIL:
        warnings.append(Notice("capital.thin_tail", count=source.count * tail))
    sizes = CapitalSizes(source.count, source.count, source.count, 0, 0)
    return Market(Supply.of(drawn, fitting, None, 0), source, source, sizes, warnings)


def _real_economy(study: Study) -> tuple[Economy, list[Notice]]:
    changes, economy = study.settings.real_world.changes(), study.economy
    applied = {
        key: value
        for key, value in changes.items()
        if key.partition(".")[0] in _FIRST_YEAR_SECTIONS and not key.endswith(".income_yield")
    }
    if applied:
        with named("real_world.overrides"):
            economy = study.with_values(applied).economy
    found = [
        each
        for each in economy.warnings(1, "P")
        if each.code not in ("real_world.overrides", "real_world.no_premium")
    ]
    if not economy.is_random:
        found.append(Notice("capital.nothing_random"))
    elif any(each.code == "real_world.no_premium" for each in economy.warnings(1, "P")):
        found.append(Notice("capital.no_premium"))
    if applied:
        found.append(Notice("capital.overrides_applied", keys=list(applied)))
    if unused := [key for key in changes if key not in applied]:
        found.append(Notice("capital.overrides_unused", keys=unused))
    return economy, found


def _seed(seed: int, use: int) -> int:
    return int(np.random.SeedSequence([seed, use]).generate_state(1, np.uint64)[0])


def _batch_size(count: int) -> int:
    """Each batch is a Latin hypercube, and their spread gives the error."""
    return min(math.ceil(count / _BATCHES), _LARGEST_BATCH)


def _drawn(year: FirstYear, seed: int, count: int, measure: Measure, execution: Execution) -> Drawn:
    size = _batch_size(count)
    batches = execution.map(partial(_batch, year, seed, count, measure), math.ceil(count / size))
    return Drawn(MarketState.joined(list(batches)), Estimator(count, size))


def _batch(year: FirstYear, seed: int, count: int, measure: Measure, number: int) -> MarketState:
    size = min(_batch_size(count), count - number * _batch_size(count))
    return year.state(year.draw(seed, number, size), size, measure)


def _nesting(
    year: FirstYear,
    seed: int,
    count: int,
    inner_seed: int,
    rows: Integers,
    inner: int,
    set_size: int,
) -> Blocks:
    """The normals of the outer scenarios are drawn again, as they are too many to keep."""
    size = _batch_size(count)
    normals = {name: np.zeros((len(rows), width)) for name, width in year.widths.items()}
    for number in np.unique(rows // size).tolist():
        wanted, drawn = rows // size == number, min(size, count - number * size)
        for name, values in year.draw(seed, number, drawn, rows[wanted] % size).items():
            normals[name][wanted] = values
    return Continued(year.neutral, year.starts(normals, len(rows)), inner, set_size, inner_seed)
