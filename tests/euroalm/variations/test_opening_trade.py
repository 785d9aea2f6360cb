"""A shock hits what the fund holds once its opening trade is made."""

import pytest

import euroalm
from alm.projection.engine import project_members
from euroalm.variations.opening_trade import once_traded
from tests.alm.outlook.restart.cases import every_feature
from tests.funds import fund, line
from tests.segregated_cases import together

BOLD = {"bond": 0.1, "equity": 0.6, "property": 0.3}
SAFE = {"bond": 0.97, "equity": 0.01, "cash": 0.02}


def traded(weights):
    return {"investment.allocation": weights, "investment.trade_at_opening": True}


@pytest.mark.parametrize("weights", [BOLD, SAFE, {"cash": 1}])
@pytest.mark.parametrize("case", [every_feature, together])
def test_trading_the_rows_is_trading_in_the_engine(case, weights):
    study = case().with_values(traded(weights) | {"run.scenarios": 4})
    paths = study.source.block(0, study.fund.horizon, study.fund.longest_tenor)
    runs = (project_members(each.fund, paths) for each in (study, once_traded(study)))
    for engine, rows in zip(*runs, strict=True):
        assert not rows.fund.settings.investment.trade_at_opening
        assert rows.fund.book_own_funds == pytest.approx(engine.fund.book_own_funds)
        for name in ("dividend", "tax", "reserves", "ppb", "capitalisation_reserve", "cash"):
            expected = pytest.approx(engine.accounts[name], abs=1e-9 * study.fund.reserves)
            assert rows.accounts[name] == expected


@pytest.fixture(scope="module")
def into_equity():
    """Assets of 2,000 against a fixed debt, so shareholders bear every loss."""
    keys = {"equity": {"volatility": 0.2}, "run__scenarios": 16}
    study = fund([{}], [line("property", 500.0, 300.0), line("cash", 1500.0)], **keys)
    return study.with_values(traded({"equity": 0.3, "cash": 0.7}))


def test_the_scr_is_that_of_the_new_weights(into_equity):
    modules = euroalm.scr(into_equity, threads=1).modules
    assert modules["equity"].net == pytest.approx(0.39 * 600)
    assert modules["property"].net == pytest.approx(0, abs=1e-9)


def test_so_are_the_sensitivities(into_equity):
    case = {"name": "fall", "shock": {"equity": -0.25}}
    study = into_equity.with_values({"sensitivities.cases": [case]})
    (row,) = euroalm.sensitivities(study, only=["fall"], threads=1).rows
    assert row.own_funds_change == pytest.approx(-150)
