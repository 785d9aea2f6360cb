"""An invented result of the standard formula. No two figures are equal, so a swap always shows."""

from types import SimpleNamespace

import numpy as np

from alm.solvency.provisions import Provisions
from alm.solvency.record import Module, ShockResult
from alm.solvency.results import Solvency
from assumptions.support.notices import Notice

RISKS = (
    *("market", "interest", "interest_up", "interest_down", "equity", "equity_type_1"),
    *("equity_type_2", "property", "spread", "concentration", "currency", "default", "life"),
    *("mortality", "longevity", "lapse", "lapse_up", "lapse_down", "lapse_mass", "expense"),
    "catastrophe",
)
SUMS = ("market", "interest", "equity", "currency", "default", "life", "lapse")
TOTALS = (
    *("scr", "bscr", "net_bscr", "adjustment", "deferred_tax_adjustment", "operational"),
    *("reference_scr", "risk_margin", "linear_mcr", "mcr", "best_estimate"),
    *("discretionary_benefits", "own_funds", "coverage_ratio", "mcr_coverage"),
)


def invented_solvency(rules="2015"):
    """The figures are random whole numbers: they obey no formula, so none can stand for another."""
    drawn = iter(np.random.default_rng(int(rules)).choice(900_000, 500, replace=False) + 100_000.0)

    def draw(count):
        return [float(next(drawn)) for _ in range(count)]

    return Solvency(
        rules=rules,
        assets=draw(1)[0],
        **dict(zip(TOTALS, draw(len(TOTALS)), strict=True)),
        standard_errors=dict(zip(TOTALS, draw(len(TOTALS)), strict=True)),
        modules={name: Module(*draw(4)) for name in RISKS},
        kept={"interest": "interest_down", "lapse": "lapse_up"},
        shocks={name: ShockResult(*draw(6)) for name in RISKS if name not in SUMS},
        adverse_reserves={"lapse_up": draw(1)[0]},
        notes=[Notice("solvency.proportional_run_off"), Notice("solvency.no_earned_premiums")],
        warnings=[Notice("solvency.no_symmetric_adjustment")],
        valuation=SimpleNamespace(scenarios=64),
        provisions=Provisions(*draw(3), np.ones(60), *draw(5), np.reshape(draw(244), (61, 4))),
        best_estimate_without_va=draw(1)[0],
        profit_in_future_premiums=draw(1)[0],
    )
