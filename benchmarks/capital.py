"""The cost of the one-year capital, and what plain nesting would cost at the same error.

python benchmarks/capital.py [STUDY] [OUTER] [SCENARIOS]

Plain nesting is run on OUTER first years, with each number of inner paths. Its cost is in
proportion to the first years, and its variance falls as 1 over them, so the cost at a smaller error
is the measured cost times the ratio of the variances. The error of today's own funds and the fixed
cost are left out of nesting, which favours it. So does keeping few inner paths: a smaller error
would need more of them, to hold their bias down.
"""

import sys
import time

import euroalm


def timed(study, **options):
    wall, cpu = time.perf_counter(), time.process_time()
    result = euroalm.capital(study, **options)
    return result, time.perf_counter() - wall, time.process_time() - cpu


def told(name, result, wall, cpu):
    share = result.standard_error / result.capital
    print(
        f"{name:28}{result.capital:14,.0f} ± {share:5.2%}{result.sizes.paths:10,} paths"
        f"{cpu:7.1f} s of CPU{wall:7.1f} s",
        flush=True,
    )


def main(name="demo", outer="2048", scenarios=None):
    study = euroalm.load(name, {"run.scenarios": int(scenarios)} if scenarios else {})
    small = study.with_values({"run.scenarios": 16, "capital.inner": 4})
    fixed = min(timed(small, standard_formula=False, threads=1)[2] for _ in range(2))
    told("with the standard formula", *timed(study))
    result, wall, cpu = timed(study, standard_formula=False)
    told("alone", result, wall, cpu)
    print(f"  the proxy alone: {result.proxy.capital:,.0f}; errors: {result.error_sources}")
    for inner in (4, 16):
        keys = {"run.scenarios": 16, "capital.outer": int(outer), "capital.inner": inner}
        nested, *times = timed(study.with_values(keys), method="nested", standard_formula=False)
        told(f"nested, {inner} inner paths", nested, *times)
        factor = (nested.error_sources["outer"] / result.standard_error) ** 2
        cost = (times[1] - fixed) * factor
        print(
            f"  bias taken off {nested.inner_bias:,.0f}; the same error needs {factor:,.0f} times"
            f" the first years: {cost:,.0f} s of CPU, or {cost / cpu:,.0f} times as much"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
