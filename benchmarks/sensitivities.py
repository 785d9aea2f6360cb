"""What the SCR and the default sensitivities of `demo` cost, in valuations, on one thread.

python benchmarks/sensitivities.py
"""

import sys
import time

import euroalm
from euroalm.api.scr import scr_by_rules

MOST_VALUATIONS_AN_SCR = 20


def cpu_seconds(work):
    """From the study's files to the result, as a command runs it."""
    start = time.process_time()
    work(euroalm.load("demo"), threads=1)
    return time.process_time() - start


def main():
    euroalm.scr(euroalm.load("demo", {"run.scenarios": 16}))  # loads the engine and fits the model
    one = min(cpu_seconds(euroalm.value) for _ in range(3))
    print(f"One valuation: {one:.2f} CPU seconds")
    runs = {
        "SCR": euroalm.scr,
        "SCR under both rules": scr_by_rules,
        "Default sensitivities": euroalm.sensitivities,
    }
    costs = {}
    for name, work in runs.items():
        costs[name] = cpu_seconds(work)
        print(f"{name}: {costs[name]:.1f} CPU seconds, or {costs[name] / one:.1f} valuations")
    if costs["SCR"] > MOST_VALUATIONS_AN_SCR * one:
        sys.exit(f"The SCR costs more than {MOST_VALUATIONS_AN_SCR} valuations.")


if __name__ == "__main__":
    main()
