"""Restarting a study along one of its own paths, and comparing it with the unbroken projection."""

from dataclasses import replace
from functools import cache

import numpy as np

import euroalm
from alm.projection.engine import only_row, project_members
from alm.rules.accounts import FIELDS, SECTIONS
from esg.scenarios.credit_paths import CreditPaths
from esg.scenarios.inflation_paths import InflationPaths
from esg.scenarios.paths import Forwards, Scenarios
from euroalm.outlook.plan.curves import curve_section
from euroalm.outlook.restart.rolling import roll_one_year
from tests.alm.valuation import test_every_rule as base
from tests.funds import BLANK, frame, line

BALANCES = (*SECTIONS["Market values"], *SECTIONS["Books"])
TENORS = 40
# Where nothing is left to share, rounding decides whether a rate counts as above its guarantee.
COMPARED = [name for name in FIELDS if name != "reserves_at_guarantee"]
_STATE = {"issuer_type": "sovereign", "issuer": "France", "country": "FR", "rating": "AA"}
_FIRM = {"issuer_type": "corporate", "issuer": "Firm"}
_ANNUITANT = {"product": "Rente", "age": 70.4, "sex": "M", "count": 9, "technical_rate": 0.01}
_SPOUSE = {"reversion_rate": 0.6, "spouse_age": 67, "spouse_sex": "F"}
ASSETS = [
    line("bond", 4e6, 3.9e6, coupon_rate=0.03, maturity=7.5, rating="A", accrued_interest=7e4)
    | {"id": "corporate", "nominal": 3.9e6, **_FIRM},
    line("bond", 5e5, 5.2e5, coupon_rate=0.01, maturity=1.4, **_STATE),
    line("bond", 5e5, coupon_rate=0.002, maturity=9, coupon_type="inflation-linked", **_STATE),
    line("bond", 1e6, coupon_rate=0.004, maturity=5, rating="BBB", coupon_type="floating", **_FIRM),
    line("bond-fund", 1.2e6, 1.25e6, duration=3.5, rating="BB", income_yield=0.03, **_FIRM),
    line("equity", 2e6, 2.3e6, income_yield=0.03),
    line("equity", 3e5, 3e5, pdd=1e5, equity_type="2"),
    line("fund", 6e5, 5.8e5, look_through="Mixed"),
    line("cash", 1.2e6, issuer="Bank", rating="A"),
    line("cash", 4e5, issuer="Other bank", rating="BBB"),
]
HOLDINGS = [
    {"class": "bond", "weight": 0.5, "coupon_rate": 0.02, "maturity": 6.0, "rating": "A", **_FIRM},
    {"class": "equity", "weight": 0.4},
    {"class": "cash", "weight": 0.1},
]
SAVINGS = [
    *base.SAVINGS,
    base.LIFE
    | {"product": "Multi", "reserve": 4e5, "sex": "M", "term": 2.5, "surrender_penalty": 0.01}
    | {"guaranteed_rate": 0.03, "guarantee_term": 1.5, "guarantee_basis": "gross"}
    | {"premium": 2e4, "premium_term": 1.5, "seniority": 8.2},
]
KEYS = base.KEYS | {
    "horizon": 9,
    "run.scenarios": 128,
    "equity": {"volatility": 0.3, "income_yield": 0.02},
    "portfolio.assets": frame(ASSETS),
    "portfolio.look_through": frame([row | {"look_through": "Mixed"} for row in HOLDINGS]),
    "portfolio.contracts": frame([row | {"last_credited_rate": 0.03} for row in SAVINGS]),
    "portfolio.products": frame([*base.PRODUCTS[:2], base.PRODUCTS[2] | {"carry_losses": "yes"}]),
    "portfolio.annuities": frame(
        [
            _ANNUITANT | _SPOUSE | {"annuity": 2e4, "payments_per_year": 4, "timing": "advance"},
            _ANNUITANT
            | {"annuity": 1e4, "payments_per_year": 1, "timing": "advance", "deferral": 2},
        ]
    ),
    "portfolio.schedule": frame(
        [{"year": t, "benefits": 3e4 * (t > 0), "reserve": 1e5 - 2.5e4 * t} for t in range(5)]
    ),
    "lapse.structural": frame([{"seniority": n, "rate": 0.03 + 0.01 * n} for n in range(9)]),
    "expected_rate": {"years": 3, "history": [0.03], "weights": {"rate": 0.97, "equity": 0.03}}
    | {"last_returns": {"equity": 0.1}},
    "target_rate.largest_change": 0.0005,
    "expenses.inflation": 0.005,
    "investment.allocation_by_year": [{"year": 2, "bond": 0.6, "equity": 0.3, "cash": 0.1}],
    "investment.purchases": [
        {"weight": 0.4},
        {"weight": 0.3, "rating": "BBB", "maturity": 4, "coupon_type": "floating"},
        {"weight": 0.3, "rating": "A", "maturity": 6, "coupon_type": "inflation-linked"},
    ],
}


