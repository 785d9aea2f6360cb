"""What the SCR and the default sensitivities of `simple-fund` cost, in valuations, on one thread.

python benchmarks/sensitivities.py
"""

import sys
import time
from functools import partial

import euroalm
from euroalm.api.scr import scr_by_rules

MOST_VALUATIONS_AN_SCR = 20
MOST_SCRS_A_ROW = 1.0


def cpu_seconds(work):
    """From the study's files to the result, as a command runs it."""
    start = time.process_time()
    result = work(euroalm.load("simple-fund"), threads=1)
    return time.process_time() - start, result


def main():
    euroalm.scr(
        euroalm.load("simple-fund", {"run.scenarios": 16})
    )  # loads the engine and fits the model
    one = min(cpu_seconds(euroalm.value)[0] for _ in range(3))
    print(f"One valuation: {one:.2f} CPU seconds")
    runs = {
        "SCR": euroalm.scr,
        "SCR under both rules": scr_by_rules,
        "Default sensitivities": euroalm.sensitivities,
        "Sensitivities of the coverage": partial(euroalm.sensitivities, solvency=True),
    }
    costs = {}
    for name, work in runs.items():
        costs[name], result = cpu_seconds(work)
        print(f"{name}: {costs[name]:.1f} CPU seconds, or {costs[name] / one:.1f} valuations")
    each = costs["Sensitivities of the coverage"] / (1 + len(result.rows)) / costs["SCR"]
    print(f"The base and each of its {len(result.rows)} rows: {each:.2f} of an SCR")
    if each > MOST_SCRS_A_ROW:
        sys.exit("A sensitivity of the coverage costs more than an SCR.")
    if costs["SCR"] > MOST_VALUATIONS_AN_SCR * one:
        sys.exit(f"The SCR costs more than {MOST_VALUATIONS_AN_SCR} valuations.")


if __name__ == "__main__":
    main()
