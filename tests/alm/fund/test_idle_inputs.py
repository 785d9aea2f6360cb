"""An input that has no effect, or whose size makes no sense, is pointed out."""

import pytest

import euroalm
from tests.funds import frame, fund, line, products

UNITS = {"reserve": 500.0, "fee_rate": 0.01, "equity_share": 0.0, "age": 60, "sex": "M"}
SWITCH = {"unit_fee_rate": 0.01, "unit_equity_share": 0.0}
EQUITY = {"equity__volatility": 0.2}


def codes(study):
    _ = study.fund
    return [each.code for each in study.warnings]


def units(**columns):
    return {"portfolio__unit_linked": frame([UNITS | columns])}


def lapses(*names):
    return {"lapse__structural": frame([{"product": each, "rate": 0.1} for each in (*names, None)])}


@pytest.mark.parametrize(
    ("code", "keys", "remedy"),
    [
        ("products.no_deaths", units(death_floor=900.0), products(mortality="TH00-02")),
        ("products.no_index_model", units(equity_share=1.0), EQUITY),
        (
            "products.no_index_model",
            products(switch_to_units=0.1, unit_fee_rate=0.01, unit_equity_share=1.0),
            EQUITY,
        ),
        (
            "products.no_lapses",
            products(lapses_to_units=0.5, **SWITCH),
            {"lapse__dynamic": "onc-mid"},
        ),
        (
            "products.last_target_unused",
            {"target_rate__last": 0.02},
            {"target_rate__largest_change": 0.01},
        ),
        (
            "products.floor_unused",
            {"profit_sharing__ppb_floor": 0.01, "profit_sharing__smoothing": False},
            {"profit_sharing__smoothing": True},
        ),
        ("sense.high_product_rate", products(reserve_rate=0.05), products(reserve_rate=0.005)),
        (
            "sense.large_accrued_interest",
            {"assets": [line("bond", 1000, accrued_interest=900, coupon_rate=0.02, maturity=5.5)]},
            {"assets": [line("bond", 1000, accrued_interest=9, coupon_rate=0.02, maturity=5.5)]},
        ),
    ],
)
def test_it_is_warned_of_until_it_is_fixed(code, keys, remedy):
    contracts = [{"age": 60, "sex": "M", "last_credited_rate": 0.02}]
    assert code in codes(fund(contracts, **keys))
    assert code not in codes(fund(contracts, **keys | remedy))


def test_a_misspelt_product_in_a_lapse_table_is_given_the_nearest():
    contracts = [{"product": "Retraite"}]
    study = fund(contracts, **lapses("Retrait"))
    assert "products.lapses_misspelt" in codes(study)
    assert any("Did you mean 'Retraite'" in each for each in study.warnings)
    with pytest.raises(euroalm.InputError, match=r"'Retrait'\. Did you mean 'Retraite'"):
        codes(fund(contracts, **lapses("Retrait"), **products({"product": "Retraite"})))


def test_a_lapse_table_serves_every_fund_and_the_units():
    contracts = [{"product": "Vie", "fund": "A"}, {"product": "Retraite", "fund": "B"}]
    assets = [line("cash", 1000, fund=name) for name in "AB"]
    keys = units(product="Multi", fund="A")
    used = lapses("Vie", "Retraite", "Multi")
    assert not any("lapse" in code for code in codes(fund(contracts, assets, **keys, **used)))
    assert "fund.lapse_product_unused" in codes(fund(contracts, assets, **keys, **lapses("Zzz")))


def test_a_fund_misspelt_in_the_contracts_is_given_the_nearest():
    contracts = [{"fund": "Retraite"}, {"fund": "Retrait"}]
    with pytest.raises(euroalm.InputError, match="Did you mean 'Retraite'"):
        codes(fund(contracts, [line("cash", 2000, fund="Retraite")]))
