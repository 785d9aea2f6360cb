"""Hand-worked years of the target rate, and of the PPB's floor, cap and look-ahead."""

import numpy as np
import pytest
from pytest import approx

import euroalm
from assumptions.support.errors import InputError
from tests.funds import frame, fund, line, years

SHARING = [{"profit_share": 1.0, "last_credited_rate": 0.0}]
SMOOTHED = {"profit_sharing__smoothing": True, "profit_sharing__margin_floor": 0.1}


def smoothed(ppb=(), target=0.0, assets=None, rows=SHARING, **keys):
    assets = assets or [line("cash", 1000.0 + sum(ppb))]
    keys = SMOOTHED | {"balance_sheet__ppb": list(ppb), "target_rate__fixed": target} | keys
    return years(rows, assets, **keys)


def codes(study):
    return [warning.code for warning in euroalm.value(study).warnings]


def test_a_fixed_target_is_credited_and_leaves_lapses_on_the_market_rate():
    accounts = smoothed(target=0.023, curve__flat_rate=0.03, lapse__dynamic="onc-mid", horizon=3)
    assert list(accounts.credited_rate[1:]) == approx([0.023] * 3)
    assert list(accounts.expected_rate[1:]) == approx([0.03] * 3)
    assert list(accounts.dynamic_lapse_rate[1:]) == approx([0.15, 0, 0])


def test_each_rate_has_its_own_spread():
    keys = {"expected_rate__spread": 0.005, "target_rate__spread": -0.01, "curve__flat_rate": 0.03}
    year = years(SHARING, **SMOOTHED, **keys).loc[1]
    assert (year.expected_rate, year.target_rate) == approx((0.035, 0.02))


def test_the_target_may_follow_its_own_market_rate():
    curve = frame({"maturity": range(1, 31), "rate": [0.01 + 0.001 * m for m in range(1, 31)]})
    target = {"tenor": 20, "years": 2, "history": [0.05]}
    keys = {"curve": {"file": curve}, "expected_rate__tenor": 2, "target_rate": target}
    year = years(SHARING, **SMOOTHED, **keys, horizon=1).loc[1]
    assert (year.expected_rate, year.target_rate) == approx((0.012, (0.03 + 0.05) / 2))


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({}, [4, 1, 2, 2]),
        ({"target_rate__largest_change": 0.005}, [4, 3.5, 3, 2.5]),
        ({"target_rate__largest_change": 0.005, "target_rate__last": 0.02}, [2.5, 2, 2, 2]),
    ],
)
def test_a_path_carries_on_and_moves_no_faster_than_its_largest_change(limits, expected):
    accounts = smoothed(target=[0.04, 0.01, 0.02], horizon=4, **limits)
    assert list(100 * accounts.target_rate[1:]) == approx(expected)


def test_the_target_does_not_draw_the_ppb_under_its_floor():
    year = smoothed([50.0], 0.04, profit_sharing__ppb_floor=0.03).loc[1]
    assert (year.ppb_released, year.ppb) == approx((20, 30))


def test_gains_are_realised_for_what_the_floor_holds_back():
    assets = [line("equity", 1500.0, 1000.0)]
    year = smoothed([50.0], 0.04, assets, profit_sharing__ppb_floor=0.03).loc[1]
    assert (year.gains_for_target, year.credited_rate, year.ppb) == approx((20, 0.04, 30))


def test_the_eight_year_rule_overrides_the_floor_and_then_no_gain_is_needed():
    assets = [line("equity", 1500.0, 1000.0)]
    year = smoothed([0.0] * 7 + [50.0], 0.04, assets, profit_sharing__ppb_floor=0.05).loc[1]
    assert (year.ppb_released, year.gains_for_target) == approx((50, 0))


def test_what_is_over_the_cap_is_credited():
    keys = {"profit_sharing__ppb_cap": 0.06, "curve__flat_rate": 0.05}
    year = smoothed([50.0], 0.01, **keys).loc[1]
    assert (year.ppb_allocated, year.ppb_released, year.ppb) == approx((50, 40, 60))


@pytest.mark.parametrize(("ahead", "released"), [(0, [0, 0, 90]), (1, [0, 45, 45]), (8, [30] * 3)])
def test_a_vintage_is_spread_over_the_years_that_are_looked_at(ahead, released):
    accounts = smoothed([0.0] * 5 + [90.0], horizon=3, profit_sharing__ppb_look_ahead=ahead)
    assert list(accounts.ppb_released[1:]) == approx(released)


def test_the_release_is_larger_while_reserves_run_off():
    keys = {"profit_sharing__ppb_look_ahead": 2, "lapse__structural": 0.5}
    assert smoothed([0.0] * 5 + [70.0], **keys).ppb_released[1] == approx(70 / (1 + 0.5 + 0.25))


def test_the_years_own_allocation_is_seen_from_eight_years():
    keys = {"profit_sharing__ppb_look_ahead": 8, "curve__flat_rate": 0.045}
    assert smoothed(**keys).ppb_released[1] == approx(45 / 9)


def test_the_warning_counts_the_paths_that_overshoot_and_a_look_ahead_clears_it():
    study = euroalm.load("simple-fund", {"run.scenarios": 128})
    result = euroalm.value(study)
    (warning,) = (each for each in result.warnings if each.code == "valuation.target_overshoot")
    assert warning.figures["share"] == result.values["overshoots"].mean() > 0.15
    worst = euroalm.trace(study, int(np.argmax(result.values["overshoots"])) + 1).accounts
    assert (worst.credited_rate - worst.target_rate).max() > 0.05
    looking = euroalm.value(study.with_values({"profit_sharing.ppb_look_ahead": 8}))
    assert looking.values["overshoots"].mean() < warning.figures["share"] / 3


def test_a_high_guarantee_is_no_overshoot():
    study = fund([SHARING[0] | {"guaranteed_rate": 0.08}], target_rate__fixed=0.0, **SMOOTHED)
    assert not {"valuation.target_overshoot", "fund.no_expected_rate"} & {*codes(study)}


def test_a_target_that_nothing_uses_is_pointed_out():
    assert "products.target_unused" in codes(fund(target_rate__fixed=0.02))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"profit_sharing": {"ppb_floor": 0.05, "ppb_cap": 0.04}},
            "ppb_floor: it is above ppb_cap",
        ),
        ({"target_rate__fixed": []}, "target_rate.fixed: the list has no rate"),
        ({"target_rate__fixed": 2.3}, "write 0.023 for 2.3%"),
    ],
)
def test_wrong_keys_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        fund(**keys)
