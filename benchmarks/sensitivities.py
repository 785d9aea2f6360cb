"""What the default sensitivities of `demo` cost, in valuations, on one thread.

python benchmarks/sensitivities.py
"""

import time

import euroalm
from euroalm.api.sensitivities import sensitivities


def timed(work):
    start = time.process_time()
    return work(euroalm.load("demo"), threads=1), time.process_time() - start


def main():
    timed(euroalm.value)  # loads the engine and fits the model
    one = min(timed(euroalm.value)[1] for _ in range(3))
    result, whole = timed(sensitivities)
    runs = 1 + len(result.rows) + 2 * len(result.key_rates)
    print(f"One valuation: {one:.2f} CPU seconds")
    print(f"{runs} runs: {whole:.1f} CPU seconds, or {whole / one:.0f} valuations")


if __name__ == "__main__":
    main()
