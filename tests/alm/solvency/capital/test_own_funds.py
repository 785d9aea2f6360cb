"""Deferred tax, surplus funds and tiers, by hand."""

import numpy as np
import pytest
from pytest import approx

import euroalm
from alm.solvency.capital.own_funds import Tiers, eligible_for_mcr, eligible_for_scr
from alm.solvency.capital.standard_errors import sampling_errors
from alm.valuation.late_benefits import late_discount
from assumptions.solvency.parameters import standard_formula
from assumptions.support.errors import InputError
from tests.alm.solvency.capital.calculations import calculation, inputs, totals
from tests.funds import fund, line

# With this loss, net assets are 200 before tax, and the SCR is 100 before tax.
LOSS = {"spread": (95.5, 95.5)}


@pytest.mark.parametrize(
    ("book", "given", "liability", "absorbed"),
    [
        (160, {}, 10, 10),
        (40, {}, 40, 25),
        (160, {"future_taxable_profits": 20}, 10, 15),
        (160, {"future_taxable_profits": 500}, 10, 25),
        (240, {}, 0, 0),
        (240, {"future_taxable_profits": 12}, -3, 0),
        (240, {"future_taxable_profits": 60}, -10, 5),
        (160, {"tax_net_assets": 180}, 5, 5),
        (160, {"deferred_tax": 7}, 7, 7),
        (160, {"deferred_tax_adjustment": 19}, 10, 19),
        (160, {"deferred_tax_adjustment": 0}, 10, 0),
    ],
)
def test_deferred_tax_at_a_quarter(book, given, liability, absorbed):
    figures = calculation(books=(book, 0.25), **given).figures(inputs(**LOSS))
    found = totals(figures)
    assert (found["deferred_tax"], found["scr"]) == approx((liability, 100 - absorbed))
    assert found["own_funds"] == approx(200 - liability)
    assert figures["tier_3", "available"] == approx(max(-liability, 0))


def test_what_is_outside_the_fund_moves_own_funds_and_not_the_tax():
    outside = {"receivables": 11, "overdue_receivables": 2, "other_assets": 17}
    outside |= {"other_liabilities": 23, "foreseeable_dividends": 5, "other_own_funds": 3}
    capital = calculation(books=(160, 0.25), subordinated_debt={"tier_2": 31}, **outside)
    found, excess = totals(capital.figures(inputs(**LOSS))), 200 + 11 + 2 + 17 - 23 - 31 - 10
    assert (found["deferred_tax"], found["excess_of_assets"]) == approx((10, excess))
    assert found["own_funds"] == approx(excess + 31 - 5 + 3)


@pytest.mark.parametrize(
    ("available", "for_scr", "for_mcr"),
    [
        ((120, 20, 30, 10), (120, 20, 30, 10), (120, 20, 8, 0)),
        ((120, 45, 30, 10), (120, 30, 45, 5), (120, 30, 8, 0)),
        ((120, 0, 70, 10), (120, 0, 50, 0), (120, 0, 8, 0)),
        ((120, 0, 5, 40), (120, 0, 5, 15), (120, 0, 5, 0)),
        ((-10, 20, 0, 0), (-10, 0, 20, 0), (-10, 0, 8, 0)),
    ],
    ids=["within", "restricted", "tier 2", "tier 3", "no tier 1"],
)
def test_the_limits_on_tiers_for_an_scr_of_100_and_an_mcr_of_40(available, for_scr, for_mcr):
    limits = standard_formula("2015").tiers
    assert eligible_for_scr(Tiers(*available), 100, limits) == approx(for_scr)
    assert eligible_for_mcr(Tiers(*available), 40, limits) == approx(for_mcr)


@pytest.mark.parametrize(("taxed", "liability"), [(False, 10), (True, 10 + 0.25 * 30)])
def test_surplus_funds_leave_the_best_estimate_the_cap_on_absorption_and_the_mcr(taxed, liability):
    capital = calculation(books=(160, 0.25), surplus_funds_taxed=taxed)
    expected = {
        **{"best_estimate": 970, "discretionary_benefits": 70, "adjustment": -70},
        **{"operational": 0.0045 * 970, "linear_mcr": 0.037 * 900 - 0.052 * 70},
        **{"deferred_tax": liability, "own_funds": 230 - liability},
    }
    found = totals(capital.figures(inputs(surplus=30, spread=(200, 110))))
    assert {name: found[name] for name in expected} == approx(expected)


def with_ppb(horizon=10, **keys):
    """The PPB is 36, and its oldest vintage is 8."""
    keys = {"balance_sheet__ppb": [1, 2, 3, 4, 5, 6, 7, 8], "curve__flat_rate": 0.02} | keys
    contracts = [{"profit_share": 0.9, "term": term} for term in (3, 10)]
    return euroalm.scr(fund(contracts, [line("cash", 2200.0)], horizon=horizon, **keys))


