"""The engine's speed, memory and precision.

python benchmarks/speed.py [PART ...]     parts: threads million products scaling variance

`against_release.py` has the comparisons with the last release and with lifelib.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import invented
import polars as pl
import sampling

import euroalm

SMALL_FUND = Path(__file__).parents[1] / "tests" / "cases" / "small-fund"
ROUNDS = 21
# The child reports its own peak: `wait4` would count the memory that it was forked with.
_CHILD = """
import atexit, pathlib, sys
status = pathlib.Path("/proc/self/status")
peak = lambda: status.read_text().split("VmHWM:")[1].split()[0] if status.exists() else "nan"
atexit.register(lambda: print(peak(), file=sys.stderr))
from euroalm.cli import main
main()
"""


def seconds(work, clock=time.process_time):
    start = clock()
    work()
    return clock() - start


def spread(ratios, style):
    low, median, high = statistics.quantiles(ratios)
    return f"{median:{style}} (quartiles {low:{style}} to {high:{style}})"


def apart(cohorts, **keys):
    """`small-fund` on contracts that cannot merge, ready to value."""
    contracts = invented.unmergeable(cohorts, 70e6)
    study = euroalm.load(SMALL_FUND, {"portfolio.contracts": contracts, **keys})
    assert euroalm.value(study).cohorts == cohorts
    return study


def command(*arguments):
    """A whole process: its output, wall seconds and peak megabytes."""
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _CHILD, *map(str, arguments)],
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout, time.perf_counter() - start, float(done.stderr.split()[-1]) / 1e3


def threads():
    study = apart(5000, **{"run.scenarios": 8192})

    def wall(count):
        return seconds(lambda: euroalm.value(study, threads=count), time.perf_counter)

    ratios = spread([wall(1) / wall(2) for _ in range(ROUNDS)], ".2f")
    print(f"5,000 cohorts, 8,192 scenarios, two threads against one: x {ratios}")


def _demo_on(folder, policies, bonds):
    """The arguments that value `simple-fund` on invented files."""
    total, paths = 40_000.0 * policies, {n: folder / f"{n}.csv" for n in ("contracts", "assets")}
    contracts = invented.contracts(policies, total, products=20).with_columns(count=pl.lit(1))
    contracts.write_csv(paths["contracts"])
    invented.assets(bonds, 1.14 * total, euroalm.load("simple-fund").curve.discount).write_csv(
        paths["assets"]
    )
    return [
        "value",
        "simple-fund",
        "--json",
        *(f"--set=portfolio.{n}={p}" for n, p in paths.items()),
    ]


def million():
    command("value", "simple-fund", "--scenarios", 2)  # compiles
    with tempfile.TemporaryDirectory() as folder:
        walls = []
        for policies in (100_000, 1_000_000):
            out, wall, peak = command(*_demo_on(Path(folder), policies, 10_000))
            cohorts = json.loads(out)["cohorts"]
            print(f"{policies:9,} policies, {cohorts} cohorts: {wall:5.1f} s, {peak:5.0f} MB")
            walls.append(wall)
    print(f"10 x the policies: {walls[1] / walls[0]:.1f} x the time")


def scaling():
    def cost(study):
        return statistics.median(seconds(lambda: euroalm.value(study, threads=1)) for _ in range(3))

    costs = {cohorts: cost(apart(cohorts)) for cohorts in (500, 5000, 50_000)}
    for cohorts in (500, 5000):
        ratio = costs[10 * cohorts] / costs[cohorts]
        print(f"10 x {cohorts:,} cohorts: {ratio:.1f} x the time")
    ratio = cost(apart(5000, **{"run.scenarios": 20_000})) / costs[5000]
    print(f"10 x 2,000 scenarios: {ratio:.1f} x the time")
    for count in (2000, 20_000, 200_000):
        _, wall, peak = command("value", "simple-fund", "--scenarios", count)
        print(f"simple-fund, {count:7,} scenarios: {wall:5.1f} s, {peak:4.0f} MB")


def products():
    rows = pl.read_csv(SMALL_FUND / "contracts.csv")[[0] * 10_000]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "contracts.csv")
        rows.with_columns(product=pl.format("p{}", pl.int_range(len(rows)))).write_csv(path)
        keys = (f"portfolio.contracts={path}", "horizon=60", "lapse.structural=0.05")
        _, wall, peak = command(
            "value", SMALL_FUND, "--scenarios=128", *(f"--set={k}" for k in keys)
        )
    print(f"10,000 products, 60 years, 128 scenarios: {wall:.1f} s, {peak:.0f} MB")


def variance():
    for name in ("simple-fund", "paper-2017"):
        sampling.main(name)


PARTS = {part.__name__: part for part in (threads, million, products, scaling, variance)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        print(f"\n{name}", flush=True)
        PARTS[name]()
