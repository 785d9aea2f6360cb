"""The cost of carrying a fund one year on, beside that of its SCR: `python benchmarks/restart.py`.

The roll includes reading and merging the later study's rows. Give other sizes as arguments.
"""

import sys
import time

import invented

import euroalm
from alm.outlook.restart.events import NewBusiness, YearEvents
from euroalm.outlook.plan.market import forward_year
from euroalm.outlook.restart.rolling import roll_one_year


def cpu_seconds(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def compare(label, study):
    market = forward_year(study)
    product = study.portfolio.contracts.table["product"][0]
    events = YearEvents(new_business=(NewBusiness(product=product, premiums=1e7),))
    roll, rolled = cpu_seconds(lambda: roll_one_year(study, market.path, market.keys, events))
    read, _ = cpu_seconds(lambda: rolled.study.fund)
    scr, _ = cpu_seconds(lambda: euroalm.scr(rolled.study, threads=1))
    if label:
        print(
            f"{label}: roll {roll:.2f} s, reading it {read:.2f} s, its SCR {scr:.2f} s; "
            f"{(roll + read) / scr:.0%} of the SCR"
        )


def main(*sizes):
    compare("", euroalm.load("demo", {"run.scenarios": 128}))  # loads the compiled code
    compare("demo", euroalm.load("demo"))
    base = euroalm.load("simple-fund")
    for rows in map(int, sizes or ["1000000"]):
        contracts = invented.contracts(rows, base.fund.reserves)
        keys = {"portfolio.contracts": contracts, "lapse.structural": 0.05}
        compare(f"{rows:,} rows", base.with_values(keys))


if __name__ == "__main__":
    main(*sys.argv[1:])
