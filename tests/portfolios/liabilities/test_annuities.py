"""Annuities and the fixed schedule, against sums written out here from a life table."""

from datetime import date
from itertools import count

import polars as pl
import pytest

import euroalm
from assumptions.tables import TableSource
from portfolios.liabilities.annuities import read_annuities

RATE = 0.03
LAST_AGE = 100


def qx(sex, age):
    """An invented Gompertz law. Some are still alive at its last age."""
    return 1.0 if age >= LAST_AGE else {"M": 4e-5, "F": 2e-5}[sex] * 1.09**age


def alive(sex, age, years):
    """Deaths are spread evenly over each year."""
    share = 1.0
    for year in range(int(years)):
        share *= 1 - qx(sex, age + year)
    return share * (1 - years % 1 * qx(sex, age + int(years)))


def worth(row, rate=RATE, growth=0.0):
    """Every instalment, at its own date."""
    m, start = row.get("payments_per_year", 1), row.get("deferral", 0)
    total = 0.0
    for k in range(start * m + (row.get("timing") != "advance"), 60 * m):
        due = own = alive(row["sex"], row["age"], k / m)
        if row.get("reversion_rate"):
            spouse = alive(row["spouse_sex"], row["spouse_age"], k / m)
            due += row["reversion_rate"] * spouse * (1 - own)
        total += row["annuity"] / m * due * ((1 + growth) / (1 + rate)) ** (k / m)
    return total


SINGLE = {"age": 65, "sex": "M", "annuity": 12_000.0, "technical_rate": 0.01}
SPOUSE = {"reversion_rate": 0.6, "spouse_age": 61, "spouse_sex": "F"}
DEFAULTS = {"timing": "arrears", "payments_per_year": 1, "profit_share": 0.0, "count": 1}
MIXED = [
    SINGLE | {"profit_share": 0.9} | terms
    for terms in (
        {},
        {"age": 97, "count": 30},
        {"age": 100, "timing": "advance"},
        {"annuity": 0.0},
        {"age": 55, "sex": "F", "deferral": 7, "timing": "advance"},
        SPOUSE | {"payments_per_year": 12, "count": 3},
        SPOUSE | {"technical_rate": 0.025, "payments_per_year": 4},
    )
]
RANDOM = {
    "rates": {"model": "hull-white", "mean_reversion": 0.05, "volatility": 0.01},
    "equity": {"volatility": 0.2},
    "run.scenarios": 128,
    "investment.allocation": {"bond": 0.7, "equity": 0.2, "cash": 0.1},
    "profit_sharing": {},
    "expenses": {"per_contract": 50.0, "reserve_rate": 0.002},
    "tax": {"social_levy": 0.172, "corporate": 0.25},
}


@pytest.fixture
def study(cases):
    def build(rows, **values):
        ages = range(40, LAST_AGE + 1)
        tables = {s: pl.DataFrame({"age": ages, "qx": [qx(s, x) for x in ages]}) for s in "MF"}
        cash = {"class": "cash", "market_value": 2e6, "book_value": 2e6}
        keys = {
            "horizon": 60,
            "portfolio.contracts": None,
            "portfolio.annuities": pl.DataFrame([DEFAULTS | row for row in rows]),
            "portfolio.assets": pl.DataFrame([cash]),
            "mortality.male": tables["M"],
            "mortality.female": tables["F"],
            "expenses": None,
        }
        return euroalm.load(cases / "guarantee", keys).with_values(values)

    return build


def best_estimate(study):
    result = euroalm.value(study)
    assert result.leakage.accounting < 1e-12
    return result.best_estimate


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"sex": "F", "technical_rate": 0.0},
        {"timing": "advance"},
        SPOUSE,
        {"deferral": 10},
        SPOUSE | {"deferral": 10, "timing": "advance"},
        {"age": LAST_AGE, "timing": "advance"},
    ],
    ids=str,
)
def test_an_annuity_with_no_profit_sharing_equals_its_closed_form(study, terms):
    row = SINGLE | terms
    built = study([row])
    assert best_estimate(built) == pytest.approx(worth(row), rel=1e-12)
    reserve = built.fund.liabilities.cohorts.reserve.sum()
    assert reserve == pytest.approx(worth(row, row["technical_rate"]), rel=1e-12)


@pytest.mark.parametrize("terms", [{}, {"timing": "advance"}, SPOUSE | {"deferral": 5}], ids=str)
@pytest.mark.parametrize("frequency", [2, 4, 12])
def test_instalments_are_close_to_their_exact_sum(study, frequency, terms):
    row = SINGLE | terms | {"payments_per_year": frequency}
    # Grouping at mid-year misses terms of second order; a month's slip would be 4e-3.
    assert best_estimate(study([row])) == pytest.approx(worth(row), rel=2e-4)


def test_profit_sharing_revalues_every_later_payment(study):
    row = SINGLE | SPOUSE | {"profit_share": 0.9, "fee_rate": 0.005}
    growth = (1 + 0.9 * RATE - 0.005) / 1.01 - 1
    result = euroalm.value(study([row]))
    assert result.best_estimate == pytest.approx(worth(row, growth=growth), rel=1e-12)
    assert result.guaranteed == pytest.approx(worth(row), rel=1e-12)


def test_an_annuity_is_never_cut(study):
    row = SINGLE | {"profit_share": 0.9, "technical_rate": 0.04}
    assert best_estimate(study([row])) == pytest.approx(worth(row), rel=1e-12)


