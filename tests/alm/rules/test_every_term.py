"""The formulas of docs/model.md, worked on years in which no term is zero and no two are equal.

A test with one mechanism on cannot see a wrong sign or base in a term that it leaves at zero.
"""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import euroalm
from tests.funds import frame, fund, line, years

RATE, PPB, LEVY, TAX = 0.04, 2.5, 0.17, 0.26
SPENT = {"reserve_rate": 0.0021, "per_contract": 0.07, "benefit_rate": 0.0033, "asset_rate": 0.0009}
# The first pays premiums, the second has a gross guarantee and ends, the third has no profit share.
ROWS = {
    "product": ["A", "B", "C"],
    "reserve": [1000.0, 500.0, 230.0],
    "count": [10, 4, 3],
    "age": [60, 61, 62],
    "sex": ["M"] * 3,
    "seniority": [2, 3, 4],
    "guaranteed_rate": [0.01, 0.021, 0.015],
    "guarantee_basis": ["net", "gross", "net"],
    "profit_share": [0.92, 0.8, 0.0],
    "fee_rate": [0.006, 0.008, 0.005],
    "last_credited_rate": [0.03, 0.022, 0.016],
    "surrender_penalty": [0.03, 0.012, 0.02],
    "premium": [120.0, 0.0, 35.0],
    "premium_loading": [0.045, 0.0, 0.025],
    "term": [9, 1, 9],
}
DEATHS = [0.02, 0.035, 0.05]


def study(**keys):
    table = frame({"age": ROWS["age"], "qx": DEATHS})
    settings = {
        "curve__flat_rate": RATE,
        "mortality": {"male": table, "female": table},
        "lapse": {"structural": 0.06, "partial": 0.025, "dynamic": "onc-max"},
        "expenses": SPENT,
        "balance_sheet__ppb": [PPB],
        "tax": {"social_levy": LEVY, "corporate": TAX},
        "profit_sharing__legal_minimum": True,
    }
    assets = [line("cash", 1600.0), line("equity", 400.0, 310.0)]
    return fund(frame(ROWS).to_dicts(), assets, **settings | keys)


def by_hand(per_contract=SPENT["per_contract"], net_yield=False):
    """Steps 2 to 7, as far as what is owed. The expected rate is the flat rate."""
    row = SimpleNamespace(**{name: np.array(values) for name, values in ROWS.items()})
    reserve, q, s, f = row.reserve, np.array(DEATHS), row.profit_share, row.fee_rate
    g = np.array([0.01, 0.021 - 0.008, 0.015])
    w, p, half = 0.06 + 0.4 * (RATE - row.last_credited_rate) / 0.04, 0.025, np.sqrt(1 + g)
    dying, lapsing = reserve * q, reserve * (1 - q) * w
    withdrawing = reserve * (1 - q) * (1 - w) * p
    stayed = reserve - dying - lapsing - withdrawing
    penalties = (lapsing + withdrawing) * half * row.surrender_penalty
    benefits = (reserve - stayed) * half - penalties
    premiums = row.premium * (1 - q) * (1 - w)
    net = premiums * (1 - row.premium_loading)
    base = stayed + net / 2

    expenses = 0.0021 * reserve + per_contract * row.count
    expenses += 0.0033 * (benefits + stayed * (row.term == 1))
    on_assets = 0.0009 * 2000
    flows = (premiums - benefits - expenses).sum() - on_assets
    income = 1600 * RATE + flows * ((1 + RATE) ** 0.5 - 1)
    y = (income - on_assets * net_yield) / (1910 + flows / 2)
    provisions = reserve.sum() + PPB + (net - benefits).sum() / 2

    guaranteed, fees = base @ g + (reserve - stayed) @ (half - 1), base @ f
    charges = (premiums - net + penalties - expenses).sum()
    technical = fees + charges - on_assets * (not net_yield)
    account = 0.85 * y * provisions + (0.9 * technical if technical > 0 else technical)
    lines = {
        "deaths": dying @ half,
        "surrenders": lapsing @ (half * (1 - row.surrender_penalty)),
        "partial_surrenders": withdrawing @ (half * (1 - row.surrender_penalty)),
        "penalties": penalties.sum(),
        "premiums": premiums.sum(),
        "loadings": (premiums - net).sum(),
        "contract_expenses": expenses.sum(),
        "asset_expenses": on_assets,
        "financial_income": income,
        "portfolio_yield": y,
        "mean_provisions": provisions,
        "fees": fees,
        "guaranteed_interest": guaranteed,
        "contractual_amount": base @ np.maximum(s * y - f - g, 0),
        "legal_minimum": max(account - guaranteed - fees, 0),
        "target_amount": base[:2] @ (RATE - g[:2]),
    }
    return SimpleNamespace(**locals())


