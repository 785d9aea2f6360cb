"""The standard formula's charge for the risks that the one-year capital has, and for the others."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from alm.solvency.results import Solvency
from assumptions.solvency.parameters import combine, standard_formula

MODULE_OF = {"rates": "interest", "equity": "equity", "property": "property", "credit": "spread"}
_NEVER_DRAWN = ("concentration", "currency", "default", "life")


class FormulaCharge(NamedTuple):
    """The standard formula on the capital's basis: net of profit sharing, and before tax.

    Attributes:
        rules: "2015" or "2027".
        same_risks: The charges of `inside`, combined by the market module's correlations.
        standard_error: At most this, as it is found as if their errors all went the same way.
        inside: The net charge of each sub-module whose risk the scenarios draw.
        outside: The net charge of each other risk. The one-year capital has none of them.
        scr: The whole SCR, after what deferred tax absorbs.
        eligible_own_funds: Those that cover it. Unlike the capital's, they count surplus funds and
            subordinated debt, and are net of the risk margin and of deferred tax.
        coverage_ratio: Those own funds over `scr`.
    """

    rules: str
    same_risks: float
    standard_error: float
    inside: dict[str, float]
    outside: dict[str, float]
    scr: float
    eligible_own_funds: float
    coverage_ratio: float


def formula_charge(solvency: Solvency, factors: Collection[str]) -> FormulaCharge:
    rules, modules = standard_formula(solvency.rules), solvency.modules
    drawn = [module for factor, module in MODULE_OF.items() if factor in factors]
    others = [name for name in (*MODULE_OF.values(), *_NEVER_DRAWN) if name not in drawn]
    correlations = [rules.market_correlation]
    correlations += [rules.falling_rates_correlation] * (
        solvency.kept["interest"] == "interest_down"
    )

    def combined(errors: float) -> float:
        charges = dict.fromkeys(others, 0.0)
        charges |= {n: modules[n].net + errors * modules[n].net_standard_error for n in drawn}
        return combine(charges, *correlations)

    return FormulaCharge(
        rules=solvency.rules,
        same_risks=combined(0),
        standard_error=float(np.abs(combined(1) - combined(0))),
        inside={name: modules[name].net for name in drawn},
        outside={name: modules[name].net for name in others}
        | {"operational": solvency.operational},
        scr=solvency.scr,
        eligible_own_funds=solvency.own_funds,
        coverage_ratio=solvency.coverage_ratio,
    )
