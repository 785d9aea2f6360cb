"""How often the 95% interval of the best estimate covers a 1,000,000-scenario value, under Q and P.

python benchmarks/interval_coverage.py [STUDY [SEEDS [SCENARIOS [REFERENCE_SCENARIOS]]]]

The reference is taken under Q, where it is sharpest, on the market that each measure values.
"""

import sys
from pathlib import Path

import numpy as np

import euroalm

SMALL_FUND = Path(__file__).parents[1] / "tests" / "cases" / "small-fund"


def run(study, measure, seed, scenarios):
    keys = {"run.seed": seed, "run.scenarios": int(scenarios)}
    result = euroalm.value(study.with_values(keys), measure, threads=1)
    return [(result.best_estimate, result.standard_error), result.plain]


def main(name=SMALL_FUND, seeds="200", scenarios="2000", many="1000000"):
    study, truth = euroalm.load(name), None
    for measure, changes in [("Q", {}), ("P", study.settings.real_world.changes())]:
        if truth is None or changes:
            truth, error = run(study.with_values(changes), "Q", 10**6, many)[0]
            print(f"Reference: {truth:,.0f} +- {error:,.0f} on {int(many):,} scenarios")
        found = np.array([run(study, measure, seed, scenarios) for seed in range(int(seeds))])
        for label, (values, bars) in zip(
            ("controls", "plain"), found.transpose(1, 2, 0), strict=True
        ):
            gaps = values - truth
            print(
                f"{measure} {label:9} covered {np.mean(abs(gaps) < 1.96 * bars):6.1%} of {seeds}, "
                f"mean error bar {bars.mean():9,.0f}, spread {values.std(ddof=1):9,.0f}, "
                f"bias {gaps.mean():9,.0f} +- {gaps.std(ddof=1) / len(gaps) ** 0.5:,.0f}",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