def assert_lines(year, lines):
    assert year[list(lines)].to_dict() == approx(lines, rel=1e-10)
    amounts = np.round(np.abs([0, *lines.values()]), 6)
    assert len(set(amounts)) == len(amounts), "a term is zero, or two are equal"


@pytest.mark.parametrize("net_yield", [False, True])
@pytest.mark.parametrize(("per_contract", "sign"), [(0.07, 1), (1.3, -1)])
def test_a_year_from_its_exits_to_the_legal_minimum(per_contract, sign, net_yield):
    hand = by_hand(per_contract, net_yield)
    keys = {"expenses": SPENT | {"per_contract": per_contract}}
    keys["accounting__yield_net_of_asset_expenses"] = net_yield
    assert np.sign(hand.technical) == sign
    assert_lines(euroalm.trace(study(**keys), 0).accounts.loc[1], hand.lines)


@pytest.mark.parametrize("net_yield", [False, True])
def test_the_margin_floor_is_a_share_of_the_opening_reserves_alone(net_yield):
    hand = by_hand(net_yield=net_yield)
    owed = max(hand.lines["contractual_amount"], hand.lines["legal_minimum"])
    margin = hand.y * hand.provisions + hand.technical - hand.fees - hand.guaranteed - owed
    keys = {"smoothing": True, "gains_limit": 0.0, "margin_floor": 0.004}
    changed = study(profit_sharing=keys, accounting__yield_net_of_asset_expenses=net_yield)
    year = euroalm.trace(changed, 0).accounts.loc[1]
    given_up = margin - 0.004 * 1730
    assert 0 < given_up < hand.lines["target_amount"] - PPB - owed
    assert year.margin_given_up == approx(given_up)
    assert year.discretionary_interest == approx(PPB + owed + given_up)


def test_gains_are_realised_until_the_legal_minimum_meets_the_target():
    hand = by_hand()
    missing = hand.lines["target_amount"] - PPB - hand.lines["legal_minimum"]
    year = euroalm.trace(study(profit_sharing__smoothing=True), 0).accounts.loc[1]
    rise = missing / (0.85 * hand.provisions)
    assert year.gains_for_target == approx(rise * (1910 + hand.flows / 2))
    assert year.contractual_amount < year.legal_minimum


def test_a_year_from_crediting_to_the_best_estimate_of_each_product():
    hand = by_hand()
    row, base, s, f, g = hand.row, hand.base, hand.s, hand.f, hand.g
    owed = hand.lines["legal_minimum"]
    level = (owed + base[:2] @ (f + g)[:2]) / (base @ s)  # the first two beat their guarantees
    interest = base * np.maximum(g, s * level - f)
    closing = hand.stayed + hand.net + interest * (1 - LEVY)
    result = hand.income + hand.charges - hand.on_assets - hand.guaranteed - owed
    reserves = closing[0] + closing[2]
    book = 1910 + hand.flows + hand.income - LEVY * interest.sum() - closing[1] - result
    gains = closing[0] * 0.92 / reserves * (reserves + PPB) / book * (400 * 1.04 - 310)
    lines = {
        "credited_rate": interest.sum() / base.sum(),
        "levies": LEVY * interest.sum(),
        "maturities": closing[1],
        "reserves": reserves,
        "result": result,
        "tax": TAX * result,
        "dividend": (1 - TAX) * result,
        "final_gains": gains,
    }
    assert_lines(euroalm.trace(study(), 0).accounts.loc[1], lines)

    pro_rata = row.reserve / row.reserve.sum()
    mid_year = hand.benefits + hand.expenses - hand.premiums + hand.on_assets * pro_rata
    guaranteed = mid_year / 1.04**0.5 + (hand.stayed + hand.net + base * g) / 1.04
    bonuses = (interest - base * g + (PPB + gains) * pro_rata) / 1.04
    for found in (euroalm.value(study()).by_product, euroalm.by_policy(study())):
        assert list(found.guaranteed) == approx(list(guaranteed), rel=1e-10)
        assert list(found.discretionary) == approx(list(bonuses), rel=1e-10)


