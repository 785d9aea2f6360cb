"""Time and memory to read a million contracts, against Polars' own unchecked CSV reader."""

import multiprocessing
import tempfile
import time
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from assumptions.tables import TableSource
from portfolios.liabilities.contracts import read_contracts

ROWS = 1_000_000


def write(folder: Path) -> None:
    random = np.random.default_rng(1)
    contracts = pl.DataFrame(
        {
            "id": [f"C{number:09}" for number in range(ROWS)],
            "product": random.choice(["Héritage", "Sérénité", "Horizon"], ROWS),
            "reserve": random.lognormal(10, 1, ROWS).round(2),
            "count": np.ones(ROWS, dtype=int),
            "age": random.integers(20, 90, ROWS),
            "sex": random.choice(["M", "F"], ROWS),
            "seniority": random.integers(0, 20, ROWS),
            "guaranteed_rate": random.choice([0, 0.01, 0.025], ROWS),
            "profit_share": random.choice([0.85, 0.9], ROWS),
            "fee_rate": random.choice([0.006, 0.007], ROWS),
            "last_credited_rate": random.choice([0.025, 0.03], ROWS),
            "term": random.integers(1, 30, ROWS),
        }
    )
    contracts.write_csv(folder / "clean.csv")
    contracts.write_csv(folder / "french.csv", separator=";", decimal_comma=True)
    contracts.write_parquet(folder / "contracts.parquet")


def measure(path: Path, checked: bool) -> tuple[float, str]:
    start = time.process_time()
    if checked:
        read_contracts(TableSource.of(path), date(2025, 12, 31))
    else:
        pl.read_csv(path)
    seconds, status = time.process_time() - start, Path("/proc/self/status")
    if not status.exists():
        return seconds, "not measured"
    return seconds, f"{int(status.read_text().split('VmHWM:')[1].split()[0]) / 1e3:.0f} MB"


def main() -> None:
    # One process a file, so that each peak of memory is its own.
    pool = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    with tempfile.TemporaryDirectory() as name, pool:
        folder = Path(name)
        pool.apply(write, [folder])
        bare, _ = pool.apply(measure, [folder / "clean.csv", False])
        for path in sorted(folder.iterdir()):
            seconds, peak = pool.apply(measure, [path, True])
            print(
                f"{path.name:18} {seconds:4.1f} CPU s, {seconds / bare:4.1f} x Polars, peak {peak}"
            )


if __name__ == "__main__":
    main()
