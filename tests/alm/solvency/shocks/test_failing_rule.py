import math

import pytest

import euroalm


def test_a_rule_that_fails_only_under_a_shock_names_it():
    study = euroalm.load("simple-fund", {"run.scenarios": 4, "horizon": 2})
    study = study.with_values({"property.volatility": 0.0, "real_world": None})
    opening = study.portfolio.assets
    lines = opening.table["class"] == "property"
    over_cost = opening.market_value[lines].sum() / opening.table["book_value"][lines].sum()
    floor = float(0.85 * over_cost)  # the shock takes 25% off

    def allocation(property, property_cost, year, built_in):
        math.sqrt(property / property_cost - floor * (year == 1))
        return built_in

    study = study.with_values({"management.rules": [allocation]})
    euroalm.value(study, threads=1)
    with pytest.raises(euroalm.InputError, match="scenario 1, under the shock property"):
        euroalm.scr(study, threads=1)
