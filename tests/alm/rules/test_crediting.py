"""Hand-worked years of profit sharing. A fund in cash with no exits yields the flat rate."""

import pytest
from pytest import approx

from tests.funds import frame, line, years

SHARING = {"profit_share": 0.9, "fee_rate": 0.005, "guaranteed_rate": 0.01}


def smoothed(target, ppb=(), contracts=(SHARING,), assets=None, **keys):
    """The mean of this year's rate, 3%, and of one earlier rate gives the target."""
    settings = {
        "curve__flat_rate": 0.03,
        "profit_sharing__smoothing": True,
        "profit_sharing__margin_floor": 0.1,
        "expected_rate": {"years": 2, "history": [2 * target - 0.03]},
        "balance_sheet__ppb": list(ppb),
    }
    return years(contracts, assets, **settings | keys)


def test_the_contractual_rate_is_the_share_of_the_yield_less_the_fee():
    year = years([SHARING], curve__flat_rate=0.04).loc[1]
    assert year.credited_rate == approx(0.9 * 0.04 - 0.005)
    assert year.reserves == approx(1031)
    assert year.result == approx(9)


def test_shareholders_make_good_the_guarantee():
    year = years([SHARING | {"guaranteed_rate": 0.035}], curve__flat_rate=0.02).loc[1]
    assert (year.reserves, year.dividend, year.own_funds) == approx((1035, -15, 0))


def test_a_gross_guarantee_bears_the_fee():
    contract = SHARING | {"guaranteed_rate": 0.0, "guarantee_basis": "gross"}
    assert years([contract], curve__flat_rate=-0.01).reserves[1] == approx(995)


@pytest.mark.parametrize("end", [{"guarantee_term": 1.2}, {"guarantee_end": "2027-03-14"}])
def test_a_guarantee_counts_pro_rata_in_its_last_year(end):
    accounts = years([{"guaranteed_rate": 0.02} | end], horizon=3)
    assert list(accounts.credited_rate[1:]) == approx([0.02, 0.004, 0])


def test_what_the_target_does_not_need_stays_in_the_ppb():
    year = smoothed(0.015).loc[1]
    # The contract owes 2.2%: 10 of guarantee and 12 above it, of which the target takes 5.
    assert (year.ppb_allocated, year.ppb_released, year.ppb) == approx((12, 5, 7))
    assert (year.reserves, year.result) == approx((1015, 8))


def test_the_ppb_is_drawn_oldest_first():
    accounts = smoothed(0.025, ppb=[30, 0, 0, 0, 0, 0, 20], horizon=2)
    assert (accounts.ppb_released[1], accounts.credited_rate[1]) == approx((15, 0.025))
    # The 15 came from the 20, whose rest is in its eighth year next.
    assert accounts.ppb_forced[2] == approx(5)


def test_a_vintage_in_its_eighth_year_is_credited_whatever_the_target():
    year = smoothed(0.0, ppb=[0] * 7 + [40]).loc[1]
    assert (year.ppb_forced, year.credited_rate, year.ppb) == approx((40, 0.05, 12))


def test_an_allocation_must_leave_eight_years_later():
    accounts = years([SHARING], horizon=9, balance_sheet__ppb=[40])
    assert list(accounts.ppb_released) == approx([0] * 8 + [40, 0])


def test_the_ppb_never_pays_for_the_guarantee():
    year = smoothed(0.03, ppb=[50], contracts=[SHARING | {"guaranteed_rate": 0.04}]).loc[1]
    assert (year.ppb, year.credited_rate, year.dividend) == approx((50, 0.04, -10))


def test_gains_are_realised_once_the_ppb_is_spent():
    assets = [line("cash", 900), line("equity", 200, 100)]
    year = smoothed(0.04, ppb=[3], assets=assets).loc[1]
    # 30 is needed and the PPB has 3. Owing 27 takes a yield of (2.7% + 1% + 0.5%) / 0.9.
    assert year.gains_for_target == approx(42 / 0.9 - 27)
    assert (year.credited_rate, year.ppb, year.margin_given_up) == approx((0.04, 0, 0))


def test_gains_stop_at_their_limit():
    assets = [line("cash", 900), line("equity", 200, 100)]
    year = smoothed(0.04, assets=assets, profit_sharing__gains_limit=0.1).loc[1]
    assert year.gains_for_target == approx(10.6)
    assert year.credited_rate == approx(0.9 * 0.0376 - 0.005)


