"""A capital calculation on invented losses, with no projection."""

import numpy as np

from alm.solvency.capital.calculation import Books, CapitalCalculation
from alm.solvency.capital.risk_margin import ReferenceUndertaking
from alm.solvency.provisions import Provisions
from alm.solvency.run_off import RunOff
from assumptions.solvency.parameters import standard_formula
from assumptions.solvency.solvency_settings import SolvencySettings

LIFE_SHOCKS = (
    *("mortality", "longevity", "lapse_up", "lapse_down", "lapse_mass", "expense", "catastrophe"),
)
SHOCKS = (
    *("interest_up", "interest_down", "equity_type_1", "equity_type_2", "property", "spread"),
    *("concentration", "default", *LIFE_SHOCKS),
)


def level_run_off(years=1, **changes):
    """A rate of 0, and a best estimate of 1,000 that does not run off."""
    ones = np.ones(years)
    drivers, nothing = dict.fromkeys(LIFE_SHOCKS, ones), dict.fromkeys(LIFE_SHOCKS, 0.0)
    level = RunOff(drivers, drivers, 0 * ones, nothing, ones, ones, 1000 * ones, 0 * ones, ones)
    return RunOff(**vars(level) | changes)


def calculation(rules="2015", run_off=None, parts=None, books=(0, 0), **settings):
    """Assets of 1,200. `books` has the net assets in the books, and the tax rate."""
    parts = parts or Provisions(0, 0, 0, np.ones(1), 0, 0, 0, 0, 0, None, None, None)
    formula, own = standard_formula(rules), SolvencySettings.parse({"mcr_floor": 0} | settings)
    expenses = settings.get("unit_linked_expenses", parts.unit_linked_expenses)
    reference = ReferenceUndertaking(formula, own, run_off or level_run_off(), 0.0, expenses)
    return CapitalCalculation(formula, own, Books(1200, *books), parts, parts, reference)


def inputs(bonuses=100.0, surplus=0.0, **losses):
    """Each loss is given as (gross, net)."""
    found = {("best_estimate", ""): 1000.0, ("discretionary_benefits", ""): bonuses}
    found["surplus_funds", ""] = surplus
    for name in (*SHOCKS, *losses):
        found[name, "gross"], found[name, "net"] = losses.get(name, (0.0, 0.0))
    return found


def totals(figures):
    return {name: amount for (name, side), amount in figures.items() if not side}
