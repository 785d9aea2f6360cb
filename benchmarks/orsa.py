"""What the plan of `demo` costs, five years and three stresses, beside one SCR.

python benchmarks/orsa.py [THREADS]
"""

import sys
import time

import euroalm

MOST_SCRS_A_NODE = 1.3
AIM = 240  # CPU seconds, which is two minutes on two cores


def timed(work, threads):
    """From the study's files to the result, as a command runs it."""
    start, clock = time.process_time(), time.perf_counter()
    result = work(euroalm.load("demo"), threads=threads)
    return time.process_time() - start, time.perf_counter() - clock, result


def main(threads=2):
    euroalm.scr(euroalm.load("demo", {"run.scenarios": 16}))  # loads the engine and fits the model
    before, _, today = timed(euroalm.scr, threads)
    cpu, wall, plan = timed(euroalm.orsa, threads)
    one = (before + timed(euroalm.scr, threads)[0]) / 2
    nodes = 1 + sum(len(path.years) - 1 for path in plan.paths.values())
    print(plan.coverage.T.to_string(float_format="{:.0%}".format))
    print(f"Largest standard error: {plan.table['coverage_ratio_error'].max():.1%}")
    print(f"One SCR: {one:.1f} CPU seconds")
    print(f"The plan: {cpu:.0f} CPU seconds against an aim of {AIM}, and {wall:.0f} on the clock")
    print(f"Each of its {nodes} nodes: {cpu / nodes / one:.2f} SCRs")
    if (plan.years[0].scr, plan.years[0].own_funds) != (today.scr, today.own_funds):
        sys.exit("Year 0 of the plan is not today's SCR.")
    if cpu > MOST_SCRS_A_NODE * nodes * one:
        sys.exit(f"A node costs more than {MOST_SCRS_A_NODE} SCRs.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
