"""This checkout's cost as a share of a release's, measured in turns on that release's own studies.

python benchmarks/against_release.py [PART ...] [--release FOLDER] [--rounds N] [--lifelib]

The parts are `cost`, `start` and `first`; `first` compiles both engines afresh, and runs only when
named. Without a folder, the release is exported from git into build/, and compiled once there.
"""

import argparse
import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import invented
import polars as pl

RELEASE, HERE = "726cd5c", Path(__file__).resolve().parents[1]
COHORTS, SCENARIOS, YEARS = 5000, 1024, 20
# It reads an expression on each line, and answers with the CPU seconds that it took; or, if it is
# `projected(...)`, with the number of paths that the threads gave the engine.
WORKER = """
import sys, time, threading, functools, euroalm
study = functools.cache(lambda name, **keys: euroalm.load(name, keys))
def projected(work):
    counts = []
    def note(frame, event, _):
        if event == "call" and frame.f_code.co_name == "project_block":
            counts.append(frame.f_locals["scenarios"].count)
    threading.setprofile(note), work(), threading.setprofile(None)
    return sum(counts)
for line in sys.stdin:
    start, answer = time.process_time(), eval(line)
    print(answer if type(answer) is int else time.process_time() - start, flush=True)
"""
EVERY_NEW_RULE = {
    "expenses.overhead": 50e3,
    "target_rate.spread": 0.001,
    "target_rate.largest_change": 0.005,
    "profit_sharing.ppb_floor": 0.005,
    "profit_sharing.ppb_cap": 0.08,
    "profit_sharing.ppb_look_ahead": 8,
    "investment.set_aside_outflows": True,
}
EVERY_NEW_TERM = {
    "commission_rate": 0.002,
    "exit_rate_share": 0.8,
    "carry_losses": True,
    "credit_in_year": True,
    "target_spread": 0.001,
    "switch_to_units": 0.01,
    "lapses_to_units": 0.3,
    "unit_fee_rate": 0.008,
    "unit_equity_share": 1.0,
}


def exported_release():
    """Exported under another name first, so that an interrupted export is not taken for whole."""
    folder = HERE / "build" / f"release-{RELEASE}"
    if not folder.is_dir():
        archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE, stdout=subprocess.PIPE)
        if archive.returncode:
            sys.exit(f"git cannot export {RELEASE} here: give a copy of it with --release FOLDER")
        draft = folder.with_suffix(".draft")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(draft, filter="data")
        draft.rename(folder)
    return folder


def inside(folder, **variables):
    """The options that run Python on a folder's code, with bytecode kept as in an install."""
    environment = os.environ | {"PYTHONPATH": str(folder), **variables}
    environment["PYTHONPYCACHEPREFIX"] = str(HERE / "build" / "bytecode")
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    return {"cwd": folder, "env": environment, "text": True}


