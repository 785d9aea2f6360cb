"""P less Q on `small-fund` in standard errors, for every rate model and price of risk.

python benchmarks/p_against_q.py [SCENARIOS]
"""

import sys
from pathlib import Path

import euroalm
from esg.rates.rate_settings import RateSettings

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.real_world_cases import gaps_in_errors, small_fund_on


def main(scenarios="100000"):
    print("model               price of risk         Q     error   P - Q   error  in errors  plain")
    for model in RateSettings.catalogue:
        q = euroalm.value(small_fund_on(model, scenarios=int(scenarios)), "Q", threads=1)
        for moving in (False, True)[: 1 + (model != "deterministic")]:
            p = euroalm.value(small_fund_on(model, moving, int(scenarios)), "P", threads=1)
            gap, (controlled, plain) = p.change_from(q), gaps_in_errors(q, p)
            print(
                f"{model:20}{'stochastic' if moving else 'constant':12}{q.best_estimate:12,.0f}"
                f"{q.standard_error:9,.0f}{gap.value:9,.0f}{gap.standard_error:8,.0f}"
                f"{controlled:10.1f}{plain:7.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