@pytest.mark.parametrize(
    ("keys", "surplus"),
    [
        ({}, 0),
        ({"surplus_funds": "flat"}, 0.7 * 28),
        ({"surplus_funds": "flat", "committed_ppb": 3, "surplus_funds_share": 0.6}, 0.6 * 25),
        ({"surplus_funds": "simplified"}, 28 / 1.02**10),
        ({"surplus_funds": 12.5}, 12.5),
    ],
)
def test_surplus_funds_by_each_method(keys, surplus):
    result = with_ppb(solvency=keys)
    assert result.surplus_funds == approx(surplus)
    assert result.own_funds == approx(with_ppb().own_funds + surplus)


def test_simplified_surplus_funds_leave_at_a_short_horizon_but_need_contracts_until_then():
    keys = {"solvency__surplus_funds": "simplified"}
    assert with_ppb(horizon=5, **keys).surplus_funds == approx(28 / 1.02**5)
    early = fund([{"term": 3}], [line("cash", 1200.0)], horizon=10, balance_sheet__ppb=[1], **keys)
    with pytest.raises(InputError, match="benefits after year 8"):
        euroalm.scr(early)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"solvency__surplus_funds": 40.0}, "surplus_funds: it is more than the whole PPB, 36"),
        ({"solvency": {"surplus_funds": "flat", "committed_ppb": 40}}, "committed_ppb: it is more"),
        ({"solvency__surplus_funds": "all"}, "or none or simplified or flat"),
        ({"solvency__counterparty_default": -1}, "at least 0"),
    ],
)
def test_bad_settings_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        with_ppb(**keys)


def test_a_tax_liability_given_as_negative_other_own_funds_is_not_counted_twice():
    assets, keys = [line("equity", 1400.0, 1000.0)], {"tax__corporate": 0.25}
    result = euroalm.scr(fund(assets=assets, solvency__other_own_funds=-90.0, **keys))
    assert (result.deferred_tax, result.own_funds) == approx((90, 400 - 90))
    assert result.deferred_tax_adjustment == 0
    assert "solvency.other_own_funds_as_tax" in [warning.code for warning in result.warnings]
    assert euroalm.scr(fund(assets=assets, **keys)).deferred_tax == approx(100)
    assert euroalm.scr(fund(assets=assets, solvency__tax_rate=0.3, **keys)).deferred_tax == approx(
        120
    )


@pytest.mark.parametrize(
    ("given", "is_idle"),
    [
        ({"deferred_tax": 50.0}, True),
        ({"future_taxable_profits": 50.0}, True),
        ({"tax_net_assets": 0.0}, True),
        ({"deferred_tax": 50.0, "tax_rate": 0.25}, False),
        ({"deferred_tax": 50.0, "deferred_tax_adjustment": 1.0}, False),
        ({}, False),
    ],
)
def test_a_key_of_tax_that_has_no_rate_to_work_with_is_named(given, is_idle):
    codes = [warning.code for warning in euroalm.scr(fund(solvency=given)).warnings]
    assert ("solvency.no_tax_rate" in codes) == is_idle


@pytest.mark.parametrize("book", [100, 196, 200, 202])
@pytest.mark.parametrize("debt", [0, 49, 80])
def test_errors_match_the_spread_of_draws_near_and_far_from_each_cap(book, debt):
    """The tax stops at a book value of 200, and tier 2 at about 50."""
    capital = calculation(books=(book, 0.25), subordinated_debt={"tier_2": debt})
    centre, keys = inputs(**LOSS), [("best_estimate", ""), ("spread", "gross"), ("spread", "net")]
    scores = np.array([[4.0, 0.0], [1.0, 3.0], [1.0, 3.0]])
    errors, _ = sampling_errors(capital.figures, centre, dict(zip(keys, scores, strict=True)), 1200)
    draws = np.random.default_rng(1).standard_normal((200, 2))
    draws = (draws - draws.mean(axis=0)) @ np.linalg.inv(np.linalg.cholesky(np.cov(draws.T))).T
    found = [
        capital.figures(centre | {key: centre[key] + x for key, x in zip(keys, row, strict=True)})
        for row in draws @ scores.T
    ]
    for key in [(name, "") for name in ("deferred_tax", "scr", "own_funds", "coverage_ratio")]:
        assert errors[key] == approx(np.std([each[key] for each in found], ddof=1), rel=0.2)


def test_the_error_of_surplus_funds_matches_their_spread_over_seeds():
    rates = {"model": "hull-white", "mean_reversion": 0.05, "volatility": 0.01}
    keys = {"rates": rates, "run__scenarios": 32, "run__sampling": "plain", "horizon": 14}
    keys |= {"balance_sheet__ppb": [10.0], "lapse__structural": 0.2, "curve__flat_rate": 0.04}
    study = fund([{"profit_share": 0.9}], [line("cash", 1100.0)], **keys)
    found = [
        late_discount(euroalm.value(study.with_values({"run.seed": seed}), threads=1))
        for seed in range(40)
    ]
    spread = np.std([factor for factor, _ in found], ddof=1)
    claimed = np.sqrt(np.mean([scores @ scores for _, scores in found]))
    assert abs(np.log(spread / claimed)) < 3 / np.sqrt(2 * 39)