@contextmanager
def worker(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WORKER], **pipes, **inside(folder)) as process:

        def seconds(expression):
            print(expression, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds


def in_turns(label, theirs, ours, rounds, target=None, unit="s", scale=1.0):
    """Print the median costs, and the median and range of the ratios. One round first warms up."""
    pairs = [(theirs(), ours()) for _ in range(rounds + 1)][1:]
    before, after = (scale * statistics.median(side) for side in zip(*pairs, strict=True))
    ratios = [mine / other for other, mine in pairs]
    ratio, spread = statistics.median(ratios), f"({min(ratios):.2f} to {max(ratios):.2f})"
    verdict = f"target {target}: {'met' if ratio <= target else 'MISSED'}" if target else ""
    print(f"{label:36}{before:7.2f} ->{after:6.2f} {unit:3}{ratio:6.2f} {spread}  {verdict}")
    return ratio


def call(command, study, keys):
    return f"euroalm.{command}(study({str(study)!r}, **{keys!r}), threads=1)"


def cost(release, options):
    """CPU time in warm processes, on one thread: scenarios, projection and estimates."""
    (demo,), rounds = release.glob("euroalm/*/demo"), options.rounds
    with worker(release) as theirs, worker(HERE) as ours, tempfile.TemporaryDirectory() as folder:

        def compare(label, old, new=None, rounds=rounds, **shown):
            return in_turns(label, partial(theirs, old), partial(ours, new or old), rounds, **shown)

        a_year = {"unit": "us", "scale": 1e6 / (2000 * 50), "target": 0.4}
        compare("value demo, a scenario and year", call("value", demo, {}), **a_year)
        for command in ("scr", "sensitivities"):
            run = call(command, demo, {"run.scenarios": 512})
            ratio = compare(f"{command} demo, 512 scenarios", run, target=0.4)
            old, new = (side(f"projected(lambda: {run})") / 512 for side in (theirs, ours))
            print(f"{'  a projection run':36}{old:7.0f} ->{new:6.0f} runs{ratio * old / new:5.2f}")

        contracts, products = (Path(folder, f"{name}.csv") for name in ("contracts", "products"))
        rows = invented.unmergeable(COHORTS, 70e6)
        rows.write_csv(contracts)
        terms = {name: pl.lit(term) for name, term in EVERY_NEW_TERM.items()}
        rows.select("product").unique().with_columns(**terms).write_csv(products)
        fund = partial(call, "value", release / "tests" / "cases" / "small-fund")
        keys = {"portfolio.contracts": str(contracts), "lapse.partial": 0.01}
        keys |= {"run.scenarios": SCENARIOS, "horizon": YEARS}
        every = keys | EVERY_NEW_RULE | {"portfolio.products": str(products)}
        cells = COHORTS * SCENARIOS * YEARS
        a_cell = {"unit": "ns", "scale": 1e9 / cells}
        compare("5,000 cohorts, a cell", fund(keys), target=0.55, **a_cell)
        compare("  with every new rule on", fund(keys), fund(every), min(rounds, 2), **a_cell)
        if options.lifelib:
            against_lifelib(lambda: ours(fund(keys)) / cells, rounds)


def against_lifelib(ours, rounds):
    """`ours()` gives the seconds of a cell. lifelib's is one model point, scenario and month."""
    import lifelib
    import modelx

    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries/savings/CashValue_ME_EX4")
    cells = len(model.Projection.model_point()) * model.Projection.max_proj_len()

    def theirs():
        model.clear_all()
        start = time.process_time()
        model.Projection.result_pv()
        return (time.process_time() - start) / cells

    ratios = [theirs() / ours() for _ in range(rounds + 1)][1:]
    spread = f"({min(ratios):.0f} to {max(ratios):.0f})"
    print(f"5,000 cohorts: {statistics.median(ratios):.0f} times lifelib's speed {spread}")


def whole_process(folder, clock, *arguments, **variables):
    began, command = clock(), [sys.executable, "-m", "euroalm", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True, **inside(folder, **variables))
    return clock() - began


def children_cpu():
    times = os.times()
    return times.children_user + times.children_system


def start(release, options):
    (demo,) = release.glob("euroalm/*/demo")
    for name, clock in (("wall", time.perf_counter), ("CPU", children_cpu)):
        runs = (partial(whole_process, folder, clock, "value", demo) for folder in (release, HERE))
        in_turns(f"warm `euroalm value`, {name} time", *runs, options.rounds, target=0.6)


def first(release, options):
    (demo,) = release.glob("euroalm/*/demo")
    for name, folder in (("release", release), ("this checkout, target 20 s", HERE)):
        whole_process(folder, time.perf_counter, "value", demo)  # so that Python has its bytecode
        with tempfile.TemporaryDirectory() as cache:
            empty, began = {"NUMBA_CACHE_DIR": cache, "EUROALM_CACHE_DIR": cache}, children_cpu()
            wall = whole_process(folder, time.perf_counter, "value", demo, **empty)
        print(f"first result, {name}: {wall:.1f} s, and {children_cpu() - began:.1f} s of CPU")


PARTS = {part.__name__: part for part in (cost, start, first)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["cost", "start"], metavar="PART")
    parser.add_argument("--release", type=Path, help=f"a folder that holds release {RELEASE}")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--lifelib", action="store_true", help="also take turns with lifelib")
    chosen = parser.parse_args()
    if unknown := set(chosen.parts) - set(PARTS):
        parser.error(f"no part is called {unknown.pop()}: choose among {', '.join(PARTS)}")
    sys.stdout.reconfigure(line_buffering=True)
    for part in chosen.parts:
        PARTS[part]((chosen.release or exported_release()).resolve(), chosen)
