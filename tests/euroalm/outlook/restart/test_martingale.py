"""The mean under Q of next year's deflated own funds, through restarts, is today's.

The control variate is the unbroken projection on the same random numbers. Its mean is measured on
many paths, and a few restarts give its gap to the restarted study. Tax counts as own funds.
"""

from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx

import euroalm
from alm.projection.engine import only_row, project_members
from alm.rules.books import market_value
from alm.valuation.flows import deflators, flows_by_kind
from esg.sampling.draws import Draws
from esg.sampling.estimator import Estimator
from esg.scenarios.paths import block_count
from euroalm.outlook.plan.market import keys_on_path
from euroalm.outlook.restart.rolling import roll_one_year
from tests.segregated_cases import together

HORIZON, INNER, TENORS = 5, 16, 25
CIR = {"model": "cir++", "mean_reversion": 0.2, "long_run_level": 0.03, "volatility": 0.08}
LATER = Draws(0, 0, INNER, HORIZON - 1)


@dataclass(frozen=True)
class OneFirstYear(Draws):
    """Every path has the first one's year 1, and then the draws of `LATER`."""

    def normals(self, factor, per_year=1):
        first = np.tile(super().normals(factor, per_year)[:1, :1], (self.count, 1, 1))
        return np.concatenate([first, LATER.normals(factor, per_year)], axis=1)


def own_funds(study, scenarios, year):
    """On each path, at the year end 0 or 1, deflated and before that year's dividend and tax."""
    found = 0.0
    for each in project_members(study.fund, scenarios):
        flows, weights, now = flows_by_kind(each)["total"], deflators(each), each.accounts[:, year]
        owed = flows.mid_year * weights.mid_year + flows.year_end * weights.year_end
        held = np.array([market_value(row) for row in now]) + now["dividend"] + now["tax"]
        found += held * weights.year_end[:, year] - owed[:, year + 1 :].sum(axis=1)
    return found


def gap_to_the_control(study, seed, keys_of=keys_on_path):
    whole = study.economy.simulate(OneFirstYear(seed, 0, INNER, HORIZON), TENORS, "Q")
    path = only_row(whole, 0)
    rolled = roll_one_year(study, path, keys_of(study, path))
    node, year = rolled.study, rolled.total[1]
    inner = node.economy.simulate(LATER, node.fund.longest_tenor, "Q")
    restarted = path.deflator[0, 1] * (own_funds(node, inner, 0) + year.dividend + year.tax)
    return float(np.mean(restarted - own_funds(study, whole, 1)))


@pytest.fixture(scope="module")
def study():
    return together(horizon=HORIZON, funds={}, run={"scenarios": 2048})


def test_the_mean_of_next_years_deflated_own_funds_is_todays(study):
    today, source = euroalm.value(study, threads=1), study.source
    expected, tenor = today.assets - today.best_estimate, study.fund.longest_tenor
    gaps = [gap_to_the_control(study, seed) for seed in (1, 2, 3, 4)]
    assert gaps == approx([0] * 4, abs=1e-9 * today.assets)
    blocks = (source.block(n, HORIZON, tenor) for n in range(block_count(source.count)))
    controls = np.concatenate([own_funds(study, block, 1) for block in blocks])
    mean = Estimator(source.count, source.group_size).estimate(controls)
    error = np.hypot(mean.standard_error, today.standard_error)
    assert abs(mean.value + np.mean(gaps) - expected) < 3.5 * error < 0.005 * expected


def test_a_square_root_model_must_restart_from_the_factor_that_it_reached(study):
    def from_todays_factor(study, path):
        return keys_on_path(study, path) | {"rates": rates}

    rates = CIR | {"initial_value": 0.02}
    study = study.with_values({"rates": rates})
    assert gap_to_the_control(study, 1) == approx(0, abs=1e-6)
    assert abs(gap_to_the_control(study, 1, from_todays_factor)) > 1e-3