def test_the_horizon_pays_the_reserve(study):
    later = SINGLE | {"deferral": 10}
    expected = worth(SINGLE) - worth(later) + worth(later, 0.01) * (1.01 / (1 + RATE)) ** 10
    assert best_estimate(study([SINGLE], horizon=10)) == pytest.approx(expected, rel=1e-12)


def test_a_contract_costs_while_either_life_is_owed_a_payment(study):
    row = SINGLE | SPOUSE | {"count": 4}
    costs = 0.0
    for year in range(LAST_AGE - row["spouse_age"]):
        either = 1 - (1 - alive("M", 65, year)) * (1 - alive("F", 61, year))
        costs += 4 * 50 * either * (1 + RATE) ** -(year + 0.5)
    result = euroalm.value(study([row], expenses={"per_contract": 50.0}))
    assert result.expenses == pytest.approx(costs, rel=1e-12)


def test_random_rates_leave_a_fixed_annuity_at_its_closed_form(study):
    values = {key: RANDOM[key] for key in ("rates", "equity", "investment.allocation")}
    result = euroalm.value(study([SINGLE], **values, **{"run.scenarios": 1024}))
    assert (
        abs(result.best_estimate - worth(SINGLE)) < 4 * result.standard_error < 0.01 * worth(SINGLE)
    )


def test_merging_is_exact_and_the_books_balance(study):
    merged, apart = (
        euroalm.value(study(MIXED, **RANDOM, **{"portfolio.merge": merge}))
        for merge in (True, False)
    )
    assert (merged.cohorts, apart.cohorts) == (2, len(MIXED))
    assert merged.discretionary > 0
    for name in ("best_estimate", "guaranteed", "expenses"):
        assert merged.values[name] == pytest.approx(apart.values[name], rel=1e-11)
    assert max(merged.leakage.accounting, apart.leakage.accounting) < 1e-12


def test_an_annuity_is_never_surrendered(study):
    built = study([SINGLE], **{"lapse.dynamic": "onc-max"})
    assert best_estimate(built) == pytest.approx(worth(SINGLE), rel=1e-12)


def test_payments_bear_the_expenses_on_benefits(study):
    result = euroalm.value(study([SINGLE], expenses={"benefit_rate": 0.01}))
    assert result.expenses == pytest.approx(0.01 * worth(SINGLE), rel=0.02)


def test_a_stated_reserve_is_checked_on_the_rows_that_have_one(study):
    right = worth(SINGLE, 0.01)
    for stated, warned in ((right, False), (1.02 * right, True)):
        warnings = study([SINGLE | {"reserve": stated}, SINGLE]).fund.warnings
        assert any("the reserves add up" in warning for warning in warnings) == warned


def test_birth_dates_stand_for_ages():
    row = {"birth_date": "30/06/1960", "sex": "H", "rente": 1, "taux technique": 0}
    table = read_annuities(TableSource.of(pl.DataFrame([row])), date(2025, 12, 31)).table
    assert table["age"][0] == pytest.approx(65.5, abs=0.01)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"reversion_rate": 0.6}, "spouse_age.*the annuity reverts"),
        ({"technical_rate": -0.01}, "technical_rate.*from 0"),
        ({"age": 30}, "row 2, column 'age'.*has no rate there"),
    ],
)
def test_bad_annuities_are_refused_by_name(study, terms, message):
    with pytest.raises(euroalm.InputError, match=message):
        _ = study([SINGLE | terms]).fund


SCHEDULE = {
    "year": [0, 1, 2, 3],
    "premiums": [0, 100, 50, 0],
    "benefits": [0, 400, 500, 300],
    "expenses": [0, 10, 20, 5],
    "reserve": [1000, 720, 280, 0],
}


def scheduled(study, columns, **values):
    return study([SINGLE], **{"portfolio.schedule": pl.DataFrame(columns)}, **values)


@pytest.mark.parametrize(
    ("horizon", "flows", "left"), [(5, [310, 470, 305], 0), (2, [310, 470], 280)]
)
def test_a_schedule_adds_its_discounted_flows(study, horizon, flows, left):
    expected = sum(flow * (1 + RATE) ** -year for year, flow in zip(count(0.5), flows))
    expected += left * (1 + RATE) ** -horizon
    with_it, without = scheduled(study, SCHEDULE, horizon=horizon), study([SINGLE], horizon=horizon)
    assert best_estimate(with_it) - best_estimate(without) == pytest.approx(expected, rel=1e-10)
    assert without.fund.book_own_funds - with_it.fund.book_own_funds == pytest.approx(1000)
    assert any("after the horizon" in text for text in with_it.fund.warnings) == bool(left)


def test_the_books_balance_with_a_schedule_on_random_paths(study):
    assert euroalm.value(scheduled(study, SCHEDULE, **RANDOM)).leakage.accounting < 1e-12


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"year": [0, 1], "benefits": [5, 5]}, "year 0 is the valuation date"),
        ({"year": [1, 2], "reserve": [5, 0]}, "no row for year 0"),
        ({"year": [0, 1], "reserve": [5, 5]}, "no row for year 2"),
        ({"year": [1, 1], "benefits": [5, 5]}, "the same year"),
        ({"year": [1], "claims": [5]}, "has no amount"),
    ],
)
def test_bad_schedules_are_refused_by_name(study, columns, message):
    with pytest.raises(euroalm.InputError, match=message):
        _ = scheduled(study, columns).fund
