import csv
from datetime import date

import numpy as np
import polars as pl
import pytest
from pytest import approx

import euroalm
from alm.solvency.shocks import basis, runs
from assumptions.support.errors import InputError
from euroalm.api.scr import scr_by_rules
from tests.funds import frame, fund, line

FEW = {"run.scenarios": 32}


@pytest.fixture(scope="module")
def simple():
    return scr_by_rules(euroalm.load("simple-fund", {"run.scenarios": 128}))


@pytest.fixture
def small(cases):
    return euroalm.load(cases / "small-fund", FEW)


@pytest.mark.parametrize("rules", ["2015", "2027"])
def test_the_simple_fund_absorbs_within_its_bonuses_and_balances_under_every_shock(simple, rules):
    result = simple[rules]
    assert -result.discretionary_benefits < result.adjustment < 0
    assert len(result.shocks) >= 15
    assert max(shock.accounting_leak for shock in result.shocks.values()) < 1e-10
    assert all(error > 0 for name, error in result.standard_errors.items() if "scr" in name)


def test_bonuses_absorb_a_loss_by_hand():
    """Policyholders are owed all of the gain on the shares, until the shock takes it away."""
    assets = [line("equity", 1200.0, 1000.0)]
    result = euroalm.scr(fund([{"profit_share": 1.0}], assets, solvency__symmetric_adjustment=0.0))
    assert result.modules["equity"][:2] == approx((0.39 * 1200, 0.39 * 1200 - 200))
    assert result.discretionary_benefits == approx(200)


def test_a_life_shock_costs_more_where_it_is_adverse_than_on_every_contract(simple):
    study = euroalm.load("simple-fund", {"run.scenarios": 128})
    moves = {"lapse_up": {"lapses": 0.5}, "lapse_down": {"lapses": -0.5}}
    moves |= {"mortality": {"mortality": 0.15}}
    own = [{"name": f"all {name}", "shock": shock} for name, shock in moves.items()]
    everywhere = study.with_values({"sensitivities": {"defaults": False, "cases": own}})
    for name, row in zip(moves, euroalm.sensitivities(everywhere).rows, strict=True):
        assert simple["2015"].modules[name].net > max(row.change, 0)
        assert 0 < simple["2015"].adverse_reserves[name] < 0.99e9


@pytest.mark.parametrize("capped", [False, True], ids=["plain", "with tax and tiers"])
def test_errors_match_the_spread_over_seeds(capped):
    assets = [line("equity", 300.0), line("cash", 900.0)]
    keys = {"horizon": 4, "equity__volatility": 0.2, "investment__turnover": 0.5}
    keys |= {"run__scenarios": 128, "run__sampling": "plain", "curve__flat_rate": 0.02}
    if capped:
        keys |= {
            "tax__corporate": 0.25,
            "solvency__subordinated_debt": {"tier_1": 40, "tier_2": 60},
        }
        keys |= {"solvency__tax_net_assets": 60.0}
    study = fund([{"profit_share": 0.9}], assets, **keys)
    results = [euroalm.scr(study.with_values({"run.seed": seed})) for seed in range(60)]
    for name in ("scr", "own_funds", "coverage_ratio"):
        spread = np.std([getattr(result, name) for result in results], ddof=1)
        claimed = np.sqrt(np.mean([result.standard_errors[name] ** 2 for result in results]))
        assert abs(np.log(spread / claimed)) < 3 / np.sqrt(2 * 59)


def test_the_second_set_of_rules_costs_only_its_interest_shocks(small, monkeypatch):
    projected, project = [], runs.project_totals
    monkeypatch.setattr(runs, "project_totals", lambda *run: projected.append(1) or project(*run))
    alone = euroalm.scr(small, 2027)
    first = len(projected)
    both = scr_by_rules(small)
    assert len(projected) - first == first + 2
    assert both["2027"].modules == alone.modules


def test_with_swaps_the_2027_rules_value_on_their_own_curve():
    swaps = frame([{"maturity": 20, "rate": 0.021, "llfr_weight": 1.0}])
    amended = {"swaps": swaps, "ultimate_forward_rate": 0.02}
    bond = line("bond", 900.0, coupon_rate=0.0, maturity=5.0)
    study = fund(assets=[bond], horizon=30, curve__flat_rate=0.03, solvency__curve_2027=amended)
    old, new = scr_by_rules(study).values()
    assert (old.best_estimate, new.best_estimate) == approx((1000 / 1.03**30, 1000 / 1.02**30))
    assert (old.assets, new.assets) == approx((900, 900))


