"""A projection written from the manual alone gives every line of `trace`.

The other files of this folder import nothing from the product. When a rule changes, change the
manual first, and then these files from what the manual says.
"""

from functools import cache

import pytest

import euroalm
from tests.alm.from_the_manual.inputs import FOLDER, Study, read_markets
from tests.alm.from_the_manual.projection import Projection

SCENARIOS = range(1, 13)
ALL_MATURE = {
    "portfolio.contracts": "term_contracts.csv",
    "portfolio.annuities": None,
    "portfolio.unit_linked": None,
}
STUDIES = {
    "every rule": {},
    "a target by year, on contracts alone": {
        "target_rate.fixed": [0.03, 0.045, 0.02],
        "target_rate.tenor": None,
        "target_rate.last": None,
        "profit_sharing.legal_minimum": False,
        "profit_sharing.ppb_look_ahead": 8,
        "investment.allocation": None,
    },
    "no smoothing": {
        "profit_sharing.smoothing": False,
        "profit_sharing.carry_forward": "after-guarantee",
        "accounting.yield_net_of_asset_expenses": True,
        "accounting.capitalisation_net_of_tax": None,
        "target_rate.tenor": None,
    },
    "all mature": ALL_MATURE,
    "all mature, nothing set aside": ALL_MATURE | {"investment.set_aside_outflows": None},
}


@pytest.fixture(scope="module")
def markets(tmp_path_factory):
    file = tmp_path_factory.mktemp("market") / "scenarios.csv"
    euroalm.write_scenarios(euroalm.load(FOLDER), file)
    return read_markets(file, ratings=("A", "BBB"))


@cache
def traces(name):
    study = euroalm.load(FOLDER, STUDIES[name])
    return {k: euroalm.trace(study, k).accounts.to_dict("records") for k in SCENARIOS}


def disagreements(study, market, trace, tolerance=1e-9):
    """Rates are held to the tolerance, and amounts to that share of themselves or of 1,000."""
    years = Projection(study, market).years
    assert set(years[-1]) <= set(trace[-1])
    for year, (ours, theirs) in enumerate(zip(years, trace, strict=True)):
        for line, value in theirs.items():
            is_a_rate = line.endswith(("_rate", "_return", "_yield", "_index", "deflator"))
            if not abs(ours[line] - value) <= tolerance * max(abs(value), 1 if is_a_rate else 1e3):
                yield f"year {year}, {line}: {ours[line]} by the manual, {value} in trace"


@pytest.mark.parametrize("name", STUDIES)
def test_every_line_of_trace_follows_from_the_manual(name, markets):
    for k, trace in traces(name).items():
        assert list(disagreements(Study(STUDIES[name]), markets[k], trace))[:8] == [], k


def test_every_line_is_put_to_use():
    years = [year for name in STUDIES for trace in traces(name).values() for year in trace]
    idle = {line for line in years[0] if all(abs(year[line]) < 1e-3 for year in years)}
    assert idle == {"price_index"}  # there is no inflation model


KEYS = """
    expected_rate.spread target_rate.tenor target_rate.spread target_rate.largest_change
    target_rate.last expenses.overhead lapse.penalty_years profit_sharing.ppb_floor
    profit_sharing.ppb_cap profit_sharing.ppb_look_ahead profit_sharing.gains_limit
    profit_sharing.margin_floor investment.set_aside_outflows investment.allocation_by_year
    investment.corridor accounting.capitalisation_net_of_tax
"""
COLUMNS = """
    products.commission_rate products.unit_commission_rate products.premium_commission_rate
    products.reserve_rate products.per_contract products.benefit_rate products.mortality
    products.dynamic_lapse products.rc_max products.exit_rate_share products.credit_in_year
    products.carry_losses products.target_spread products.penalty_3 products.premiums_in_boundary
    products.switch_to_units products.switch_from_units products.lapses_to_units
    products.unit_bond_share contracts.surrender_penalty assets.accrued_interest assets.pdd
    assets.income_yield assets.coupon_type look_through.income_yield unit_linked.bond_share
    unit_linked.premium unit_linked.death_floor unit_linked.death_floor_age
"""


@pytest.mark.parametrize("rule", (KEYS + COLUMNS).split())
def test_each_rule_bites_on_these_paths(rule, markets):
    """Left out of the manual's projection, it breaks the reconciliation."""
    study = Study({rule: None}, without=[rule])
    assert any(
        any(disagreements(study, markets[k], trace, tolerance=1e-4))
        for k, trace in traces("every rule").items()
    )
