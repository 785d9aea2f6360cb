"""An invented fund that uses every rule has one value under P and Q, and runs every command."""

import pytest
from pytest import approx

import euroalm
from alm.rules.accounts import FIELDS
from tests.credit_cases import INFLATION, credit
from tests.funds import BLANK, frame, line

LIFE = {"age": 66, "sex": "F", "seniority": 2, "count": 40}
PRODUCTS = [
    {"product": "Multi", "guaranteed_rate": 0.0, "profit_share": 0.9, "fee_rate": 0.007}
    | {"commission_rate": 0.003, "premium_commission_rate": 0.01, "unit_commission_rate": 0.004}
    | {"exit_rate_share": 0.8, "target_spread": 0.003, "penalty_3": 0.02, "penalty_4": 0.01}
    | {"switch_to_units": 0.02, "switch_from_units": 0.04, "lapses_to_units": 0.3}
    | {"unit_fee_rate": 0.009, "unit_equity_share": 0.6, "unit_bond_share": 0.3}
    | {"unit_bond_duration": 4.5, "unit_bond_rating": "BBB"},
    {"product": "Capi", "guaranteed_rate": 0.015, "profit_share": 0.95, "fee_rate": 0.005}
    | {"mortality": "none", "dynamic_lapse": "onc-max", "per_contract": 60.0}
    | {"credit_in_year": "yes", "carry_losses": "yes", "premiums_in_boundary": "no"},
    {"product": "Rente", "profit_share": 0.9, "fee_rate": 0.004, "mortality": "TGF05"},
]
SAVINGS = [
    LIFE | {"product": "Multi", "reserve": 5e6, "premium": 1e5, "premium_loading": 0.02},
    LIFE | {"product": "Multi", "reserve": 1e6, "age": 80, "guaranteed_rate": 0.025},
    {"product": "Capi", "reserve": 3e6, "seniority": 5, "count": 5, "term": 8, "premium": 5e4},
]
ASSETS = [
    line("bond", 5e6, 4.8e6, coupon_rate=0.03, maturity=7.5, rating="A", accrued_interest=7e4),
    line("bond", 1e6, coupon_rate=0.004, maturity=5, rating="BBB", coupon_type="floating"),
    line("bond-fund", 1.2e6, 1.25e6, duration=3.5, rating="BB", income_yield=0.03),
    line("equity", 2e6, 1.6e6, income_yield=0.03),
    line("property", 1e6, 0.9e6),
    line("cash", 1.2e6),
]
KEYS = {
    "horizon": 15,
    "curve.flat_rate": 0.025,
    "rates": {"model": "hull-white", "mean_reversion": 0.05, "volatility": 0.009},
    "equity": {"volatility": 0.18, "income_yield": 0.02},
    "property": {"volatility": 0.08, "income_yield": 0.03},
    "credit": credit(),
    "inflation": INFLATION,
    "real_world": {"rate_risk_price": -0.05, "equity_premium": 0.03, "property_premium": 0.01},
    "portfolio.products": frame(PRODUCTS),
    "portfolio.contracts": frame([row | {"last_credited_rate": 0.025} for row in SAVINGS]),
    "portfolio.unit_linked": frame(
        [LIFE | {"product": "Multi", "reserve": 2e6, "death_floor": 2.1e6, "premium": 6e4}]
    ),
    "portfolio.annuities": frame(
        [LIFE | {"product": "Rente", "annuity": 3e4, "technical_rate": 0.01}]
    ),
    "portfolio.assets": frame(ASSETS),
    "balance_sheet": {"ppb": [5e4] * 8, "capitalisation_reserve": 1e5},
    "mortality": {"male": "TH00-02", "female": "TF00-02"},
    "lapse": {"structural": 0.05, "partial": 0.01, "dynamic": "onc-mid"},
    "expected_rate": {"tenor": 10, "spread": 0.002},
    "target_rate": {"tenor": 5, "spread": -0.002, "largest_change": 0.005, "last": 0.025},
    "expenses": {"reserve_rate": 0.001, "per_contract": 30.0, "overhead": 8e3, "asset_rate": 5e-4},
    "profit_sharing": {"gains_limit": 0.3, "ppb_floor": 0.01, "ppb_cap": 0.06, "ppb_look_ahead": 8},
    "investment": {
        "allocation": {"bond": 0.7, "equity": 0.17, "property": 0.08, "cash": 0.05},
        "allocation_by_year": [{"year": 6, "bond": 0.8, "equity": 0.1, "cash": 0.1}],
        "turnover": 0.1,
        "set_aside_outflows": True,
    },
    "accounting": {"pdd_threshold": 0.2, "capitalisation_net_of_tax": True},
    "tax": {"social_levy": 0.172, "corporate": 0.25},
}


@pytest.fixture(scope="module")
def study():
    return euroalm.load(BLANK, KEYS | {"run.scenarios": 2048})


def test_p_equals_q(study):
    under_q, under_p = (euroalm.value(study, measure) for measure in "QP")
    unused = {name for name in FIELDS if not under_q.accounts[name].any()}
    assert unused <= {name for name in FIELDS if name.startswith("scheduled_")} | {
        "annuities_mid_year",
        "ppb_paid",
    }
    assert max(under_q.leakage.accounting, under_p.leakage.accounting) < 1e-10
    for name in ("best_estimate", "guaranteed"):
        gap, error = under_p.change_from(under_q, name)
        assert abs(gap) < 4 * error < 0.004 * under_q.best_estimate
    # The measures do differ: undeflated, units are worth far more under P.
    assert under_p.accounts.units.iloc[-1] > 1.1 * under_q.accounts.units.iloc[-1]


def test_its_rows_add_up_and_its_scr_runs(study):
    small = study.with_values({"run.scenarios": 64})
    assert euroalm.by_policy(small).best_estimate.sum() == approx(
        euroalm.value(small).best_estimate, rel=1e-11
    )
    assert 0 < euroalm.scr(small).scr < 0.2 * euroalm.value(small).assets


def test_the_manual_defines_every_line_of_the_trace():
    lines = (BLANK.parents[2] / "docs" / "reference" / "trace.md").read_text(encoding="utf-8")
    assert [name for name in FIELDS if f"`{name}`" not in lines] == []