def test_the_corridor_of_the_symmetric_adjustment():
    study = fund(assets=[line("equity", 1000.0)], solvency__symmetric_adjustment=-0.12)
    old, new = scr_by_rules(study).values()
    assert (old.modules["equity"].net, new.modules["equity"].net) == approx((290, 270))
    assert "The 2015 rules hold solvency.symmetric_adjustment to -10%." in old.warnings


def test_the_rules_are_those_of_the_valuation_date():
    assert euroalm.scr(fund()).rules == "2015"
    assert euroalm.scr(fund(valuation_date=date(2027, 3, 31))).rules == "2027"


def test_models_are_held_or_fitted_again_on_a_shocked_curve():
    study = euroalm.load("model-risk", FEW)
    held, fitted = (
        euroalm.scr(study.with_values({"solvency.recalibrate": x})) for x in (False, True)
    )
    assert held.modules["equity"] == fitted.modules["equity"]
    assert held.shocks["interest_up"].best_estimate != fitted.shocks["interest_up"].best_estimate
    assert "keep their parameters" in held.notes[-1]
    assert "are fitted again" in fitted.notes[-1]


def test_a_scenario_file_gives_the_scr_of_its_model(small, tmp_path):
    euroalm.write_scenarios(small, tmp_path / "paths.parquet")
    keys = {"scenarios.file": tmp_path / "paths.parquet", "scenarios.control_variates": True}
    read = euroalm.scr(small.with_values(keys))
    assert read.scr == approx(euroalm.scr(small).scr, rel=1e-4)
    assert "rebased" in read.notes[-1]


def test_bad_input_is_refused(small, monkeypatch):
    with pytest.raises(InputError, match="deferred_tax_adjustment: it is 5 more than the loss"):
        euroalm.scr(
            fund(
                assets=[line("cash", 0.0)],
                contracts=[{"reserve": 0.0}],
                solvency__deferred_tax_adjustment=5.0,
            )
        )
    monkeypatch.setattr(basis, "value_fund", lambda *_: pytest.fail("a valuation started"))
    with pytest.raises(InputError, match="Use 2015 or 2027"):
        euroalm.scr(small, 2020)
    swaps = frame([{"maturity": 10, "rate": 0.02}])
    with pytest.raises(InputError, match="no 20-year swap"):
        scr_by_rules(small.with_values({"solvency.curve_2027.swaps": swaps}))


def test_the_model_company_has_the_notes_balance_sheet_and_curve(public_data):
    study = euroalm.load("market-2017")
    ledger = euroalm.check(study).ledger
    assert [product.reserve for product in ledger.products] == [98e6, 98e6]
    assert (ledger.ppb, ledger.capitalisation_reserve) == (2e6, 2e6)
    assert study.fund.holdings.book_value + study.portfolio.unit_linked.values.sum() == approx(
        256.32e6
    )
    published = pl.read_csv(public_data / "eiopa/eur_20170228.csv")["rate_no_va"].to_numpy()
    assert study.curve.zero_rate(np.arange(1, 151)) == approx(published, abs=0.6e-4)


def test_the_command(cli, tmp_path):
    arguments = ["scr", "market-2017", "--scenarios", 32, "--set", "horizon=15"]
    document = cli(*arguments, "--json", "--out", tmp_path).json()
    assert document["coverage_ratio"] == document["own_funds"] / document["scr"]
    assert document["modules"]["equity"]["gross"] > document["modules"]["equity"]["net"] > 0
    with (tmp_path / "S.25.01.csv").open(encoding="utf-8") as file:
        rows = {row["row"]: row for row in csv.DictReader(file)}
    assert float(rows["R0220"]["C0100"]) == document["scr"]

    shown = cli(*arguments, "--rules", "both", "--out", tmp_path / "both")
    assert len(list((tmp_path / "both").glob("S.*_2027.csv"))) == 10
    for text in (f"{document['scr']:,.0f}", "2027 rules", "Tier 1, restricted", "its own driver"):
        assert text in shown.out
    assert "approximated past 20 years" in shown.err
    assert cli("scr", "--rules", "2020").code == 2