@cache
def every_feature():
    """An invented fund with all that a single fund can have, but rules of its own."""
    return euroalm.load(BLANK, KEYS)


def own_path(study, row=0):
    return only_row(study.source.block(0, study.settings.horizon, TENORS), row)


def rest_of(path):
    """The same path from year end 1, where its indices start again at 1."""

    def rebased(values):
        return values[:, 1:] / values[:, 1:2]

    credit, inflation = path.credit, path.inflation
    if credit:
        credit = CreditPaths(
            credit.forward, credit.transitions[:, 1:], credit.relative_prices[:, 1:]
        )
    if inflation:
        index, real = rebased(inflation.index), inflation.real_zero_coupon[:, 1:]
        inflation = InflationPaths(inflation.forward, index, real)
    indices = {name: rebased(index) for name, index in path.indices.items()}
    return Scenarios(
        rebased(path.deflator), path.zero_coupon[:, 1:], indices, {}, credit, inflation
    )


class OpeningOf:
    """Stands for a credit or inflation forward that has a path's own opening prices."""

    def __init__(self, forward, path):
        self.forward, self.path = forward, path

    def __getattr__(self, name):
        return getattr(self.forward, name)

    def paths(self, *shape):
        if len(shape) == 3:
            prices = self.path.credit.relative_prices[:, :1, :, : shape[2] + 1]
            return CreditPaths(self.forward, self.path.credit.transitions[:, :0], prices)
        real = self.path.inflation.real_zero_coupon[:, :1, : shape[0].shape[2]]
        return InflationPaths(self.forward, np.ones((1, 1)), real)


def restart(study, path, **events):
    """Roll a year. The later study opens on the path's own prices, whatever its models can fit."""
    rest = rest_of(path)
    prices = rest.zero_coupon[0, 0, 1:]
    rates = prices ** (-1 / np.arange(1, len(prices) + 1)) - 1
    rolled = roll_one_year(study, path, {"curve": curve_section(rates, 0.0, {})}, **events)
    credit, inflation = path.credit, path.inflation
    vars(rolled.study)["forwards"] = Forwards(
        credit and OpeningOf(credit.forward, rest), inflation and OpeningOf(inflation.forward, rest)
    )
    return rolled, rest


def accounts_on(study, path):
    found = project_members(study.fund, replace(path, drivers={}))
    return {name: each.accounts[0] for name, each in zip(study.fund.members, found, strict=True)}


def gaps(whole, later, start):
    """The lines of `later` that are not those of `whole` from the year `start`, to 1e-9."""
    found = {}
    for name, accounts in whole.items():
        size = max(np.abs(accounts[field]).max() for field in BALANCES)
        for field in COMPARED:
            first = 0 if field in BALANCES else 1
            expected, got = accounts[field][start + first :], later[name][field][first:]
            is_amount = not field.endswith(("_rate", "_return", "_index", "_yield", "contracts"))
            scale = size if is_amount else max(1, np.abs(expected).max())
            if not (worst := np.abs(got - expected).max() / scale) < 1e-9:
                found[name, field] = float(worst)
    return found


def restarted_gaps(study, years=3, row=0):
    """The gaps after each of `years` restarts in a row, and the last study."""
    path = own_path(study, row)
    whole, found = accounts_on(study, path), {}
    for year in range(1, years + 1):
        rolled, path = restart(study, path)
        study = rolled.study
        if "restart.extreme_rate" in (each.code for each in rolled.warnings):
            return {"warned": year, **found}, study
        found |= {
            (year, *key): gap for key, gap in gaps(whole, accounts_on(study, path), year).items()
        }
    return found, study
