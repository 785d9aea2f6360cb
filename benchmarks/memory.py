"""The memory that is foreseen before a run, beside the peak of what it then allocates.

python benchmarks/memory.py
"""

import tracemalloc

import numpy as np
import polars as pl

import euroalm
from alm.projection import footprint
from alm.valuation.policies.policy_means import bytes_of_means
from portfolios.liabilities.merging import BYTES_A_COHORT_YEAR


def peak_of(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def contracts(rows, products):
    """Invented contracts, none of which merge."""
    terms = {"reserve": 1e8 / rows, "age": 50, "sex": "F", "seniority": 3}
    terms |= {"last_credited_rate": 0.02, "guaranteed_rate": np.linspace(0, 0.01, rows)}
    return pl.DataFrame({"product": [f"p{row % products}" for row in range(rows)], **terms})


def show(name, foreseen, peak):
    print(f"{name:<44}{foreseen / 1e6:>9,.0f} MB{peak / 1e6:>7,.0f} MB{foreseen / peak:>7.2f}")


def main():
    print(f"{'':<44}{'foreseen':>12}{'peak':>10}{'ratio':>7}")
    euroalm.scr(euroalm.load("simple-fund", {"run.scenarios": 32, "horizon": 2}), threads=1)
    for scenarios, products in ((50_000, 1), (10_000, 500)):
        keys = {"run.scenarios": scenarios, "portfolio.contracts": contracts(products, products)}
        study = euroalm.load("simple-fund", {"horizon": 3, **keys})
        kept = footprint.kept_by_valuation(study.fund)
        foreseen = footprint.bytes_of_run(study.fund, scenarios, 1, kept)
        peak = peak_of(lambda study=study: euroalm.value(study, threads=1))
        show(f"value: {scenarios:,} scenarios, {products} products", foreseen, peak)
    study = euroalm.load("simple-fund", {"portfolio.contracts": contracts(20_000, 1)})
    _ = study.portfolio, study.source
    foreseen = BYTES_A_COHORT_YEAR * 20_000 * study.settings.horizon
    show("merging 20,000 cohorts", foreseen, peak_of(lambda: study.fund))
    study = study.with_values({"run.scenarios": 32, "horizon": 30})
    euroalm.by_policy(study.with_values({"horizon": 2}), threads=1)
    foreseen = bytes_of_means(study.fund, 32, threads=1, factors=0)
    show(
        "by_policy: 20,000 cohorts", foreseen, peak_of(lambda: euroalm.by_policy(study, threads=1))
    )
    alike = contracts(50_000, 1).with_columns(guaranteed_rate=0.0)
    keys = {"run.scenarios": 32, "horizon": 5, "orsa.years": 3, "portfolio.contracts": alike}
    study = euroalm.load("simple-fund", keys)
    foreseen = footprint.bytes_of_plan(study.portfolio, 3)
    peak = peak_of(lambda: euroalm.orsa(study, only=[], threads=1))  # it misses Polars' tables
    show("orsa: 50,000 contracts, 3 nodes", foreseen, peak)


if __name__ == "__main__":
    main()
