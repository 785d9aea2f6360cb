"""From the losses of own funds to the SCR, the risk margin, the MCR and the coverage."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from alm.solvency.market import CURRENCY
from alm.solvency.provisions import Provisions
from assumptions.solvency.parameters import StandardFormula, combine
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats

SIDES = ("gross", "net")
INTEREST = ("interest_up", "interest_down")
LAPSE = ("lapse_up", "lapse_down", "lapse_mass")
MARKET = ("interest", "equity", "property", "spread", "concentration", "currency")
LIFE = ("mortality", "longevity", "lapse", "expense", "catastrophe")

# A figure's name, and its side or "".
Figures = dict[tuple[str, str], float]


@dataclass(frozen=True)
class Aggregation:
    """All that is not sampled. `discount[t]` is the basic curve's factor for t + 1 years."""

    rules: StandardFormula
    settings: SolvencySettings
    provisions: Provisions
    assets: float
    discount: Floats

    def figures(self, inputs: Figures) -> Figures:
        """`inputs` has each shock's loss on each side, the best estimate and the discretionary."""
        total, bonuses = inputs["best_estimate", ""], inputs["discretionary_benefits", ""]
        charges = {
            side: {name: max(loss, 0.0) for (name, on), loss in inputs.items() if on == side}
            for side in SIDES
        }
        interest, lapse = (kept_shock(names, **charges) for names in (INTEREST, LAPSE))
        for each in charges.values():
            each |= {"interest": each[interest], "lapse": each[lapse]}
            self._add_modules(each, rates_fall=interest == "interest_down")

        found = self._requirement(charges, total, bonuses, with_market=True)
        scr = sum(found[key] for key in ("bscr", "adjustment", "operational"))
        found |= {"scr": scr - self.settings.deferred_tax_adjustment}
        found["deferred_tax_adjustment"] = 0.0 - self.settings.deferred_tax_adjustment
        taken_over = self._requirement(charges, total, bonuses, with_market=False)
        found["reference_scr"] = sum(taken_over[k] for k in ("bscr", "adjustment", "operational"))
        found["risk_margin"] = self._risk_margin(found["reference_scr"])
        found["linear_mcr"] = self._linear_mcr(total, bonuses)
        found["mcr"] = self._mcr(found["linear_mcr"], found["scr"])
        funds = self.assets - total - found["risk_margin"] + self.settings.other_own_funds
        found["own_funds"] = funds
        for ratio, needed in (("coverage_ratio", found["scr"]), ("mcr_coverage", found["mcr"])):
            found[ratio] = funds / needed if needed > 0 else math.nan
        modules = {(name, side): charges[side][name] for side in SIDES for name in charges[side]}
        return inputs | modules | {(name, ""): figure for name, figure in found.items()}

    def _add_modules(self, charges: dict[str, float], rates_fall: bool) -> None:
        rules, first, second = self.rules, charges["equity_type_1"], charges["equity_type_2"]
        cross = 2 * rules.equity.correlation * first * second
        charges["equity"] = math.sqrt(first**2 + cross + second**2)
        charges["currency"] = sum((charges[n] for n in charges if n.startswith(CURRENCY)), 0.0)
        market = [rules.market_correlation] + [rules.falling_rates_correlation] * rates_fall
        charges["market"] = combine({name: charges[name] for name in MARKET}, *market)
        charges["life"] = combine({name: charges[name] for name in LIFE}, rules.life_correlation)
        charges["default"] = self.settings.counterparty_default

    def _requirement(
        self,
        charges: Mapping[str, Mapping[str, float]],
        total: float,
        bonuses: float,
        with_market: bool,
    ) -> dict[str, float]:
        gross, net = (
            combine(
                {
                    "market": of["market"] * with_market,
                    "life": of["life"],
                    "default": of["default"],
                },
                self.rules.basic_correlation,
            )
            for of in (charges["gross"], charges["net"])
        )
        return {
            "bscr": gross,
            "net_bscr": net,
            "adjustment": 0.0 - max(min(gross - net, bonuses), 0.0),
            "operational": self._operational(gross, total),
        }

    def _operational(self, bscr: float, total: float) -> float:
        rules, given = self.rules.operational, self.settings
        earned, previous = given.earned_premiums or 0.0, given.previous_earned_premiums
        growth = 0.0 if previous is None else max(earned - rules.premium_growth * previous, 0.0)
        provisions = rules.provisions * (total - self.provisions.unit_linked)
        charge = min(rules.cap * bscr, max(rules.premiums * (earned + growth), provisions))
        spent = given.unit_linked_expenses
        spent = self.provisions.unit_linked_expenses if spent is None else spent
        return charge + rules.unit_linked_expenses * spent

    def _risk_margin(self, reference_scr: float) -> float:
        rules, run_off = self.rules.risk_margin, self.provisions.run_off
        weights = np.maximum(rules.decay ** np.arange(len(run_off)), rules.least_weight)
        return rules.cost_of_capital * reference_scr * float(weights * run_off @ self.discount)

    def _linear_mcr(self, total: float, bonuses: float) -> float:
        rules, parts = self.rules.mcr, self.provisions
        amounts = {
            "guaranteed": total - bonuses - parts.unit_linked - parts.other,
            "discretionary": bonuses,
            "unit_linked": parts.unit_linked,
            "other": parts.other,
            "capital_at_risk": parts.capital_at_risk,
        }
        return sum(getattr(rules, name) * max(amount, 0.0) for name, amount in amounts.items())

    def _mcr(self, linear: float, scr: float) -> float:
        rules, floor = self.rules.mcr, self.settings.mcr_floor
        bounded = min(max(linear, rules.lowest_share * scr), rules.highest_share * scr)
        return max(bounded, rules.floor if floor is None else floor)

    def standard_errors(self, inputs: Figures, scores: Mapping[tuple[str, str], Floats]) -> Figures:
        """By the delta method: a figure's scores are its slopes times those of the inputs."""
        centre, step = self.figures(inputs), 1e-8 * (abs(self.assets) or 1.0)
        values = np.array(list(centre.values()))
        moved = [self.figures(inputs | {key: inputs[key] + step}) for key in scores]
        slopes = (np.array([list(each.values()) for each in moved]) - values) / step
        sampled = np.array(list(scores.values()))
        variances = np.einsum("if,ij,jf->f", slopes, sampled @ sampled.T, slopes)
        return dict(zip(centre, np.sqrt(np.maximum(variances, 0)).tolist(), strict=True))


def kept_shock(names: tuple[str, ...], gross: Mapping[str, float], net: Mapping[str, float]) -> str:
    """The one with the largest net charge (articles 142(7) and 165(2)); on a tie, gross decides."""
    return max(names, key=lambda name: (net[name], gross[name]))
