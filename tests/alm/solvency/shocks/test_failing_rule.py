import math

import pytest

import euroalm


def test_a_rule_that_fails_only_under_a_shock_names_it():
    study = euroalm.load("simple-fund", {"run.scenarios": 4, "horizon": 2})
    study = study.with_values({"property.volatility": 0.0, "real_world": None})
    opening = study.portfolio.assets
    held = opening.market_value[opening.table["class"] == "property"].sum()
    floor = float(0.85 * held)  # the shock takes 25% off

    def allocation(property, year, built_in):
        math.sqrt(property - floor * (year == 1))
        return built_in

    study = study.with_values({"management.rules": [allocation]})
    euroalm.value(study, threads=1)
    with pytest.raises(euroalm.InputError, match="scenario 1, under the shock property"):
        euroalm.scr(study, threads=1)
