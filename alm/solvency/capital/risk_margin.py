"""The risk margin: what it costs to hold capital until the contracts have run off."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from alm.solvency.aggregation import LAPSE, LIFE, SIDES, Charges
from alm.solvency.capital.counterparty_default import both_types
from alm.solvency.capital.operational import charged_premiums, operational_risk
from alm.solvency.run_off import RunOff
from assumptions.solvency.parameters import Correlations, RiskMargin, StandardFormula
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats


def risk_margin(rules: RiskMargin, future_scr: Floats, discount: Floats) -> float:
    """Articles 37 and 39: cost x sum over t >= 0 of weight(t) x SCR(t) / (1 + r(t + 1))^(t + 1).

    The cost of capital is 6% and each weight 1; from 2027, 4.75% and max(0.96^t, 0.5). The rates r
    are without the volatility adjustment, and `discount[t]` is their factor for t + 1 years.
    """
    weights = np.maximum(rules.decay ** np.arange(len(future_scr)), rules.least_weight)
    return rules.cost_of_capital * float(weights * future_scr @ discount)


@dataclass(frozen=True)
class ReferenceUndertaking:
    """Article 38: the undertaking that would take the contracts over.

    It has no market risk, no deferred tax, no volatility adjustment and no risk on cash. It bears
    the charge on `receivables` for one year, and that on `reinsurers` as long as there are
    reserves. `unit_expenses` are those of the last year.
    """

    rules: StandardFormula
    settings: SolvencySettings
    run_off: RunOff
    receivables: float
    unit_expenses: float
    reinsurers: float = 0.0

    def future_scr(self, charges: Charges, provisions: float, bonuses: float) -> Floats:
        """Its SCR by year from 0: each life charge follows its driver, and they combine anew."""
        rules, run_off = self.rules, self.run_off
        default = self.reinsurers * run_off.bonuses
        default[0] = both_types(self.reinsurers, self.receivables, rules.default)
        gross, net = (
            _combined(
                {"market": 0 * life, "life": life, "default": default}, rules.basic_correlation
            )
            for life in self._life(charges, own=1.0, units=1.0)
        )
        absorbed = np.maximum(np.minimum(gross - net, bonuses * run_off.bonuses), 0)
        return gross - absorbed + self._operational(gross, provisions, own=1.0, units=1.0)

    def unit_linked_share(self, charges: Charges, provisions: float) -> float:
        """Article 37(3): the units' share of the margin, by the capital each part needs alone."""
        costs = []
        for own, units in ((1.0, 0.0), (0.0, 1.0)):
            gross, net = self._life(charges, own, units)
            alone = net + self._operational(gross, provisions, own, units)
            costs.append(risk_margin(self.rules.risk_margin, alone, self.run_off.discount))
        return costs[1] / sum(costs) if sum(costs) > 0 else 0.0

    def _life(self, charges: Charges, own: float, units: float) -> list[Floats]:
        """The gross and the net life module by year. `own` and `units` switch each part on."""
        run_off, by_year = self.run_off, {side: dict[str, Floats]() for side in SIDES}
        for side in SIDES:
            for name, driver in run_off.drivers.items():
                linked = min(run_off.unit_losses[name], charges[side][name])
                in_euros = (charges[side][name] - linked) * driver
                if name == "lapse_mass":
                    in_euros = np.maximum(in_euros + run_off.mass_lapse_of_payers, 0)
                by_year[side][name] = own * in_euros
                by_year[side][name] += units * linked * run_off.unit_drivers[name]
        gross, net = (np.array([by_year[side][name] for name in LAPSE]) for side in SIDES)
        kept = np.lexsort([gross, net], axis=0)[-1]  # as today: the largest net charge, then gross
        modules = []
        for side, lapses in zip(SIDES, (gross, net), strict=True):
            found = by_year[side] | {"lapse": np.choose(kept, lapses)}
            modules.append(_combined({n: found[n] for n in LIFE}, self.rules.life_correlation))
        return modules

    def _operational(self, bscr: Floats, provisions: float, own: float, units: float) -> Floats:
        """Later years' premiums count only if the study gives this year's."""
        rules, run_off = self.rules.operational, self.run_off
        later = run_off.premiums[1:] * (self.settings.earned_premiums is not None)
        premiums = np.append(charged_premiums(rules, self.settings), later)
        owed = np.append(provisions, run_off.provisions[1:])
        expenses = self.unit_expenses * run_off.unit_expenses
        return operational_risk(rules, bscr, own * premiums, own * owed, units * expenses)


def _combined(charges: Mapping[str, Floats], correlations: Correlations) -> Floats:
    """sqrt(sum over i and j of correlation(i, j) x charge(i) x charge(j)), year by year."""
    squares = np.sum([charge**2 for charge in charges.values()], axis=0)
    return np.sqrt(squares + correlations.cross_terms(charges))
