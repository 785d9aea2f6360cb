import numpy as np
import pytest
from pytest import approx

import euroalm
from assumptions.support.errors import InputError
from tests.funds import frame, fund

UNITS = {"reserve": 1000.0, "fee_rate": 0.01, "equity_share": 0.6, "property_share": 0.1}
RANDOM = {
    "rates": {"model": "hull-white", "mean_reversion": 0.05, "volatility": 0.01},
    "equity.volatility": 0.2,
    "property.volatility": 0.1,
    "real_world.equity_premium": 0.03,
    "run.scenarios": 512,
}


def linked(*rows, **keys):
    units = frame([UNITS | row for row in rows or [{}]])
    return fund([{"reserve": 0.0}], portfolio__unit_linked=units, **keys)


def test_two_years_by_hand():
    table = frame([{"age": 50, "qx": 0.1}, {"age": 51, "qx": 0.2}, {"age": 52, "qx": 1.0}])
    study = linked(
        {"age": 50, "sex": "F"},
        horizon=2,
        curve__flat_rate=0.05,
        mortality={"male": table, "female": table},
        lapse={"structural": 0.2, "partial": 0.5},
        expenses={"reserve_rate": 0.002, "benefit_rate": 0.01},
    ).with_values({"portfolio.contracts": frame([{"reserve": 0.0, "age": 50, "sex": "F"}])})
    accounts = euroalm.trace(study, 0).accounts
    # 0.9 x 0.8 x 0.5 of the units stay in the first year, and 0.8 x 0.8 x 0.5 in the second.
    first = 1050 * 0.36 * 0.99
    assert list(accounts["units"]) == approx([1000, first, first * 1.05 * 0.32 * 0.99])
    assert list(accounts["unit_linked_benefits"]) == approx([0, 672, first * 1.05 * 0.68])
    assert list(accounts["unit_linked_fees"]) == approx([0, 3.78, first * 1.05 * 0.32 * 0.01])
    assert list(accounts["unit_linked_expenses"]) == approx([0, 8.4, first * (0.002 + 0.0068)])


@pytest.mark.parametrize("measure", ["Q", "P"])
def test_units_are_worth_their_reserve_less_the_fees_whatever_the_market(measure):
    study = linked(horizon=10, curve__flat_rate=0.02, lapse__structural=0.1)
    result = euroalm.value(study.with_values(RANDOM), measure)
    fees = 1000 * 0.9 * 0.01 * (1 - (0.9 * 0.99) ** 10) / (1 - 0.9 * 0.99)
    assert abs(result.best_estimate - (1000 - fees)) < 4 * result.standard_error < fees / 10
    assert result.discretionary == 0
    assert result.assets == approx(2000)
    assert result.leakage.accounting < 1e-12


def test_units_follow_their_indices_and_are_never_rebalanced():
    study = linked({"fee_rate": 0.0}, horizon=3).with_values(RANDOM)
    accounts = euroalm.trace(study, 5).accounts
    growth = (1 + accounts[["equity_return", "property_return", "cash_rate"]]).prod()
    assert accounts["units"][3] == approx(np.array([600, 100, 300]) @ growth)


def test_their_fees_stay_out_of_the_funds_profit_sharing():
    keys = {"horizon": 5, "curve__flat_rate": 0.03, "profit_sharing__legal_minimum": True}
    alone = fund([{"profit_share": 0.5}], **keys)
    both = euroalm.value(alone.with_values({"portfolio.unit_linked": frame([UNITS])}))
    assert both.discretionary == approx(euroalm.value(alone).discretionary)
    assert both.discretionary > 0


def test_dates_stand_for_ages_and_seniorities():
    lapses = frame([{"seniority": 0, "rate": 0.02}, {"seniority": 8, "rate": 0.3}])

    def worth(**life):
        laws = {"male": "TH00-02", "female": "TH00-02"}
        study = linked(life, horizon=5, mortality=laws, lapse__structural=lapses)
        nothing = frame([{"reserve": 0.0, "age": 50, "seniority": 0}])
        return euroalm.value(study.with_values({"portfolio.contracts": nothing})).best_estimate

    dated = worth(birth_date="1945-06-30", issue_date="2019-03-01")
    assert dated == worth(age=80, seniority=6) != worth(age=81, seniority=6)


def test_shares_over_the_whole_are_refused():
    with pytest.raises(InputError, match=r"row 3, column 'equity_share'.*more than 1"):
        euroalm.value(linked({}, {"property_share": 0.5}))