def test_financial_income_and_the_horizon_with_every_kind_of_asset():
    assets = [
        line("cash", 130.0),
        line("bond", 600.0, 540.0, coupon_rate=0.0, maturity=2),
        line("equity", 300.0, 320.0),
        line("property", 200.0, 330.0),
    ]
    keys = {
        "curve__flat_rate": RATE,
        "equity": {"volatility": 0.0, "income_yield": 0.02},
        "property": {"volatility": 0.0, "income_yield": 0.035},
        "investment__allocation": {"bond": 0.3, "equity": 0.2, "property": 0.15, "cash": 0.35},
        "investment__turnover": 0.1,
        "accounting": {"pdd_threshold": 0.25, "pre_years": 4},
        "balance_sheet": {"ppb": [PPB], "capitalisation_reserve": 11.0, "pre": 1.5},
    }
    contract = {"profit_share": 0.9}
    year = years([contract], assets, **keys).loc[1]

    total, bond_book = 1230 * 1.04, (540 * 600 * 1.04**2) ** 0.5
    bond_gains = (1 - 0.3 * total / 624) * (624 - bond_book)
    values, costs = np.array([312 * 0.98, 208 * 0.965]), np.array([320.0, 330.0])
    kept = np.array([0.2, 0.15]) * total / values  # some of both is sold
    index_gains = (values - costs) @ (1 - kept + 0.1 * kept)
    pre_loss, pdd = (costs - values) * kept * 0.9  # only property is 25% under its cost
    pre = 1.5 + pre_loss / 4
    income = 5.2 + (bond_book - 540) + 312 * 0.02 + 208 * 0.035 + index_gains - (pre - 1.5) - pdd
    book = 1320 + bond_gains + (pre - 1.5)  # shareholders make good the year's loss
    latent = 0.3 * total * (1 - bond_book / 624) - pre_loss + pre
    lines = {
        "cash_interest": 5.2,
        "bond_income": bond_book - 540,
        "dividends_and_rents": 312 * 0.02 + 208 * 0.035,
        "bond_gains": bond_gains,
        "capitalisation_reserve": 11 + bond_gains,
        "index_gains": index_gains,
        "pdd": pdd,
        "pre": pre,
        "financial_income": income,
        "portfolio_yield": income / 1320,
        "final_gains": 0.9 * (1000 + PPB) / book * latent,
        "own_funds": 1320 - (1000 + PPB) - 11 - 1.5,
    }
    assert_lines(year, lines)


def test_the_expected_rate_blends_four_different_rates():
    spots = np.array([0.01, 0.025, 0.034])
    first, second = 1.025**2 / 1.01 - 1, (1.034**3 / 1.01) ** 0.5 - 1  # in a year, for 1 and 2
    expected_rate = {
        "tenor": 2,
        "years": 2,
        "history": [0.047],
        "weights": {"rate": 0.4, "short_rate": 0.3, "equity": 0.2, "property": 0.1},
        "last_returns": {"equity": -0.07, "property": 0.12},
    }
    curve = {"file": frame({"maturity": [1, 2, 3, 4], "rate": [*spots, 0.04]})}
    keys = {"curve": curve, "horizon": 2, "profit_sharing__smoothing": True}
    assert list(years(expected_rate=expected_rate, **keys).expected_rate[1:]) == approx(
        [
            0.4 * (0.047 + 0.025) / 2 + 0.3 * 0.01 - 0.2 * 0.07 + 0.1 * 0.12,
            0.4 * (0.025 + second) / 2 + 0.3 * first + (0.2 + 0.1) * 0.01,
        ]
    )


def test_negative_interest_brings_no_refund_of_levies():
    contract = {"guarantee_basis": "gross", "fee_rate": 0.005}
    year = years([contract], tax__social_levy=LEVY).loc[1]
    assert (year.levies, year.reserves) == approx((0, 995))


def test_unit_linked_expenses_are_on_opening_values():
    units = frame([{"reserve": 800.0, "count": 6, "fee_rate": 0.0, "equity_share": 1.0}])
    keys = {"curve__flat_rate": RATE, "expenses": SPENT, "lapse__structural": 0.15}
    year = years(portfolio__unit_linked=units, **keys).loc[1]
    assert year.unit_linked_expenses == approx(0.0021 * 800 + 0.07 * 6 + 0.0033 * 800 * 0.15)
