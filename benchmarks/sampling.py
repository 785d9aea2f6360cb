"""The best estimate's variance across seeds under each sampling, and how often its bars cover.

python benchmarks/sampling.py [STUDY [SEEDS [SCENARIOS [SAMPLING ...]]]]
"""

import sys
import time

import numpy as np

import euroalm


def runs(study, sampling, seeds, scenarios):
    """Estimates and errors, shaped (without or with controls, seed), and CPU seconds a run."""
    found, start = [], time.process_time()
    for seed in range(seeds):
        keys = {"run.seed": seed, "run.sampling": sampling, "run.scenarios": scenarios}
        result = euroalm.value(study.with_values(keys), threads=1)
        found.append([result.plain, (result.best_estimate, result.standard_error)])
    return *np.transpose(found), (time.process_time() - start) / seeds


def main(name="simple-fund", seeds="100", scenarios="2000", *samplings):
    study = euroalm.load(name)
    euroalm.value(study.with_values({"run.scenarios": 2}))  # compiles
    results = {
        sampling: runs(study, sampling, int(seeds), int(scenarios))
        for sampling in dict.fromkeys(["plain", *(samplings or ["antithetic", "sobol"])])
    }
    many = {"run.scenarios": 200_000, "run.seed": 10**6, "run.sampling": "sobol"}
    truth = euroalm.value(study.with_values(many), threads=1)
    reference = np.mean(results["plain"][1][0] ** 2)  # steadier than the spread of a few seeds
    print(f"{name}: {truth.best_estimate:,.0f} +- {truth.standard_error:,.0f} at 200,000 scenarios")
    print("sampling    controls  variance ratio  bar / spread  covered  bias / its error  CPU s")
    for sampling, (values, bars, seconds) in results.items():
        for controls, value, bar in zip(("no", "yes"), values, bars, strict=True):
            gaps, spread = value - truth.best_estimate, value.std(ddof=1)
            bias = gaps.mean() / np.hypot(spread / np.sqrt(len(value)), truth.standard_error)
            print(
                f"{sampling:12}{controls:8}{reference / spread**2:16.1f}"
                f"{np.sqrt(np.mean(bar**2)) / spread:14.2f}{np.mean(abs(gaps) < 1.96 * bar):9.0%}"
                f"{bias:18.1f}{seconds:7.2f}"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
