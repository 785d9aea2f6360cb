"""How often the capital's 95% interval holds the true capital, over many seeds of a small run.

python benchmarks/capital_coverage.py [SEEDS] [CASE...]

Two cases have closed forms. For `small-fund`, the truth is one run with 32 times the paths. The
case `nested` is `cliquet` by plain nesting, on so few inner paths that their bias must be removed.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np

import euroalm

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.capital_cases import CASES, cliquet, guarantee, known_capital

run = partial(euroalm.capital, standard_formula=False, threads=1)
SMALL = {"run.scenarios": 25}
NESTED = {"capital.method": "nested", "capital.outer": 4096, "capital.inner": 4}


def cases(names):
    small_fund = euroalm.load(CASES / "small-fund", {"horizon": 10})
    found = {
        "guarantee": (guarantee(), lambda: known_capital("guarantee")),
        "cliquet": (cliquet(), lambda: known_capital("cliquet")),
        "small-fund": (
            small_fund,
            lambda: run(small_fund.with_values({"run.scenarios": 8192, "run.seed": 0})).capital,
        ),
        "nested": (cliquet().with_values(NESTED), lambda: known_capital("cliquet")),
    }
    return {name: found[name] for name in names or found}


def main(seeds="100", *names):
    print("case                truth        mean      spread  mean error  covered")
    for name, (study, truth) in cases(names).items():
        true = truth()
        runs = [run(study.with_values(SMALL | {"run.seed": n + 1})) for n in range(int(seeds))]
        values, errors = np.array([(each.capital, each.standard_error) for each in runs]).T
        covered = np.sum(np.abs(values - true) <= 1.96 * errors)
        figures = (true, values.mean(), values.std(ddof=1), np.sqrt(np.mean(errors**2)))
        print(f"{name:13}", *(f"{x:11,.1f}" for x in figures), f"{covered:4}/{seeds}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
