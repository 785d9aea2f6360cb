"""An invented result of the standard formula. No two figures are equal, so a swap always shows."""

from types import SimpleNamespace

import numpy as np

from alm.solvency.capital.counterparty_default import Counterparty, DefaultRisk
from alm.solvency.capital.mcr import McrLimits
from alm.solvency.capital.own_funds import Tiers
from alm.solvency.holdings import BalanceSheetItem, EquityHolding
from alm.solvency.provisions import BusinessLine, Provisions
from alm.solvency.record import ByLine, FundLosses, Module, ShockResult
from alm.solvency.results import Solvency
from alm.solvency.shocks.market import EQUITY_SHOCKS
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.notices import Notice

RISKS = (
    *("market", "interest", "interest_up", "interest_down", "equity", "equity_type_1"),
    *("equity_type_2", "equity_infrastructure", "equity_infrastructure_corporate", "property"),
    *("spread", "concentration", "currency", "default", "life", "mortality", "longevity", "lapse"),
    *("lapse_up", "lapse_down", "lapse_mass", "expense", "catastrophe"),
)
SUMS = ("market", "interest", "equity", "currency", "default", "life", "lapse")
TOTALS = (
    *("scr", "bscr", "net_bscr", "adjustment", "deferred_tax_adjustment", "operational"),
    *("reference_scr", "risk_margin", "linear_mcr", "mcr", "best_estimate"),
    *("discretionary_benefits", "own_funds", "coverage_ratio", "mcr_coverage", "surplus_funds"),
    *("deferred_tax", "excess_of_assets", "basic_own_funds", "mcr_own_funds"),
)
AMOUNTS = (
    *("receivables", "overdue_receivables", "other_assets", "other_liabilities"),
    *("foreseeable_dividends", "share_capital", "other_own_funds"),
)
HELD = (
    *("funds", "overdrafts", "cash", "property", "government_bonds", "corporate_bonds"),
    *("participations", "listed_equity", "unlisted_equity", "units"),
)


def invented_solvency(rules="2015", with_funds=False):
    """The figures are random whole numbers: they obey no formula, so none can stand for another."""
    drawn = iter(np.random.default_rng(int(rules)).choice(900_000, 1500, replace=False) + 100_000.0)

    def draw(count):
        return [float(next(drawn)) for _ in range(count)]

    def named(names):
        return dict(zip(names, draw(len(names)), strict=True))

    def flows():
        return np.reshape(draw(244), (61, 4))

    shocks = {name: ShockResult(*draw(6)) for name in RISKS if name not in SUMS}
    shocks |= {f"currency_{code}": ShockResult(*draw(6)) for code in ("GBP", "USD")}
    shocks["currency_CHF"] = ShockResult(-draw(1)[0], *draw(5))
    lines = [BusinessLine(*draw(4), flows()) for _ in range(2)]
    funds = {name: FundLosses(*draw(2), named(shocks), named(shocks)) for name in ("Main", "PER")}
    banks = [Counterparty(f"Bank {number}", *draw(2)) for number in range(1, 12)]
    debt = named(("tier_1", "tier_2", "tier_3"))
    given = {"subordinated_debt": debt, "reinsurers": [{"name": "Re", **named(["recoverable"])}]}
    return Solvency(
        rules=rules,
        assets=draw(1)[0],
        **named(TOTALS),
        standard_errors=named((*TOTALS, *Tiers._fields)),
        modules={name: Module(*draw(4)) for name in RISKS},
        kept={"interest": "interest_down", "lapse": "lapse_up"},
        shocks=shocks,
        adverse_reserves={"lapse_up": draw(1)[0]},
        notes=[Notice("solvency.proportional_run_off"), Notice("solvency.no_earned_premiums")],
        warnings=[Notice("solvency.no_symmetric_adjustment")],
        valuation=SimpleNamespace(scenarios=64),
        provisions=Provisions(*draw(3), np.ones(60), *draw(5), flows(), *lines),
        best_estimate_without_va=draw(1)[0],
        profit_in_future_premiums=draw(1)[0],
        profits_in_future_premiums=ByLine(*draw(3)),
        tiers={side: Tiers(*draw(4)) for side in ("available", "scr", "mcr")},
        counterparty_default=DefaultRisk(*draw(3), banks),
        future_scr=np.array(draw(3)),
        funds=funds if with_funds else {},
        scores={},
        without_va_source=invented_solvency("2027") if rules == "2015" else None,
        settings=SolvencySettings.parse(named(AMOUNTS) | given),
        risk_margins=ByLine(*draw(3)),
        best_estimates_without_va=ByLine(*draw(3)),
        mcr_limits=McrLimits(*sorted(draw(2)), *draw(1)),
        investments={name: BalanceSheetItem(*draw(2)) for name in HELD},
        book_provisions=named(("reserves", "pre")),
        equities={kind: EquityHolding(*draw(2)) for kind in EQUITY_SHOCKS},
    )
