"""`small-fund` on each rate model, for the tests and the benchmark of P against Q."""

from pathlib import Path

import euroalm
from alm.analysis.comparison import plain_change
from tests.esg.rates.test_contract import EXAMPLES, example

SMALL_FUND = Path(__file__).parent / "cases" / "small-fund"
MOVING_PRICE = {
    "real_world.rate_risk_price": 0,
    "real_world.stochastic_risk_price": {
        "long_run_level": -0.1,
        "mean_reversion": 1.0,
        "volatility": 0.2,
    },
}


def small_fund_on(model, moving=False, scenarios=2000):
    """The study keeps its own parameters for its own model."""
    values = {"run.scenarios": scenarios}
    if model != "cir++":
        values["rates"] = {"model": model, **example(model).parameters}
        values["real_world.rate_risk_price"] = EXAMPLES[model][1]
    return euroalm.load(SMALL_FUND, values | (MOVING_PRICE if moving else {}))


def gaps_in_errors(q, p):
    """P less Q in standard errors, with control variates and without."""
    return [gap / error for gap, error in (p.change_from(q), plain_change(q, p))]
