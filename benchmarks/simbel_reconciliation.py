"""From SimBEL's best estimate on its own example to euroalm's, cause by cause.

    python benchmarks/simbel_reconciliation.py WORKSPACE

WORKSPACE is "Environnement Epargne v1.3" of github.com/primact/Environnement. Its annuities are
all yearly, in advance and on one life. Their guaranteed flows are rebuilt here, apart from the
engine, so that SimBEL's conventions can be changed one at a time.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

import euroalm
from euroalm.api.import_simbel import import_simbel

# SimBEL 3.3.3 on that workspace, central run.
SAVINGS, ANNUITY_BENEFITS, ANNUITY_EXPENSES, ANNUITY_FDB = 522.84, 285_657.85, 20_380.63, 1_521.95
# The workspace's rates: on annuities, on benefits, on reserves, on assets.
LOADING, ON_BENEFITS, ON_RESERVES, ON_ASSETS = 0.03, 0.01, 0.003, 0.0066
INFLATION = "input/parametres/esg/ESG/Simulation_Indices/Inflation.csv"


def guaranteed_flows(folder, dates):
    """Payments by year end, and reserves just before them."""
    payments, reserves = np.zeros((2, dates))
    for row in pl.read_csv(folder / "annuities.csv").iter_rows(named=True):
        table = {"M": "mortality_annuity_male.csv", "F": "mortality_annuity_female.csv"}[row["sex"]]
        deaths = pl.read_csv(folder / table).filter(pl.col("age") >= row["age"])["qx"].to_numpy()
        due = row["annuity"] * np.append(1, np.cumprod(1 - deaths))
        discount = (1 + row["technical_rate"]) ** -np.arange(len(due))
        payments += due[:dates]
        reserves += (np.cumsum((due * discount)[::-1])[::-1] / discount)[:dates]
    return payments, reserves


def annuities(result):
    return sum(row.best_estimate for row in result.product_rows() if row.product.startswith("ret"))


def horizon_payout(study):
    """With no savings contract, whose reserves are 0.2% of the fund's."""
    alone = euroalm.value(study.with_values({"portfolio.contracts": None}))
    return alone.values["horizon_payout"].mean()


def reconcile(workspace, folder):
    import_simbel(workspace, folder)
    study = euroalm.load(folder)
    deflators = study.source.paths.deflator
    count, dates = deflators.shape
    prices = pl.read_csv(workspace / INFLATION, separator=";", decimal_comma=True).to_numpy()
    discount, indexed = deflators.mean(0), (deflators * prices[:count, :dates]).mean(0)
    payments, reserves = guaranteed_flows(folder, dates)

    paid = payments[1:] @ discount[1:]
    theirs = paid * (1 - LOADING) + reserves[-1] * discount[-1]
    ours = payments @ discount + (reserves - payments)[-1] * discount[-1]
    stated = np.append(study.portfolio.annuities.table["reserve"].sum(), reserves[1:])

    result = euroalm.value(study)
    on_benefits = euroalm.value(study.with_values({"expenses.benefit_rate": 0.0}))
    charged = annuities(result) - annuities(on_benefits)
    on_opening = (ON_RESERVES + ON_ASSETS) * (reserves - payments)[:-1]
    on_mean = (ON_RESERVES + ON_ASSETS) * (stated[1:] + stated[:-1]) / 2
    costs = ON_BENEFITS * payments[1:] + on_mean
    fixed = {"portfolio.contracts": None, "expenses": None, "balance_sheet": None}
    engine = euroalm.value(study.with_values(fixed)).guaranteed
    share = annuities(result) / result.best_estimate
    expenses = share * result.expenses

    steps = {
        "SimBEL": SAVINGS + ANNUITY_BENEFITS + ANNUITY_EXPENSES,
        "Annuity loading taken once, not twice": paid * LOADING,
        "Annuities in advance are paid at the valuation date": payments[0],
        "The last payment is not also in the horizon's reserve": -payments[-1] * discount[-1],
        "Rates on benefits and reserves are not inflated": costs @ (discount - indexed)[1:],
        "Rates on reserves fall on the opening one, not the mean": (on_opening - on_mean)
        @ discount[1:],
        "The rate on benefits falls before the year's interest": charged - ON_BENEFITS * paid,
    }
    explained = sum(list(steps.values())[-3:])
    steps["Other expenses on annuities (remainder)"] = expenses - ANNUITY_EXPENSES - explained
    bonuses = ANNUITY_BENEFITS - theirs, annuities(result) - expenses - ours
    left = (reserves - payments)[-1] * discount[-1]
    at_horizon = ANNUITY_BENEFITS - theirs - ANNUITY_FDB, horizon_payout(study) - left
    steps["Profit sharing paid at the horizon (by difference)"] = at_horizon[1] - at_horizon[0]
    earlier = bonuses[1] - at_horizon[1]
    steps["Profit sharing paid before it (by difference)"] = earlier - ANNUITY_FDB
    steps["Savings, all causes"] = result.best_estimate - annuities(result) - SAVINGS
    for label, amount in (*steps.items(), ("Sum", sum(steps.values()))):
        print(f"{label:<56}{amount:>12,.0f}")
    print(f"{'euroalm':<56}{result.best_estimate:>12,.0f} +/- {result.standard_error:,.0f}")
    print(f"Guaranteed annuities: {ours:,.2f} here, {engine:,.2f} by the engine")
    print(f"SimBEL's annuity expenses: {costs @ indexed[1:]:,.0f} rebuilt, {ANNUITY_EXPENSES:,.0f}")
    print("Profit sharing on annuities: {:,.0f} in SimBEL, {:,.0f} in euroalm".format(*bonuses))
    print("  of which at the horizon: {:,.0f} and {:,.0f}".format(*at_horizon))
    on_assets = {
        "expenses.asset_rate": ON_ASSETS,
        "expenses.reserve_rate": study.settings.expenses.reserve_rate - ON_ASSETS,
        "accounting.yield_net_of_asset_expenses": True,
    }
    everything = euroalm.value(study.with_values(on_assets)).best_estimate
    print(f"With the investment fees of all the assets: {everything:,.0f}")
    print(f"Assets {result.assets:,.2f}, accounting leak {result.leakage.accounting:.0e}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with TemporaryDirectory() as scratch:
        reconcile(Path(sys.argv[1]), Path(scratch))