@pytest.mark.parametrize(("target", "given_up"), [(0.025, 3), (0.04, 6)])
def test_margin_is_given_up_down_to_its_floor(target, given_up):
    year = smoothed(target, profit_sharing__margin_floor=0.002).loc[1]
    assert (year.margin_given_up, year.result) == approx((given_up, 8 - given_up))
    assert year.credited_rate == approx(0.022 + given_up / 1000)


@pytest.mark.parametrize(("released", "rates"), [(15, (0.015, 0.03)), (50, (0.0435, 0.0365))])
def test_the_lowest_rates_are_lifted_first_with_shares_and_fees_kept(released, rates):
    low = {"product": "low", "profit_share": 0.9, "fee_rate": 0.0015, "term": 1}
    high = {"product": "high", "profit_share": 0.85, "fee_rate": 0.006, "guaranteed_rate": 0.03}
    # At 50 the common level is 5%: 0.9 x 5% - 0.15% and 0.85 x 5% - 0.6%.
    year = years([low, high], balance_sheet__ppb=[0] * 7 + [released]).loc[1]
    assert (year.maturities / 1000 - 1, year.reserves / 1000 - 1) == approx(rates)


def legal(contract, **keys):
    return years([contract], profit_sharing__legal_minimum=True, **keys)


def test_the_legal_minimum_shares_90_percent_of_a_technical_profit():
    year = legal({"fee_rate": 0.01, "guaranteed_rate": 0.005}, curve__flat_rate=0.04).loc[1]
    # 85% of 40, plus 90% of the 10 of fees, less those fees and the guaranteed 5.
    assert year.legal_minimum == approx(34 + 9 - 10 - 5)
    assert year.reserves == approx(1033)


def test_the_legal_minimum_bears_all_of_a_technical_loss():
    year = legal({}, curve__flat_rate=0.0404, expenses__reserve_rate=0.01).loc[1]
    income = 40.4 - 10 * 0.02
    assert year.legal_minimum == approx(0.85 * 1000 * income / 995 - 10)


def test_the_legal_minimum_only_tops_up_the_contract():
    year = legal({"profit_share": 0.5}, curve__flat_rate=0.04).loc[1]
    assert (year.contractual_amount, year.discretionary_interest) == approx((20, 34))


def two_rates(first, second):
    rates = [first, ((1 + first) * (1 + second)) ** 0.5 - 1]
    return {"file": frame({"maturity": [1, 2], "rate": rates})}


def test_a_negative_account_is_carried_forward():
    accounts = legal({}, horizon=2, curve=two_rates(-0.02, 0.04))
    assert list(accounts.legal_carry) == approx([0, -17, 0])
    assert accounts.legal_minimum[2] == approx(34 - 17)


@pytest.mark.parametrize(("reading", "carry"), [("before-guarantee", 0), ("after-guarantee", -13)])
def test_guaranteed_interest_is_carried_only_on_request(reading, carry):
    keys = {"curve__flat_rate": 0.02, "profit_sharing__carry_forward": reading}
    assert legal({"guaranteed_rate": 0.03}, **keys).legal_carry[1] == approx(carry)


def test_the_ppb_is_paid_out_once_no_reserve_is_left():
    year = years(balance_sheet__ppb=[30, 0, 0, 0, 0, 0, 0, 20], lapse__structural=1.0).loc[1]
    assert (year.surrenders, year.ppb_paid, year.ppb) == approx((1000, 50, 0))


def test_the_yield_is_zero_when_its_base_is_not_positive():
    year = years([SHARING], [line("cash", -100)], curve__flat_rate=0.03).loc[1]
    assert (year.financial_income, year.portfolio_yield) == approx((-3, 0))


def test_levies_come_off_interest_and_tax_losses_are_carried():
    keys = {"tax": {"social_levy": 0.2, "corporate": 0.25}, "curve": two_rates(0.0, 0.05)}
    accounts = years([{"guaranteed_rate": 0.01}], horizon=2, **keys)
    assert (accounts.levies[1], accounts.reserves[1], accounts.tax[1]) == approx((2, 1008, 0))
    assert accounts.tax[2] == approx(0.25 * (1008 * 0.04 - 10))
