"""What `simple-fund` costs with all seven decisions replaced, and what an edit adds, in CPU time.

python benchmarks/user_rules.py
"""

import sys
import time
from pathlib import Path

from built_in_rules import CONSTANTS

import euroalm

MOST_RATIO = 1.3
MOST_SECONDS_AN_EDIT = 3.0
RULES = Path(__file__).with_name("built_in_rules.py")


def cpu_seconds(study):
    start = time.process_time()
    result = euroalm.value(study, threads=1)
    return time.process_time() - start, result.best_estimate


def main():
    built_in = euroalm.load("simple-fund")
    cpu_seconds(built_in)  # loads the engine and fits the model

    # No compiled rule is kept between commands, so each pays this, after an edit or not.
    start = time.process_time()
    keys = {"management.rules": RULES, "management.constants": CONSTANTS}
    own = euroalm.load("simple-fund", keys, trust=True)
    loading = time.process_time() - start
    book, start = own.fund.rulebook, time.process_time()
    book.compile()
    edit = loading + time.process_time() - start

    rounds = [(cpu_seconds(built_in), cpu_seconds(own)) for _ in range(7)]
    (plain, expected), (replaced, found) = (min(each) for each in zip(*rounds, strict=True))
    print(f"Built-in rules: {plain:.3f} CPU seconds")
    print(f"All seven replaced: {replaced:.3f} CPU seconds, or {replaced / plain:.2f} times")
    print(f"Loading and compiling all seven: {edit:.2f} CPU seconds")
    print(f"Relative gap between the best estimates: {abs(found / expected - 1):.1e}")
    if replaced > MOST_RATIO * plain or edit > MOST_SECONDS_AN_EDIT:
        sys.exit(f"Over {MOST_RATIO} times, or over {MOST_SECONDS_AN_EDIT} seconds an edit.")


if __name__ == "__main__":
    main()
